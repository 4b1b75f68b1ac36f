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
class AssignmentData:
    """The references' members and the unknown individuals, at the loci that are used."""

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
        """Returns the alleles as codes from 0 at each locus, with -1 for the untyped."""
        return np.stack(list(map(allele_codes, self.alleles)))


def read_unknown(path: Path, reading: ReadOptions) -> Genotypes:
    """Reads the file of unknown individuals.

    Of the references' `reading`, it uses only the options that say what the alleles are.
    """
    shared = ("ploidy", "missing", "bin", "subtract_dys389", "off_ladder", "sizes")
    try:
        data = read_genotypes(path, ReadOptions(**{key: getattr(reading, key) for key in shared}))
    except ForebearError as fault:
        message = str(fault)
        if " --" in message:  # it advises an option, which would not help
            message += (
                "; options of layout do not reach the file of unknowns, so convert it first, with "
                "forebear stats FILE OPTIONS --write unknown.gen"
            )
        raise ForebearError(message) from None
    return replace(data, warnings=[w.about(path.name) for w in apart_from_sizes(data.warnings)])


def _allele_pairs(data: Genotypes) -> Floats:
    """Returns the alleles as (locus, individual, 2). A haploid's allele stands twice."""
    if not data.has_individuals:
        raise Problem("the file has allele counts and no individuals; give one of genotypes")
    alleles = data.whole_genotypes()
    second = np.where(data.ploidy[:, None] == 2, alleles[..., -1], alleles[..., 0])
    return np.stack([alleles[..., 0], second], axis=2)


def _sources(data: Genotypes, reference: Sequence[str] | None) -> list[str]:
    """Returns the names of the reference populations, and refuses too few or too small ones."""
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
    """Returns the unknown individuals' alleles at the references' loci, and adds to `warnings`."""
    theirs = _allele_pairs(unknown)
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
        message = f"the unknown individuals lack the loci {some(lacking)}"
        message += ", and were assigned without them"
        if spare:
            message += f"; their own {some(spare)} matched none by name"
        warnings.append(Caution(Code.MISSING_DATA, message))
    if not (data.has_sizes and unknown.has_sizes):
        message = "alleles are labels and not sizes"
        warnings.append(Caution(Code.RANKS, message, "both files must number them alike"))
    return np.where((found >= 0)[:, None, None], theirs[found], np.nan)


def _sampled_in(data: Genotypes) -> list[str]:
    return [name for name, own in data.members().items() for _ in own]


def gather(
    data: Genotypes, reference: Sequence[str] | None, unknown: Genotypes | None
) -> AssignmentData:
    """Returns the individuals to assign, at the loci where every reference has two typed.

    Args:
        reference: The populations of `data` that are possible sources, or None for all. Members of
            the others are of unknown origin.
        unknown: A second file's individuals of unknown origin.
    """
    sources = _sources(data, reference)
    alleles = _allele_pairs(data)
    warnings: list[Caution] = []
    individuals, populations = list(data.individuals), _sampled_in(data)
    numbers = {name: n for n, name in enumerate(sources)}
    homes = np.array([numbers.get(name, UNKNOWN) for name in populations])
    if unknown:
        warnings += unknown.warnings
        alleles = np.concatenate([alleles, _matched(data, unknown, warnings)], axis=1)
        individuals += unknown.individuals
        populations += _sampled_in(unknown)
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
        message = f"left out {unused}: under two individuals are typed there in {poor}"
        warnings.append(Caution(Code.MISSING_DATA, message))
    return AssignmentData(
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
