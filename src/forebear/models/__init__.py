"""Models: the processes that make data, and the interface through which methods run them."""
