"""What a heading suggests about its column. A column's content has the last word."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise

from forebear.data.options import NO_COLUMN, option
from forebear.data.source import Source
from forebear.errors import suggest

# Within a role, the likelier headings come first.
_ROLES = {
    "id_column": "individuals?|inds?|indiv|indv|ids?|samples?|specimen|name|label|haplotype|ht|"
    "animal",
    "population_column": "populations?|pops?|popdata|strata|stratum|deme|colony|site|locality|"
    "location|subpopulation|subpop|collection|herd|flock|lake|pond|creek|stream|river|reef|island|"
    "bay|village|group|breed|area|region|country|continent|origin",
    "count_column": "counts?|n|freq|frequency|copies|nobs|abundance|occurrences|samplesize",
    "other": "sex|gender|age|year|month|day|date|time|x|y|z|lat|latitude|lon|long|longitude|"
    "altitude|elevation|depth|easting|northing|utm[a-z]*|coord[xy]?|[xy]coord|notes?|comments?|"
    "remarks?|haplogroup|species|ploidy|plate|well|run|batch|weight|mass|length|height|"
    "popflag|locdata|phenotype|family|cohort|amel|amelogenin|no|nr|number|row|index|"
    "[a-z]*(?<!geno)(?<!haplo)type|tissue[a-z]*|material|[a-z]*stage|ageclass|agegroup|status|"
    "collector|(sub)?clade|lineage|steps|mutations|storage[a-z]*|freezer|box",
}
_QUALIFIER = "(sampl(e|ed|ing)|collecti(on|ng)|capture|source|study|geographic|breeding|home)?"
_HOW_MANY = re.compile(
    "(no|nr|num|number|n|count|total)(of)?(individuals|inds|indivs?|samples|specimens|sequences|"
    "seqs|copies|carriers|males|men|observations|observed)|(haplotype|hap|abs|absolute)"
    "(counts?|freq|frequency)"
)
PARENT = re.compile(
    r"(?i)(known|putative)?[\W_]*(mother|father|dam|sire|mom|mum|dad|parent\d?|maternal)"
    r"[\W_]*(id|name|no)?\.?"
)
_MULTICOPY = re.compile(
    r"(DYS[ _]?(?:385|459|464|527|413)|DYF[ _]?(?:387|404|399|395)(?:S1)?|YCAII|CDY)"
    r"[ _.-]?(a/?b|a-b|[a-d12]|I|II)?",
    re.IGNORECASE,
)
_SUFFIXES = (("1", "2"), ("a", "b"), ("0", "1"), ("2", "1"), ("b", "a"))
_WORD_SUFFIXES = (("f", "r"), ("l", "r"), ("l", "h"), ("s", "l"), ("x", "y"), ("min", "max"))
_SECOND_ONLY = r"([._ -][12]|[._ -]?b|[._ -]*(allele|al?)[._ -]*[2b]|\s*\(2\)|\.\.\.[0-9]+)"
# What R, pandas and Excel write in place of an empty heading.
FILLER = re.compile(r"[Xx](\.[0-9]+)?|NA(\.[0-9]*)?|(\.\.\.|V|Var\.|Column ?|Unnamed: )[0-9]+")
_UNIT = re.compile(r"[(\[](m|km|cm|mm|g|kg|mg|%|°\w?|deg|years?|days?|yr)[)\]]|_(km|cm|mm|kg)$")


@lru_cache(maxsize=4096)
def role(heading: str) -> tuple[str, int] | None:
    """Returns what a heading suggests that its column holds, or None if it suggests nothing.

    Returns:
        The role (`id_column`, `population_column`, `count_column` or `other`), and the heading's
            rank among those of that role. A lower rank is likelier.
    """
    plain = re.sub(r"[\W_]+", "", heading.lower())
    for name, spellings in _ROLES.items():
        tail = "" if name in ("other", "count_column") else "(id|name|code|no|number)?"
        start = _QUALIFIER if name == "population_column" else ""
        for rank, spelling in enumerate(spellings.split("|")):
            if re.fullmatch(start + spelling + tail, plain):
                return name, rank
    if _HOW_MANY.fullmatch(plain):
        return "count_column", len(_ROLES["count_column"])
    return ("other", len(_ROLES["other"])) if PARENT.fullmatch(heading) else None


def role_name(heading: str) -> str:
    """Returns the heading's role without its rank, or an empty string if it has none."""
    found = role(heading)
    return found[0] if found else ""


