"""A NEXUS file's named sets of sites and of taxa. One that makes no sense is named and left out."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from forebear.cautions import Code
from forebear.data.options import some
from forebear.data.source import Source
from forebear.markers.sequences.formats.nexus.blocks import NexusBlock, words

_RANGE = re.compile(r"([0-9]{1,9}|\.)(?:-([0-9]{1,9}|\.)(?:\\([1-9][0-9]{0,8}))?)?")
_SPACED_RANGE = re.compile(r"(?<=[0-9.])\s*([-\\])\s*(?=[0-9.])")


class Sets(NamedTuple):
    of_sites: dict[str, list[int]]  # counted from 0
    of_taxa: dict[str, list[str]]  # those of the first partition, if there is one


def _key(name: str) -> str:
    return name.replace(" ", "_").casefold()


def _members(text: str, count: int, known: Mapping[str, list[int]]) -> list[int] | None:
    """Returns the positions, from 0, that a set lists, or None if any is unknown.

    It may list numbers and ranges up to `count`, for which a dot stands, and `known` names.
    """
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


def read_sets(source: Source, blocks: list[NexusBlock], taxa: list[str], sites: int) -> Sets:
    """Returns the sets in the SETS blocks, given the matrix's names and its number of sites."""
    counts = {"charset": sites, "taxset": len(taxa), "taxpartition": len(taxa)}
    of_taxa = {_key(name): [n] for n, name in enumerate(taxa)}
    known = {"charset": {}, "taxset": of_taxa, "taxpartition": of_taxa}
    found: dict[str, dict[str, list[int]]] = {kind: {} for kind in counts}
    faulty, unused = [], []
    for command in (each for block in blocks if block.name == "sets" for each in block.commands):
        kind = command.name
        head, _, body = command.text.partition("=")
        name = "".join([each for each in words(head) if each != "*"][:1])
        if kind not in counts or (kind == "taxpartition" and found[kind]):
            unused.append(f"{kind} {name}".strip())
            continue
        parts = [(name, body)]
        if kind == "taxpartition":  # label: members, label: members
            parts = [each.rpartition(":")[::2] for each in body.split(",")]
        for label, text in parts:
            label = label.strip().strip("'\"")
            if members := _members(text, counts[kind], known[kind]):
                found[kind][label] = known[kind][_key(label)] = members
            else:
                faulty.append(label)
    if faulty:
        message = "sets that name sites or taxa which the matrix lacks were left out"
        source.warn(Code.LEFT_OUT, f"{message}: {some(faulty)}", "correct them if you need them")
    if unused:
        source.notes.append(f"these sets were not used: {some(unused)}")
    groups = found["taxpartition"] or found["taxset"]
    return Sets(found["charset"], {name: [taxa[n] for n in own] for name, own in groups.items()})
