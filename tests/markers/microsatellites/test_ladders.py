"""Repeat units, alleles off the ladder, and raw sizes."""

from dataclasses import replace

import msprime
import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.reading.off_ladder import TREATMENTS, treat_off_ladder
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.reading.repeat_units import judge_units
from forebear.markers.microsatellites.statistics.formulas import comparable_statistics
from forebear.markers.microsatellites.statistics.summary import summarise
from forebear.methods.bottleneck.sample import loci_of

TWO_LADDERS = "A,B\n100/102,200/202\n102/104,202/204\n100/104,200/200\n103/105,204/206\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "a.csv").write_text(text)
        return read_genotypes(tmp_path / "a.csv", ReadOptions(**options))

    return read


def simulate(rng, loci, theta, indels, genes=80):
    """Repeats by single steps on msprime's trees, and which genes have an indel in the flank."""
    repeats, inserted = np.zeros((2, loci, genes))
    seed = rng.integers(1, 2**31)
    trees = msprime.sim_ancestry(genes, ploidy=1, num_replicates=loci, random_seed=seed)
    for locus, sequence in enumerate(trees):
        tree = sequence.first()
        nodes = list(tree.nodes())
        lengths = np.array([tree.branch_length(node) for node in nodes])
        mutations = rng.poisson(lengths * theta / 2)
        for node, step in zip(nodes, 2 * rng.binomial(mutations, 0.5) - mutations, strict=True):
            if step:
                repeats[locus, list(tree.samples(node))] += step
        if rng.random() < indels:
            inserted[locus, list(tree.samples(rng.choice(nodes, p=lengths / lengths.sum())))] = 1
    return repeats.reshape(loci, -1, 2), inserted.reshape(loci, -1, 2)


@pytest.mark.parametrize("units", [[2] * 10, [4] * 10, [2, 3, 4, 2, 4] * 2, [1] * 10])
def test_units_are_found_in_spite_of_indels(units):
    rng, right = np.random.default_rng(1), []
    for theta in (3, 10, 30) * 2:
        repeats, inserted = simulate(rng, 10, theta, indels=0.3 * (units[0] > 1))
        judged = judge_units(200 + repeats * np.array(units)[:, None, None] + inserted)
        right += [found == unit for found, unit in zip(judged.units, units, strict=True)]
    assert np.mean(right) >= 0.95


def test_two_alleles_take_the_unit_of_their_panel_and_the_doubt_is_told(read):
    rows = [
        f"{100 + 2 * (n % 5)}/104,{200 + 2 * (n % 4)}/202,160/{160 + 4 * (n % 2)}"
        for n in range(20)
    ]
    data = read("\n".join(["A,B,C", *rows]))
    assert data.motifs.tolist() == [2, 2, 2]
    assert data.unit_sureness["C"] < 0.9 < data.unit_sureness["A"]
    assert any("in doubt at C" in str(each) and "--motif" in str(each) for each in data.warnings)
    assert not read("\n".join(["A,B,C", *rows]), motif={"C": 2}).warnings


@pytest.mark.parametrize(
    ("treatment", "last", "said"),
    [
        ("keep", [103, 105], "allele of its own"),
        ("snap", [102, 104], "nearest rung"),
        ("missing", [0, 0], "untyped"),
        ("drop", [204, 206], "left out"),
    ],
)
def test_each_treatment_says_what_it_did(read, treatment, last, said):
    data = read(TWO_LADDERS, motif=2, off_ladder=treatment)
    assert np.nan_to_num(data.alleles[0, -1]).tolist() == last
    (warning,) = data.warnings
    assert "A (103, 105), 12.5% of genes" in str(warning)
    assert said in str(warning)


def test_m_is_held_to_1_in_the_bottleneck_tests(read):
    locus = loci_of(frequencies(read(TWO_LADDERS, motif=2)), 0)[0]
    assert (locus.m_ratio, len(locus.counts)) == (1, 5)


@pytest.mark.verify
def test_what_each_treatment_does_to_the_statistics():
    """The table in docs/genotypes.md is what this prints."""
    names, scores = ["alleles", "gene_diversity", "size_variance", "m_ratio"], {}

    def of(sizes, treatment="keep"):
        data = replace(Genotypes.from_repeats(sizes, [0, 40], ["all"]), motifs=np.full(10, 2.0))
        return comparable_statistics(names, summarise(treat_off_ladder(data, treatment)))

    for longest in (1, 50):
        rng, truths, errors = np.random.default_rng(1), [], {each: [] for each in TREATMENTS}
        for _ in range(400):
            repeats, carriers = simulate(rng, 10, theta=10, indels=0.3)
            lengths = np.minimum(rng.zipf(1.7, (10, 1, 1)), longest) * rng.choice(
                [-1, 1], (10, 1, 1)
            )
            truths.append(of(2 * repeats))
            for treatment, own in errors.items():
                own.append(of(2 * repeats + carriers * lengths, treatment) - truths[-1])
        for treatment, own in errors.items():
            scores[longest, treatment] = np.mean(own, 0) / np.std(truths, 0)
            print(
                longest,
                treatment,
                scores[longest, treatment].round(2),
                (np.std(own, 0) / np.std(truths, 0) / 20).round(2),
            )
    assert np.abs(scores[1, "snap"]).max() < 0.1
    assert scores[1, "keep"][0] > 0.5
    assert scores[50, "snap"][3] < scores[50, "keep"][3] < 0


@pytest.mark.parametrize(("unit", "spacing"), [(2, 1.93), (2, 2.05), (3, 2.96), (4, 4.1)])
def test_raw_sizes_are_refused_and_then_binned(read, unit, spacing):
    rng = np.random.default_rng(unit)
    rungs = rng.binomial(24, 0.5, (60, 2))
    sizes = 150.4 + spacing * rungs + rng.normal(0, 0.15, rungs.shape)
    text = "id,A,A\n" + "".join(f"i{n},{a:.2f},{b:.2f}\n" for n, (a, b) in enumerate(sizes))
    with pytest.raises(ForebearError, match=r"unbinned.*--bin"):
        read(text)
    data = read(text, bin=True)
    assert data.motifs.tolist() == [unit]
    assert data.repeats()[0] - data.repeats().min() == approx(rungs - rungs.min())
