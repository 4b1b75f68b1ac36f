"""`forebear check`, against enumeration, simulated null data, and Genepop's stored outputs."""

import json
import math
import re
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import optimize, stats
from support.studies import ROOT, succeeds

import forebear
from forebear.files.tsv import read_tsv
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.write import write_csv
from forebear.methods.check import permutation
from forebear.methods.check.examine import examine
from forebear.methods.check.null_alleles import null_frequency
from forebear.methods.check.samples import allelic_richness
from forebear.methods.shared.corrections import benjamini_hochberg, holm

GENEPOP = ROOT.parent / "shared/data/genepop"
needs_genepop = pytest.mark.skipif(not GENEPOP.is_dir(), reason="the real data files are absent")
KEY = (1, 2)


def random_mating(rng, loci, individuals, alleles=8):
    shares = rng.dirichlet(np.ones(alleles), loci)
    return 20.0 + np.array([rng.choice(alleles, (individuals, 2), p=each) for each in shares])


def in_halves(alleles):
    count = alleles.shape[1]
    return Genotypes.from_repeats(alleles, [0, count // 2, count], ["north", "south"])


def g(first, second):
    return stats.chi2_contingency(
        stats.contingency.crosstab(first, second).count, False, 0
    ).statistic


def test_hardy_weinberg_against_every_order_of_the_genes():
    genotypes = np.array([[0, 0], [1, 1], [0, 2], [2, 2]])

    def table(genes):
        return tuple(sorted(tuple(sorted(genes[at : at + 2])) for at in range(0, 8, 2)))

    tables = Counter(map(table, permutations(genotypes.ravel().tolist())))
    own = tables[table(genotypes.ravel().tolist())]
    exact = sum(count for count in tables.values() if count <= own) / math.factorial(8)
    found = permutation.hardy_weinberg(genotypes, KEY)
    assert found.p == approx(exact, abs=4 * found.mc_error)


def test_linkage_against_every_order():
    first, second = np.array([0, 0, 0, 1, 1, 2]), np.array([5, 5, 5, 7, 7, 5])
    orders = set(permutations(second.tolist()))
    exact = np.mean([g(first, order) >= g(first, second) - 1e-9 for order in orders])
    found = permutation.linkage(first, second, KEY)
    assert found.p == approx(exact, abs=4 * found.mc_error)


def test_differentiation_against_every_division():
    codes = np.array(
        [[[0, 0], [0, 1], [0, 0], [1, 1], [1, 2], [-1, -1], [0, 2]], [[0, 1]] * 4 + [[1, 1]] * 3]
    )

    def summed(chosen):
        sides = np.repeat(np.isin(range(7), chosen), 2)
        return sum(g(sides[genes >= 0], genes[genes >= 0]) for genes in codes.reshape(2, -1))

    exact = np.mean(
        [summed(each) >= summed((0, 1, 2)) - 1e-9 for each in combinations(range(7), 3)]
    )
    found = permutation.differentiation(codes[:, :3], codes[:, 3:], KEY)
    assert found.p == approx(exact, abs=4 * found.mc_error)


def test_richness_against_every_draw():
    genes = [0, 0, 0, 0, 1, 1, 2]
    exact = np.mean([len(set(drawn)) for drawn in combinations(genes, 4)])
    assert allelic_richness(np.array([4, 2, 1, 0]), 4) == approx(exact)


def test_the_null_frequency_maximises_the_likelihood():
    counts = {(0, 0): 30, (1, 1): 21, (0, 1): 25}

    def minus_log_likelihood(terms):
        (a, b, null), failure = np.exp([*terms[:2], 0]) / np.exp([*terms[:2], 0]).sum(), terms[2]
        typed = np.array([a * a + 2 * a * null, b * b + 2 * b * null, 2 * a * b]) * (1 - failure)
        return -np.log(typed) @ list(counts.values()) - 9 * np.log(1 - typed.sum())

    best = optimize.minimize(minus_log_likelihood, [1, 1, 0.1], bounds=[(-5, 5)] * 2 + [(0, 0.5)]).x
    genotypes = np.repeat(list(counts), list(counts.values()), axis=0)
    assert null_frequency(genotypes, 9) == approx(1 / np.exp([*best[:2], 0]).sum(), abs=1e-4)


def test_corrections():
    assert holm([0.04, None, 0.01, 0.03]) == [approx(0.06), None, approx(0.03), approx(0.06)]
    p_values = np.random.default_rng(1).random(20) ** 3
    assert benjamini_hochberg(p_values.tolist()) == approx(stats.false_discovery_control(p_values))


@pytest.mark.parametrize("data_sets", [25, pytest.param(1000, marks=pytest.mark.verify)])
def test_null_data_are_rejected_5_percent_of_the_time_or_less(data_sets):
    rng, p_values = (
        np.random.default_rng(1),
        {"samples": [], "loci": [], "linkage": [], "pairs": []},
    )
    duplicates = 0
    for seed in range(data_sets):
        alleles = random_mating(rng, 5, 50)
        alleles[rng.random(alleles.shape[:2]) < 0.03] = np.nan
        found = examine(in_halves(alleles), seed)
        duplicates += bool(found.duplicates)
        for name, own in p_values.items():
            own += [
                getattr(row, "hardy_weinberg_p", 0) or getattr(row, "p", 1)
                for row in getattr(found, name)
            ]
    rates = {name: np.mean(np.array(own) <= 0.05) for name, own in p_values.items()}
    print(rates, duplicates)
    for name, rate in rates.items():
        assert rate <= 0.05 + 3 * math.sqrt(0.05 * 0.95 / len(p_values[name])), name
    assert duplicates <= stats.binom.ppf(0.999, data_sets, 0.01)


def test_each_planted_fault_is_found_and_the_advice_cures_it(tmp_path):
    rng = np.random.default_rng(2)
    alleles = random_mating(rng, 12, 160)
    nulls = rng.random((160, 2)) < 0.25
    alleles[0] = np.where(nulls, alleles[0, :, ::-1], alleles[0])
    alleles[0, nulls.all(1)] = np.nan
    alleles[2, :120] = alleles[1, :120]
    alleles[3, 80:] += 2
    alleles[:, 9] = alleles[:, 5]
    alleles[7, 9] = 40  # mistyped
    write_csv(in_halves(alleles), path := tmp_path / "a.csv")
    found = json.loads(succeeds("check", path, "--json", "--plot", tmp_path / "ladders.png").stdout)
    assert found["loci"][0]["null_frequency"] == approx(0.25, abs=0.08)
    assert found["populations"][0]["loci"][0]["hardy_weinberg_p"] < 0.01
    assert [(e["individual"], e["other"]) for e in found["duplicates"]] == [("north_6", "north_10")]
    advice = " ".join(found["advice"])
    assert "Do not pool" in advice
    excluded = re.search(r"--exclude-loci (\S+);", advice)[1].split(",")
    assert excluded == ["locus1", "locus3"]
    assert (tmp_path / "ladders.png").stat().st_size > 10_000
    cured = forebear.check(path, exclude_loci=[*excluded, "locus4"])
    assert {"No locus needs", "No two populat"} <= {line[:14] for line in cured["advice"].advice}


@pytest.mark.parametrize(
    "text",
    ["A\n120/120\n", "pop,A,B\nx,120/122,\ny,,\n", "id,pop,A,B\na,x,12,14\nb,x,13,14\nc,y,12,15\n"],
)
def test_the_least_of_data(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text)
    tables = forebear.check(path)
    assert tables["samples"].hardy_weinberg_p.isna().all()
    assert list(tables["duplicates"].columns[:2]) == ["individual", "population"]


@needs_genepop
def test_sockeye_against_genepop():
    data = read_genotypes(GENEPOP / "sockeye4.gen")
    found = examine(data)
    samples = {(data.aliases[each.population], each.locus): each for each in found.samples}
    scores = []
    for row in read_tsv(GENEPOP / "sockeye4_HW.tsv"):
        own = samples[row["pop"], row["locus"].removeprefix("One_")]
        assert own.fis == approx(float(row["Fis_WC"]), abs=6e-5)
        error = math.hypot(float(row["SE"].strip("-NA") or 0), own.mc_error, 1e-4)
        scores.append((own.hardy_weinberg_p - float(row["P"])) / error)
    assert np.abs(scores).max() < 4.5
    members, scores = {data.aliases[k]: own for k, own in data.members().items()}, []
    codes = np.nan_to_num(np.sort(data.alleles) @ [1000, 1], nan=-1).astype(np.int64)
    by_name = {name[:8]: each for name, each in zip(data.loci, codes, strict=True)}
    for number, row in enumerate(read_tsv(GENEPOP / "sockeye4_LD.tsv")):
        pair = (by_name[row[key]][members[row["pop"]]] for key in ("locus1", "locus2"))
        own = permutation.linkage(*pair, (1, number))
        # With fewer switches Genepop's chain has hardly moved, and understates its error.
        if own and row["P"][:1].isdigit() and int(row["switches"]) >= 1000:
            scores.append(
                (own.p - float(row["P"])) / math.hypot(float(row["SE"]), own.mc_error, 0.005)
            )
    assert len(scores) > 100
    assert np.mean(np.abs(scores) < 3) > 0.95


@needs_genepop
def test_null_alleles_against_genepop():
    """Genepop takes a locus's highest allele for the null, so it is hidden here."""
    data, compared = read_genotypes(GENEPOP / "genepop_sample.txt"), 0
    stored = (GENEPOP / "sample_null_genepop482.txt").read_text().split("Locus: ")[1:]
    for alleles, text in zip(data.alleles[:5], stored, strict=False):
        for own, part in zip(data.members().values(), text.split("Population: ")[1:], strict=True):
            typed = alleles[own][~np.isnan(alleles[own]).any(1)]
            nulls = typed == np.nanmax(alleles.max(1))
            seen = np.where(nulls, typed[:, ::-1], typed)[~nulls.all(1)].astype(np.int64)
            if (printed := re.search(r"Null +([0-9.]+) ", part)) and len(typed) == len(own):
                found = null_frequency(seen, int(nulls.all(1).sum()), failure=0.0)
                assert found == approx(float(printed[1]), abs=2e-4)
                compared += 1
    assert compared >= 15


def test_a_half_typed_genotype_is_half_missing_as_in_stats():
    alleles = random_mating(np.random.default_rng(1), 1, 10)
    alleles[0, :3, 0] = alleles[0, 0, 1] = np.nan
    assert examine(in_halves(alleles)).loci[0].missing == approx(4 / 20)
