"""NEXUS, with what DnaSP and PopART add to it.

blocks   the file as blocks of commands      sets      of sites, and of taxa
matrix   the sequences                       samples   counts and populations
"""

import re

from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import Source
from forebear.markers.sequences.formats.draft import AlignmentDraft, DraftLocus
from forebear.markers.sequences.formats.nexus import samples
from forebear.markers.sequences.formats.nexus.blocks import NexusBlock, read_blocks
from forebear.markers.sequences.formats.nexus.matrix import read_matrix
from forebear.markers.sequences.formats.nexus.sets import read_sets

_USED = ("data", "characters", "taxa", "sets", "traits", "geotags")
_EXCLUDED = re.compile(r"(?:eliminate|exclude|exset\s*\*[^=;]*=)\s*([^;]*[^;\s])", re.IGNORECASE)
_CONSTANT_SITES = re.compile(r"\[\s*invariable sites:\s*(removed|included)", re.IGNORECASE)
_REGION = re.compile(r"\[\s*selected region:\s*([0-9]{1,9})\s*-\s*([0-9]{1,9})\s*\]", re.IGNORECASE)
_ALL_SITES = re.compile(
    r"\[\s*number of sites in the complete data file:\s*([0-9]{1,9})", re.IGNORECASE
)


def _report_unused(source: Source, blocks: list[NexusBlock]) -> None:
    if unused := [block.name for block in blocks if block.name not in _USED]:
        source.notes.append(f"blocks that hold no sample were left out: {some(unused)}")
    commands = (f"{each.name} {each.text}" for block in blocks for each in block.commands)
    excluded = next(filter(None, map(_EXCLUDED.match, commands)), None)
    if excluded and not source.options.exclude_sites:
        source.warn(
            Code.LAYOUT_GUESSED,
            f"the sites that the file excludes ({' '.join(excluded[1].split()):.60}) were kept",
            f"leave them out with {option('exclude_sites')}",
        )


def _mark_variable_only(source: Source, block: NexusBlock, locus: DraftLocus) -> None:
    """Marks a locus from which DnaSP dropped the constant sites, and notes its whole length.

    DnaSP says so in comments, and labels the sites that it kept.
    """
    stated = _CONSTANT_SITES.search(source.text)
    labels = block.find("charlabels")
    is_labelled = bool(labels and re.match(r"(?i)\s*site_[0-9]", labels.text))
    if stated[1].lower() == "removed" if stated else is_labelled:
        region, every = _REGION.search(source.text), _ALL_SITES.search(source.text)
        locus.has_every_site = False
        if region:
            locus.whole_length = int(region[2]) - int(region[1]) + 1
        elif every:
            locus.whole_length = int(every[1])


def read(source: Source) -> AlignmentDraft:
    """Reads a NEXUS file as one locus, with its sets of sites, populations and counts."""
    blocks = read_blocks(source)
    block, entries, sites = read_matrix(source, blocks)
    _report_unused(source, blocks)
    locus = DraftLocus(source.path.stem, entries, sites)
    _mark_variable_only(source, block, locus)
    sets = read_sets(source, blocks, [each.name for each in entries], sites)
    draft = AlignmentDraft([locus], parts=sets.of_sites)
    samples.fill_in(source, blocks, sets.of_taxa, draft)
    return draft