def multicopy_marker(heading: str) -> str | None:
    """Returns the Y marker that a heading names, if it is one with several copies, like DYS385.

    Such copies are not the alleles of a diploid.
    """
    found = _MULTICOPY.fullmatch(heading)
    return found[1] if found else None


def names_a_measurement(heading: str) -> bool:
    """True if the heading has a unit, or a word such as `mass` or `latitude`."""
    words = [word for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", heading) if len(word) > 3]
    known = any(role_name(word) == "other" for word in words)
    return known or bool(_UNIT.search(heading.lower()))


def shared_stem(first: str, second: str) -> str | None:
    """Returns the locus's name, if the two headings could be those of its two alleles."""
    if second in ("", first) or re.fullmatch(re.escape(first) + _SECOND_ONLY, second, re.I):
        return first or None
    endings = [*_SUFFIXES, *((mark + a, mark + b) for a, b in _WORD_SUFFIXES for mark in "._ -")]
    for one, two in endings:
        stem = first[: -len(one)]
        if first.lower().endswith(one) and second.lower() == stem.lower() + two:
            return re.sub(r"(?i)([._ -]+(allele|a)?[._ #-]*)$", "", stem) or None
    return None


def suffixed_pairs(names: Sequence[str]) -> bool:
    """True if most headings pair up, as in `a_1 a_2 b_1 b_2`, and not by luck, as in `L1 L2 L3`."""
    stems, position = [], 0
    while position + 1 < len(names):
        if stem := shared_stem(names[position], names[position + 1]):
            stems.append(stem)
        position += 2 if stem else 1
    if len(stems) == 1:
        return len(names) == 2 and not re.fullmatch(r"[^\W_]*[0-9]", names[0])
    # Loci numbered in a row pair up once in ten; loci numbered within groups pair up less often.
    return 2 * len(stems) > 2 * len(names) / 3


def find_column(source: Source, name: str, wanted: str | int, headings: list[str]) -> int | None:
    """Returns the position of the column that an option names, or None if it says `none`.

    `name` is the option's, and `wanted` its value: a heading, or a number counted from 1.
    """
    text = str(wanted)
    if text in headings:
        return headings.index(text)
    if text.lower() == NO_COLUMN:
        return None
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(headings):
        return int(text) - 1
    named = [heading for heading in headings if heading]
    by_number = f"give a number from 1 to {len(headings)}" if headings else f"give {NO_COLUMN}"
    cure = suggest(text, named) if named else by_number
    raise source.error(None, f"{option(name)} names no column {text!r}; {cure}")


def rows_per_individual(source: Source, names: Sequence[str], lines: Sequence[int]) -> int:
    """Returns 1 or 2: as the option says, or else 2 if most names are on two rows running.

    `names` and `lines` have each row's name and line number.
    """
    rows_each = source.options.rows_per_individual
    unpaired = [n for n in range(0, len(names), 2) if names[n + 1 : n + 2] != names[n : n + 1]]
    if rows_each is None:
        could_pair = len(names) > 1 and all(names) and source.options.ploidy != 1
        runs = [len(list(run)) for _, run in groupby(names)]
        in_twos = could_pair and 2 * runs.count(2) >= len(runs) - runs.count(1)  # a name may recur
        doubled = sum(a == b for a, b in pairwise(names))  # half of the rows, if all are paired
        rows_each = 2 if in_twos and (not unpaired or 0.4 < doubled / len(names) <= 0.5) else 1
    if rows_each == 2 and unpaired:
        raise source.error(
            lines[unpaired[0]],
            f"{names[unpaired[0]]!r} lacks its second row; add it, or if each row is an "
            f"individual, set {option('rows_per_individual')} to 1",
        )
    return rows_each
