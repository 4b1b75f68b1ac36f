"""Finding the top of a noisy likelihood, and its profiles, on a surface through estimates."""
