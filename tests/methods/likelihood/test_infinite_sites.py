"""The likelihood of a gene tree: against exact solutions, and how often the simulator gives it."""

import json
import math
from collections import Counter
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from support import mcmc
from support.stats import SIGMAS
from support.studies import ROOT, pattern

from forebear.cli.main import app
from forebear.errors import ForebearError
from forebear.markers.sequences.gene_tree import gene_tree
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.likelihood.estimate import estimate
from forebear.methods.likelihood.figures.gene_tree import draw_trees
from forebear.models.simulator import simulator
from forebear.plotting.settings import Figures
from forebear.plotting.style import use_style

WARD = ROOT.parent / "shared/data/genetree/ward1991_gt1994.dat"


def fasta(folder, sample):
    """Each sequence is written as its derived sites, and / divides the populations."""
    rows = [">root\nAAAAA"]
    for population, own in zip("ab", sample.split("/"), strict=False):
        for n, sites in enumerate(own.split()):
            rows.append(f">{population}{n}\n" + "".join("AG"[k in sites] for k in "12345"))
    (folder / "sample.fasta").write_text("\n".join(rows))
    return folder / "sample.fasta"


def likelihood(capsys, path, options):
    app(
        ["likelihood", str(path), "--mutation=infinite-sites", "--json", *options.split()],
        standalone_mode=False,
    )
    return json.loads(capsys.readouterr().out)


def assert_near(found, probability):
    error = SIGMAS * found["standard_error"] + 1e-9
    assert found["log_likelihood"] == pytest.approx(math.log(probability), abs=error)
    assert found["standard_error"] < 0.02


TWO = "--theta 1 --populations-from-names prefix --relative-sizes 1,0.5 --migration"


@pytest.mark.parametrize(
    ("sample", "options", "probability"),
    [
        ("1 1 12 3 -", "--theta 1.5", 0.004449573342),
        ("12 12 3 4", "--theta 2", 0.002576131687),
        ("1 1 12 3 -", "--theta 1.5 --growth 0", 0.004449573342),
        ("1 1 - / - 2", f"{TWO} 2,0.5", 0.007264824127),
        ("1 1 - / - 2", f"{TWO} 0.5,2", 0.006362560512),
    ],
)
def test_small_samples_have_their_exact_probability(tmp_path, capsys, sample, options, probability):
    options += f" --ancestral root --histories 5000 --out {tmp_path}/out"
    assert_near(likelihood(capsys, fasta(tmp_path, sample), options), probability)


@pytest.mark.skipif(not WARD.exists(), reason="real files are not part of the project")
def test_wards_sample_has_its_exact_likelihood_peak_and_age(capsys):
    for theta, probability in (
        (3, 2.7690903750e-20),
        (7, 4.2585264589e-20),
        (4.8, 8.9911586722e-20),
    ):
        assert_near(
            found := likelihood(capsys, WARD, f"--theta {theta} --histories 15000"), probability
        )
    root = found["ages"][0]
    assert root["age"] == pytest.approx(1.1148, abs=SIGMAS * root["mc_error"])
    theta = likelihood(capsys, WARD, "--histories 3000")["parameters"]["theta"]
    assert theta["estimate"] == pytest.approx(4.87, abs=SIGMAS * theta["mc_error"] + 0.005)


def test_the_sites_that_break_the_model_are_named_and_can_be_left_out(tmp_path, capsys):
    path, usual = fasta(tmp_path, "1 12 23 3 4 -"), "--ancestral root --theta 1 --histories 100"
    with pytest.raises(
        ForebearError, match=pattern("sites 1, 2, 3 of sample … to remove are 2, as")
    ):
        likelihood(capsys, path, usual)
    named, chosen = (
        likelihood(capsys, path, f"{usual} --exclude-sites {x}") for x in ("2", "incompatible")
    )
    assert named["log_likelihood"] == chosen["log_likelihood"]
    assert any("sample:2" in each for each in chosen["warnings"])


def test_few_effective_histories_get_a_warning(tmp_path, capsys):
    path, usual = fasta(tmp_path, "1 1 - / - 2"), f"{TWO} 2,0.5 --ancestral root --histories"
    few, many = (likelihood(capsys, path, f"{usual} {count}") for count in (100, 5000))
    assert few["effective_size"] > 10
    assert "every Monte Carlo error too small; raise histories" in few["warnings"][0]
    assert not many["warnings"]


def test_the_labels_of_mutations_of_nearly_one_age_do_not_overlap():
    age = {"mean": 10.0, "sd": 1.0, "mc_error": 0.1}
    tree = {"locus": "a", "is_rooted": True, "parents": [-1, 0], "sites": [[], [1, 2, 3]]}
    tree |= {"copies": [[1], [1]], "root": age, "heights": [[], [0.01, 0.02, 0.03]]}
    use_style(Figures())
    figure = draw_trees([tree], ["all"], Figures())
    figure.draw_without_rendering()
    boxes = [each.get_window_extent().shrunk(1, 0.8) for each in figure.axes[0].texts]
    assert [each.count_overlaps(boxes) for each in boxes] == [1, 1, 1]


def form(locus, is_rooted):
    """The same for samples that differ only in the order of their genes and sites."""
    derived = (locus.bases != locus.ancestral)[:, locus.variable_sites()]
    orders = (np.concatenate(each) for each in product(*map(permutations, locus.members())))
    shuffled = (derived[order] ^ (not is_rooted and derived[order[0]]) for order in orders)
    return min(tuple(sorted(map(tuple, each.T.tolist()))) for each in shuffled)


def long(*case):
    return pytest.param(*case, 60_000, marks=pytest.mark.verify)


@pytest.mark.parametrize(
    ("name", "samples", "count"),
    [
        ("exponential", 4, 3000),
        ("split", 2, 3000),
        long("exponential", 4),
        long("linear", 4),
        long("matrix", 2),
        long("split", 2),
        long("branched", 1),
        long("admixed", 1),
    ],
)
def test_a_samples_likelihood_is_how_often_it_is_simulated(name, samples, count):
    setup = mcmc.setup_of(name, samples, 1)
    changes = {
        "ploidy": 1,
        "summaries": None,
        "mutation": {"model": "infinite-sites", "rate": 2e-4},
    }
    model = Coalescent(**setup.model.model_dump(exclude_unset=True) | changes)
    usual = {
        "N_now": 9000,
        "N_then": 700,
        "N_a": 2000,
        "T": 900,
        "m_ab": 8e-4,
        "m_ba": 1e-4,
        "r": 0.3,
        "s": 0.4,
    }
    values = {key: usual[key] for key in setup.priors}
    arrays = {key: np.full(count, value, dtype=float) for key, value in values.items()}
    loci = [each[0] for each in simulator(model).data_sets(arrays, 1, np.arange(count))]
    for is_rooted in (True, False):
        forms = [form(each, is_rooted) for each in loci]
        for shape, seen in Counter(forms).most_common(12):
            locus = loci[forms.index(shape)]
            tree = gene_tree(locus if is_rooted else replace(locus, ancestral=None))
            found = estimate(model, values, [tree], "auto", count, 1)
            error = math.hypot(found.standard_error, seen**-0.5)
            assert found.log_likelihood == pytest.approx(
                math.log(seen / count), abs=SIGMAS * error
            ), shape
