"""An alignment as a FASTA file."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.markers.sequences.container import Alignment, as_text


def write_fasta(locus: Alignment, path: Path, remark: str) -> None:
    """Writes a locus, with `remark` after each name. A known root comes last, as `ancestral`."""
    rows = list(zip(locus.labels, locus.bases, strict=True))
    if locus.ancestral is not None:
        rows.append(("ancestral", locus.ancestral))
    write_text(path, "".join(f">{'_'.join(x.split())} {remark}\n{as_text(y)}\n" for x, y in rows))
