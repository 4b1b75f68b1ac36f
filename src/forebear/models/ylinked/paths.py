"""The compiled simulator of the Y-linked two-sex branching process.

Each generation has two phases. Reproduction: ZR couples whose male carries R, and Zr whose male
carries r, have offspring; each is female with probability alpha, and the son of an R father
mutates to r with probability beta. Mating: min(F, M) faithful couples form, blind to the allele.

Sums over couples are drawn in one step, so a generation costs the same at any population size.
A row of `counts` is (F, MR, Mr) for each generation, then the last generation's new mutants.

The model is that of González, Gutiérrez and Martínez.
Shapes: `parameters` is (4, draw), and `counts` is (draw, 3 generations + 1).
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.random.continuous import gamma
from forebear.random.jit import inline, kernel, routine
from forebear.random.poisson import poisson
from forebear.random.streams import Key, Stream, new_stream, seek
from forebear.random.urns import binomial, hypergeometric

# Doubles hold every whole number up to 9e15. A path that would pass the ceiling is stopped, and
# the counts it still had are infinite from there on.
CEILING = 1e15

POISSON, NEGATIVE_BINOMIAL, BINOMIAL, TABLE = range(4)


class CompiledLaw(NamedTuple):
    """The law of one couple's offspring, apart from its mean."""

    kind: int
    shape: float  # the negative binomial's dispersion, or the most offspring of one couple
    hazards: Floats  # for a table: P(k offspring | at least k)


class Start(NamedTuple):
    """Couples before the first generation, or the first generation's own counts."""

    from_counts: bool
    females: int
    original: int  # couples or males with R
    mutant: int  # and with r


@routine
def _offspring(rng: Stream, law: CompiledLaw, couples: int, mean: float) -> int:
    """Draws the number of all offspring of these couples. Returns -1 past the ceiling."""
    if law.kind <= NEGATIVE_BINOMIAL:
        intensity = couples * mean
        if law.kind == NEGATIVE_BINOMIAL:
            intensity = gamma(rng, couples * law.shape) * mean / law.shape
        return poisson(rng, intensity) if intensity <= CEILING else -1
    if couples * law.shape > CEILING:
        return -1
    if law.kind == BINOMIAL:
        return binomial(rng, couples * int(law.shape), mean / law.shape)
    total = 0
    for brood in range(law.hazards.size):
        having = binomial(rng, couples, law.hazards[brood])
        total += brood * having
        couples -= having
    return total


@routine
def _split_by_sex(
    rng: Stream, from_R: int, from_r: int, alpha: float, beta: float
) -> tuple[int, int, int, int]:
    """Draws F, MR, Mr and the new mutants, from the offspring of each kind of couple."""
    sons_R, sons_r = binomial(rng, from_R, 1 - alpha), binomial(rng, from_r, 1 - alpha)
    new_mutants = binomial(rng, sons_R, beta)
    females = from_R + from_r - sons_R - sons_r
    return females, sons_R - new_mutants, sons_r + new_mutants, new_mutants


@inline
def _poisson_generation(
    rng: Stream, from_R: float, from_r: float, alpha: float, beta: float, last: bool
) -> tuple[int, int, int, int]:
    """Draws F, MR, Mr and the new mutants, from the mean offspring of each kind of couple.

    Thinned Poisson counts are independent, so three draws make a generation. Only in the `last` are
    new mutants drawn apart; before it they are given as 0.
    """
    females = poisson(rng, alpha * (from_R + from_r))
    original = poisson(rng, (1 - alpha) * (1 - beta) * from_R)
    mutating = (1 - alpha) * beta * from_R
    mutant = poisson(rng, (1 - alpha) * from_r + (0.0 if last else mutating))
    new_mutants = poisson(rng, mutating) if last else 0
    return females, original, mutant + new_mutants, new_mutants


@inline
def _mate(rng: Stream, females: int, original: int, mutant: int) -> tuple[int, int]:
    """Draws the couples ZR and Zr. Chance decides them only if females are scarce."""
    if females >= original + mutant:
        return original, mutant
    ZR = hypergeometric(rng, original, original + mutant, females)
    return ZR, females - ZR


@kernel
def simulate_paths(
    key: Key,
    draws: Ints,
    parameters: Floats,
    law_R: CompiledLaw,
    law_r: CompiledLaw,
    start: Start,
    counts: Floats,
    couples: Floats,
) -> None:
    """Fills in `counts`, and `couples` (draw, generation, 2) unless it is empty.

    Both come zeroed. The rows of `parameters` are m_R, m_r, alpha and beta.
    """
    rng = new_stream()
    generations = counts.shape[1] // 3
    both_poisson = law_R.kind == POISSON and law_r.kind == POISSON
    for i in range(draws.size):
        seek(rng, key, draws[i], 0)
        m_R, m_r = parameters[0, i], parameters[1, i]
        alpha, beta = parameters[2, i], parameters[3, i]
        ZR, Zr = start.original, start.mutant
        for n in range(generations):
            last = n == generations - 1
            if n == 0 and start.from_counts:
                F, MR, Mr, new_mutants = start.females, start.original, start.mutant, 0
            elif both_poisson and ZR * m_R + Zr * m_r <= CEILING:
                mean_R, mean_r = ZR * m_R, Zr * m_r
                F, MR, Mr, new_mutants = _poisson_generation(rng, mean_R, mean_r, alpha, beta, last)
            else:
                from_R, from_r = _offspring(rng, law_R, ZR, m_R), _offspring(rng, law_r, Zr, m_r)
                if min(from_R, from_r) < 0 or from_R + from_r > CEILING:
                    _overflow(counts[i], n, ZR > 0, Zr > 0 or beta > 0)
                    break
                F, MR, Mr, new_mutants = _split_by_sex(rng, from_R, from_r, alpha, beta)
            counts[i, 3 * n], counts[i, 3 * n + 1], counts[i, 3 * n + 2] = F, MR, Mr
            if last:
                counts[i, 3 * generations] = new_mutants
            ZR, Zr = _mate(rng, F, MR, Mr)
            if couples.size:
                couples[i, n, 0], couples[i, n, 1] = ZR, Zr
            if ZR + Zr == 0:
                break


@routine
def _overflow(row: Floats, generation: int, has_original: bool, has_mutant: bool) -> None:
    """Makes a path's counts infinite from this generation on, for each allele that it can have."""
    for n in range(generation, row.size // 3):
        row[3 * n] = math.inf
        row[3 * n + 1] = math.inf if has_original else 0.0
        row[3 * n + 2] = math.inf if has_mutant else 0.0
