"""The *guide*, π̂: a guess at the law of one further gene's allele, given the others in two demes.

Going back, the gene migrates until it copies one of the others, and mutates on the way (De Iorio
and Griffiths 2004). Two things are added, without which one-way migration and recent splits are
guided badly:

- The others migrate too. Both sides move at half their rates, which is exact for a single pair.
- The gene may copy none of them before the demes merge, τ generations back. It then copies one of
  those that are left in the ancestral deme.

Here deme 0 is the gene's own, and deme 1 the other. With rates per generation, deme d has

    n_d     other genes, of which n_dj have allele j
    k_d     half a pair's rate of coalescence: the rate at which the gene copies any one of them
    m_d     a lineage's rate of migration out of it, going back
    h_d     the rate at which the gene copies some other gene, while it is in d
    u_d     the rate at which the gene moves out of d
    g_d     a steady rate that stands for the gene's reaching the merge

So the gene is a Markov chain on the demes, which ends by copying or at the merge. The negative of
its matrix of rates is

    A = | h_0 + g_0 + u_0    −u_0            |
        | −u_1               h_1 + g_1 + u_1 |

A wait that ends at a steady rate leaves the copied allele with a law S, a `Spread`. There is one
spread for each of A's two eigenvalues, and a third for the ancestral deme. For a gene in deme d,

    π̂(i | d) = Σ_spreads Σ_e w_de Σ_j n_ej S(i − j).

This module finds the spreads and their weights w. A poor guess costs only precision.

Shapes: `spreads` is (spread, field of `Spread`), and `weights` is (spread, d, e).
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats
from forebear.likelihoods.mutation import MutationLaw
from forebear.likelihoods.spread import spread
from forebear.random.jit import inline

SPIKE, HEIGHT, RATIO, NEXT_SPIKE, NEXT_HEIGHT = range(5)
_SLOW, _FAST, _ANCESTRAL = range(3)
_LEAST_FLOW = 1e-7  # as a share of k_0 + k_1; it keeps the eigenvalues apart

ByDeme = tuple[float, float]


class Demes(NamedTuple):
    """Two demes of constant size, which may have split from a third. Rates are per generation."""

    drift: ByDeme  # a pair's rate of coalescence
    flow: ByDeme  # a lineage's rate of migration out of the deme, going back
    merge: float  # generations ago that they split; or infinity
    ancestral_drift: float


class _GeneRates(NamedTuple):
    """The further gene's chain, with its own deme first."""

    per_gene: ByDeme  # k
    flow: ByDeme  # m
    moving: ByDeme  # u
    merging: ByDeme  # g
    surviving: ByDeme  # s: the share of the deme's other genes that are left at the merge
    diagonal: ByDeme  # of A
    determinant: float  # of A


@inline
def _set_spread(row: Floats, mutation: MutationLaw, mean_wait: float) -> None:
    """Stores the spread of an allele that mutates for `mean_wait` generations on average."""
    shape = spread(mutation.alleles, mutation.p, mutation.rate * mean_wait)
    row[SPIKE], row[HEIGHT], row[RATIO], row[NEXT_SPIKE], row[NEXT_HEIGHT] = shape


@inline
def _share_moved(flow: ByDeme, ending: float) -> ByDeme:
    """Returns the share of each deme's genes that is in the other one after an exponential wait.

    If the wait ends at rate r, that is f_d = m_d / (m_0 + m_1 + r).
    """
    scale = 1 / (flow[0] + flow[1] + ending)
    return flow[0] * scale, flow[1] * scale


@inline
def _hazards_until_merge(copying: ByDeme, moving: ByDeme, until_merge: float) -> ByDeme:
    """Returns H_d: τ over the gene's mean wait until it copies, from deme d and with no merge.

    The mean waits are A⁻¹ (1, 1) with g = 0. So, with e the other deme,

        H_d = τ (h_0 h_1 + h_0 u_1 + h_1 u_0) / (h_e + u_0 + u_1).
    """
    away, back = moving
    numerator = (copying[0] * copying[1] + copying[0] * back + copying[1] * away) * until_merge
    return numerator / (copying[1] + away + back), numerator / (copying[0] + away + back)


@inline
def _gene_rates(
    others: ByDeme, demes: Demes, home: int, mutation_rate: float, until_merge: float
) -> _GeneRates:
    """Returns the chain of a gene in deme `home`.

    The others are first moved, for a wait that ends at rate n_0 k_0 + n_1 k_1 + μ + 1 / τ. Then

        h_0 = k_0 (n_0 + f_1 n_1 − f_0 n_0),   likewise h_1,   and   u_d = m_d / 2.

    The others coalesce too, which leaves about s_d = 1 / (1 + H_d) of them at the merge. So the
    gene gets there with probability about 1 / (1 + H_d)². A steady rate g_d = 1 / (τ (2 + H_d))
    has just that chance of coming before one of H_d / τ.
    """
    per_gene = demes.drift[home] / 2, demes.drift[1 - home] / 2
    flow = demes.flow[home], demes.flow[1 - home]
    ending = others[0] * per_gene[0] + others[1] * per_gene[1] + mutation_rate + 1 / until_merge
    moved = _share_moved(flow, ending)
    net_arrivals = moved[1] * others[1] - moved[0] * others[0]
    copying = per_gene[0] * (others[0] + net_arrivals), per_gene[1] * (others[1] - net_arrivals)
    least_flow = _LEAST_FLOW * (per_gene[0] + per_gene[1])
    moving = flow[0] / 2 + least_flow, flow[1] / 2 + least_flow
    merging = surviving = (0.0, 0.0)
    if until_merge < math.inf:
        hazard = _hazards_until_merge(copying, moving, until_merge)
        merging = 1 / (until_merge * (2 + hazard[0])), 1 / (until_merge * (2 + hazard[1]))
        surviving = 1 / (1 + hazard[0]), 1 / (1 + hazard[1])
    diagonal = copying[0] + merging[0] + moving[0], copying[1] + merging[1] + moving[1]
    # A_00 A_11 − u_0 u_1, arranged so that nothing cancels.
    determinant = (copying[0] + merging[0]) * diagonal[1] + moving[0] * (copying[1] + merging[1])
    return _GeneRates(per_gene, flow, moving, merging, surviving, diagonal, determinant)


