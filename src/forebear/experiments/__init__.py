"""Analyses that simulate from a model and estimate nothing. Each gives one table."""
