"""Whether sequences of one length are really aligned, and all of one gene and strand.

Each is compared with the most typical one. A sequence that differs much is tried on the other
strand, and is searched for stretches that the typical one has in another place.

Shapes: bases are (sequence, site).
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from forebear.arrays import Bases, Floats, Ints
from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import Source
from forebear.markers.sequences.container import GAP, SINGLE, is_typed
from forebear.markers.sequences.gametes import bases_seen
from forebear.markers.sequences.statistics.formulas import base_counts, segregating

_WORD = 14  # bases: long enough not to recur by chance
_MOST_SITES, _MOST_SEARCHED = 50_000, 60  # sites and sequences that are searched for shifts
_FEWEST_MOVED, _MOVED_SHARE = 8, 0.1  # words out of place: for a warning, and for a refusal
_UNRELATED = 0.45  # the share of sites that differ; unrelated sequences give 0.75
_FEWEST_DIFFERENCES = 10
# An outlier is so many times as far as the rest, at so many of its sites. The deepest split within
# one population is often several times the others, but seldom at a twentieth of the sites.
_OUTLYING = ((12, 0.02), (5, 0.06), (3, 0.12))
_NEARLY_ALL, _MOST = 0.85, 0.6  # shares of the sites
_FEWEST_SITES = 8
_COMPLEMENT = np.array([int(f"{bits:04b}"[::-1], 2) for bits in range(16)], dtype=np.uint8)


def _other_strand(bases: Bases) -> Bases:
    return _COMPLEMENT[bases[..., ::-1]]


def _differences(bases: Bases, other: Bases) -> tuple[Ints, Floats]:
    """Returns the sites at which each sequence differs from `other`, as a count and a share."""
    compared = is_typed(bases) & is_typed(other)
    count = (compared & (bases != other)).sum(axis=-1)
    return count, count / np.maximum(compared.sum(axis=-1), 1)


def _consensus(bases: Bases) -> Bases:
    return SINGLE[base_counts(bases).argmax(axis=1)]


def _words(row: Bases) -> Ints:
    """Returns each stretch of `_WORD` bases as a number, or as -1 if any of them is unknown."""
    if row.size < _WORD:
        return np.empty(0, dtype=np.int64)
    windows = sliding_window_view(row, _WORD)
    return np.where(is_typed(windows).all(axis=1), windows @ 16 ** np.arange(_WORD), -1)


def _moved(row: Bases, typical: Bases, elsewhere: Bases) -> int:
    """Counts the words that fit the typical sequence badly in place, and are in `elsewhere`."""
    present = row != GAP
    words = _words(row[present])
    differs = (is_typed(typical) & (row != typical))[present]
    if not words.size:
        return 0
    fits_badly = 3 * sliding_window_view(differs, _WORD).sum(axis=1) > _WORD
    known = np.isin(words, _words(elsewhere[elsewhere != GAP]))
    return int(np.count_nonzero(fits_badly & known & (words >= 0)))


def _turned_round(source: Source, names: Sequence[str], bases: Bases, typical: Bases) -> Bases:
    """Returns the bases with any sequence of the other strand turned round, and warns of it."""
    _, shares = _differences(bases, typical)
    _, opposite = _differences(bases, _other_strand(typical))
    is_long_enough = is_typed(bases).sum(axis=1) > 2 * _WORD
    is_reversed = (shares > _UNRELATED) & (opposite < shares / 3) & is_long_enough
    if not is_reversed.any():
        return bases
    listed = some(list(dict.fromkeys(np.array(names)[is_reversed].tolist())))
    message = f"{listed}: the reverse complement of the other sequences, and so turned round"
    source.warn(Code.REVERSE_COMPLEMENT, message, "check that the alignment is as you meant it")
    return np.where(is_reversed[:, None], _other_strand(bases), bases)


def _check_shifts(source: Source, names: Sequence[str], bases: Bases, typical: Bases) -> None:
    """Refuses sequences that match the typical one only if shifted, and warns if a part does."""
    counts, shares = _differences(bases, typical)
    furthest = np.argsort(-counts, kind="stable")[:_MOST_SEARCHED]
    suspects = [n for n in furthest if 2 * counts[n] > _WORD]
    head, opposite = typical[:_MOST_SITES], _other_strand(typical)
    shifted, turned, slipped = [], [], []
    for n in sorted(suspects):
        row = bases[n, :_MOST_SITES]
        many = max(_FEWEST_MOVED, _MOVED_SHARE * np.count_nonzero(is_typed(row)))
        moved = _moved(row, head, head)
        if moved >= many:
            shifted.append(names[n])
        elif shares[n] > _UNRELATED / 2 and _moved(row, head, opposite) >= many:
            turned.append(names[n])
        elif moved >= _FEWEST_MOVED:
            slipped.append(names[n])
    leave_out = f"or leave them out with {option('exclude_individuals')}"
    if turned:
        cure = f"turn them round and align again, as MAFFT can, {leave_out}"
        raise source.error(None, f"{some(turned)}: the reverse complement of the others; {cure}")
    several_bases = np.mean(bases_seen(bases) > 2)
    is_noise = several_bases > 0.5 and np.median(shares) > _UNRELATED and bases.shape[1] > 2 * _WORD
    if shifted or is_noise:
        which = "most sites differ"
        if shifted:
            which = f"{some(shifted)} match the others only when shifted"
        cure = f"align them first, as MAFFT or MUSCLE do, {leave_out}"
        raise source.error(None, f"the sequences are not aligned ({which}); {cure}")
    if slipped:
        message = f"part of {some(slipped)} matches the other sequences only when shifted"
        source.warn(Code.OUTLYING_SEQUENCE, message, f"look at the alignment, {leave_out}")


def _report_outliers(source: Source, names: Sequence[str], bases: Bases) -> None:
    """Warns if up to a tenth of the sequences are much further from the consensus than the rest."""
    if len(bases) <= 4:
        return
    counts, shares = _differences(bases, _consensus(bases))
    order = np.argsort(-counts, kind="stable")
    for last in range(max(len(bases) // 10, 1), 0, -1):
        nearest, rest = order[last - 1], counts[order[last]]
        if counts[nearest] > rest + _FEWEST_DIFFERENCES and any(
            counts[nearest] > times * max(rest, 2) and shares[nearest] > share
            for times, share in _OUTLYING
        ):
            source.warn(
                Code.OUTLYING_SEQUENCE,
                f"{some([names[n] for n in order[:last]])}: {counts[nearest]} differences or more "
                f"from the consensus, where the others have {rest} at most, like an outgroup or a "
                "contaminant, which inflates diversity and can look like a change of size",
                f"if so, leave it out with {option('exclude_individuals')}, or name it --ancestral",
            )
            return


def has_only_variable_sites(bases: Bases) -> bool:
    """True if most sites have just two bases, as no whole alignment within a species has."""
    seen = bases_seen(bases)
    seen = seen[seen > 0]
    if len(bases) < 4 or seen.size < _FEWEST_SITES:
        return False
    furthest = _differences(bases, _consensus(bases))[0].argmax()
    if 4 * segregating(np.delete(bases, furthest, axis=0)).size < np.count_nonzero(seen > 1):
        return False  # one stray sequence makes all the variation
    varying, of_two = np.mean(seen > 1), np.mean(seen == 2)
    # Some of the sites may not vary in a part of the sample. Fast ones would have three bases.
    return bool(of_two > _MOST and (varying >= _NEARLY_ALL or of_two >= _NEARLY_ALL * varying))


def checked_alignment(source: Source, names: Sequence[str], bases: Bases) -> Bases:
    """Returns the bases with any of the other strand turned round, and refuses unaligned ones."""
    typical = bases[np.argmax((bases == _consensus(bases)).sum(axis=1))]
    bases = _turned_round(source, names, bases, typical)
    _check_shifts(source, names, bases, typical)
    if not has_only_variable_sites(bases):
        _report_outliers(source, names, bases)
    return bases
