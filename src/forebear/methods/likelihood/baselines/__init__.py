"""Two slow ways to a small sample's likelihood, against which the importance sampler is judged."""
