"""From what a reader found to the sequences that the user asks for."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forebear.arrays import Bases
from forebear.cautions import Code, has_code
from forebear.data.haplotypes import chance_of_no_repeat, report_uncounted
from forebear.data.naming import check_labels, renamed, report_near_names
from forebear.data.options import NO_COLUMN, option, some
from forebear.data.selection import choose, excluded_individuals, find, pools_of
from forebear.data.source import Source
from forebear.errors import suggest
from forebear.markers.sequences.container import (
    GAP,
    SINGLE,
    UNKNOWN,
    Alignment,
    Sequences,
    as_text,
    is_typed,
)
from forebear.markers.sequences.formats.draft import AlignmentDraft, DraftLocus, distinct
from forebear.markers.sequences.gametes import breaking_sites
from forebear.markers.sequences.reading.alignment_checks import (
    checked_alignment,
    has_only_variable_sites,
)
from forebear.markers.sequences.reading.encoding import encode
from forebear.markers.sequences.reading.populations import count_by_names, place
from forebear.markers.sequences.statistics.formulas import (
    harmonic,
    pairwise_differences,
    segregating,
)

MOST_SEQUENCES, MOST_BASES = 20_000, 2 * 10**8
INCOMPATIBLE = "incompatible"
_MANY_LOST = 0.2  # the share of a locus's sites whose loss to missing data earns a warning
_MANY_AMBIGUOUS = 0.1  # the share of sequences with two bases at a site that suggests no phasing
_NO_ROOT = NO_COLUMN
_OF_VARIABLE_SITES = ("ldhat", "genetree")  # formats that never have the others


def _check_names(source: Source, locus: DraftLocus) -> None:
    seen: dict[str, int | None] = {}
    for each in locus.entries:
        if not each.name:
            raise source.error(each.line, "this sequence has no name; give it one")
        if each.name in seen:
            also = f", as on line {seen[each.name]}" if seen[each.name] != each.line else ""
            message = f"two sequences are called {each.name}{also}; rename one, or remove it"
            raise source.error(each.line, message)
        seen[each.name] = each.line


def check_draft(source: Source, draft: AlignmentDraft) -> None:
    """Refuses faulty names, letters and lengths, while the file that has them is still known."""
    for locus in draft.loci:
        if not draft.names_may_repeat:
            _check_names(source, locus)
        if locus.entries:
            encode(source, locus)


def _divided(source: Source, draft: AlignmentDraft) -> list[DraftLocus]:
    """Returns the draft's loci, or its named sets of sites as loci if any are asked for.

    They are separate only on request, because the genes of one molecule share their tree.
    """
    if not draft.parts:
        return draft.loci
    if not source.options.loci:
        cure = f"to take some of {some(list(draft.parts))} as unlinked loci, name them with --loci"
        source.notes.append(f"all sites are one locus; {cure}")
        return draft.loci
    (whole,) = draft.loci
    return [
        DraftLocus(
            name,
            [e._replace(text="".join(e.text[n] for n in sites)) for e in whole.entries],
            has_every_site=whole.has_every_site,
        )
        for name, sites in draft.parts.items()
    ]


def _take_root(source: Source, locus: DraftLocus) -> Bases | None:
    """Returns the ancestral sequence, if one is known, and takes it out of the sample.

    It also rewrites every entry in plain bases, since a dot refers to the first sequence, which may
    yet be moved.
    """
    bases, name = encode(source, locus), source.options.ancestral
    locus.entries = [e._replace(text=as_text(x)) for e, x in zip(locus.entries, bases, strict=True)]
    locus.is_binary = False
    names = [each.name for each in locus.entries]
    if name is None or (name == _NO_ROOT and name not in names):
        return np.ones_like(bases[0]) if locus.is_rooted and name is None else None
    if name not in names:
        cure = suggest(name, names[:200])
        raise source.error(None, f"{option('ancestral')}: {locus.name} has no {name!r}; {cure}")
    locus.entries = [each for each in locus.entries if each.name != name]
    return bases[names.index(name)]


def _alignment(
    source: Source, locus: DraftLocus, root: Bases | None, populations: list[str]
) -> Alignment:
    """Returns a locus as bases, with a row for each copy in the chosen populations."""
    ranks = {name: n for n, name in enumerate(populations)}
    entries = sorted(
        (e for e in locus.entries if e.copies and e.population in ranks),
        key=lambda e: ranks[e.population],
    )
    copies = [each.copies for each in entries]
    if sum(copies) < 2:
        cure = f"give more, or leave it out with {option('exclude_loci')}"
        raise source.error(None, f"{locus.name} has under two sequences; {cure}")
    if sum(copies) > MOST_SEQUENCES or sum(copies) * len(entries[0].text) > MOST_BASES:
        raise source.error(
            None,
            f"{locus.name} has over {MOST_SEQUENCES:,} sequences or {MOST_BASES:,} bases; choose "
            f"fewer with {option('populations')}, or split the file",
        )
    populations_by_row = [ranks[each.population] for each in entries]
    bases = encode(source, replace(locus, entries=entries))
    if locus.has_every_site:
        bases = checked_alignment(source, [each.name for each in entries], bases)
    return Alignment(
        locus.name,
        [each.name for each in entries for _ in range(each.copies)],
        np.cumsum([0, *np.bincount(populations_by_row, copies, len(ranks)).astype(np.int64)]),
        np.repeat(bases, copies, axis=0),
        root,
        None if locus.positions is None else np.array(locus.positions),
        locus.span,
        locus.has_every_site,
        locus.inheritance,
    )


def _with_true_length(
    source: Source, locus: Alignment, stated: int | None, may_ask: bool
) -> Alignment:
    """Returns the locus with constant sites added, if its whole length is known.

    A locus of unknown length is marked if it seems to have only variable sites.

    Args:
        stated: The whole length, in sites, if the file gives it.
        may_ask: Whether the option `sequence_length` could give it.
    """
    may_ask = may_ask or bool(stated)
    sites, length = locus.bases.shape[1], source.options.sequence_length or stated
    if length is None:
        if locus.has_every_site and not has_only_variable_sites(locus.bases):
            return locus
        if may_ask or locus.has_every_site:
            source.warn(
                Code.VARIABLE_SITES_ONLY,
                f"{locus.name} seems to have only the sites that vary, so nothing is given per "
                "site",
                f"give the number of sites that were read with {option('sequence_length')}",
            )
        return replace(locus, has_every_site=False)
    if not (may_ask and sites <= length <= MOST_BASES // len(locus.bases)):
        raise source.error(
            None,
            f"{locus.name} cannot be made {length:,} sites long; give {option('sequence_length')} "
            f"only for one alignment of bases, and make it from {sites:,} to "
            f"{MOST_BASES // len(locus.bases):,}",
        )
    padding = np.resize(SINGLE, length - sites)
    source.notes.append(
        f"{padding.size:,} constant sites, of the four bases alike, were put after the {sites:,} "
        f"given, to make up the {length:,} that were read"
    )
    return replace(
        locus,
        bases=np.hstack([locus.bases, np.tile(padding, (len(locus.bases), 1))]),
        ancestral=None if locus.ancestral is None else np.append(locus.ancestral, padding),
        has_every_site=True,
    )


def _chance_of_no_repeat(samples: Sequence[Bases]) -> float:
    """Returns the chance that no two sequences of any one population are alike.

    It assumes a constant size, with the larger of the two usual estimates of θ in each, or 1.
    """
    chances = []
    for bases in (each[:, is_typed(each).all(0)] for each in samples if len(each) > 1):
        theta = max(pairwise_differences(bases), segregating(bases).size / harmonic(len(bases)))
        chances.append(chance_of_no_repeat(len(bases), max(theta, 1)))
    return math.prod(chances)


def _report_uncounted(source: Source, draft: AlignmentDraft, aligned: list[Alignment]) -> None:
    """Warns, once at most, if the sequences look like haplotypes that lack their counts."""
    if draft.is_counted and not source.options.haplotypes:
        return
    for given, locus in zip(draft.loci, aligned, strict=True):
        # Several loci have the same individuals, and long or recombining ones may never repeat.
        chance = 1 if aligned[1:] else _chance_of_no_repeat(locus.samples())
        titles = [each.name + each.description for each in given.entries]
        report_uncounted(source, titles, locus.samples(), chance)
        if has_code(source.warnings, Code.HAPLOTYPES_WITHOUT_COUNTS):
            return


def _drop_excluded(source: Source, draft: AlignmentDraft) -> None:
    names = draft.names()
    excluded = set(np.array(names)[excluded_individuals(source, names)].tolist())
    for locus in draft.loci:
        locus.entries = [each for each in locus.entries if each.name not in excluded]


def _populations(source: Source, draft: AlignmentDraft) -> list[str]:
    """Renames the draft's populations as the options ask, and returns those that are chosen."""
    old = list(dict.fromkeys(e.population for x in draft.loci for e in x.entries if e.copies))
    aliases = renamed(source, dict(zip(old, old, strict=True)))
    found, new = list(aliases), dict(zip(old, aliases, strict=True))
    for locus in draft.loci:
        sampled = (each for each in locus.entries if each.copies)
        locus.entries = [each._replace(population=new[each.population]) for each in sampled]
    report_near_names(source, found)
    chosen = [found[n] for n in choose(source, "populations", found, aliases)] if found else []
    if source.options.population_table:
        check_labels(source, chosen)
    return chosen


