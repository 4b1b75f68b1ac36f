"""Maxima and profile intervals."""

import json
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats
from support.coalescent import sample
from support.likelihood import COPIES, ONE, loci_of, scaled, two
from support.replay import run_here
from support.stats import ALPHA, SIGMAS, assert_mean
from support.studies import COALESCENT, ROOT, forebear, succeeds, write_study

from forebear.data.stored import FrequenciesFile
from forebear.errors import ForebearError
from forebear.files.tsv import read_tsv
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.fit import fit_in_process, summarise
from forebear.methods.likelihood.maximising import surface
from forebear.methods.likelihood.maximising.design import next_positions, surface_of
from forebear.methods.likelihood.maximising.search import DROP
from forebear.methods.likelihood.maximising.space import ParameterSpace
from forebear.methods.likelihood.scaled import scaled_setup
from forebear.methods.likelihood.settings import MaximumLikelihood
from forebear.methods.moments.estimate import migration_from_moments
from forebear.study.load import load_study

CORVINA = ROOT.parent / "shared/data/bottleneck/corvina.gen.txt"


def problem(spec, genotypes, seed=1, given=None, **settings):
    mutation = spec.mutation
    setup = scaled_setup(
        len(spec.populations),
        "island",
        mutation.model,
        getattr(mutation, "alleles", 0),
        given or {},
        None,
    )
    return Likelihood(
        ParameterSpace(setup),
        MaximumLikelihood(method="likelihood", **settings),
        loci_of(spec, genotypes),
        seed,
    )


def many_loci(spec, loci):
    return type(spec).model_validate(spec.model_dump() | {"loci": loci})


def test_the_fit_under_kam_is_that_of_the_closed_form():
    spec = many_loci(scaled(ONE, 3, (40,), model="kam", alleles=8), 10)
    (genotypes,) = sample(spec, 1)
    counts = [np.bincount(row, minlength=8) for row in genotypes]

    def height(theta):
        return stats.dirichlet_multinomial.logpmf(counts, [theta / 7] * 8, 40).sum()

    top = optimize.minimize_scalar(lambda x: -height(x), bounds=(0.1, 50)).x
    ends = [
        optimize.brentq(lambda x: height(x) - height(top) + DROP, top, far) for far in (0.1, 50)
    ]
    fit = fit_in_process(problem(spec, genotypes, histories=16))
    found = fit["parameters"]["theta"]
    assert [found[key] for key in ("estimate", "lower", "upper")] == pytest.approx(
        [top, *ends], rel=0.01
    )
    assert fit["log_likelihood"] == pytest.approx(height(top), abs=0.01)


def fit_of_a_bowl(centre, spread, constraints=()):
    """Over theta and gamma, with a noisy normal density on the unit square as the likelihood."""
    spec = scaled(two(1, 1), 1, (2, 2))
    task = problem(spec, sample(spec, 1)[0], histories=16)
    setup = task.space.setup.model_copy(update={"constraints": list(constraints)})
    task = replace(task, space=ParameterSpace(setup))
    rng = np.random.default_rng(0)
    evaluations = []
    for round_ in range(1, 5):
        positions = next_positions(task.space, task.analysis, evaluations, round_, 1)
        for number, position in enumerate(positions):
            height = stats.multivariate_normal.logpdf(position, centre, spread) + rng.normal(0, 0.1)
            noise = {
                "log_likelihood": height,
                "standard_error": 0.1,
                "effective_size": 0,
                "histories": 0,
                "stopped": 0,
            }
            evaluations.append({"round": round_, "number": number, "position": position, **noise})
    return task, summarise(task, evaluations, figures=False)


def test_profiles_of_a_known_tilted_bowl_with_noise():
    centre = np.array([0.4, 0.6])
    spread = np.array([[1, -0.8], [-0.8, 1]]) * np.outer([0.02, 0.05], [0.02, 0.05])
    task, fit = fit_of_a_bowl(centre, spread)
    for axis, (name, sd) in enumerate(zip(task.space.names, (0.02, 0.05), strict=True)):
        expected = np.log(task.space.along(axis, centre[axis] + np.array([0, -1.96, 1.96]) * sd))
        found = np.log([fit["parameters"][name][key] for key in ("estimate", "lower", "upper")])
        assert found == pytest.approx(expected, abs=0.05 * (expected[2] - expected[1]))
    assert "off a direct estimate" in str(fit["warnings"][-1])  # the bowl is no locus's likelihood


def test_an_estimate_at_a_bound_says_so():
    spec = scaled(ONE, 1, (20,))
    fit = fit_in_process(problem(spec, np.zeros((5, 20), dtype=int), histories=16))
    assert list(map(str, fit["parameters"]["theta"]["warnings"])) == [
        "the estimate is at the lower bound of its range (0.01)"
    ]


@pytest.mark.parametrize(
    ("constraint", "sides"),
    [
        ("theta < 2.5", {"theta": ["upper"], "gamma": []}),
        ("gamma < theta", {"theta": ["lower"], "gamma": ["upper"]}),
        ("theta < 20", {"theta": [], "gamma": []}),
    ],
)
def test_an_interval_cut_off_by_a_constraint_says_so(constraint, sides):
    # Unconstrained, theta is 1.7 (0.6 to 4.8) and gamma is 1 (0.4 to 2.5).
    _, fit = fit_of_a_bowl([0.5, 0.5], 0.05**2 * np.eye(2), [constraint])
    for name, found in fit["parameters"].items():
        assert list(map(str, found["warnings"])) == [
            f"the interval is cut off by a constraint at its {side} end ({found[side]:.4g})"
            for side in sides[name]
        ]


