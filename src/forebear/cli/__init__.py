"""The forebear command."""
