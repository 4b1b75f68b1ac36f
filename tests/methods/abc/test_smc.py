"""ABC-SMC against exact posteriors, with its jobs run in this process."""

import numpy as np
import pytest
from scipy import special, stats
from support.abc_jobs import run_script, statistics_file
from support.replay import run_here
from support.stats import SIGMAS
from support.studies import YLINKED, succeeds, uniform, write_study

import forebear
from forebear.home import cases
from forebear.jobs.job import Job
from forebear.jobs.spec import File
from forebear.methods.abc.pools import PilotFile, PilotSpec
from forebear.methods.abc.smc import rounds
from forebear.methods.abc.smc.jobs import PlannedRound, ProposeSpec, RoundFile, ShardSpec
from forebear.methods.abc.smc.settings import Smc
from forebear.models.simulator import simulator
from forebear.posterior.summaries import mean_with_error
from forebear.priors.draws import draw_prior
from forebear.scenarios.setup import Setup
from forebear.study.load import load_study

EXACTLY = {"method": "abc-smc", "distance": "euclidean", "tolerance": 0, "rounds": 6, "shards": 1}
BINOMIAL = {
    "seed": 1,
    "model": {"kind": "binomial", "trials": 200},
    "data": {"statistics": {"successes": 112}},
    "priors": {"p": uniform(0, 1)},
    "simulations": 1_000_000,
    "analyses": {"smc": EXACTLY | {"draws": 2000}},
}


def particles(folder, setup, observed, cap=2_000_000, seed=1, **settings):
    analysis, common = Smc(**EXACTLY | settings), {"setup": setup, "seed": seed}
    folder.mkdir(exist_ok=True)
    pilot, data, done = PilotFile(folder / "pilot"), statistics_file(folder, observed), []
    run_script(PilotSpec(**common), Job([pilot.path]))
    for number in range(analysis.rounds):
        plan = RoundFile(folder / f"plan-{number}")
        spec = ProposeSpec(**common, analysis=analysis, cap=cap, earlier=[*done])
        run_script(spec, Job([plan.path]))
        parts = [File(folder / f"{number}-{shard}") for shard in range(analysis.shards)]
        for shard, part in enumerate(parts):
            given = {"observed": data, "pilot": pilot, "plan": plan, "shard": shard}
            run_script(ShardSpec(**common, analysis=analysis, **given), Job([part.path]))
        done.append(PlannedRound(plan, parts))
    return rounds.Particles(done)


def assert_posterior_mean(values, weights, expected, its_error=0):
    mean, error = mean_with_error(np.asarray(values, float), np.asarray(weights / weights.sum()))
    assert abs(mean - expected) < SIGMAS * np.hypot(error, its_error)
    assert error < 0.05 * expected


def binomial(folder, prior, constraints=(), **settings):
    setup = Setup(model=BINOMIAL["model"], priors={"p": prior}, constraints=constraints)
    found = particles(folder, setup, {"successes": 112}, draws=3000, **settings)
    assert found.size_within(0) >= 2700
    exact = found.distances == 0
    return found.columns["p"][exact], found.weights[exact]


def test_a_prior_that_disagrees_with_the_data_is_weighed_rightly(tmp_path):
    p, weights = binomial(tmp_path, {"distribution": "beta", "a": 8, "b": 24})
    exact = stats.beta(8 + 112, 24 + 88)
    assert_posterior_mean(p, weights, exact.mean())
    assert_posterior_mean((p - exact.mean()) ** 2, weights, exact.var())


def test_a_point_mass_gets_its_exact_probability(tmp_path):
    p, weights = binomial(tmp_path, uniform(0, 1) | {"point_mass": {"at": 0.5, "weight": 0.2}})
    null = 0.2 * special.comb(200, 112) / 2**200
    assert_posterior_mean(p == 0.5, weights, null / (null + 0.8 / 201))


def test_a_constraint_cuts_the_posterior(tmp_path):
    p, weights = binomial(tmp_path, uniform(0, 1), ["p < 0.55"])
    assert_posterior_mean(p, weights, stats.beta(113, 89).expect(ub=0.55, conditional=True))


