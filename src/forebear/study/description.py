"""A study's data and model, in sentences for a methods section."""

from collections.abc import Iterable, Iterator

import numpy as np

from forebear.cautions import has_code
from forebear.data.options import some
from forebear.markers.microsatellites.reading import off_ladder
from forebear.markers.sequences.stored import as_alignment
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.locus_set import LocusSet
from forebear.models.ancestry.demography.graph import Graph
from forebear.settings.expressions import as_printed
from forebear.study.meanings import scenario_titles
from forebear.study.study import Study

_MUTATION = {
    "iam": "the infinite-alleles model",
    "kam": "the K-allele model",
    "smm": "the stepwise mutation model",
    "gsm": "the generalised stepwise model, in which a step's length is geometric",
    "tpm": "a two-phase model [@dirienzo1994]",
    "infinite-sites": "the infinite-sites model",
    "hky": "the HKY model [@hasegawa1985]",
}
_MODELS = {
    "ylinked": "a two-sex branching process with a Y-linked mutation",
    "binomial": "binomial sampling",
    "custom": "a simulator of our own",
}
_OFF_LADDER = {
    "keep": "kept as alleles of their own",
    "snap": "moved to the nearest whole repeat",
    "missing": "treated as missing",
    "drop": "dropped, with their loci",
}
_CHOOSING = (
    *("pool", "subsample", "exclude_loci", "exclude_populations", "exclude_sites"),
    *("max_missing_locus", "max_missing_individual", "exclude_individuals"),
)
_THINNED = {
    None: "the screening itself removed nothing",
    "clone": "one of each set of duplicates was kept",
    "family": "one of each set of duplicates, and of each family of close kin, was kept",
}
_MOST_STATISTICS = 20


def _listed(value: object) -> str:
    return some(list(map(str, value))) if isinstance(value, list | dict) else str(value)


def _data(study: Study) -> Iterator[str]:
    """Yields the sentences on the data: what they are, and how they were screened and chosen."""
    settings, data = study.file.data, study.genotypes
    if study.stand_in:
        yield "The data were a simulated stand-in, and describe no real population."
    if data and settings:
        ploidy = {(1,): "haploid ", (2,): "diploid "}.get(tuple({*data.ploidy.tolist()}), "")
        counted = f"{ploidy}individuals" if data.has_individuals else "genes"
        kind = "SNP " if data.are_snps else "microsatellite " if data.has_sizes else ""
        samples = "samples" if len(data.populations) > 1 else "sample"
        typed = (
            np.count_nonzero(~np.isnan(data.alleles)) / data.ploidy.sum() / len(data.individuals)
        )
        yield (
            f"We analysed {len(data.individuals):,} {counted} in {len(data.populations)} "
            f"{samples}, at {len(data.loci)} {kind}loci, with {100 * (1 - typed):.1f} % of genes "
            "untyped."
        )
        if data.has_sizes and (units := {*data.motifs.tolist()}) != {1}:
            listed = some([f"{unit:g}" for unit in sorted(units)])
            inferred = ", as inferred from the allele sizes" if data.unit_sureness else ""
            yield f"Repeat units were taken to be {listed} bases long{inferred}."
        if has_code(study.warnings, *off_ladder.CODES):
            treated = _OFF_LADDER[settings.reading.off_ladder or "keep"]
            yield f"Alleles off the repeat ladder were {treated}."
        if data.has_individuals and data.ploidy.max() == 2:
            yield (
                "Genotypes were screened for repeated individuals, close kin and null alleles, "
                "and by permutation for departures from Hardy-Weinberg proportions and linkage "
                f"equilibrium; {_THINNED[settings.reading.one_per]}."
            )
        if settings.rarefy and max(map(len, data.members().values())) > settings.rarefy:
            yield (
                f"Samples were rarefied to {settings.rarefy} individuals: ABC used means over "
                "random subsamples, and other methods based on allele counts used one of them."
            )
    given = {key: getattr(settings, key, None) for key in _CHOOSING}
    if isinstance(pools := given["pool"], dict):  # a pool of one only names it
        given["pool"] = [name for name, parts in pools.items() if parts[1:]]
    if chosen := [f"{key.replace('_', ' ')} {_listed(x)}" for key, x in given.items() if x]:
        yield f"Data were chosen from the file by: {'; '.join(chosen)}."
    if study.frequencies and (loci := [as_alignment(x) for x in study.frequencies.alignments]):
        sequences, sites = max(len(x.bases) for x in loci), sum(x.bases.shape[1] for x in loci)
        where = f"{len(loci)} loci" if loci[1:] else "one locus"
        yield f"We analysed {sequences:,} sequences, at {sites:,} sites of {where}."


