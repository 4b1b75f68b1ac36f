"""The statistics of sequences, in plain NumPy."""
