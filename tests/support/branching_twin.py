"""The branching process in plain NumPy, straight from its definition, couple by couple."""

import numpy as np


def twin_path(rng, offspring_R, offspring_r, alpha, beta, ZR, Zr, generations):
    """`offspring_R(n)` gives the brood sizes of n couples."""
    row = []
    for _ in range(generations):
        shares = [alpha, (1 - alpha) * (1 - beta), (1 - alpha) * beta]
        daughters_R, MR, new_mutants = rng.multinomial(offspring_R(ZR).sum(), shares)
        daughters_r, sons_r = rng.multinomial(offspring_r(Zr).sum(), [alpha, 1 - alpha])
        F, Mr = daughters_R + daughters_r, sons_r + new_mutants
        row += [F, MR, Mr]
        mated = rng.permutation(MR + Mr)[:F]
        ZR = int(np.sum(mated < MR))
        Zr = mated.size - ZR
    return [*row, new_mutants]
