"""What the numbers in a file say about length, and telling the user what was made of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code, without_codes
from forebear.data.options import option, some
from forebear.data.source import SHORTEST_FRAGMENT, Source
from forebear.errors import suggest
from forebear.markers.microsatellites import ladder
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.reading.repeat_units import judge_units

SURE = 0.9  # a repeat unit with a lower posterior probability is in doubt
_MATTERS = 0.05  # a relative change


@dataclass(frozen=True)
class Units:
    """The repeat unit of each locus, and how sure it is."""

    motifs: Sequence[float]
    # By locus, where the unit was inferred: its probability, and the next likeliest.
    sureness: dict[str, float] = field(default_factory=dict)
    rivals: dict[str, int] = field(default_factory=dict)


def separate_dys389(source: Source, alleles: Floats, loci: list[str]) -> None:
    """Takes DYS389I from DYS389II in place if asked to, or else warns if it seems included.

    Kits report DYS389II with DYS389I inside it, so one mutation shows at both.
    """
    plain = [re.sub(r"[\W_]", "", locus).upper() for locus in loci]
    short, long = (
        next((n for n, name in enumerate(plain) if name in names), None)
        for names in (("DYS389I", "DYS3891"), ("DYS389II", "DYS3892"))
    )
    asked = source.options.subtract_dys389
    if short is None or long is None:
        if asked:
            raise source.error(
                None,
                "DYS389I and DYS389II are not both among the loci in use; "
                f"keep both under those names, or leave out {option('subtract_dys389')}",
            )
        return
    rest = alleles[long] - alleles[short]
    included = (rest > 9).any() and not (rest <= 0).any()
    if asked and not included:
        raise source.error(
            None, f"{loci[long]} does not include {loci[short]}; drop {option('subtract_dys389')}"
        )
    if asked:
        alleles[long] = np.round(rest, 6)
        source.notes.append(f"{loci[short]} was subtracted from {loci[long]}")
    elif included and asked is None:
        source.warn(
            Code.COMPOUND_LOCUS,
            f"{loci[long]} seems to include {loci[short]} and was kept as written",
            f"{option('subtract_dys389')} separates them",
        )


def _motifs(
    source: Source, alleles: Floats, loci: list[str], stated: list[float] | None, known: list[str]
) -> Units:
    """Returns each locus's repeat unit: as --motif gives it, as the file states, or as inferred."""
    given = source.options.motif
    if given == "gcd":
        source.notes.append("repeat units are the greatest common divisors of size differences")
        return Units([ladder.common_divisor(locus) for locus in alleles])
    if isinstance(given, int | float):
        return Units([given] * len(loci))
    named = given if isinstance(given, dict) else {}
    for name in named:
        if name not in known and name not in loci:
            raise source.error(None, f"{option('motif')}: no locus {name!r}; {suggest(name, loci)}")
    judged = None if stated else judge_units(alleles)
    usual = judged.units if judged else stated or []
    units = [named.get(locus, motif) for locus, motif in zip(loci, usual, strict=True)]
    if any(locus not in named for locus in loci):
        listed = some([f"{unit:g}" for unit in (units if len(set(units)) > 1 else units[:1])], 30)
        how = "are as the file states" if stated else "were inferred from the loci's sizes"
        which = "repeat units not given" if named else "repeat units"
        source.notes.append(f"{which} {how}: {listed} (--motif)")
    if not judged:
        return Units(units)
    inferred = [(n, locus) for n, locus in enumerate(loci) if locus not in named]
    return Units(
        units,
        {locus: judged.sureness[n] for n, locus in inferred},
        {locus: judged.rivals[n] for n, locus in inferred},
    )


def _size_statistics(alleles: Floats, motifs: Floats) -> Floats:
    """Returns the means over typed loci of M, and of the variance in repeats."""
    by_locus = [
        (ladder.m_ratio_on_rungs(locus, unit), np.nanvar(locus) / unit**2)
        for locus, unit in zip(alleles, motifs, strict=True)
        if not np.isnan(locus).all()
    ]
    return np.mean(by_locus, 0)


