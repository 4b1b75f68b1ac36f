"""The history of the populations: their sizes, splits and migration."""
