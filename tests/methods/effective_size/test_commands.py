"""`forebear ne`, and `method: ne` in a study."""

import json

import numpy as np
import pytest
from support import replay
from support import wright_fisher as wf

import forebear
from forebear.cli.main import app


@pytest.fixture
def file(tmp_path):
    rng = np.random.default_rng(1)
    first = wf.bred(rng, wf.founders(rng, 40, 8), 5)
    later = wf.founders(np.random.default_rng(1), 40, 8)  # their founders, who have no pedigree
    return wf.write_table(tmp_path / "data.csv", wf.as_data([later, first], names=["=a", "1.10"]))


def test_json_has_null_for_infinity(file, capsys, tmp_path):
    app(["ne", str(file), "--json", "--out", str(tmp_path / "out")], standalone_mode=False)
    unrelated, bred = json.loads(capsys.readouterr().out)["estimates"]
    assert (unrelated["population"], unrelated["method"], unrelated["upper"]) == ("=a", "ld", None)
    assert bred["lower"] < bred["estimate"] < bred["upper"]
    assert bred["r2"] > unrelated["r2"]
    assert "'=a\tld" in (tmp_path / "out/estimates.tsv").read_text()


def test_a_study_sweeps_them_and_sets_them_beside_the_coalescent(file, tmp_path):
    study = {
        "seed": 1,
        "data": "data.csv",
        "model": {
            "kind": "coalescent",
            "demography": {"preset": "constant", "size": "N"},
            "samples": [
                {"name": "=a", "time": 5, "individuals": 9},
                {"name": "1.10", "individuals": 9},
            ],
            "mutation": {"model": "smm", "rate": 0.01},
        },
        "priors": {"N": {"distribution": "log-uniform", "low": 10, "high": 1000}},
        "simulations": 200,
        "analyses": {
            "ld": {"method": "ne"},
            "drift": {"method": "ne", "generations": [0, 5]},
            "near": {"method": "abc", "distance": "euclidean", "quantile": 0.2},
        },
        "sweep": {"over": {"analyses.ld.min_frequency": [0.01, 0.1]}, "analyses": ["ld"]},
        "figures": {"dpi": 30},
    }
    (path := tmp_path / "study.yaml").write_text(json.dumps(study))
    replay.plan(path, tmp_path / "out")
    replay.replay(tmp_path / "out")
    results = forebear.Results(tmp_path / "out/study")
    sizes = results.table("effective-sizes").set_index("parameter")
    assert list(sizes["analysis"]) == ["near", "ld", "ld", *["drift"] * 4]
    assert "common ancestors to the latest sample" in sizes["refers_to"]["N"]
    assert sizes["estimate"]["N"] == results.estimates["median"][0]
    assert sizes["note"]["N"] == "needs a longer run"  # it has 40 draws
    assert sizes["upper"]["Ne (ld, =a)"] == np.inf
    direct = [forebear.ne(file, min_frequency=x)["estimates"]["lower"] for x in (0.01, 0.1)]
    assert list(results.table("sweep")["lower"]) == pytest.approx(np.ravel(direct))
