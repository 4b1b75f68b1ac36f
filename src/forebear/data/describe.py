"""What `forebear stats` reports of a file, whichever markers it holds."""

import math
from collections.abc import Sequence
from typing import Any

from forebear.data.genotypes.describe import describe as describe_genotypes
from forebear.data.sequences import statistic_names as listed
from forebear.data.sequences.container import Sequences
from forebear.data.sequences.describe import describe as describe_sequences
from forebear.data.sequences.read import Markers
from forebear.data.sequences.summaries import summarise
from forebear.errors import ForebearError, suggest


def _named(data: Sequences, summaries: Sequence[str], is_alone: bool) -> dict[str, float | None]:
    """As ABC names them. Loci of several kinds of inheritance are groups, named by it."""
    known, count, found = (*listed.KNOWN, *listed.SETS), len(data.populations), {}
    for name in summaries if is_alone else ():
        if name not in known:
            raise ForebearError(f"option --summaries: {name} is unknown; {suggest(name, known)}")
    wanted = listed.expand([name for name in summaries if name in known], count)
    kinds = dict.fromkeys(locus.inheritance for locus in data.loci)
    for kind in kinds:
        values = summarise(wanted, [locus for locus in data.loci if locus.inheritance == kind])
        for name, value in zip(
            listed.statistic_names(wanted, data.populations), values, strict=True
        ):
            found[f"{kind}.{name}" if len(kinds) > 1 else name] = (
                None if math.isnan(value) else value
            )
    return found


def describe(markers: Markers, summaries: Sequence[str] = ()) -> dict[str, Any]:
    """Beside genotypes, sequences are under `alignments`."""
    genotypes, sequences = markers
    alignments = describe_sequences(sequences) if sequences else {}
    if sequences and summaries:
        alignments["statistics"] = _named(sequences, summaries, is_alone=not genotypes)
        summaries = [x for x in summaries if x not in listed.KNOWN or x == "haplotypes"]
    if not genotypes:
        return alignments
    return describe_genotypes(genotypes, summaries) | (
        {"alignments": alignments} if sequences else {}
    )