def _well_typed(source: Source, locus: Alignment) -> Alignment:
    """Returns the locus without the sequences that lack too many bases, or all of them."""
    untyped, most = 1 - is_typed(locus.bases).mean(1), source.options.max_missing_individual
    kept = (untyped < 1) & (untyped <= (1 if most is None else most) + 1e-12)
    if kept.sum() < 2:
        cure = "give some" if most is None else f"raise {option('max_missing_individual')}"
        raise source.error(None, f"under two sequences of {locus.name} have enough bases; {cure}")
    if dropped := list(dict.fromkeys(np.array(locus.labels)[~kept].tolist())):
        source.notes.append(f"too poorly typed at {locus.name}, and left out: {some(dropped)}")
    return locus.regrouped([own[kept[own]] for own in locus.members()])


def _subsampled(source: Source, locus: Alignment) -> Alignment:
    size, seed = source.options.subsample, source.options.subsample_seed
    rng = np.random.default_rng(1 if seed is None else seed)
    return locus.regrouped([np.sort(rng.permutation(own)[:size]) for own in locus.members()])


def _named_sites(
    source: Source, asked: Sequence[str], loci: list[Alignment]
) -> dict[str, list[int]]:
    """Returns the sites, from 0 and by locus, that are named like `12` or `locus:12-20`."""
    lengths = {locus.name: locus.bases.shape[1] for locus in loci}
    found: dict[str, list[int]] = {name: [] for name in lengths}
    for text in asked:
        name, _, span = text.rpartition(":")
        name = name or (loci[0].name if len(loci) == 1 else "")
        ends = [int(end[:9]) if end.isdecimal() else 0 for end in span.split("-", 1)]
        if not 1 <= ends[0] <= ends[-1] <= lengths.get(name, 0):
            cure = f"write it like {loci[0].name}:12"
            if name in lengths:
                cure = f"give sites from 1 to {lengths[name]}"
            raise source.error(None, f"{option('exclude_sites')}: no {text!r}; {cure}")
        found[name] += range(ends[0] - 1, ends[-1])
    return found


