"""The templates in texts/, fitted to a user's populations. With no data they are the examples."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from forebear import home
from forebear.data.genotypes import statistic_names
from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.options import FOR_SEQUENCES, ReadOptions, some
from forebear.data.genotypes.snps import refuse_snps
from forebear.data.sequences.container import Sequences
from forebear.data.sequences.read import read_markers, read_sequences
from forebear.errors import ForebearError, suggest
from forebear.files.atomic import write_text
from forebear.methods.effective_size.settings import EffectiveSize
from forebear.workflow.starting import sequences, writing

_EVERY_STATISTIC_UP_TO, _EVERY_PAIR_UP_TO = 4, 20  # populations
_BY_MSPRIME = 20_000  # simulations
_OF_MANY = ["alleles", "gene_diversity", "size_variance", "m_ratio", "fst", "rst"]


class Template(NamedTuple):
    demes: Sequence[str]  # of its example, and so the fewest that it takes; none without genotypes
    scenarios: int = 1
    rarefy: int | None = None
    recombines: bool = False  # and so is for sequences alone, and simulated slowly by msprime


class Population(NamedTuple):
    number: int
    name: str
    deme: str


TEMPLATES = {
    "ylinked": Template([]),
    "custom": Template([]),
    "size-change": Template(["population"], 2),
    "recovery": Template(["population"], 2, rarefy=40),
    "decline": Template(["population"]),
    "divergence": Template(["first", "second"], 2),
    "colonisation": Template(["source", "colony"]),
    "temporal": Template(["earlier", "later"], 2),
    "admixture": Template(["first", "second", "mixed"], 3),
    "migration": Template(["first", "second"]),
    "isolation-with-migration": Template(["first", "second"]),
    "recombination": Template(["population"], recombines=True),
}


def named_populations(names: Sequence[str]) -> list[Population]:
    return list(map(Population, range(1, len(names) + 1), names, writing.identifiers(names)))


def _example(name: str) -> dict[str, Any]:
    """What the texts are given when there are no data."""
    return {
        "data": None,
        "populations": named_populations(TEMPLATES[name].demes),
        "summaries": "all",
        "simulations": 400_000,
        "rarefy": TEMPLATES[name].rarefy,
        "linked": False,
        "theta": 4,
        "code": f"{name}.py",
        "ages": [20.0, 0.0],
        "forward": [0, 20],
        "groups": {},
        "group_priors": {},
        "scale": None,
    } | (
        {"scale": sequences.example_scale(), "simulations": _BY_MSPRIME}
        if TEMPLATES[name].recombines
        else {}
    )


def _chosen(
    template: Template, data: Genotypes | Sequences, file: Path, options: ReadOptions
) -> list[str]:
    fewest, found = len(template.demes), data.populations
    if len(found) < fewest:
        raise ForebearError(
            f"{file}: this template needs {fewest} populations, and the file has {len(found)}; "
            "try size-change"
        )
    if fewest == 1 and found[1:] and (options.populations or options.pool):
        key = "pool" if options.pool else "populations"
        raise ForebearError(
            f"option --{key}: this template takes 1; choose so many, and write a study for each"
        )
    return found[:1] if fewest == 1 else found


def _fitted(template: Template, data: Genotypes, names: list[str]) -> dict[str, Any]:
    members, count = data.members(), len(names)
    own = data.regrouped({name: members[name][: template.rarefy] for name in names})
    few = count <= _EVERY_STATISTIC_UP_TO
    summaries = ["all"] if few else _OF_MANY + ["pairwise_fst"] * (count <= _EVERY_PAIR_UP_TO)
    kinds = statistic_names.expand(
        summaries, populations=count, loci=len(own.loci), sizes=True, indels=False, linked=False
    )
    statistics = statistic_names.statistic_count(kinds, count)
    return {
        "populations": named_populations(names),
        "summaries": "all" if few else summaries,
        "simulations": writing.simulations_for(own, template.scenarios, statistics),
        "linked": own.are_haplotypes,
    }


def sample_ages(generations: Sequence[float], names: Sequence[str]) -> list[float]:
    if len(generations) != len(names) or len(set(generations)) < 2:
        raise ForebearError(
            f"option --generations: give the generation of each sample ({some(names)}), counted "
            "forward and not all the same, as in 0,20"
        )
    return [float(max(generations) - each) for each in generations]


def _for_drift(data: Genotypes, generations: Sequence[float] | None) -> list[float] | None:
    """The generations, if `method: ne` can take these samples."""
    try:
        times = list(generations or ())
        EffectiveSize(method="ne", generations=times).check_data(data)
    except ValueError:
        return None
    return times


def _said(name: str, values: dict[str, Any], data: Genotypes | Sequences) -> list[str]:
    """What was assumed in fitting the template."""
    names, said = [each.name for each in values["populations"]], []
    if others := data.populations[len(names) :]:
        said.append(
            f"warning: this template is for one population, and takes {names[0]}; for "
            f"{some(others)}, write more studies with --populations and --out, or use --pool all"
        )
    if values["linked"]:
        said.append("The loci are haploid, so the study takes them to be linked, as on a Y.")
    reorder = "if not, give their order with --populations"
    if name == "colonisation":
        said.append(f"{names[0]} is taken as the source of {some(names[1:])}; {reorder}.")
    if name == "admixture":
        parents = " and ".join(names[:2])
        said.append(f"{parents} are taken as the parents of {some(names[2:])}; {reorder}.")
    if name == "temporal" and not values["ages"]:
        said.append(
            "warning: the file does not say when the samples were taken, so the study takes them "
            "as oldest first and evenly spaced, by an unknown gap; say when with --generations"
        )
    return said


def _of_sequences(name: str, file: Path, data: Sequences, names: list[str]) -> dict[str, Any]:
    if name not in sequences.TITLES:
        cure = f"choose from {', '.join(sequences.TITLES)}"
        raise ForebearError(f"{file}: sequences alone have no template {name}; {cure}")
    loci = data.in_order(names).loci
    simulations = sequences.simulations_for(loci, TEMPLATES[name].scenarios)
    return {
        "template": name,
        "title": sequences.TITLES[name],
        "populations": named_populations(names),
        "scale": sequences.scale_of(loci),
        "simulations": _BY_MSPRIME if TEMPLATES[name].recombines else simulations,
    }


def _beside(
    path: Path, target: Path, options: ReadOptions, names: list[str]
) -> tuple[Sequences, dict[str, Any]]:
    """A second file, and how the study is to read it."""
    data = read_sequences(path, options)
    own = writing.data_settings(path, target, options)
    return data, own | ({"populations": names} if set(names) < set(data.populations) else {})


def _divided(options: ReadOptions) -> tuple[ReadOptions, ReadOptions]:
    """For the genotypes, and for the sequences."""
    keys = (
        *FOR_SEQUENCES,
        "haplotypes",
        *["population_column", "count_column"] * bool(options.population_table),
    )
    return replace(options, **dict.fromkeys(keys)), ReadOptions(
        **{k: getattr(options, k) for k in keys}
    )


def write_study(
    name: str,
    target: Path | None,
    file: Path | None,
    options: ReadOptions,
    generations: Sequence[float] | None = None,
    alignment: Path | None = None,
) -> tuple[Path, list[str]]:
    """Returns the new file, and what was understood or assumed."""
    if name not in TEMPLATES:
        raise ForebearError(f"there is no template {name!r}; {suggest(name, TEMPLATES)}")
    template, target = TEMPLATES[name], target or Path(f"{name}.yaml")
    values, beside, said = _example(name), {}, []
    if (code := home.EXAMPLES / f"{name}.py").exists():
        beside[target.with_suffix(".py")] = code.read_text(encoding="utf-8")
        values["code"] = target.with_suffix(".py").name
    options, for_alignment = _divided(options) if alignment else (options, options)
    if file:
        values["data"] = writing.data_settings(file, target, options)
    if file and template.demes:
        genotypes, aligned = read_markers(file, options)
        refuse_snps(genotypes, file)
        if genotypes and template.recombines:
            raise ForebearError(f"{file}: this template is for sequences alone; give an alignment")
        data = genotypes or aligned
        assert data
        names = _chosen(template, data, file, options)
        if alignment:
            aligned, values["data"]["sequences"] = _beside(alignment, target, for_alignment, names)
        if genotypes:
            values |= _fitted(template, genotypes, names)
            values["ages"] = sample_ages(generations, names) if generations else None
            values["forward"] = _for_drift(genotypes, generations)
            values["theta"] = f"{sequences.theta_factor(genotypes, bool(aligned)):g}"
        elif aligned:
            values |= _of_sequences(name, file, aligned, names)
        loci = aligned.loci if aligned else []
        values["groups"], values["group_priors"] = sequences.as_groups(loci, bool(genotypes))
        if data.populations[1:] and not options.pool:  # pools come after that choice
            values["data"]["populations"] = names
        said = _said(name, values, data)
    text = writing.render(
        name if template.recombines or not values["scale"] else "sequences", **values
    )
    return target, writing.save(target, text, beside) + said


def write_examples(folder: Path) -> None:
    for name in TEMPLATES:
        write_text(folder / f"{name}.yaml", writing.render(name, **_example(name)))


if __name__ == "__main__":
    write_examples(Path(sys.argv[1]))
