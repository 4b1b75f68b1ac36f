"""The importance sampler for any demography. `sampler.py` is the place to begin."""
