"""Tests of nested models, from a chain's genealogies or from the peaks of the likelihood."""
