"""What `forebear stats` reports of a file, whichever markers it holds."""

from collections.abc import Sequence
from typing import Any

from forebear.data.genotypes.describe import describe as describe_genotypes
from forebear.data.sequences.describe import describe as describe_sequences
from forebear.data.sequences.read import Markers


def describe(markers: Markers, summaries: Sequence[str] = ()) -> dict[str, Any]:
    """Beside genotypes, sequences are under `alignments`."""
    genotypes, sequences = markers
    alignments = describe_sequences(sequences) if sequences else {}
    if not genotypes:
        return alignments
    return describe_genotypes(genotypes, summaries) | (
        {"alignments": alignments} if sequences else {}
    )
