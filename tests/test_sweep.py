import numpy as np
import pytest
from scipy import stats
from support.stats import SIGMAS
from support.studies import COALESCENT, YLINKED, write_study

import forebear
from forebear.errors import ForebearError
from forebear.study.load import load_study
from forebear.workflow.plan import Plan

STAND_IN = {"statistics": None, "stand_in": {"parameters": {"N": 700}, "seed": 9}}


def plan(folder, base, over, **changes):
    sweep = {"over": over} | changes.pop("sweep", {})
    return Plan(load_study(write_study(folder, {"sweep": sweep, **changes}, base)))


def shards(planned):
    return {path for table in planned.shards.values() for path in table.paths}


def test_points_share_every_simulation_that_they_can(tmp_path):
    over = {
        "analyses.near.quantile": [0.001, 0.002],
        "analyses.near.distance": ["hellinger", "standardized"],
    }
    assert len(shards(plan(tmp_path, YLINKED, over))) == 1
    assert len(shards(plan(tmp_path, YLINKED, {"simulations": [60_000, 120_000]}))) == 2
    assert len(shards(plan(tmp_path, YLINKED, {}, sweep={"replicates": 3}))) == 3
    over = {
        "data.stand_in.parameters.N": [300, 900],
        "model.loci": [4, 8],
        "model.samples.individuals": [10],
    }
    assert len(plan(tmp_path, COALESCENT, over, data=STAND_IN, sweep={"replicates": 5}).shards) == 2


@pytest.mark.parametrize(
    ("over", "message"),
    [
        ({"analyses.nera.quantile": [0.1, 0.2]}, "the study has no nera; did you mean 'near'"),
        ({"analyses.near.quantil": [0.1, 0.2]}, "did you mean 'quantile'"),
        ({"analyses.near.quantile": [0.1, 2]}, r"in the sweep, at analyses.near.quantile = 2"),
        ({"model.last_generation": [5, 6]}, "gives the same analysis"),
        ({"seed": list(range(50)), "priors.beta": list(range(50))}, "2,500 runs"),
    ],
)
def test_bad_sweeps(tmp_path, over, message):
    with pytest.raises(ForebearError, match=message):
        plan(tmp_path, YLINKED, over)


def test_a_sweep_ends_in_one_tidy_table(tmp_path):
    base = {
        "seed": 1,
        "model": {"kind": "binomial", "trials": 50},
        "data": {"stand_in": {"parameters": {"p": 0.2}, "seed": 1}},
        "priors": {"p": {"distribution": "uniform", "low": 0, "high": 1}},
        "simulations": {"count": 60_000, "keep": "all"},
        "analyses": {
            "near": {"method": "abc", "distance": "euclidean", "tolerance": 0},
            "exact": {"method": "exact"},
        },
        "sweep": {
            "over": {"analyses.near.tolerance": [0, 0.8]},
            "replicates": 2,
            "reference": "exact",
        },
    }
    results = forebear.run(write_study(tmp_path, base=base), out=tmp_path)
    table = results.table("sweep")
    assert table[["analyses.near.tolerance", "replicate"]].to_numpy().tolist() == [
        [0, 1],
        [0, 2],
        [0.8, 1],
        [0.8, 2],
    ]
    assert set(table["data"]) == {"simulated stand-in"}
    assert (abs(table["reference_error"]) < SIGMAS * table["mc_error"]).tolist() == [
        True,
        True,
        False,
        False,
    ]
    scores = results.table("sweep-scores")
    assert scores["mse"][0] == pytest.approx(np.mean((table["estimate"][:2] - 0.2) ** 2))
    assert scores["reference_distance"][1] > 5 * scores["reference_distance"][0]
    draws = results.posterior("near")
    successes = draws["successes"][0]
    assert stats.kstest(draws["p"], stats.beta(successes + 1, 51 - successes).cdf).pvalue > 1e-4
    assert len(list(results.folder.rglob("shards/*"))) == 1
