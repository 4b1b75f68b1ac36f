import numpy as np
import pytest
from support.coalescent import constant, model
from support.studies import ROOT

from forebear.models.ancestry.demography.graph import Graph
from forebear.models.ancestry.demography.sizes import sizes_at
from forebear.models.ancestry.demography.validity import demes_graph
from forebear.study.load import load_study
from forebear.study.meanings import of_scenario

GRAPH = {
    "demes": [
        {"name": "a", "epochs": [{"start_size": "N", "end_time": "3 * T"}, {"end_size": 50}]},
        {
            "name": "b",
            "ancestors": ["a"],
            "start_time": "2 * T",
            "epochs": [
                {"start_size": 10, "end_time": "T"},
                {"start_size": 20, "end_size": "N", "size_function": "linear"},
            ],
        },
    ]
}


def test_sizes_through_time_are_those_of_the_demes_library():
    graph, rng = Graph(**GRAPH), np.random.default_rng(1)
    values, times = (
        {"N": rng.uniform(100, 900, 5), "T": rng.uniform(5, 50, 5)},
        np.geomspace(1, 300, 40),
    )
    found = sizes_at({deme.name: deme for deme in graph.resolved()}, "b", values, times)
    for draw in range(5):
        theirs = demes_graph(graph, {name: each[draw] for name, each in values.items()})
        expected = [theirs["b"].size_at(time) or theirs["a"].size_at(time) for time in times]
        assert found[:, draw] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("example", "name", "label", "unit"),
    [
        ("decline", "N_now", "present effective size", "individuals"),
        ("decline", "N_then", "ancestral effective size", "individuals"),
        ("decline", "log10_ratio", "log10 of present over ancestral size", ""),
        ("divergence", "log10_ratio", "log10(N_2 / N_1)", ""),
        ("divergence", "T", "time since the split", "generations"),
        ("migration", "m_12", "migration rate from second into first", "share a generation"),
        ("ylinked", "alpha", "probability of a female", ""),
    ],
)
def test_a_parameters_label_follows_from_its_place_in_the_model(example, name, label, unit):
    found = of_scenario(load_study(ROOT / f"config/examples/{example}.yaml"), "main")[name]
    assert (found.label, found.unit) == (label, unit)
    assert found.is_change_of_size == label.startswith("log10 of")


@pytest.mark.parametrize(("ploidy", "unit"), [(1, "gene copies"), (2, "individuals")])
def test_an_axis_gives_a_size_in_the_unit_that_it_counts(ploidy, unit):
    assert model(constant("N"), ploidy=ploidy).parameters()["N"].label == f"N ({unit})"