def _mutation(model: LocusSet) -> str:
    given = model.mutation.model_dump(exclude_none=True, exclude={"frequencies"})
    kind = given.pop("model")
    terms = [f"{k.replace('_', ' ')} {v:g}" for k, v in given.items() if isinstance(v, int | float)]
    words = _MUTATION.get(kind, f"the {kind.upper()} model")
    if terms:
        words += f" ({', '.join(terms)})"
    shapes = {"rate_shape": "loci", "site_shape": "sites"}
    if varying := [things for key, things in shapes.items() if key in given]:
        words += f", with gamma-distributed rates over {' and '.join(varying)}"
    return words


def _epochs(graph: Graph) -> Iterator[str]:
    """Yields a phrase for each epoch of the graph's first deme, from the oldest."""
    for epoch in graph.resolved()[0].epochs:
        shape = "a linear" if epoch.size_function == "linear" else "an exponential"
        start, end, time = map(as_printed, (epoch.start_size, epoch.end_size, epoch.end_time))
        size = f"a size of {start}"
        if epoch.start_size != epoch.end_size:
            size = f"{shape} change from {start} to {end}"
        yield f"{size} until {time} {graph.time_units} ago" if epoch.end_time else size


def _demography(model: Coalescent) -> str:
    if not (graph := model.graph):
        return "a lattice of demes"
    if len(graph.demes) == 1:
        return f"one population, with {', then '.join(_epochs(graph))}"
    demes, sampled = graph.resolved(), len({each.deme for each in model.populations})

    def listed(quantities: Iterable[object]) -> str:
        return some(list(dict.fromkeys(as_printed(each) for each in quantities if each)), 4)

    ago = f"{graph.time_units} ago"
    sizes = listed(size for x in demes for e in x.epochs for size in (e.start_size, e.end_size))
    kinds = {
        "splits {} " + ago: listed(deme.start_time for deme in demes),
        "changes of size from {} " + ago: listed(e.end_time for x in demes for e in x.epochs[:-1]),
        "migration at rates {}": listed(flow.rate for flow in graph.migrations),
        "admixture {} " + ago: listed(pulse.time for pulse in graph.pulses),
    }
    events = " and ".join(words.replace("{}", of, 1) for words, of in kinds.items() if of)
    return f"{len(demes)} demes ({sampled} sampled) of sizes {sizes}, with {events}"


def _model(study: Study) -> Iterator[str]:
    if not isinstance(model := study.main.model, Coalescent):
        yield f"The model was {_MODELS.get(model.kind, model.kind)}."
        return
    main = "main " if study.file.scenarios else ""
    linkage = "fully linked" if model.is_on_one_tree else "independent"
    yield f"Loci were taken to be neutral and {linkage}, under the coalescent [@kingman1982]."
    yield f"The {main}demography, in the terms of Demes [@gower2022], was {_demography(model)}."
    for name, title in scenario_titles(study).items():
        rival = study.setups[name].model
        if isinstance(rival, Coalescent) and _demography(rival) != _demography(model):
            yield f"For {title}, it was {_demography(rival)}."
    for group, part in model.locus_sets.items():
        subject = f"Mutation in group {group}" if group else "Mutation"
        yield f"{subject} followed {_mutation(part)}."
    if any(each.uses_simulations for each in study.file.analyses.values()):
        kinds = dict.fromkeys(name for part in model.locus_sets.values() for name in part.wanted)
        named = [name.replace("_sd", " (SD over loci)").replace("_", " ") for name in kinds]
        yield f"The summary statistics were: {some(named, _MOST_STATISTICS)}."
    if model.recombination_rate is not None:
        yield "Recombination within loci was simulated with msprime [@baumdicker2022]."


def description(study: Study) -> list[str]:
    """Returns sentences on the study's data and model, with citations such as [@kingman1982]."""
    return [*_data(study), *(_model(study) if study.setups else ())]