def test_shards_change_no_draw(tmp_path):
    one, three = (binomial(tmp_path / str(n), uniform(0, 1), shards=n) for n in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_the_y_linked_posterior_is_the_exact_one(tmp_path):
    """So few animals that a simulation can match every count."""
    changes = {
        "priors": {"beta": uniform(0, 1)},
        "constraints": ["m_r < m_R"],
        "simulations": 30_000_000,
        "analyses": {
            "near": None,
            "smc": EXACTLY | {"distance": "hellinger", "draws": 1500},
            "exact": {"method": "exact"},
        },
    }
    counts = "generation,F,MR,Mr,new_mutants\n1,3,2,1,\n2,3,2,1,1\n"
    results = run_here(write_study(tmp_path, changes, YLINKED, counts=counts), tmp_path / "out")
    found = results.estimates.set_index(["analysis", "parameter"])
    assert len(found.loc["smc"]) == 5  # with the chance that mutants are sterile
    gaps = found.loc["smc"].estimate - found.loc["exact"].estimate
    errors = np.hypot(found.loc["smc"].mc_error, found.loc["exact"].mc_error)
    assert (abs(gaps) < SIGMAS * errors).all()
    assert (errors < 0.1 * found.loc["exact"].estimate).all()


@pytest.mark.verify
def test_any_cores_give_the_same_draws_and_a_run_resumes_from_its_rounds(tmp_path):
    study = write_study(tmp_path, {"analyses": {"smc": {"shards": 2, "rounds": 4}}}, BINOMIAL)
    for cores in (1, 2):
        succeeds("run", study, "--out", tmp_path / str(cores), "--cores", cores)
    first, second = (tmp_path / f"{cores}/study" for cores in (1, 2))
    kept = second / "smc/smc/round-2/shard-0.parquet"
    written = kept.stat().st_mtime_ns
    stopped = (second / "smc/smc/round-3/shard-1.parquet").stat().st_mtime_ns
    for path in [each for each in second.rglob("*.*") if each.is_file()]:
        if path.stat().st_mtime_ns >= stopped:  # as if it had been stopped in that round
            path.unlink()
    succeeds("run", study, "--out", second.parent)
    assert kept.stat().st_mtime_ns == written
    assert (
        forebear.Results(first).posterior("smc").equals(forebear.Results(second).posterior("smc"))
    )


@pytest.mark.verify
def test_over_many_seeds_the_tails_are_as_wide_as_rejections(tmp_path):
    """A bias of a few per cent hides in the Monte Carlo error of one run."""
    study = load_study(cases()["y-expansion"])
    setup, model, size = study.main, simulator(study.main.model), 3_000_000
    observed, parts = [study.observed[name] for name in model.statistics], []
    for draws in np.split(np.arange(size), 600):
        values = draw_prior(setup.priors, [], 7, draws)
        near = abs(model.simulate(values, 7, draws) / observed - 1).max(axis=1) <= 0.1
        parts.append(np.log(np.column_stack(list(values.values())))[near])
    accepted, runs = np.vstack(parts), []
    squares = (accepted - accepted.mean(axis=0)) ** 2
    for seed in range(24):
        rule = {"distance": "relative", "tolerance": 0.1, "rounds": 10}
        found = particles(tmp_path / str(seed), setup, study.observed, seed=seed, **rule)
        weights = found.weights * (found.distances <= 0.1)
        logs = np.log(np.column_stack([found.columns[name] for name in setup.priors]))
        spreads = np.average((logs - accepted.mean(axis=0)) ** 2, axis=0, weights=weights)
        runs.append([weights.sum(), *spreads])
    expected = np.array([len(accepted) / size, *squares.mean(axis=0)])
    variances = np.array([expected[0] ** 2, *squares.var(axis=0)]) / len(accepted)
    errors = np.sqrt(variances + np.var(runs, axis=0) / len(runs))
    assert (abs(np.mean(runs, axis=0) - expected) < 3 * errors).all()
