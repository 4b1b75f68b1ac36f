"""A NEXUS file's named sets of sites and of taxa. One that makes no sense is named and left out."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from forebear.cautions import Code
from forebear.data.options import some
from forebear.data.source import Source
from forebear.markers.sequences.formats.nexus.blocks import Block, words

_RANGE = re.compile(r"([0-9]{1,9}|\.)(?:-([0-9]{1,9}|\.)(?:\\([1-9][0-9]{0,8}))?)?")
_SPACED_RANGE = re.compile(r"(?<=[0-9.])\s*([-\\])\s*(?=[0-9.])")


class Sets(NamedTuple):
    of_sites: dict[str, list[int]]
    of_taxa: dict[str, list[str]]  # those of the first partition, if there is one


def _key(name: str) -> str:
    return name.replace(" ", "_").casefold()


def _members(text: str, count: int, known: Mapping[str, list[int]]) -> list[int] | None:
    """Positions from 0, or None if any is unknown. A dot is the last one."""
    members: list[int] = []
    for word in words(_SPACED_RANGE.sub(r"\1", text)):
        span = _RANGE.fullmatch(word)
        if not span:
            if _key(word) not in known:
                return None
            members += known[_key(word)]
            continue
        first, last = (count if end == "." else int(end) for end in (span[1], span[2] or span[1]))
        if not 1 <= first <= last <= count:
            return None
        members += range(first - 1, last, int(span[3] or 1))
    return list(dict.fromkeys(members))


def read_sets(source: Source, blocks: list[Block], taxa: list[str], sites: int) -> Sets:
    counts = {"charset": sites, "taxset": len(taxa), "taxpartition": len(taxa)}
    of_taxa = {_key(name): [n] for n, name in enumerate(taxa)}
    known = {"charset": {}, "taxset": of_taxa, "taxpartition": of_taxa}
    found: dict[str, dict[str, list[int]]] = {kind: {} for kind in counts}
    faulty, unused = [], []
    for command in (each for block in blocks if block.name == "sets" for each in block.commands):
        kind, (head, _, body) = command.name, command.text.partition("=")
        name = "".join([each for each in words(head) if each != "*"][:1])
        if kind not in counts or (kind == "taxpartition" and found[kind]):
            unused.append(f"{kind} {name}".strip())
            continue
        parts = (
            [x.rpartition(":")[::2] for x in body.split(",")]
            if kind == "taxpartition"
            else [(name, body)]
        )
        for label, text in parts:
            label = label.strip().strip("'\"")
            if members := _members(text, counts[kind], known[kind]):
                found[kind][label] = known[kind][_key(label)] = members
            else:
                faulty.append(label)
    if faulty:
        message = (
            f"sets that name sites or taxa which the matrix lacks were left out: {some(faulty)}"
        )
        source.warn(Code.LEFT_OUT, message, "correct them if you need them")
    if unused:
        source.notes.append(f"these sets were not used: {some(unused)}")
    groups = found["taxpartition"] or found["taxset"]
    return Sets(found["charset"], {name: [taxa[n] for n in own] for name, own in groups.items()})
