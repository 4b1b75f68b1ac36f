"""The importance sampler's proposal for two demes, which may have split from a third.

The pseudo-marginal chains use it in place of `histories/guided.py`, which takes any demography.
Each is kept since each is the faster somewhere. In precision for a second's work, this one gains
1.3 to 4.8 times after a recent split or with one-way migration, and loses up to half on two islands
with little migration (30 genes a deme at 8 loci, under single and geometric steps).
"""
