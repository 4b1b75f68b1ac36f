"""Whether one analysis suits its model and its data."""

from forebear.errors import suggest
from forebear.study.analyses import (
    GENERAL_DISTANCES,
    Abc,
    AnyAnalysis,
    Likelihood,
    ModelChoice,
    PriorOnly,
    Rejection,
)
from forebear.study.base import MAIN, Problem
from forebear.study.bottleneck import Bottleneck
from forebear.study.coalescent import Coalescent
from forebear.study.custom import Custom
from forebear.study.experiments import (
    Differentiation,
    DiversityExcess,
    Experiment,
    SamplerEfficiency,
)
from forebear.study.likelihood import (
    MaximumLikelihood,
    Moments,
    allele_fault,
    allele_states,
    check_likelihood,
)
from forebear.study.mcmc import Mcmc, check_mcmc
from forebear.study.presets import Island, Lattice, SteppingStone
from forebear.study.setup import AnyModel, Setup
from forebear.study.study import Study
from forebear.study.ylinked import KINDS, NEW_MUTANTS, PoissonLaw, YLinked, generations_of


def _check_ylinked_likelihood(
    model: YLinked, analysis: Likelihood, observed: dict[str, float]
) -> None:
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


def _check_statistics(model: AnyModel, analysis: Rejection, observed: dict[str, float]) -> None:
    computed = dict.fromkeys(model.statistics())
    for name in analysis.statistics or computed:
        if name not in observed and (analysis.statistics or not isinstance(model, YLinked)):
            raise Problem(
                f"{name} is not in the data; add it, or list those to use ({', '.join(observed)})",
                "statistics",
            )
        if name not in computed:
            raise Problem(f"this scenario does not compute {name}; remove it", "statistics")
        if analysis.distance == "relative" and observed.get(name) == 0:
            raise Problem(f"{name} is 0, so nothing is relative to it; use euclidean", "distance")


def _check_abc(
    model: AnyModel, analysis: Rejection, observed: dict[str, float], count: int
) -> None:
    if analysis.distance in GENERAL_DISTANCES:
        _check_statistics(model, analysis, observed)
    elif analysis.distance not in model.distances:
        cure = suggest("", model.distances + GENERAL_DISTANCES)
        raise Problem(f"it does not apply to a {model.kind} model; {cure}", "distance")
    if analysis.quantile and analysis.quantile * count < 0.5:
        raise Problem(
            f"this share of {count:,} simulations accepts nothing; raise it, or run more",
            "quantile",
        )
    if analysis.distance == "weighted":
        last = generations_of(observed)[-1]
        needed = [observed.get(f"{kind}_{last}") for kind in (NEW_MUTANTS, "MR")]
        if None in needed or not any(needed):
            raise Problem(
                f"the weighted distance needs new_mutants and MR, not both 0, in generation "
                f"{last}; add them to the data, or use distance: standardized",
                "distance",
            )


def _check_experiment(setup: Setup, experiment: Experiment) -> None:
    model = setup.model
    if model.kind != experiment.model_kind:
        raise Problem(f"this needs a model of kind {experiment.model_kind}", "method")
    if experiment.needs_fixed_parameters and setup.estimated:
        raise Problem(f"this needs fixed parameters; give {setup.estimated[0]} one value")
    if isinstance(model, YLinked) and not (model.start or model.first_counts):
        raise Problem("paths need a beginning; give the model start: {ZR: ..., Zr: ...}")
    if not isinstance(model, Coalescent):
        return
    if experiment.needs_stable_population and not model.is_stable:
        raise Problem("this needs one population of constant size, sampled now")
    if experiment.needs_one_population and len(model.populations) > 1:
        raise Problem("this needs a single sample; name one deme under samples")
    if isinstance(experiment, DiversityExcess) and experiment.parameter not in setup.priors:
        raise Problem(
            f"not a parameter; {suggest(experiment.parameter, setup.priors)}", "parameter"
        )
    for proposal in experiment.proposals if isinstance(experiment, SamplerEfficiency) else ():
        check_likelihood(setup, proposal)
    if isinstance(experiment, Differentiation):
        sizes = {each.individuals * model.ploidy for each in model.populations}
        if not isinstance(model.demography, Island | SteppingStone | Lattice):
            raise Problem("this needs the preset island, stepping-stone or lattice")
        if len({each.deme for each in model.populations}) < 2 or len(sizes) > 1 or min(sizes) < 2:
            raise Problem("sample two demes or more, with equally many genes and at least 2 each")


