"""Assignment: against closed forms and geneplot, and its tests against simulated populations."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import wright_fisher as wf
from support.stats import SIGMAS
from support.studies import ROOT
from support.warned import text_of

import forebear
from forebear.cli.main import app
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.methods.assignment.analysis import assign
from forebear.methods.assignment.samples import gather
from forebear.methods.assignment.settings import Assignment
from forebear.methods.assignment.shifts import shift_warnings

DATA = ROOT.parent / "shared/data"
real = pytest.mark.skipif(not DATA.exists(), reason="real files are not part of the project")


def assigned(data, reference=None, unknown=None, resamples=500, **settings):
    own = Assignment(method="assign", resamples=resamples, **settings)
    return assign(gather(data, reference, unknown), own, 1)


def plain_score(genotype, others, seen, criterion):
    counts, own = (np.array([(x == a).sum() for a in seen]) for x in (others, genotype))
    if criterion == "rannala-mountain":
        return stats.dirichlet_multinomial.logpmf(own, counts + 1 / len(seen), own.sum())
    frequencies = np.where(counts > 0, counts / counts.sum(), 0.01)
    return own @ np.log(frequencies) + math.log(np.count_nonzero(own))


@pytest.mark.parametrize("criterion", ["rannala-mountain", "paetkau"])
def test_likelihoods_are_their_closed_forms_with_gaps_and_a_haploid_locus(criterion):
    rng = np.random.default_rng(1)
    data = wf.as_data(list(wf.islands(rng, 2, 8, 4, 3)), rng, 0.15)
    data.alleles[0, :, 1], data.ploidy[0] = np.nan, 1
    data.alleles[1, 0, 1] = np.nan  # half a genotype
    alleles, expected = data.whole_genotypes(), []
    for who in range(16):
        for members in data.members().values():
            others = members[members != who]
            scores = (
                plain_score(locus[who], locus[others], np.unique(locus[locus > 0]), criterion)
                for locus in alleles
                if locus[who, 0] > 0
            )
            expected.append(sum(scores) / math.log(10))
    found = assigned(data, criterion=criterion).sources
    assert [each.log10_likelihood for each in found] == pytest.approx(expected)


@real
def test_the_rats_are_as_in_geneplot():
    theirs = pd.read_csv(DATA / "assignment/rats_geneplot_log10.tsv", sep="\t", index_col="id")
    sources = forebear.assign(DATA / "assignment/rats.gen", reference=[2, 3])["sources"]
    ours = sources.pivot(index="individual", columns="source", values="log10_likelihood")
    assert len(theirs) == 21
    assert (
        np.abs(ours.loc[theirs.index].to_numpy() - theirs[["Brok.raw", "Main.raw"]]).max().max()
        < 1e-5
    )


def long(*design):
    return pytest.param(1000, *design, marks=pytest.mark.verify)


@pytest.mark.parametrize(
    ("count", "sample", "generations", "migration", "criterion"),
    [
        (60, 20, 10, 0.01, "rannala-mountain"),
        long(20, 10, 0.01, "rannala-mountain"),
        long(10, 4, 0.0, "rannala-mountain"),
        long(50, 30, 0.05, "rannala-mountain"),
        long(20, 10, 0.01, "paetkau"),
    ],
)
def test_the_tests_hold_their_level(count, sample, generations, migration, criterion):
    """Among those born at home. A sample has migrants at the rate that the parents had them."""
    rng, shares = np.random.default_rng(2), []
    for _ in range(count):
        demes = wf.islands(rng, 3, 200, 12, generations, migration)
        samples = [wf.offspring(rng, each, sample) for each in (*demes, demes[0])]
        moved = rng.random((3, sample)) < migration * 2 / 3
        for home, n in np.argwhere(moved):
            samples[home][n] = wf.offspring(rng, demes[home - rng.integers(1, 3)], 1)[0]
        found = assigned(wf.as_data(samples, rng, 0.1), "abc", None, 2000, criterion=criterion)
        residents = [found.individuals[n] for n in np.flatnonzero(~moved)]
        migrant = np.array([each.migrant_p for each in residents])
        excluded = np.array([each.exclusion_p for each in found.sources[-3 * sample :: 3]])
        any_claim = any("migrant" in each.verdict for each in residents)
        shares.append(
            [*(np.mean(p <= x) for p in (migrant, excluded) for x in (0.05, 0.01)), any_claim]
        )
    means, errors = np.mean(shares, axis=0), stats.sem(shares)
    print(means.round(4), errors.round(4))
    assert (means < np.array([0.05, 0.01, 0.05, 0.01, 0.05]) + SIGMAS * errors).all()
    assert means[0] > 0.025  # it is not safe by never rejecting


def test_a_migrant_and_a_stranger_are_found():
    rng = np.random.default_rng(3)
    demes = wf.islands(rng, 3, 60, 25, 30)
    first, second, third = (wf.offspring(rng, each, 40) for each in demes)
    first[0] = wf.offspring(rng, demes[1], 1)[0]
    found = assigned(wf.as_data([first, second, third[:2]]), ["a", "b"], resamples=5000)
    singled = {e.individual: e.verdict for e in found.individuals if e.verdict}
    assert singled == {"a_1": "migrant", "c_1": "fits no source", "c_2": "fits no source"}
    assert [each.individuals for each in found.confusion] == [39, 1, 0, 40]
    assert not found.warnings
    too_few = assigned(wf.as_data([first, second]), resamples=100)
    assert "a_1" in str(too_few.warnings[0])
    assert "raise --resamples" in str(too_few.warnings[0])


def test_unknowns_are_matched_by_the_names_of_loci(tmp_path, capsys):
    rng = np.random.default_rng(4)
    demes = wf.islands(rng, 2, 30, 6, 15)
    data = wf.as_data([*demes, wf.offspring(rng, demes[1], 4)])
    members = data.members()
    unknown = data.regrouped({"c": members.pop("c")}).at_loci(np.array([5, 3, 1, 0, 2]))
    unknown = replace(unknown, loci=[name.upper() for name in unknown.loci])
    paths = (
        wf.write_table(tmp_path / name, own)
        for name, own in (("known.csv", data.regrouped(members)), ("new.csv", unknown))
    )
    words = ["assign", str(next(paths)), "--unknown", str(next(paths)), "--json"]
    app([*words, "--out", str(tmp_path / "out")], standalone_mode=False)
    shown = json.loads(capsys.readouterr().out)
    data.alleles[4, -4:] = np.nan
    expected = assigned(data, ["a", "b"]).sources[-2:]
    last = shown["individuals"][-1]
    assert (last["name"], last["population"], last["assigned"]) == ("c_4", "c", "b")
    assert last["log10_likelihood"] == pytest.approx(
        {e.source: e.log10_likelihood for e in expected}
    )
    assert "lack the loci locus5" in shown["warnings"][0]


def each_population_as_unknown(path, shift):
    data = read_genotypes(DATA / path)
    for name in data.populations:
        members = data.members()
        unknown = data.regrouped({name: members.pop(name)})
        unknown = replace(unknown, alleles=unknown.alleles + shift(unknown)[:, None, None])
        yield text_of(shift_warnings(gather(data.regrouped(members), None, unknown)))


@real
@pytest.mark.parametrize("path", ["ne/redfox_quinn2022.gen", "genepop/sockeye4.gen"])
def test_a_shift_is_told_from_a_foreign_population(path):
    assert not any(each_population_as_unknown(path, lambda data: 0 * data.motifs))
    for shift in (lambda data: data.motifs, lambda data: 1.0 * (np.arange(len(data.loci)) == 2)):
        assert all("seem shifted" in each for each in each_population_as_unknown(path, shift))


@pytest.mark.parametrize(("shift", "words"), [(0, None), (3, "locus1 (+3)"), (-80, "other units")])
def test_shifted_sizes_get_a_warning(shift, words):
    rng = np.random.default_rng(5)
    demes = wf.islands(rng, 3, 30, 6, 10)
    unknown = wf.as_data(demes[2:])
    found = shift_warnings(
        gather(wf.as_data(demes[:2]), None, replace(unknown, alleles=unknown.alleles + shift))
    )
    assert words in str(found[0]) if words else not found
