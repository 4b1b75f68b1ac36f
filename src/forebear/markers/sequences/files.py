"""Files of aligned sequences, behind the protocol of `shared/protocol.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from forebear.data.frequencies import NO_LOCI, Frequencies
from forebear.data.options import ReadOptions
from forebear.data.source import Source
from forebear.markers.sequences.container import Sequences
from forebear.markers.sequences.defaults import for_templates
from forebear.markers.sequences.describe import describe, named_statistics
from forebear.markers.sequences.fitting import SequenceFitter, by_tree
from forebear.markers.sequences.printed import printed
from forebear.markers.sequences.reading.read import find_sequences
from forebear.markers.sequences.reading.recognition import FORMATS, has_only_sequences
from forebear.markers.sequences.write import write_fasta
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.defaults import Defaults, Purpose
from forebear.markers.shared.fitting import Fitter, FitToData
from forebear.markers.shared.protocol import Found, MarkerFiles, Markers, Printed


class SequenceFiles(MarkerFiles[Sequences]):
    in_words = "DNA sequences"
    formats_read = FORMATS
    formats_written = {"fasta": ""}  # a folder, with a file for each locus
    key_beside_others = "alignments"

    def fills(self, source: Source) -> bool:
        return has_only_sequences(source)

    def read(self, path: Path, options: ReadOptions, beside: Markers) -> Found[Sequences] | None:
        return find_sequences(path, options)

    def describe(self, data: Sequences, summaries: Sequence[str]) -> dict[str, Any]:
        named = {"statistics": named_statistics(data, summaries)} if summaries else {}
        return describe(data) | named

    def printed(self, description: dict[str, Any]) -> Printed:
        return printed(description)

    def fitter(self, data: Sequences, path: Path, record: FitToData) -> Fitter:
        return SequenceFitter(data, path, record)

    def write(self, by_set: Mapping[str, Any], path: Path, format_name: str, title: str) -> None:
        for locus in (locus for loci in by_set.values() for locus in loci):
            write_fasta(locus, path / f"{locus.name}.fasta", "simulated by forebear")

    def defaults(self, data: Sequences, purpose: Purpose) -> Defaults:
        return for_templates(data, purpose)

    def frequencies(self, model: Coalescent, by_set: Mapping[str, Any]) -> Frequencies:
        return replace(NO_LOCI, alignments=by_tree(model, by_set))


FILES = SequenceFiles()
