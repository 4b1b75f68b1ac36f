"""The test of single steps, on simulated and on real loci."""

import pytest
from support.mcmc import data_at, prior_draws, setup_of
from support.replay import run_here
from support.studies import COALESCENT, ROOT, write_study

from forebear.methods.mcmc.step_check import long_step_warnings

DECLINE = {"N_now": 300, "N_then": 2500, "T": 1000, "p": 0.7}


def test_long_steps_are_told_from_a_decline():
    single = setup_of("exponential", 15, 10)
    assert not long_step_warnings(single, data_at(single, DECLINE), 1)
    growth = DECLINE | {"N_now": 5000, "N_then": 2000}
    (warning,) = long_step_warnings(single, data_at(setup_of("long steps", 15, 10), growth), 1)
    assert "the data reject single steps" in str(warning)


@pytest.mark.verify
def test_true_single_steps_are_seldom_rejected():
    setup, sets = setup_of("exponential", 12, 8), 60
    truths = prior_draws(setup, sets)
    data = [data_at(setup, {k: v[n] for k, v in truths.items()}, n) for n in range(sets)]
    rejected = sum(bool(long_step_warnings(setup, loci, n)) for n, loci in enumerate(data))
    print(f"{rejected} of {sets}")
    assert rejected <= 0.05 * sets


def test_the_corvina_reject_single_steps_beside_each_estimate(tmp_path):
    path = ROOT.parent / "shared/data/bottleneck/corvina.gen.txt"
    if not path.exists():
        pytest.skip("needs the corvina genotypes")
    chains = {"method": "mcmc", "chains": 2, "iterations": 20, "warm_up": 20, "thin": 1}
    study = COALESCENT | {
        "data": {"file": str(path), "subsample": 25},
        "priors": {"N": {"distribution": "log-uniform", "low": 100, "high": 1e5}},
        "analyses": {"mcmc": chains | {"nested": {"small": {"N": 20_000}}}},
    }
    results = run_here(write_study(tmp_path, base=study), tmp_path / "out")
    assert results.estimates.warnings.str.contains("the data reject single steps").all()
    assert (
        "chains have not converged" in (tmp_path / "out/study/tables/mcmc.nested.tsv").read_text()
    )