def _without_sites(source: Source, loci: list[Alignment]) -> list[Alignment]:
    """Makes the excluded sites unknown, in place, so that the others keep their numbers."""
    asked = source.options.exclude_sites
    if not asked:
        return loci
    if asked in (INCOMPATIBLE, [INCOMPATIBLE]):
        found = {locus.name: breaking_sites(locus)[1].tolist() for locus in loci}
        if listed := [f"{name}:{n + 1}" for name, sites in found.items() for n in sites]:
            source.warn(
                Code.LEFT_OUT,
                f"{len(listed)} variable sites were left out to fit the infinite-sites model, so "
                f"θ is too low: {some(listed, 12)}",
            )
    else:
        found = _named_sites(source, asked, loci)
    for locus in loci:
        locus.bases[:, found[locus.name]] = UNKNOWN
    return loci


def _report_untyped(source: Source, loci: list[Alignment]) -> None:
    """Notes gaps and ambiguous bases, and warns if they cost many sites or look unphased."""
    lost, unphased = [], []
    for locus in loci:
        sites, complete = locus.bases.shape[1], locus.complete_sites().size
        if complete < (1 - _MANY_LOST) * sites:
            lost.append(f"{locus.name} ({complete:,} of {sites:,})")
        # Two bases at a site where each is also seen alone: a heterozygote, and no poor read.
        seen = np.bitwise_or.reduce(locus.bases * is_typed(locus.bases), axis=0)
        both = (np.bitwise_count(locus.bases) == 2) & (locus.bases & ~seen == 0)
        if both.any(1).mean() > _MANY_AMBIGUOUS:
            unphased.append(locus.name)
    if lost:
        source.warn(
            Code.MISSING_DATA,
            f"few sites have a definite base in every sequence at {some(lost)}, and statistics "
            "use only those",
            f"leave out short sequences with {option('max_missing_individual')}",
        )
    if unphased:
        source.warn(
            Code.UNPHASED,
            f"the ambiguity codes at {some(unphased)} look like heterozygotes, whose sites are "
            "then lost, so diversity is too low",
            "phase the sequences into two for each individual",
        )
    kinds = Counter[str]()
    for locus in loci:
        kinds["gaps"] += int(gaps := np.count_nonzero(locus.bases == GAP))
        kinds["unknown or ambiguous bases"] += int(np.count_nonzero(~is_typed(locus.bases)) - gaps)
    if found := [f"{count:,} {kind}" for kind, count in kinds.items() if count]:
        source.notes.append(f"there are {' and '.join(found)}; statistics leave out their sites")


