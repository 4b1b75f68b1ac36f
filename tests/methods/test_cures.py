"""Doing what a job's refusal says cures it, where the study itself was sound."""

import json
from functools import reduce

import numpy as np
import pytest
from support.abc_jobs import reference_table, run_script, statistics_file
from support.studies import COALESCENT, COUNTS, YLINKED, edited, pattern, uniform

from forebear.errors import ForebearError
from forebear.jobs.job import Job
from forebear.jobs.spec import File
from forebear.likelihoods.loci import prepare
from forebear.methods.abc.checks import calibration
from forebear.methods.abc.jobs import CheckSpec, ChoiceSpec, RejectSpec
from forebear.methods.abc.model_choice import choose
from forebear.methods.abc.rejection import reject
from forebear.methods.bottleneck.simulated_loci import simulate_loci
from forebear.methods.exact.importance import exact_posterior
from forebear.methods.likelihood.estimate import estimate
from forebear.methods.likelihood.maximising.design import next_positions
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.mcmc.chain import Chain
from forebear.methods.metropolis.sampler import sample_chains
from forebear.methods.moments.estimate import migration_from_moments
from forebear.methods.shared.replicates import replicates
from forebear.models.simulator import log_likelihood_of
from forebear.priors.draws import draw_prior
from forebear.report.comparison import comparison_rows
from forebear.scenarios.jobs import StandInSpec
from forebear.study.load import load_study

pytestmark = pytest.mark.verify  # between them, they compile nearly every kernel

DATA = {
    "counts.csv": COUNTS,
    "orphans.csv": COUNTS.replace("2,25,17,9", "2,25,0,9"),
    "one.csv": "id,A\na,120/122\nb,120/120\n",
    "one-gene.csv": "id,A,B\na,120,\nb,,130\n",
    "two.csv": "id,population,A\na,x,120/122\nb,x,120/120\nc,y,122/122\nd,y,122/124\n",
    "three.csv": "id,population,A\na,a,120/122\nb,b,120/120\nc,c,122/122\n",
}


def parts(study):
    return study.setups["main"], study.file.analyses["near"]


def abc(study, folder):
    (setup, analysis), observed = parts(study), statistics_file(folder, study.observed)
    table = reference_table(folder, setup, 1, [0, study.file.simulations.count])
    given = {"analysis": analysis, "setup": setup, "seed": 1, "observed": observed, "table": table}
    sample = reject(RejectSpec(**given))
    sample.write(folder / "sample", {})
    if analysis.checks:
        return calibration.check(CheckSpec(**given, sample=File(folder / "sample")))
    return sample


def choice(study, folder):
    edges, setups = [0, study.file.simulations.count], study.setups
    tables = {name: reference_table(folder, setup, 1, edges) for name, setup in setups.items()}
    observed, analysis = statistics_file(folder, study.observed), parts(study)[1]
    return choose(
        ChoiceSpec(analysis=analysis, seed=1, observed=observed, setups=setups, tables=tables)
    )


def exact(study, _):
    setup, analysis = parts(study)
    likelihood = log_likelihood_of(setup.model, study.observed, analysis)
    if analysis.method == "exact":
        return exact_posterior(setup, likelihood, 1000, 1)
    return sample_chains(setup, likelihood, analysis, 1)


def chain(study, _):
    setup, analysis = parts(study)
    made = Chain(setup, prepare(study.frequencies, setup.model)[0], analysis, 1, 0)
    made.run()
    return len(made.draws)


def first_draw(setup):
    values = draw_prior(setup.priors, [], 1, np.arange(1))
    return {name: float(each[0]) for name, each in values.items()}


def likelihood(study, _):
    setup, analysis = parts(study)
    loci = prepare(study.frequencies, setup.model)[0]
    return estimate(setup.model, first_draw(setup), loci, analysis.proposal, 16, 1)


def design(study, _):
    setup, analysis = parts(study)
    return len(next_positions(ParameterSpace(setup), analysis, [], 1, 1))


def moments(study, _):
    return migration_from_moments(study.frequencies, 1)


def experiment(study, _):
    return list(replicates(study.setups["main"], "main", 1, 2))


def loci(study, _):
    return simulate_loci(study.setups["main"], "loci", 1, 2, 5, {})


def simulated_data(study, folder):
    spec = StandInSpec(model=study.setups["main"].model, values=study.stand_in.parameters, seed=1)
    run_script(spec, Job([folder / "statistics", folder / "frequencies"]))
    return (folder / "statistics").read_text()


def comparison(study, _):
    return list(
        comparison_rows({"tables/near": [{"of": "age", "mean": "1"}]}, study.file.published)
    )


