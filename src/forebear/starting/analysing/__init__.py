"""`forebear analyse`: from one data file to a study that runs every method that applies."""