@inline
def _set_slow_and_fast(
    spreads: Floats, weights: Floats, rates: _GeneRates, mutation: MutationLaw
) -> None:
    """Sets a spread and its weights for each eigenvalue λ of A. Its mean wait is 1 / λ.

        Δ = √((A_00 − A_11)² + 4 u_0 u_1),   λ_fast = (A_00 + A_11 + Δ) / 2,   λ_slow = |A| / λ_fast

    The projections on the eigenvectors are E_slow = (λ_fast I − A) / Δ and E_fast = I − E_slow.
    A gene that is in deme e when it is copied has weight v_de = E_de k_e / λ. It may have migrated
    there since, so one that is in e now has w_de = (1 − f_e) v_de + f_e v_d(1−e), where the wait
    in f ends at rate 2λ + μ.
    """
    diagonal, moving = rates.diagonal, rates.moving
    gap = math.sqrt((diagonal[0] - diagonal[1]) ** 2 + 4 * moving[0] * moving[1])
    fast = (diagonal[0] + diagonal[1] + gap) / 2
    for which in (_SLOW, _FAST):
        eigenvalue = fast if which == _FAST else rates.determinant / fast
        _set_spread(spreads[which], mutation, 1 / eigenvalue)
        moved = _share_moved(rates.flow, 2 * eigenvalue + mutation.rate)
        scale = 1 / (gap * eigenvalue)
        for d in range(2):
            # Row d of Δ E, on and off the diagonal.
            stay = fast - diagonal[1 - d if which == _FAST else d]
            cross = -moving[d] if which == _FAST else moving[d]
            at_home = scale * rates.per_gene[0] * (stay if d == 0 else cross)
            abroad = scale * rates.per_gene[1] * (stay if d == 1 else cross)
            weights[which, d, 0] = at_home + moved[0] * (abroad - at_home)
            weights[which, d, 1] = abroad + moved[1] * (at_home - abroad)


@inline
def _share_with_ancestral(weights: Floats, rates: _GeneRates, others: ByDeme) -> float:
    """Sets the ancestral spread's weights, and returns how many others are left at the merge.

    From deme d the gene reaches the merge with probability q_d = (A⁻¹ g)_d. The survivors share
    that equally, so w_de = q_d s_e / (n_0 s_0 + n_1 s_1). The slow and fast weights are rescaled
    to sum to 1 − q_d over the other genes.
    """
    merging, surviving = rates.merging, rates.surviving
    survivors = others[0] * surviving[0] + others[1] * surviving[1]
    for d in range(2):
        reaches_merge = rates.diagonal[1 - d] * merging[d] + rates.moving[d] * merging[1 - d]
        reaches_merge /= rates.determinant
        total = 0.0
        for e in range(2):
            total += (weights[_SLOW, d, e] + weights[_FAST, d, e]) * others[e]
        scale = max(1 - reaches_merge, 0.0) / total if total > 0 else 0.0
        for e in range(2):
            weights[_SLOW, d, e] *= scale
            weights[_FAST, d, e] *= scale
            share = reaches_merge * surviving[e] / survivors if survivors else 0.0
            weights[_ANCESTRAL, d, e] = share
    return survivors


@inline
def set_one_deme_guide(
    spreads: Floats, weights: Floats, others: float, drift: float, mutation: MutationLaw
) -> None:
    """Sets the first spread and its weights to Stephens and Donnelly's (2000) π̂, for one deme.

    The gene copies any of n `others` alike, after a mean wait of 2 / (n × `drift`) generations.
    """
    _set_spread(spreads[_SLOW], mutation, 2 / (others * drift))
    for d in range(2):
        weights[_SLOW, d, 0] = weights[_SLOW, d, 1] = 1 / others


@inline
def set_two_deme_guide(
    spreads: Floats,
    weights: Floats,
    others: ByDeme,
    demes: Demes,
    home: int,
    mutation: MutationLaw,
    until_merge: float,
) -> None:
    """Sets the spreads and weights of π̂ for a gene in one of two demes.

    The ancestral spread's mean wait is τ / 2, and then that of one deme with the survivors in it.

    Args:
        others: The numbers of other genes, in the gene's own deme and then in the other.
        home: Which of `demes` the gene is in.
        until_merge: τ, in generations. It is infinite if the demes never merge.
    """
    rates = _gene_rates(others, demes, home, mutation.rate, until_merge)
    _set_slow_and_fast(spreads, weights, rates, mutation)
    survivors = _share_with_ancestral(weights, rates, others)
    if survivors:
        mean_wait = until_merge / 2 + 2 / (max(survivors, 1.0) * demes.ancestral_drift)
        _set_spread(spreads[_ANCESTRAL], mutation, mean_wait)