SMALL = edited(
    COALESCENT,
    {
        "simulations": 300,
        "analyses.near": {"method": "abc", "distance": "euclidean", "quantile": 0.2},
    },
)
CHOICE = {"method": "model-choice", "scenarios": ["main", "a"], "distance": "euclidean"}
FIT = edited(SMALL, {"data": "one.csv", "analyses.near": {"method": "likelihood"}})
MCMC = edited(FIT, {"analyses.near": {"method": "mcmc", "iterations": 20, "thin": 1, "warm_up": 5}})
FIXED = edited(SMALL, {"priors.N": 500, "analyses.near": {"method": "tree-moments"}})
STAND_IN = edited(SMALL, {"data": {"stand_in": {"parameters": {"N": 500}, "seed": 1}}})
GROWTH = {
    "demes": [{"name": "a", "epochs": [{"start_size": "N", "end_time": 9}, {"start_size": 9}]}]
}
CROWDED = {
    "model.demography": {
        "preset": "matrix",
        "sizes": dict.fromkeys("abc", "N"),
        "migration": {"a": {"b": "m", "c": "m"}, "b": {"c": 0.1}},
    },
    "priors.m": uniform(0.6, 0.7),
    "data": "three.csv",
}
FEWER_MIGRANTS = {"priors.m": uniform(0.01, 0.02)}
PUBLISHED = {"analysis": "near", "quantity": "mean", "row": {"of": "length"}, "value": 1}
# The step, a sound study, words of the refusal, the change that is refused, and each cure.
ROWS = [
    (
        abc,
        edited(YLINKED, {"simulations": 300}),
        "all died out … check the priors",
        {"priors.alpha": 0},
        {"priors.alpha": 0.5},
    ),
    (
        abc,
        SMALL,
        "list the others under statistics:",
        {
            "model.mutation.model": "kam",
            "model.mutation.alleles": 2,
            "model.mutation.rate": 0.1,
            "model.samples.individuals": 50,
            "model.summaries.2": "gene_diversity",
            "data.statistics": {"alleles": 2, "gene_diversity": 0.5},
        },
        {"analyses.near.statistics": ["gene_diversity"]},
    ),
    (
        abc,
        SMALL,
        "run more simulations, or give a larger quantile",
        {"analyses.near.checks": ["calibration"], "analyses.near.quantile": 0.01},
        {"simulations": 5000},
        {"analyses.near.quantile": 0.2},
    ),
    (
        choice,
        SMALL,
        "raise it, or give a quantile instead",
        {"scenarios.a.priors.N": 50, "analyses.near": CHOICE | {"tolerance": 1e-9}},
        {"analyses.near.tolerance": 2},
        {"analyses.near": CHOICE | {"quantile": 0.1}},
    ),
    (
        exact,
        YLINKED,
        "follow a generation with no couples of their kind",
        {"data": "orphans.csv", "analyses.near": {"method": "exact"}},
        {"data": "counts.csv"},
    ),
    (
        exact,
        YLINKED,
        "check the priors",
        {
            "priors.alpha": 0,
            "analyses.near": {"method": "metropolis", "iterations": 100, "warm_up": 9},
        },
        {"priors.alpha": 0.5},
    ),
    (
        chain,
        MCMC,
        "needs a larger sample",
        {
            "data": {"file": "one-gene.csv", "sizes": True, "ploidy": 1},
            "model.summaries": ["alleles"],
        },
        {"data": "one.csv"},
    ),
    (
        chain,
        MCMC,
        "keep the mutation rate above 0",
        {"model.mutation.rate": 0},
        {"model.mutation.rate": 1e-3},
    ),
    (
        likelihood,
        FIT,
        "keep it above 0",
        {"model.mutation.rate": "mu", "priors": {"N": 9, "mu": 0}},
        {"priors.mu": 1e-3},
    ),
    (likelihood, FIT, "sum to over 1; lower them", CROWDED, FEWER_MIGRANTS),
    (
        likelihood,
        FIT,
        "constant sizes; use the default proposal",
        {"model.demography": GROWTH, "analyses.near.proposal": "exact"},
        {"analyses.near.proposal": None},
    ),
    (
        likelihood,
        FIT,
        "narrow the parameters' ranges",
        {"priors.N.high": 1e300, "analyses.near.proposal": "naive"},
        {"priors.N.high": 2000},
    ),
    (
        design,
        FIT,
        "narrow the priors to where they hold",
        {"constraints": ["N < 208"]},
        {"priors.N.high": 210},
    ),
    (
        moments,
        {"seed": 1, "analyses": {"near": {"method": "moments"}}},
        "in two populations or more",
        {"data": "one.csv"},
        {"data": "two.csv"},
    ),
    (experiment, SMALL, "sum to over 1; lower their priors", CROWDED, FEWER_MIGRANTS),
    (experiment, FIXED, "scale it down", {"priors.N": 1e300}, {"priors.N": 500}),
    (loci, FIXED, "scale it down", {"priors.N": 1e300}, {"priors.N": 500}),
    (
        simulated_data,
        STAND_IN,
        "the simulation needed over … choose others",
        {"data.stand_in.parameters.N": 1e300},
        {"data.stand_in.parameters.N": 500},
    ),
    (
        simulated_data,
        STAND_IN,
        "undefined statistics; choose others",
        {
            "model.demography": {"preset": "island", "demes": 2, "size": "N", "migration": 0.5},
            "model.summaries": ["fst"],
            "data.stand_in.parameters.N": 1e-3,
        },
        {"data.stand_in.parameters.N": 500},
    ),
    (
        comparison,
        FIXED,
        "see near's tables",
        {"published": {"source": "a", "values": [PUBLISHED]}},
        {"published.values.1.row.of": "age"},
    ),
]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row[0].__name__}: {row[2]}")
def test_each_cure_that_a_refusal_offers_works(tmp_path, row):
    step, base, words, fault, *cures = row
    for name, text in DATA.items():
        (tmp_path / name).write_text(text)

    def load(*changes):
        (tmp_path / "study.yaml").write_text(json.dumps(reduce(edited, changes, base)))
        return load_study(tmp_path / "study.yaml")

    faulty = load(fault)
    with pytest.raises(ForebearError, match=pattern(words)):
        step(faulty, tmp_path)
    assert all(step(load(fault, cure), tmp_path) for cure in cures)