def _report_doubt(source: Source, data: Genotypes, rivals: dict[str, int]) -> None:
    """Warns if the next likeliest units, at the loci in doubt, would change the statistics."""
    doubtful = {
        name: rivals[name]
        for name, alleles in zip(data.loci, data.alleles, strict=True)
        if data.unit_sureness.get(name, 1) < SURE and ladder.distinct_alleles(alleles).size > 1
    }
    if not doubtful:
        return
    units = dict(zip(data.loci, data.motifs.tolist(), strict=True))
    ours, theirs = (
        _size_statistics(data.alleles, np.array(list(each.values())))
        for each in (units, units | doubtful)
    )
    if (np.abs(theirs - ours) > _MATTERS * ours).any():
        listed = [
            f"{name} ({units[name]:g}, {data.unit_sureness[name]:.0%} sure, or {rival})"
            for name, rival in doubtful.items()
        ]
        source.warn(
            Code.REPEAT_UNIT,
            f"the repeat unit is in doubt at {some(listed)}; the other units would take mean M "
            f"from {ours[0]:.2f} to {theirs[0]:.2f} and size variance from {ours[1]:.3g} to "
            f"{theirs[1]:.3g}, and all that rests on sizes",
            f"set them with {option('motif')}",
        )


def report_units(source: Source, data: Genotypes, rivals: dict[str, int]) -> None:
    """Warns of repeat units that may be wrong. `rivals` has each locus's next likeliest."""
    loci = list(zip(data.loci, data.alleles, data.motifs, strict=True))
    if sparse := [locus for locus, sizes, motif in loci if ladder.skips_rungs(sizes, motif)]:
        source.warn(
            Code.REPEAT_UNIT,
            f"nearly all genes at {some(sparse)} fit a longer repeat unit; too short a unit "
            "counts one step as several, which looks like a decline",
            f"check {option('motif')}",
        )
    counted = [
        locus
        for locus, sizes, motif in loci
        if motif > 1 and 0 < ladder.distinct_alleles(sizes).max(initial=0) < SHORTEST_FRAGMENT
    ]
    if counted:
        source.warn(
            Code.REPEAT_UNIT,
            f"sizes at {some(counted)} are small enough to be counts of repeats but were divided "
            "by the repeat unit",
            f"if they are counts, set {option('motif')} to 1",
        )
    _report_doubt(source, data, rivals)


def apart_from_sizes(warnings: list[Caution]) -> list[Caution]:
    """Returns the warnings that concern a method for which alleles are only alike or different."""
    return without_codes(warnings, Code.REPEAT_UNIT, Code.RANKS, Code.OFF_LADDER)


def decide_sizes(
    source: Source,
    alleles: Floats,
    whole_file: Floats,
    loci: list[str],
    stated: list[float] | None,
    known: list[str],
) -> Units | None:
    """Decides whether the alleles are sizes, and returns their repeat units, or None if not.

    Args:
        source: The file, with its options.
        alleles: Those of the chosen populations, as (locus, individual, copy).
        whole_file: Those of every population, which show the ladder better.
        loci: The names of the chosen loci.
        stated: Their repeat units, if the file states them.
        known: The names of all the file's loci, any of which --motif may name.
    """
    has_sizes = source.options.sizes
    if has_sizes is None:
        has_sizes = bool(stated) or not ladder.look_like_ranks(whole_file)
        if not has_sizes:
            source.warn(
                Code.RANKS,
                "alleles are such small numbers that they look like ranks and not sizes",
                f"statistics of size are withheld unless you set {option('sizes')}",
            )
    if not has_sizes:
        source.notes.append("alleles are taken as labels without a size (--sizes)")
        return None
    tiny = [locus for locus, sizes in zip(loci, alleles, strict=True) if (sizes <= 2).any()]
    if tiny and not stated and source.options.sizes is None:
        source.warn(
            Code.NOT_A_LOCUS,
            f"values of 1 or 2 were taken as sizes at {some(tiny)}",
            "if they are ranks or counts of individuals, choose the other loci with "
            f"{option('loci')}",
        )
    return _motifs(source, whole_file, loci, stated, known)