def assemble(source: Source, draft: AlignmentDraft, format_name: str) -> Sequences:
    """Returns the sequences of a draft, checked, placed and chosen as the options ask."""
    if not any(locus.entries for locus in draft.loci):
        cure = f"check that it is whole, or set {option('format')}"
        raise source.error(None, f"read as {format_name}, the file has no sequences; {cure}")
    check_draft(source, draft)
    loci = [each for each in _divided(source, draft) if each.entries]
    for locus, name in zip(loci, distinct([each.name for each in loci], "locus"), strict=True):
        locus.name = name
    draft.loci = [loci[n] for n in choose(source, "loci", [each.name for each in loci], {})]
    roots = [_take_root(source, locus) for locus in draft.loci]
    count_by_names(source, draft)
    if source.options.exclude_individuals:
        _drop_excluded(source, draft)
    place(source, draft)
    populations = _populations(source, draft)
    rooted = zip(draft.loci, roots, strict=True)
    aligned = [_alignment(source, locus, root, populations) for locus, root in rooted]
    _report_uncounted(source, draft, aligned)
    may_ask = len(aligned) == 1 and format_name not in _OF_VARIABLE_SITES
    typed = [
        _well_typed(source, _with_true_length(source, locus, given.whole_length, may_ask))
        for given, locus in zip(draft.loci, aligned, strict=True)
    ]
    data = Sequences(
        typed, populations, format_name, source.notes, source.warnings, draft.sex_ratio
    )
    pools = pools_of(source, populations, {}).items()
    data = data.pooled({name: find(source, "pool", pool, populations, {}) for name, pool in pools})
    if size := source.options.subsample:
        source.notes.append(f"up to {size} sequences were drawn from each population")
        data = replace(data, loci=[_subsampled(source, locus) for locus in data.loci])
    _report_untyped(source, data.loci)
    return replace(data, loci=_without_sites(source, data.loci))
