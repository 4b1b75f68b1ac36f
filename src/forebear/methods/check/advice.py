"""From the findings to what a user should do."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from forebear.cautions import Code, has_code
from forebear.data.options import some
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.kin.search import Kin
from forebear.markers.microsatellites.kin.warnings import kin_warnings
from forebear.methods.check.findings import Advice, CheckFindings, LocusCheck
from forebear.methods.shared.corrections import is_significant

_MANY_NULLS = 0.05  # the frequency of a null allele
_MUCH_MISSING = 0.2  # the share of a locus's genes
_MANY_PAIRS = 0.25  # the share of pairs of loci
_FEW_INDIVIDUALS = 10
_LOWEST_FIS = -0.2
Reasons = dict[str, str]  # why to leave each locus out


def _is_widespread(found: CheckFindings) -> bool:
    """True if most loci lack heterozygotes.

    Null alleles belong to a locus. Inbreeding and hidden structure show at most loci.
    """
    tested = [locus for locus in found.loci if locus.fis is not None]
    lacking = [each for each in tested if is_significant(each.p_corrected) and (each.fis or 0) > 0]
    return len(lacking) >= 3 and 2 * len(lacking) > len(tested)


def _fault(locus: LocusCheck, widespread: bool) -> str | None:
    """Returns a reason to leave the locus out, if there is one."""
    if locus.missing > _MUCH_MISSING:
        return f"{locus.missing:.0%} untyped"
    if widespread or not is_significant(locus.p_corrected):
        return None
    if (locus.null_frequency or 0) >= _MANY_NULLS:
        return f"null allele at {locus.null_frequency:.2f}"
    return "too many heterozygotes" if (locus.fis or 0) < _LOWEST_FIS else None


def _add_linked(pairs: list[tuple[str, str]], reasons: Reasons) -> None:
    """Adds loci to `reasons` until every linked pair is broken, first the locus in most pairs."""
    while pairs := [pair for pair in pairs if not reasons.keys() & set(pair)]:
        worst = Counter(name for pair in pairs for name in pair[::-1]).most_common(1)[0][0]
        partners = [name for pair in pairs if worst in pair for name in pair if name != worst]
        reasons[worst] = f"linked to {some(partners, 3)}"


def _on_loci(found: CheckFindings, haploid: bool) -> Iterator[Advice]:
    """Yields advice on which loci to leave out."""
    widespread = _is_widespread(found)
    reasons = {each.locus: fault for each in found.loci if (fault := _fault(each, widespread))}
    if widespread:
        yield Advice.needed_for(
            Code.HETEROZYGOTE_DEFICIT,
            "Most loci have too few heterozygotes, which points to inbreeding, to several "
            "populations in one sample, or to poor DNA. Leaving loci out will not cure it; split "
            "the samples if you can.",
        )
    associated = [pair for pair in found.linkage if is_significant(pair.p_corrected)]
    linked = [(pair.locus, pair.other_locus) for pair in associated]
    share = f"{len(linked)} of {len(found.linkage)} pairs of loci are associated"
    if linked and haploid:
        yield Advice(f"{share}; if they are on one chromosome, set linked: true in the model.")
    elif len(linked) > max(3, min(_MANY_PAIRS * len(found.linkage), len(found.loci) / 2)):
        yield Advice.needed_for(
            Code.ASSOCIATED_LOCI,
            f"{share}: too many for linkage. Look for relatives, admixture or a very small "
            "population.",
        )
    else:
        _add_linked(linked, reasons)
    if reasons:
        listed = some([f"{name} ({why})" for name, why in reasons.items()], 20)
        option = f"--exclude-loci {','.join(reasons)}; in a study, exclude_loci: under data:"
        yield Advice.needed_for(
            Code.SUSPECT_LOCI, f"Leave out {listed}, and see whether the answer changes ({option})."
        )
    elif not widespread:
        yield Advice("No locus needs to be left out.")
    failing = [each.locus for each in found.loci if is_significant(each.p_corrected)]
    departing = [name for name in failing if name not in reasons]
    if departing and not widespread:
        yield Advice(
            f"Hardy-Weinberg proportions fail at {some(departing)}, but any null allele there is "
            "rare; look for miscalled genotypes."
        )


def _on_pooling(found: CheckFindings, data: Genotypes) -> Advice:
    """Returns advice on whether the populations may be pooled."""
    differing = [pair for pair in found.pairs if is_significant(pair.p_corrected)]
    if not differing:
        if np.diff(data.edges).min() < _FEW_INDIVIDUALS:
            return Advice(
                "No two populations differ, but the samples are too small to show that "
                "pooling is safe."
            )
        return Advice("No two populations differ, so pooling them is safe (--pool all).")
    largest = max(pair.fst or 0 for pair in differing)
    alike = [
        f"{pair.population} and {pair.other_population}"
        for pair in found.pairs
        if pair.p is not None and not is_significant(pair.p_corrected)
    ]
    advice = (
        f"Do not pool all populations: {len(differing)} of {len(found.pairs)} pair(s) differ, with "
        f"Fst up to {largest:.3f}, and pooling can mimic or hide a change in size."
    )
    if alike:
        advice += f" No difference was found between {some(alike, 5)}."
    return Advice(advice)


def advise(found: CheckFindings, data: Genotypes, kin: Kin) -> Iterator[Advice]:
    """Yields advice on the loci, on kin and on pooling, in that order."""
    if not found.pairs or any(each.p is not None for each in found.pairs):
        yield from _on_loci(found, haploid=data.ploidy.max() == 1)  # else all are half untyped
    warnings = kin_warnings(data, kin)
    for warning in warnings:
        sentence = str(warning)
        yield Advice.needed_for(warning.code, f"{sentence[0].upper()}{sentence[1:]}.")
    if found.relatives and not has_code(warnings, Code.RELATIVES):
        yield Advice(f"{len(found.relatives)} pair(s) are close kin, too few to matter.")
    if apart := [
        f"{pair.population} and {pair.other_population}" for pair in found.pairs if pair.p is None
    ]:
        yield Advice.needed_for(
            Code.NOT_COMPARABLE,
            f"These samples share no typed locus, so they can be neither compared nor pooled: "
            f"{some(apart, 5)}. Analyse each by itself (--populations).",
        )
    if found.pairs and (not apart or any(is_significant(pair.p_corrected) for pair in found.pairs)):
        yield _on_pooling(found, data)
