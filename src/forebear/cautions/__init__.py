"""Warnings as values. (Python has taken the name Warning, so the class is Caution.)

Logic reads a warning's code and severity, and never its words:

    caution = Caution(Code.FEW_DRAWS, "only 40 draws were accepted", "run more simulations")
    has_code([caution], Code.FEW_DRAWS)     # True
    str(caution.about("abc"))               # abc: only 40 draws were accepted; run more simulations

`codes.py` lists the codes, and `stored.py` turns warnings into columns of text and back.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from forebear.cautions.codes import Code, Severity

__all__ = ["Caution", "Code", "Severity", "has_code", "without_codes"]


@dataclass(frozen=True)
class Caution:
    """One warning: its kind, what is amiss, what to do about it, and what it concerns."""

    code: Code
    message: str
    cure: str = ""
    concerns: str = ""  # such as an analysis, a population or a file

    @property
    def severity(self) -> Severity:
        return self.code.severity

    def about(self, subject: str) -> "Caution":
        """Returns a copy that names its subject, for a list of warnings about several things."""
        return replace(self, concerns=": ".join(filter(None, [subject, self.concerns])))

    def __str__(self) -> str:
        sentence = f"{self.message}; {self.cure}" if self.cure else self.message
        return f"{self.concerns}: {sentence}" if self.concerns else sentence


def has_code(warnings: Iterable[Caution], *codes: Code) -> bool:
    """True if any of the warnings has one of these codes."""
    return any(each.code in codes for each in warnings)


def without_codes(warnings: Iterable[Caution], *codes: Code) -> list[Caution]:
    """Returns the warnings that have none of these codes."""
    return [each for each in warnings if each.code not in codes]
