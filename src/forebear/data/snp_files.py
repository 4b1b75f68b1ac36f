"""The formats that are made for SNPs, which no kind of marker reads."""

import gzip
import re
import zlib
from pathlib import Path

from forebear.errors import ForebearError

_HEAD = 2**16  # bytes


_SIGNATURES = {
    "a VCF": re.compile(rb"##fileformat=VCF|^\"?#CHROM\W+POS\W", re.MULTILINE | re.IGNORECASE),
    "a PLINK file": re.compile(
        rb"\A\x6c\x1b\x01|\A(\S+[ \t]+){6}(0[ \t])*[ACGT]([ \t][ACGT0]){20}"
    ),
    "a frequency spectrum": re.compile(
        rb"\A(#.*\n)*[0-9]+( [0-9]+)*( (un)?folded.*)?\s*\n([0-9.e+-]+ |nan )*[0-9]+\.[0-9]{4}"
    ),
    "DIYABC's file": re.compile(rb"^IND\s+SEX\s+POP\s+[AHXYM]\s", re.MULTILINE),
}


NOT_READ = (
    "which forebear does not read; write each SNP's alleles as 01 and 02 in a Genepop file, which "
    "stats, check, ne and assign take"
)


def _head(path: Path) -> bytes:
    """Returns the file's first bytes, unpacked if it is compressed with gzip."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
    if not head.startswith(b"\x1f\x8b"):
        return head
    with gzip.open(path) as file:
        return file.read(_HEAD)


def refuse_snp_file(path: Path) -> None:
    """Refuses the formats that are made for SNPs, by their first bytes, however large the file."""
    try:
        head = _head(path) if path.is_file() else b""
    except (OSError, EOFError, zlib.error):  # reading it whole will name the fault
        return
    for name, signature in _SIGNATURES.items():
        if signature.search(head):
            raise ForebearError(f"{path}: this is {name} of SNPs, {NOT_READ}")
