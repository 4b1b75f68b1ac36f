"""The observed statistics again, with the data read in other ways and with each locus left out.

They are set against the simulations of the whole data. That is sound for means over loci, but for
a slightly wider spread with one locus fewer. A count of haplotypes falls with any locus that is
left out, so it keeps its value. Under `rarefy`, each change is measured on the same few subsamples.
"""

from collections.abc import Iterator

import numpy as np

from forebear.arrays import Ints
from forebear.data.stored import GenotypeFile
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.fitting.division import divide_loci
from forebear.markers.microsatellites.fitting.observing import observed_statistics
from forebear.markers.microsatellites.reading.other_readings import Reading, other_readings
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.sequences.statistics.names import statistic_names
from forebear.markers.sequences.statistics.summaries import summarise
from forebear.markers.sequences.stored import as_alignment
from forebear.markers.shared.pairing import match_populations
from forebear.methods.abc.jobs import Variation, VarySpec
from forebear.methods.shared.statements import LOCUS_LEFT_OUT
from forebear.settings.base import Problem

_SUBSAMPLES = 20
_FEWEST_LOCI, _MOST_BLOCKS = 3, 40


def _without_each(loci: list[str]) -> Iterator[tuple[str, Ints]]:
    """Yields the words for leaving out each locus, and the positions of the loci that stay.

    Very many loci are left out in blocks.
    """
    if len(loci) < _FEWEST_LOCI:
        return
    for block in np.array_split(np.arange(len(loci)), min(len(loci), _MOST_BLOCKS)):
        named = " to ".join(dict.fromkeys((loci[block[0]], loci[block[-1]])))
        yield f"without {named}", np.delete(np.arange(len(loci)), block)


def vary_genotypes(spec: VarySpec, source: GenotypeFile) -> Iterator[Variation]:
    """Yields the statistics under each other reading of the file, and without each locus."""
    usual, observed = read_genotypes(source.path, source.reading), spec.observed.read()
    order = match_populations(spec.model, usual).populations

    def own_loci(data: Genotypes) -> Genotypes:
        members = data.members()
        return divide_loci(spec.model, data.regrouped({k: members[k] for k in order}))[""][1]

    def statistics(data: Genotypes) -> dict[str, float]:
        rng, size = np.random.default_rng(1), spec.rarefy
        samples = [data.subsampled(size, rng) for _ in range(_SUBSAMPLES)] if size else [data]
        return observed_statistics(spec.model.locus_sets[""], samples)

    whole = own_loci(usual)
    before = statistics(whole)
    readings = [
        each._replace(data=own_loci(each.data))
        for each in other_readings(source.path, source.reading, usual)
    ]
    readings += [
        Reading(LOCUS_LEFT_OUT, words, whole.at_loci(kept))
        for words, kept in _without_each(whole.loci)
    ]
    for varied, variation, data in readings:
        try:
            after = statistics(data)
        except Problem:  # it leaves a statistic undefined
            continue
        moved = {
            name: observed[name] + value - before[name]
            for name, value in after.items()
            if name in observed
            if not (varied == LOCUS_LEFT_OUT and name.startswith("haplotypes"))
        }
        yield Variation(varied, variation, observed | moved)


def vary_sequences(spec: VarySpec) -> Iterator[Variation]:
    """Yields the statistics of the sequences without each locus in turn."""
    model, observed = spec.model.locus_sets[""], spec.observed.read()
    loci = [as_alignment(each) for each in spec.frequencies.read().alignments if not each.group]
    names = statistic_names(model.wanted, [each.name for each in model.populations])
    for words, kept in _without_each([each.name for each in loci]):
        values = summarise(model.wanted, [loci[at] for at in kept])
        yield Variation(LOCUS_LEFT_OUT, words, observed | dict(zip(names, values, strict=True)))
