"""The references and the unknown individuals, at the loci that can tell between the sources."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.data.options import ReadOptions, option, some
from forebear.data.selection import positions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.container import Genotypes, allele_codes
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.reading.sizes import apart_from_sizes
from forebear.settings.base import Problem, flag_or_key

UNKNOWN = -1


@dataclass(frozen=True)
class Samples:
    loci: list[str]
    sources: list[str]
    individuals: list[str]
    populations: list[str]  # where each individual was sampled
    homes: Ints  # its position in `sources`, or UNKNOWN
    alleles: Floats  # (locus, individual, 2), as written; a haploid's allele stands twice
    ploidy: Ints
    from_second_file: int  # so many of the last individuals
    warnings: list[Caution]

    def codes(self) -> Ints:
        return np.stack(list(map(allele_codes, self.alleles)))


def read_unknown(path: Path, reading: ReadOptions) -> Genotypes:
    """With the options that say what the alleles are, and none that is about the other file."""
    shared = ("ploidy", "missing", "bin", "subtract_dys389", "off_ladder", "sizes")
    try:
        data = read_genotypes(path, ReadOptions(**{key: getattr(reading, key) for key in shared}))
    except ForebearError as fault:
        cure = (
            "; options of layout do not reach the file of unknowns, so convert it first, with "
            "forebear stats FILE OPTIONS --write unknown.gen"
        )
        raise ForebearError(f"{fault}{cure * (' --' in str(fault))}") from None
    return replace(data, warnings=[w.about(path.name) for w in apart_from_sizes(data.warnings)])


def _pairs(data: Genotypes) -> Floats:
    if not data.has_individuals:
        raise Problem("the file has allele counts and no individuals; give one of genotypes")
    alleles = data.whole_genotypes()
    second = np.where(data.ploidy[:, None] == 2, alleles[..., -1], alleles[..., 0])
    return np.stack([alleles[..., 0], second], axis=2)


def _sources(data: Genotypes, reference: Sequence[str] | None) -> list[str]:
    names = data.populations
    try:
        chosen = [names[n] for n in positions(reference or names, names, data.aliases)]
    except LookupError as fault:
        raise Problem(f"{flag_or_key('reference')}: {fault}", "reference") from None
    if len(chosen) < 2:
        cure = (
            f"name two or more with {flag_or_key('reference')}"
            if len(names) > 1
            else f"give two or more, or name their column with {option('population_column')}"
        )
        raise Problem(f"there is one population to assign to, {chosen[0]}; {cure}")
    members = data.members()
    if alone := [name for name in chosen if members[name].size < 2]:
        raise Problem(
            f"one individual is no reference, as in {some(alone)}; name the other populations with "
            f"{flag_or_key('reference')}"
        )
    return chosen


def _matched(data: Genotypes, unknown: Genotypes, warnings: list[Caution]) -> Floats:
    """The unknown individuals at the references' loci."""
    theirs = _pairs(unknown)
    by_name = {name.casefold(): n for n, name in enumerate(unknown.loci)}
    by_name |= {name: n for n, name in enumerate(unknown.loci)}
    found = np.array([by_name.get(name, by_name.get(name.casefold(), -1)) for name in data.loci])
    if (found < 0).all():
        raise Problem(
            f"no locus is in common with the unknown individuals: {some(data.loci, 4)} against "
            f"{some(unknown.loci, 4)}; name the loci alike in both files"
        )
    differ = (found >= 0) & (unknown.ploidy[found] != data.ploidy)
    differ &= ~np.isnan(unknown.alleles[found]).all((1, 2))
    if differ.any():
        raise Problem(
            f"{data.loci[differ.argmax()]} is haploid in one file and diploid in the other; "
            f"leave it out with {option('exclude_loci')}"
        )
    if lacking := [name for name, n in zip(data.loci, found, strict=True) if n < 0]:
        spare = [name for n, name in enumerate(unknown.loci) if n not in found]
        warnings.append(
            Caution(
                Code.MISSING_DATA,
                f"the unknown individuals lack the loci {some(lacking)}, and were assigned "
                "without them" + f"; their own {some(spare)} matched none by name" * bool(spare),
            )
        )
    if not (data.has_sizes and unknown.has_sizes):
        warnings.append(
            Caution(
                Code.RANKS, "alleles are labels and not sizes", "both files must number them alike"
            )
        )
    return np.where((found >= 0)[:, None, None], theirs[found], np.nan)


def _sampled_in(data: Genotypes) -> list[str]:
    return [name for name, own in data.members().items() for _ in own]


def gather(data: Genotypes, reference: Sequence[str] | None, unknown: Genotypes | None) -> Samples:
    sources, alleles, warnings = _sources(data, reference), _pairs(data), list[Caution]()
    individuals, populations = list(data.individuals), _sampled_in(data)
    numbers = {name: n for n, name in enumerate(sources)}
    homes = np.array([numbers.get(name, UNKNOWN) for name in populations])
    if unknown:
        warnings += unknown.warnings
        alleles = np.concatenate([alleles, _matched(data, unknown, warnings)], axis=1)
        individuals, populations = (
            individuals + unknown.individuals,
            populations + _sampled_in(unknown),
        )
        homes = np.concatenate([homes, np.full(len(unknown.individuals), UNKNOWN)])
    typed = ~np.isnan(alleles[..., 0])
    enough = np.array([typed[:, homes == n].sum(1) >= 2 for n in range(len(sources))])
    used = np.asarray(enough.all(0))
    poor = some([name for name, own in zip(sources, enough, strict=True) if not own.all()])
    if used.sum() < 2:
        cure = f"leave {poor} out of {flag_or_key('reference')}" if len(used) > 1 else "type more"
        raise Problem(f"assignment needs two loci or more that every reference is typed at; {cure}")
    if not used.all():
        unused = some([name for name, stays in zip(data.loci, used, strict=True) if not stays])
        warnings.append(
            Caution(
                Code.MISSING_DATA,
                f"left out {unused}: under two individuals are typed there in {poor}",
            )
        )
    return Samples(
        [name for name, stays in zip(data.loci, used, strict=True) if stays],
        sources,
        individuals,
        populations,
        homes,
        alleles[used],
        data.ploidy[used],
        len(individuals) - len(data.individuals),
        warnings,
    )
