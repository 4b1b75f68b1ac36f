"""The exact likelihood under Poisson offspring laws, given the first generation.

Given the couples (ZR, Zr), the next generation's counts are independent Poissons:

    F            α (ZR m_R + Zr m_r)
    MR           (1 − α)(1 − β) m_R ZR
    new mutants  (1 − α) β m_R ZR
    other Mr     (1 − α) m_r Zr

The couples are hidden only when females are scarce, and ZR is then hypergeometric, so each
generation is one sum. Its terms are log-concave in ZR: the sum starts at their peak and stops
where they no longer count. A row of `counts` is (F, MR, Mr, new mutants or -1 if unknown).

The model is in `paths.py`. Shapes: `counts` is (generation, 4), and `parameters` (4, draw).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel, routine
from forebear.random.logpmf import log_hypergeometric, log_poisson

Theta = tuple[float, float, float, float]  # m_R, m_r, alpha and beta
F, MR, Mr, NEW = range(4)  # the columns of `counts`
_NEGLIGIBLE = -32.0  # the log of a term over the largest


@routine
def _log_term(ZR: int, parents: Ints, children: Ints, theta: Theta) -> float:
    """Returns the log probability of ZR couples with R and of the children, given the parents."""
    m_R, m_r, alpha, beta = theta
    males = parents[MR] + parents[Mr]
    couples = min(parents[F], males)
    from_R, from_r = ZR * m_R, (couples - ZR) * m_r
    mutating, inherited = (1 - alpha) * beta * from_R, (1 - alpha) * from_r
    term = log_poisson(children[F], alpha * (from_R + from_r))
    term += log_poisson(children[MR], (1 - alpha) * (1 - beta) * from_R)
    if children[NEW] < 0:
        term += log_poisson(children[Mr], mutating + inherited)
    else:
        term += log_poisson(children[NEW], mutating)
        term += log_poisson(children[Mr] - children[NEW], inherited)
    if couples < males:
        term += log_hypergeometric(ZR, parents[MR], males, couples)
    return term


@inline
def _log_step(parents: Ints, children: Ints, theta: Theta) -> float:
    """Returns the log probability of one generation's counts, given those of the one before."""
    couples = min(parents[F], parents[MR] + parents[Mr])
    least, most = max(0, couples - parents[Mr]), min(couples, parents[MR])
    peak, above = least, most
    while peak < above:
        middle = (peak + above) // 2
        here = _log_term(middle, parents, children, theta)
        if here == -math.inf or _log_term(middle + 1, parents, children, theta) > here:
            peak = middle + 1
        else:
            above = middle
    top = _log_term(peak, parents, children, theta)
    if top == -math.inf:
        return top
    # A smooth bell is summed to rounding error from a few points per standard deviation, which
    # keeps the cost flat up to any count.
    stride = 1
    while least <= peak - 64 * stride and peak + 64 * stride <= most:
        if _log_term(peak + 8 * stride, parents, children, theta) < top - 0.5:
            break
        stride *= 2
    total = 1.0
    for step in (-stride, stride):
        ZR = peak + step
        while least <= ZR <= most:
            relative = _log_term(ZR, parents, children, theta) - top
            if relative < _NEGLIGIBLE:
                break
            total += math.exp(relative)
            ZR += step
    return top + math.log(total * stride)


@kernel
def log_likelihoods(counts: Ints, parameters: Floats, out: Floats) -> None:
    """Fills in each draw's log likelihood. `parameters` has rows m_R, m_r, alpha and beta."""
    for i in range(out.size):
        theta = (parameters[0, i], parameters[1, i], parameters[2, i], parameters[3, i])
        total = 0.0
        for n in range(1, counts.shape[0]):
            total += _log_step(counts[n - 1], counts[n], theta)
        out[i] = total
