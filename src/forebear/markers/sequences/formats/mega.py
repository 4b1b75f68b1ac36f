"""MEGA: commands that start with ! and end with ;, and each sequence after #name.

The sequences may be interleaved. A name such as `#vole1_{north}` has its group in braces.
"""

import re

from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import ONE_POPULATION, Source
from forebear.markers.sequences.formats.draft import AlignmentDraft, DraftLocus, Entry, blanked

_COMMAND = re.compile(r"!\s*(\w+)([^;#!]*);?")
_COMMENT = re.compile(r'\[[^\]]*\]|"[^"\n]*"')
_SETTING = re.compile(r"(\w+)\s*=\s*(\S+)")
_SEQUENCE = re.compile(r"#([^\s#]*)([^#]*)")
_GROUP = re.compile(r"_?\{([^{}]+)\}$")
_MARKS = {"missing": "?", "indel": "-", "identical": ".", "matchchar": "."}


def _entries(source: Source, text: str, settings: dict[str, str]) -> list[Entry]:
    """Returns the sequences, with interleaved blocks joined. A repeated name starts a block."""
    marks = str.maketrans({settings[k][0]: mark for k, mark in _MARKS.items() if k in settings})
    blocks: list[dict[str, Entry]] = [{}]
    line, end = 1, 0
    for found in _SEQUENCE.finditer(text):
        line, end = line + text.count("\n", end, found.start()), found.start()
        group = _GROUP.search(found[1])
        name = found[1][: group.start()] if group else found[1]
        population = group[1] if group else ONE_POPULATION
        if name in blocks[-1]:
            blocks.append({})
        blocks[-1][name] = Entry(line, name, "".join(found[2].split()).translate(marks), population)
    first, *later = blocks
    if odd := [each for block in later for each in block.values() if block.keys() != first.keys()]:
        cure = "rename it, or if the sequences are interleaved, give each one in every block"
        raise source.error(odd[0].line, f"a name is repeated from {odd[0].name} on; {cure}")
    return [
        x._replace(text="".join(block[name].text for block in blocks)) for name, x in first.items()
    ]


def read(source: Source) -> AlignmentDraft:
    """Reads a MEGA file as one locus. Its groups are populations if every sequence has one."""
    text = _COMMENT.sub(blanked, source.text)
    text = re.sub(r"(?im)^\s*(#mega\b|!?title\b).*", blanked, text)
    commands = _COMMAND.findall(text)
    stated = " ".join(rest for name, rest in commands if name.lower() == "format")
    settings = {key.lower(): value for key, value in _SETTING.findall(stated)}
    if settings.get("datatype", "dna").lower() not in ("dna", "rna", "nucleotide"):
        cure = "give an alignment of DNA"
        raise source.error(None, f"its DataType is {settings['datatype']:.20}; {cure}")
    entries = _entries(source, _COMMAND.sub(blanked, text), settings)
    for key in settings.keys() & {"nseqs", "ntaxa"}:
        source.check_announced(1, source.count(settings[key], 1, key), len(entries), "sequences")
    if unused := sorted({name for name, _ in commands if name.lower() != "format"}):
        source.notes.append(f"the commands {some(unused)} were not used: all sites are one locus")
    populations = {each.population for each in entries}
    if ONE_POPULATION in populations and len(populations) > 1:
        message = "only some sequences have a group, so all are one population"
        source.warn(Code.LEFT_OUT, message, f"give populations with {option('population_table')}")
        entries = [each._replace(population=ONE_POPULATION) for each in entries]
    elif len(populations) > 1:
        source.notes.append("populations are the groups in the sequences' names")
    sites = settings.get("nsites") or settings.get("nchar")
    length = source.count(sites, 1, "NSites") if sites else None
    return AlignmentDraft([DraftLocus(source.path.stem, entries, length)])
