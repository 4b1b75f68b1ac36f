"""What every kind of marker shares: the protocol, and the model that joins them to an ancestry."""
