"""Summaries, intervals and error tables, shared by every method."""
