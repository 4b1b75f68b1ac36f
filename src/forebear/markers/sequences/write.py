"""An alignment as a FASTA file."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.markers.sequences.container import Alignment, as_text


def write_fasta(locus: Alignment, path: Path, remark: str) -> None:
    """The root, if it is known, is the last sequence, and is called `ancestral`."""
    rows = list(zip(locus.labels, locus.bases, strict=True))
    rows += [] if locus.ancestral is None else [("ancestral", locus.ancestral)]
    write_text(path, "".join(f">{'_'.join(x.split())} {remark}\n{as_text(y)}\n" for x, y in rows))
