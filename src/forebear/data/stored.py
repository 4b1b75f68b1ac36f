"""Data as they pass to a job: from the study, or from the job that simulates a stand-in."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from forebear.data.frequencies import Frequencies
from forebear.data.options import ReadOptions
from forebear.files.text import read_bytes
from forebear.jobs.spec import JsonFile


class StatisticsFile(JsonFile[dict[str, float]]):
    """By name. What was not observed has no entry."""


class FrequenciesFile(JsonFile[Frequencies]):
    """Allele counts."""


@dataclass(frozen=True)
class GenotypeFile:
    """A user's own, which the job reads."""

    path: Path
    checksum: str  # so that the job runs again when the file changes
    reading: ReadOptions


def checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()
