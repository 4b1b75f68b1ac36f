"""Files of microsatellite genotypes, behind the protocol of `shared/protocol.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from forebear.cautions import Code, without_codes
from forebear.data.frequencies import Frequencies
from forebear.data.options import ReadOptions
from forebear.data.source import Source
from forebear.markers.microsatellites.container import Genotypes, side_by_side
from forebear.markers.microsatellites.defaults import for_templates
from forebear.markers.microsatellites.describe import describe
from forebear.markers.microsatellites.fitting.fitter import GenotypeFitter
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.kin.warnings import kin_warnings
from forebear.markers.microsatellites.printed import printed
from forebear.markers.microsatellites.reading.read import FORMATS, read_genotypes
from forebear.markers.microsatellites.write import write_csv, write_genepop
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.defaults import Defaults, Purpose
from forebear.markers.shared.fitting import Fitter, FitToData
from forebear.markers.shared.protocol import Found, MarkerFiles, Markers, Printed


class GenotypeFiles(MarkerFiles[Genotypes]):
    """How files of genotypes are read, described, fitted to a model and written."""

    in_words = "genotypes"
    formats_read = FORMATS
    formats_written = {"genepop": ".gen", "csv": ".csv"}
    key_beside_others = "genotypes"

    def fills(self, source: Source) -> bool:
        return False  # almost any table could be of genotypes, so it is never plain

    def read(self, path: Path, options: ReadOptions, beside: Markers) -> Found[Genotypes]:
        data = read_genotypes(path, options)
        if beside:  # the sequences that this reader passed over have been read
            data = replace(data, warnings=without_codes(data.warnings, Code.SEQUENCES_LEFT_OUT))
        return Found(data)

    def screened(self, data: Genotypes) -> Genotypes:
        return replace(data, warnings=data.warnings + kin_warnings(data))

    def describe(self, data: Genotypes, summaries: Sequence[str]) -> dict[str, Any]:
        return describe(data, summaries)

    def printed(self, description: dict[str, Any]) -> Printed:
        return printed(description)

    def fitter(self, data: Genotypes, path: Path, record: FitToData) -> Fitter:
        return GenotypeFitter(data, path, record)

    def write(self, by_set: Mapping[str, Any], path: Path, format_name: str, title: str) -> None:
        if format_name == "genepop":
            write_genepop(side_by_side(by_set), path, title)
        else:
            write_csv(side_by_side(by_set), path)

    def defaults(self, data: Genotypes, purpose: Purpose) -> Defaults:
        return for_templates(data, purpose)

    def frequencies(self, model: Coalescent, by_set: Mapping[str, Any]) -> Frequencies:
        return frequencies(side_by_side(by_set), model.is_on_one_tree)


FILES = GenotypeFiles()