def covers(name, truth, spec, genotypes, seed):
    fit = fit_in_process(
        problem(spec, genotypes, seed, histories=200, points=None if name == "theta" else 16),
        1,
        figures=False,
    )
    return fit["parameters"][name]["lower"] <= truth <= fit["parameters"][name]["upper"]


@pytest.mark.verify
@pytest.mark.parametrize(
    ("name", "spec", "count"),
    [
        ("theta", many_loci(scaled(ONE, 2, (30,)), 10), 300),
        ("gamma", many_loci(scaled(two(2, 2), 2, (20, 20)), 10), 150),
    ],
    ids=["theta", "gamma"],
)
def test_profile_intervals_cover_95_percent(name, spec, count):
    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(covers, name, 2, spec, genotypes, seed)
            for seed, genotypes in enumerate(sample(spec, count))
        ]
    covered = sum(job.result() for job in jobs)
    print(f"{name}: {covered} of {count} covered")
    assert stats.binomtest(covered, count, 0.95).pvalue > 100 * ALPHA


@pytest.mark.verify
def test_moments_find_gamma_on_two_islands():
    spec = many_loci(scaled(two(2, 2), 0.02, (20, 20)), 4000)
    found = [
        migration_from_moments(frequencies(each), 1)["parameters"]["gamma_rst"]
        for each in MicrosatelliteSimulator(spec).data_sets({}, 1, np.arange(8))
    ]
    assert_mean([each["estimate"] for each in found], 2)


def test_the_command_evaluates_what_is_given(tmp_path):
    (tmp_path / "g").write_text("t\nL\nPop\na, 010\na, 011\nPop\nb, 011\nb, 013\n")
    words = ("likelihood", tmp_path / "g", "--mutation", "smm", "--theta", 2, "--migration")
    result = json.loads(succeeds(*words, "4,1", "--json").stdout)
    assert (
        abs(result["log_likelihood"] - np.log(0.006738)) < SIGMAS * result["standard_error"] < 0.02
    )
    assert result["parameters"]["gamma_21"] == {"estimate": 1, "lower": None, "upper": None}
    for rates, message in (
        ("4", "give gamma_12,gamma_21"),
        ("0,0", "never meet"),
        ("a,b", "as in 4,1"),
    ):
        done = forebear(*words, rates)
        assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (
            2,
            True,
            False,
        )


@pytest.mark.skipif(not CORVINA.exists(), reason="the real data files are absent")
@pytest.mark.verify
def test_corvina_against_migraine():
    done = succeeds("likelihood", CORVINA, "--mutation", "gsm", "--motif", "gcd", "--json")
    found = json.loads(done.stdout)["parameters"]
    assert found["theta"]["estimate"] == pytest.approx(5.836, rel=0.1)
    assert found["p"]["estimate"] == pytest.approx(0.765, abs=0.05)


def test_the_workflow_gives_the_fit_of_one_process_and_compares_models(tmp_path):
    mutation = {"model": "smm", "rate": f"theta / {4 * COPIES}"}
    fit = {"method": "likelihood", "rounds": 2, "histories": 50}
    changes = {
        "model": COALESCENT["model"] | {"demography": ONE, "mutation": mutation},
        "data": {"stand_in": {"parameters": {"theta": 3}, "seed": 1}},
        "priors": {"theta": {"distribution": "log-uniform", "low": 0.1, "high": 50}},
        "scenarios": {"low": {"priors": {"theta": 0.3}}},
        "analyses": {"free": fit | {"against": "low"}, "low": fit | {"scenario": "low"}},
    }
    run_here(write_study(tmp_path, base=COALESCENT | changes), tmp_path)
    folder = tmp_path / "study"
    study = load_study(tmp_path / "study.yaml")
    data = FrequenciesFile(folder / "stand-in/main.alleles.json").read()
    alone = fit_in_process(
        Likelihood.of(study.setups["main"], study.file.analyses["free"], data, study.file.seed)
    )
    assert float(read_tsv(folder / "estimates.tsv")[0]["upper"]) == pytest.approx(
        alone["parameters"]["theta"]["upper"]
    )
    free, low = read_tsv(folder / "likelihood-ratios.tsv")
    statistic = 2 * (float(free["log_likelihood"]) - float(low["log_likelihood"]))
    assert float(free["approximate_p"]) == pytest.approx(stats.chi2.sf(statistic, 1), rel=1e-5)
    assert statistic > 10


def test_a_surface_or_a_search_that_does_not_converge_says_so(monkeypatch):
    def warned(words):
        return any(
            words in str(each)
            for each in fit_of_a_bowl([0.4, 0.6], 0.05**2 * np.eye(2))[1]["warnings"]
        )

    assert not warned("did not converge")
    assert not warned("stopped short")
    with monkeypatch.context() as patch:
        hurried = partial(optimize.minimize, options={"maxiter": 1})
        patch.setattr(surface.optimize, "minimize", hurried)
        assert warned("did not converge")
    beside = np.array([0.5, 0.6])
    monkeypatch.setattr(
        "forebear.methods.likelihood.fit.maximum",
        lambda heights, *_: (beside, heights(beside[None])[0]),
    )
    assert warned("stopped short")


def test_when_every_history_is_stopped_that_is_the_error():
    point = {"round": 1, "number": 0, "log_likelihood": -np.inf, "stopped": 16}
    with pytest.raises(ForebearError, match="32 histories passed"):
        surface_of([point, point])
