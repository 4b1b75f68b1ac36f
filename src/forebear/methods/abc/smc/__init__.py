"""Sequential Monte Carlo ABC: rounds of simulations, each proposed from the near ones so far."""
