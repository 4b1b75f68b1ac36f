import demes
import newick
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.coalescent import constant, deme, model, sample, simulate
from support.studies import COALESCENT, write_study

from forebear.files.tsv import read_tsv, write_tsv
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.methods.experiments import trees
from forebear.methods.experiments.jobs import TreesSpec
from forebear.methods.experiments.newick import newick_lines
from forebear.methods.experiments.settings import Trees
from forebear.models.ancestry.demography.validity import demes_graph
from forebear.scenarios.setup import Setup
from forebear.study.load import load_study

PLAIN = """
description: two demes
doi: [10.0/none]
time_units: years
generation_time: 25
defaults:
  epoch: {start_size: 1e3}
  migration: {rate: 1e-4}
demes:
  - name: old
    start_time: .inf
    epochs: [{end_time: 5000}]
  - {name: A, ancestors: [old]}
  - name: B
    ancestors: [old]
    defaults:
      epoch: {end_size: 300}
    epochs: [{end_time: 100}, {start_size: 50, size_function: linear}]
migrations: [{demes: [A, B]}]
"""


def load(folder, demography, **changes):
    base = COALESCENT | {"model": COALESCENT["model"] | {"demography": demography}}
    return load_study(write_study(folder, changes, base))


@pytest.mark.parametrize("form", ["as written", "resolved", "json"])
def test_a_plain_demes_file_loads_as_it_is(tmp_path, form):
    graph = demes.loads(PLAIN)
    text = demes.dumps(graph, format="json" if form == "json" else "yaml", simplified=False)
    (tmp_path / "g.yaml").write_text(PLAIN if form == "as written" else text)
    study = load(
        tmp_path, "g.yaml", model={"samples": {"deme": "A"}, "mutation": {"rate": "1 / N"}}
    )
    ours = study.setups["main"].model.graph
    demes_graph(ours, {}).assert_close(graph)
    for mine, theirs in zip(ours.resolved(), graph.demes, strict=True):
        assert (mine.start_time or np.inf) == theirs.start_time
        for a, b in zip(mine.epochs, theirs.epochs, strict=True):
            assert (a.start_size, a.end_size, a.end_time) == (b.start_size, b.end_size, b.end_time)


def split(time="N", **more):
    return {
        "demes": [deme("a", (100,)), deme("b", (100,), ancestors=["a"], start_time=time)],
        **more,
    }


def two_flows(recent_start, old_end, rate=0.1):
    flow = {"source": "a", "dest": "b", "rate": rate}
    return [flow | {"start_time": recent_start}, flow | {"end_time": old_end}]


def test_one_migration_may_start_as_another_ends(tmp_path):
    history = split(5000, migrations=two_flows("N", "N"))
    study = load(tmp_path, history, model={"samples": {"deme": "b"}})
    assert len(study.setups["main"].model.graph.migrations) == 2


def matrix(**migration):
    return {"preset": "matrix", "sizes": dict.fromkeys("abc", "N"), "migration": migration}


def test_one_way_migration_lets_lineages_meet():
    spec = model({"preset": "matrix", "sizes": {"a": 5, "b": 5}, "migration": {"a": {"b": 1e-9}}})
    assert sample(spec, 50, "times")[:, -1].mean() > 1e8


@pytest.mark.parametrize(
    "demography", [constant(1e13), split(1e13), {"demes": [deme("a", (1e13, 5), (9,))]}]
)
def test_an_extreme_draw_is_given_up_rather_than_left_to_hang(demography):
    assert np.isinf(simulate(model(demography), 3)).all()


def test_a_draw_does_not_depend_on_its_neighbours():
    simulator = MicrosatelliteSimulator(model(split("T"), loci=3))
    times = np.linspace(1, 300, 50)
    whole = simulator.simulate({"T": times}, 1, np.arange(50))
    np.testing.assert_array_equal(
        whole[31:33], simulator.simulate({"T": times[31:33]}, 1, np.arange(31, 33))
    )


SIZES = st.floats(0.3, 3000)


@settings(max_examples=60)
@given(
    SIZES, SIZES, SIZES, st.floats(0.01, 500), st.floats(0, 1), st.floats(0, 1), st.integers(1, 40)
)
def test_any_history_gives_a_proper_tree(old, first, last, time, part, rate, individuals):
    child = deme("b", {"start_size": first, "end_size": last}, ancestors=["a"], start_time=time)
    history = {
        "demes": [deme("a", (old,)), child],
        "migrations": [{"demes": ["a", "b"], "rate": rate}],
    }
    samples = [
        {"individuals": individuals},
        {"individuals": 1, "deme": "a", "time": part * time, "name": "x"},
    ]
    spec = model(history, samples=samples)
    for parents, times in zip(sample(spec, 5, "parents"), sample(spec, 5, "times"), strict=True):
        assert (np.bincount(parents[:-1])[spec.genes :] == 2).all()
        assert (times[parents[:-1]] >= times[:-1]).all()


def test_newick_keeps_multiple_mergers_and_names(tmp_path):
    samples = [{"individuals": 2, "name": name} for name in ("it's", "(b)")]
    setups = {"main": Setup(model=model(constant(1), samples=samples))}
    write_tsv(
        tmp_path / "t",
        trees.tabulate(TreesSpec(analysis=Trees(method="trees", trees=5), setups=setups, seed=1)),
    )
    parsed = [newick.loads(line)[0] for line in newick_lines(read_tsv(tmp_path / "t"))]
    assert len(parsed) == 5
    for tree in parsed:
        assert {leaf.unquoted_name[:4] for leaf in tree.get_leaves()} == {"it's", "(b)_"}
        assert len(tree.get_leaves()) == 8
        assert max(len(node.descendants) for node in tree.walk()) > 2
        assert all(node.length >= 1 for node in tree.walk() if node.ancestor)
