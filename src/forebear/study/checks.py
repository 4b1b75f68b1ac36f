"""Rules that tie one part of a study to another, or to its data."""

from forebear.errors import suggest
from forebear.study.analyses import MAIN, Abc, Analysis, Exact, Experiment, Paths
from forebear.study.base import Problem
from forebear.study.study import Study
from forebear.study.ylinked import KINDS, NEW_MUTANTS, PoissonLaw, YLinked, generations_of

MOST_SHARDS = 100_000


def _check_names(study: Study) -> None:
    if MAIN in study.file.scenarios:
        raise Problem("main is the study's own model; choose another name", "scenarios", MAIN)
    for block, labels in (("analyses", study.file.analyses), ("scenarios", study.setups)):
        seen: dict[str, str] = {}
        for label in labels:
            if (twin := seen.setdefault(label.lower(), label)) != label:
                raise Problem(f"as a file name this equals {twin}; rename one", block, label)


def _check_ylinked_exact(model: YLinked, analysis: Exact, observed: dict[str, float]) -> None:
    if not all(isinstance(law, PoissonLaw) for law in (model.offspring.R, model.offspring.r)):
        raise Problem("the exact likelihood needs Poisson offspring laws; use method: abc")
    seen = generations_of(observed)
    first, last = analysis.generations or (seen[0], seen[-1])
    if not seen[0] <= first < last <= seen[-1]:
        raise Problem(
            f"the exact likelihood needs two or more generations, and the data span "
            f"{seen[0]} to {seen[-1]}; give the first and last to use",
            "generations",
        )
    for n in range(first, last + 1):
        if any(f"{kind}_{n}" not in observed for kind in KINDS):
            raise Problem(
                f"the exact likelihood cannot cross generation {n}, which has missing counts; "
                "choose an unbroken run with generations: [first, last]"
            )
    if analysis.new_mutants and not any(
        f"{NEW_MUTANTS}_{n}" in observed for n in range(first + 1, last + 1)
    ):
        raise Problem("the data give no new mutants in these generations; add them", NEW_MUTANTS)


def _check_abc(study: Study, analysis: Abc) -> None:
    model, count = study.setups[analysis.scenario].model, study.file.simulations.count
    if analysis.distance not in model.distances:
        cure = suggest("", model.distances)
        raise Problem(f"it does not apply to a {model.kind} model; {cure}", "distance")
    if analysis.quantile and analysis.quantile * count < 0.5:
        raise Problem(
            f"this share of {count:,} simulations accepts nothing; raise it, or run more",
            "quantile",
        )
    if analysis.distance == "weighted":
        last = generations_of(study.observed)[-1]
        needed = [study.observed.get(f"{kind}_{last}") for kind in (NEW_MUTANTS, "MR")]
        if None in needed or not any(needed):
            raise Problem(
                f"the weighted distance needs new_mutants and MR, not both 0, in generation "
                f"{last}; add them to the data, or use distance: standardized",
                "distance",
            )


def _check_analysis(study: Study, analysis: Analysis | Experiment) -> None:
    used = analysis.scenarios if isinstance(analysis, Experiment) else [analysis.scenario]
    for scenario in used:
        if scenario not in study.setups:
            raise Problem(f"there is no scenario {scenario}; {suggest(scenario, study.setups)}")
        model = study.setups[scenario].model
        if isinstance(analysis, Paths) and not (model.start or model.first_counts):
            raise Problem("paths need a beginning; give the model start: {ZR: ..., Zr: ...}")
    if isinstance(analysis, Experiment):
        return
    if not study.observed:
        raise Problem("it needs data; set data: in the study, or pass --data FILE")
    if not study.setups[analysis.scenario].estimated:
        raise Problem("every parameter is fixed; give at least one of them a prior")
    if isinstance(analysis, Abc):
        _check_abc(study, analysis)
    if isinstance(analysis, Exact):
        _check_ylinked_exact(model, analysis, study.observed)


def _check_truth(study: Study) -> None:
    parameters = {
        k: v for each in study.setups.values() for k, v in each.model.parameters().items()
    }
    for name, value in study.file.truth.items():
        if name not in parameters:
            raise Problem(f"not a parameter; {suggest(name, parameters)}", "truth", name)
        low, high = parameters[name].low, parameters[name].high
        if not low <= value <= high:
            raise Problem(f"give a value between {low:g} and {high:g}", "truth", name)


def _check_published(study: Study) -> None:
    analyses = study.analyses(Analysis)
    for position, value in enumerate(study.file.published.values if study.file.published else ()):
        place = ("published", "values", position)
        if value.analysis not in analyses:
            raise Problem(f"no such analysis; {suggest(value.analysis, analyses)}", *place)
        setup = study.setups[analyses[value.analysis].scenario]
        reported = [*setup.estimated, *setup.masses.values()]
        if value.parameter and value.parameter not in reported:
            raise Problem(f"not estimated; {suggest(value.parameter, reported)}", *place)
        if value.quantity == "mse" and not study.file.truth.keys() & setup.estimated:
            raise Problem("an MSE needs true values; add a truth: block", *place)
        if value.quantity == "acceptance" and not isinstance(analyses[value.analysis], Abc):
            raise Problem("only an ABC analysis has an acceptance rate", *place)


def check_study(study: Study) -> None:
    _check_names(study)
    for name, analysis in study.file.analyses.items():
        try:
            _check_analysis(study, analysis)
        except Problem as problem:
            raise Problem(str(problem), "analyses", name, *problem.at) from None
    if study.file.simulations.count > MOST_SHARDS * study.shard_size:
        raise Problem(f"that is over {MOST_SHARDS:,} jobs; raise shard_size", "simulations")
    _check_truth(study)
    _check_published(study)