def _setup(study: Study, scenario: str) -> Setup:
    if not study.setups:
        raise Problem("it needs a model; add model: and priors: to the study")
    if scenario not in study.setups:
        raise Problem(f"there is no scenario {scenario}; {suggest(scenario, study.setups)}")
    return study.setups[scenario]


def _estimating(study: Study, scenario: str) -> Setup:
    if not (setup := _setup(study, scenario)).estimated:
        raise Problem("every parameter is fixed; give at least one of them a prior")
    return setup


def _check_fit(study: Study, analysis: MaximumLikelihood) -> None:
    setup, others = _setup(study, analysis.scenario), study.analyses(MaximumLikelihood)
    check_likelihood(setup, analysis.proposal)
    if analysis.against is None:
        return
    if analysis.against not in others:
        raise Problem(f"not a likelihood analysis; {suggest(analysis.against, others)}", "against")
    simpler = _setup(study, others[analysis.against].scenario)
    if len(simpler.estimated) >= len(setup.estimated):
        raise Problem("name a special case of this model, with fewer parameters", "against")
    if allele_states(simpler.model) != allele_states(setup.model):
        raise Problem(
            "kam is a special case only of kam with the same K; name another, or remove this",
            "against",
        )


def _check_alleles(study: Study, scenario: str) -> None:
    model = study.setups[scenario].model
    if study.frequencies and (fault := allele_fault(study.frequencies, model)):
        raise Problem(fault)


def check_analysis(study: Study, analysis: AnyAnalysis) -> None:
    if isinstance(analysis, Bottleneck | MaximumLikelihood | Moments | Mcmc):
        if not study.has_genotypes:
            raise Problem("it needs genotypes; set data: to a genotype file, or pass --data FILE")
        if isinstance(analysis, MaximumLikelihood):
            _check_fit(study, analysis)
        if isinstance(analysis, Mcmc):
            check_mcmc(_estimating(study, analysis.scenario), analysis)
        if isinstance(analysis, MaximumLikelihood | Mcmc):
            _check_alleles(study, analysis.scenario)
        return
    if isinstance(analysis, Experiment):
        for scenario in analysis.scenarios:
            _check_experiment(_setup(study, scenario), analysis)
        return
    observed, count = study.observed, study.file.simulations.count
    if study.stand_in:  # not simulated yet, but it will have every statistic
        observed = dict.fromkeys(study.setups[MAIN].model.statistics(), 1.0)
    if study.setups and not observed and not isinstance(analysis, PriorOnly):
        raise Problem("it needs data; set data: in the study, or pass --data FILE")
    if isinstance(analysis, ModelChoice):
        models = [_setup(study, scenario).model for scenario in analysis.scenarios]
        for model in models:
            _check_abc(model, analysis, observed, count * len(models))
        if not analysis.statistics and len({frozenset(each.statistics()) for each in models}) > 1:
            raise Problem("the scenarios have different summaries; list those to use", "statistics")
        return
    setup = _estimating(study, analysis.scenario)
    if isinstance(analysis, Abc):
        _check_abc(setup.model, analysis, observed, count)
    if isinstance(analysis, Likelihood):
        if isinstance(setup.model, Coalescent | Custom):
            raise Problem(
                "this model's likelihood has no closed form; use abc, likelihood or mcmc", "method"
            )
        if isinstance(setup.model, YLinked):
            _check_ylinked_likelihood(setup.model, analysis, observed)
