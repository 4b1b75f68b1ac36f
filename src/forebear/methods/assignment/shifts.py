"""Whether a second file's sizes are shifted against the references', as between laboratories.

The second file's genes are taken as a sample from a population related to the pooled references
(a Dirichlet-multinomial), after taking each possible shift away. A shift is reported if it makes
them far more probable than none does: at one locus, or the same shift at all of them.
"""

import math

import numpy as np
from scipy.special import gammaln, logsumexp

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.data.options import some
from forebear.methods.assignment.samples import AssignmentData

_SHIFTS = np.arange(-30, 31)
_NO_SHIFT = len(_SHIFTS) // 2
_CONCENTRATION = 5.0  # an Fst of 1/6, so that a foreign source does not pass for a shift
_NEW_ALLELE, _NEW_OFF_LADDER = 0.01, 0.001  # frequencies of a size that the references lack
_CONVINCING = math.log(100)


def _evidence(known: Floats, other: Floats) -> Floats:
    """Returns the log Bayes factor of each shift against none, from two files' allele sizes."""
    sizes, counts = np.unique(known, return_counts=True)
    theirs, their_counts = np.unique(other, return_counts=True)
    moved = np.round(theirs - _SHIFTS[:, None], 6)
    same_parity = (moved[..., None] - sizes) % 2 == 0
    on_ladder = same_parity @ counts > 0
    frequencies = (moved[..., None] == sizes) @ counts / counts.sum()
    weights = _CONCENTRATION * (frequencies + np.where(on_ladder, _NEW_ALLELE, _NEW_OFF_LADDER))
    fits = (gammaln(weights + their_counts) - gammaln(weights)).sum(1)
    return fits - fits[_NO_SHIFT]


def _convincing_shift(evidence: Floats) -> int:
    """Returns the likeliest shift, or 0 unless the shifts on average are far likelier than none."""
    on_average = logsumexp(np.delete(evidence, _NO_SHIFT)) - math.log(len(_SHIFTS) - 1)
    return int(_SHIFTS[evidence.argmax()]) if on_average > _CONVINCING else 0


def shift_warnings(samples: AssignmentData) -> list[Caution]:
    """Returns one warning if a second file's sizes seem shifted, and otherwise none."""
    if not samples.from_second_file:
        return []
    evidence, unseen_shares = {}, []
    for name, locus, ploidy in zip(samples.loci, samples.alleles, samples.ploidy, strict=True):
        parts = locus[samples.homes >= 0, :ploidy], locus[-samples.from_second_file :, :ploidy]
        known, other = (part[~np.isnan(part)] for part in parts)
        if other.size:
            evidence[name] = _evidence(known, other)
            unseen_shares.append(np.isin(other, known, invert=True).mean())
    found = [
        f"{name} ({shift:+d})"
        for name, own in evidence.items()
        if (shift := _convincing_shift(own))
    ]
    if evidence and (shift := _convincing_shift(np.sum(list(evidence.values()), axis=0))):
        found = [f"every locus ({shift:+d})"] if len(found) < 2 else found
    cure = "calibrate the two against shared individuals before trusting these assignments"
    if found:
        message = (
            "the unknown individuals' sizes seem shifted against the references' at "
            f"{some(found)}, as happens between laboratories"
        )
    elif unseen_shares and np.mean(unseen_shares) > 0.5:
        message = (
            f"{np.mean(unseen_shares):.0%} of the unknown individuals' genes are of alleles that "
            "no reference has, so the files' sizes may be shifted or in other units"
        )
    else:
        return []
    return [Caution(Code.SHIFTED_SIZES, message, cure)]
