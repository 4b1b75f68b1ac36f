"""Write genotypes as files that other programs, and our own readers, take without options."""

import csv
import io
import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from forebear.arrays import Floats
from forebear.data.headings import role, suffixed_pairs
from forebear.data.inheritance import TAGS
from forebear.data.source import LARGEST_ALLELE
from forebear.errors import ForebearError
from forebear.files.atomic import write_text
from forebear.files.tsv import cell
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.formats.genepop import IN_REPEATS, WITH_NAMES
from forebear.markers.microsatellites.ladder import distinct_alleles
from forebear.markers.microsatellites.reading.assemble import made_distinct


def _check_alleles(genotypes: Genotypes, path: Path, largest: int, whole: bool) -> None:
    """Refuses an allele under 1 or over `largest`, or a fraction if alleles must be `whole`."""
    for locus, alleles in zip(genotypes.loci, genotypes.alleles, strict=True):
        for size in distinct_alleles(alleles):
            if not 1 <= size <= largest or (whole and size % 1):
                cures = ["write CSV"] if 1 <= size <= LARGEST_ALLELE else []
                if not 1 <= size <= largest:
                    cures.append("shift the sizes into that range")
                raise ForebearError(
                    f"{path}: this format holds {'whole ' if whole else ''}alleles from 1 to "
                    f"{largest}, but {locus} has {size:g}; {', or '.join(cures)}"
                )


def _by_individual(genotypes: Genotypes) -> Iterator[tuple[str, str, list[Floats]]]:
    """Yields each individual's name, its population, and its alleles at each locus."""
    for population, members in genotypes.members().items():
        for position in members:
            loci = zip(genotypes.alleles[:, position], genotypes.ploidy, strict=True)
            yield genotypes.individuals[position], population, [own[:n] for own, n in loci]


def _genepop_name(name: str) -> str:
    plain = re.sub(r'[,;"]', "_", " ".join(name.split()))
    return plain + "_" if plain.lower() == "pop" else plain


def write_genepop(genotypes: Genotypes, path: Path, title: str) -> None:
    """Writes a Genepop file, with three digits an allele.

    A label starts with the population, because Genepop names one after its last individual.
    """
    _check_alleles(genotypes, path, largest=999, whole=True)
    title = f"{' '.join(title.split()) or 'Genotypes'} {WITH_NAMES}"
    if genotypes.sex_ratio:
        title += f" <NM={genotypes.sex_ratio:f}NF>"
    if genotypes.has_sizes and (genotypes.motifs == 1).all():
        title += f" {IN_REPEATS}"
    tags = {kind: f" <{tag}>" for tag, kind in TAGS.items()}
    lines = [title]
    for locus in genotypes.loci:
        kind = genotypes.inheritance.get(locus)
        lines.append(_genepop_name(locus) + (tags[kind] if kind else ""))
    previous = None
    for name, population, loci in _by_individual(genotypes):
        if population != previous:
            lines.append("Pop")
        codes = ("".join(f"{size:03.0f}" for size in np.nan_to_num(sizes)) for sizes in loci)
        label = f"{_genepop_name(population).replace(':', '_')}: {_genepop_name(name)}"
        lines.append(f"{label} , {' '.join(codes)}")
        previous = population
    write_text(path, "\n".join(lines) + "\n")


def _csv_genotype(sizes: Floats) -> str:
    if np.isnan(sizes).all():
        return "NA"
    if len(sizes) == 1 and sizes[0] >= 1000:
        return str(float(sizes[0]))  # four bare digits would read as two alleles
    return "/".join("NA" if math.isnan(size) else cell(float(size)) for size in sizes)


def write_csv(genotypes: Genotypes, path: Path) -> None:
    """Writes a row for each individual and a column for each locus, with diploids as 120/124."""
    _check_alleles(genotypes, path, LARGEST_ALLELE, whole=False)
    if any(map(role, genotypes.loci)) or suffixed_pairs(genotypes.loci):
        raise ForebearError(
            f"{path}: these loci's names would read as other columns (such as n, sex, or a_1 "
            "beside a_2); rename them, or write Genepop"
        )
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(cell, ["individual", "population", *genotypes.loci]))
    names = made_distinct(genotypes.individuals, "")  # a repeated one would read as a second row
    for name, (_, population, loci) in zip(names, _by_individual(genotypes), strict=True):
        writer.writerow([cell(name), cell(population), *map(_csv_genotype, loci)])
    write_text(path, text.getvalue())


def write_as_understood(genotypes: Genotypes, path: Path, origin: Path) -> None:
    """Writes the genotypes read from `origin`: as CSV if `path` ends in .csv, or else as Genepop.

    It never writes over a file that exists, which may be the only copy of someone's data.
    """
    if path.exists():
        raise ForebearError(
            f"{path}: it exists already; remove it, or give another name to --write"
        )
    if path.suffix.lower() == ".csv":
        write_csv(genotypes, path)
    elif path.suffix.lower() in (".xls", ".xlsx", ".tsv", ".str", ".dat", ".arp", ".gtx"):
        raise ForebearError(f"{path}: --write saves CSV or Genepop; end the name in .csv or .gen")
    else:
        write_genepop(genotypes, path, f"Read by forebear from {origin.name}")
