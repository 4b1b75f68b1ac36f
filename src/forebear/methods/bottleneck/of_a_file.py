"""The bottleneck tests on a data file, for the command and for its Python function."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from forebear.cautions import Caution
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.kin.warnings import kin_warnings
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.reading.snps import refuse_snps
from forebear.methods.bottleneck.analysis import analyse
from forebear.methods.bottleneck.result import BottleneckResult
from forebear.methods.bottleneck.settings import Bottleneck
from forebear.settings.faults import from_options


class FileResult(NamedTuple):
    result: BottleneckResult  # each population has warnings of its own
    notes: list[str]
    warnings: list[Caution]  # of the data


def analyse_file(
    file: Path, reading: ReadOptions, given: Mapping[str, Any], seed: int, cores: int | None
) -> FileResult:
    """Tests each population of a file. `given` has the keys of `method: bottleneck` in a study."""
    settings = from_options(Bottleneck, {"method": "bottleneck", **given})
    genotypes = read_genotypes(file, reading)
    refuse_snps(genotypes, file)
    try:
        result = analyse(frequencies(genotypes), settings, seed, cores)
    except ForebearError as fault:
        raise ForebearError(f"{file}: {fault}") from None
    warnings = genotypes.warnings + genotypes.linkage_warnings(False) + kin_warnings(genotypes)
    return FileResult(result, genotypes.notes, warnings)
