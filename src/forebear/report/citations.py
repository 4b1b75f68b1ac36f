"""Citations in a methods paragraph: `[@a; @b]` in brackets, and `[@@a]` as part of the sentence."""

import re
from functools import cache
from typing import NamedTuple

from forebear.home import asset

_CITATION = re.compile(r"\[(@?)(@\w+(?:; @\w+)*)\]")


@cache
def entries() -> dict[str, str]:
    """Returns each entry of references.bib as BibTeX, by its key."""
    text = asset("report/references.bib").read_text(encoding="utf-8")
    return {found[1]: found[0] for found in re.finditer(r"@\w+\{(\w+),.*?\n\}\n", text, re.DOTALL)}


class Cited(NamedTuple):
    """A text with its citations spelt out, and what it cites."""

    text: str  # with authors and years
    references: list[str]  # as a paper lists them
    bibtex: str


def _fields(key: str) -> dict[str, str]:
    """Returns an entry's fields, such as `author`, without their LaTeX."""
    found = re.findall(r"(\w+) = \{(.*?)\}(?=, \w+ = |,?\n)", entries()[key])
    return {
        name: re.sub(r"[{}$]", "", text.replace(r"\widehat{R}", "R-hat")) for name, text in found
    }


def _authors_and_year(key: str) -> tuple[str, str]:
    fields = _fields(key)
    surnames = [each.partition(",")[0] for each in fields["author"].split(" and ")]
    return f"{surnames[0]} et al." if surnames[2:] else " and ".join(surnames), fields["year"]


def _reference(key: str) -> str:
    fields = _fields(key)
    authors = [re.sub(r",|\. ?", "", each) for each in fields["author"].split(" and ")]
    listed = ", ".join(authors).replace(", others", " et al.")
    return (
        f"{listed} ({fields['year']}). {fields['title']}. "
        f"{fields['journal']} {fields['volume']}: {fields['pages'].replace('--', '–')}."
    ) + (f" doi:{fields['doi']}" if "doi" in fields else "")


def cite(text: str) -> Cited:
    """Spells out a text's citations. Any with a key that is not known is left as it is."""
    cited: set[str] = set()

    def spelt_out(found: re.Match[str]) -> str:
        keys = re.findall(r"\w+", found[2])
        if not entries().keys() >= set(keys):
            return found[0]  # a user's own text
        cited.update(keys)
        form = "{} ({})" if found[1] else "{} {}"
        listed = "; ".join(form.format(*_authors_and_year(key)) for key in keys)
        return listed if found[1] else f"({listed})"

    spelt, keys = _CITATION.sub(spelt_out, text), sorted(cited)
    return Cited(spelt, list(map(_reference, keys)), "\n".join(entries()[key] for key in keys))
