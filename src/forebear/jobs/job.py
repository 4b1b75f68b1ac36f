"""What a script is given beside its spec: where to write, and what to say of its outputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from forebear.files.tsv import write_tsv

if TYPE_CHECKING:
    from forebear.files.parquet import About

Rows = Iterable[Mapping[str, object]]
STAND_IN = "simulated stand-in"
PROGRESS = "progress: "  # starts a line with a job's seconds left, and its first output
WATCHED = "FOREBEAR_WATCHED"  # set in the environment if something reads those lines
NOTE = "note: "  # starts a line of standard output that users should see


@dataclass(frozen=True)
class Job:
    """One run of a script: its files, and how its outputs are to be labelled."""

    outputs: Sequence[Path]  # in the rule's order
    # Where several jobs share one spec: what is this job's own.
    inputs: Sequence[Path] = ()
    draws: Sequence[int] = ()
    code: str = ""
    stand_in: bool = False

    def write_table(self, position: int, rows: Rows) -> None:
        """Writes the output at that position, labelled if the data are a simulated stand-in."""
        label = {"data": STAND_IN} if self.stand_in else {}
        write_tsv(self.outputs[position], ({**row, **label} for row in rows))

    def about(self, kind: str) -> "About":
        """Returns the metadata with which a stored table of this kind begins."""
        return {"kind": kind, "code": self.code, "stand_in": self.stand_in}


def note(text: str) -> None:
    """Shows a line to the user, while the rest of a job's output goes only to the log."""
    print(f"{NOTE}{text}", flush=True)
