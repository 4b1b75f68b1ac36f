"""Real files, against what other programs computed from them."""

import json

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from support.replay import run_here
from support.studies import ROOT, SEAL, write_study

from forebear.data.options import ReadOptions
from forebear.markers.microsatellites.describe import describe
from forebear.markers.microsatellites.ladder import are_off_ladder, distinct_alleles
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.statistics import tally
from forebear.markers.microsatellites.statistics.formulas import (
    comparable_statistics,
    statistics,
    variance_components,
)
from forebear.markers.microsatellites.statistics.summary import summarise

DATA = ROOT.parent / "shared" / "data"
if not DATA.is_dir():
    pytest.skip("the real genotype files in ../shared/data are absent", allow_module_level=True)
EXPECTED = json.loads((DATA / "expected.json").read_text(encoding="utf-8"))


def _column(entries, key):
    return [entry[key] for entry in entries]


def _by_population(report, key):
    return np.array([_column(group["loci"], key) for group in report["populations"]], dtype=float)


@pytest.mark.parametrize("name", EXPECTED)
def test_counts_diversities_and_fst(name):
    data = read_genotypes(DATA / name)
    report = describe(data)
    ours = {
        "n_pops": len(data.populations),
        "n_individuals": report["individuals"],
        "n_loci": len(data.loci),
        "ploidy": data.ploidy.max(),
        "pop_sizes": _column(report["populations"], "individuals"),
        "alleles_per_locus": _column(report["loci"], "alleles"),
        "gene_copies_pooled": _column(report["loci"], "genes"),
        "gene_diversity_pooled": _column(report["loci"], "gene_diversity"),
        "gene_diversity_by_pop": _by_population(report, "gene_diversity"),
        "alleles_by_pop": _by_population(report, "alleles"),
        "half_missing_genotypes": (np.isnan(data.alleles[data.ploidy == 2]).sum(2) == 1).sum(),
        "fst_wc": report["fst"],
    }
    for record in EXPECTED[name]:
        for key in ours.keys() & record.keys():
            found, wanted = (np.array(side[key], dtype=float) for side in (ours, record))
            assert found == approx(wanted, abs=1e-9, nan_ok=True), key
        in_genepop = [data.aliases[name] for name in data.populations]
        assert record.get("pop_names", in_genepop) == in_genepop
        if "gene_diversity_pooled" in record and not data.loci[0].startswith("locus"):
            assert record["loci"] == data.loci


@pytest.mark.parametrize(
    ("name", "record"),
    [(name, one) for name, all_ in EXPECTED.items() for one in all_ if "rho_st_diploid" in one],
)
@pytest.mark.parametrize("key", ["fst_wc_genepop_weighting_diploid", "rho_st_diploid"])
def test_genepop_program(name, record, key):
    data = read_genotypes(DATA / name)
    summary, diploid = summarise(data), data.ploidy == 2
    everyone = np.arange(len(data.populations))[None]
    with np.errstate(all="ignore"):
        parts = variance_components(summary.individuals, summary.ploidy, everyone, "rho" in key)
        between, total = (part[diploid, 0] for part in parts)
        wanted = np.array(record[key + "_per_locus"], dtype=float)
        assert between / total == approx(wanted, abs=5.1e-5, nan_ok=True)
    # Genepop weights each locus by its typical sample size.
    genes = summary.individuals.sums[tally.GENES, diploid]
    weights = (genes.sum(1) - (genes**2).sum(1) / genes.sum(1)) / (np.count_nonzero(genes, 1) - 1)
    assert weights @ between / (weights @ total) == approx(record[key], abs=5.1e-5)


def test_migrate_program():
    (record,) = EXPECTED["migrate/infile.msat"]
    report = describe(read_genotypes(DATA / "migrate/infile.msat"))
    alleles, genes, diversity = (
        np.vstack([_by_population(report, key), _column(report["loci"], key)]).T
        for key in ("alleles", "genes", "gene_diversity")
    )
    assert (alleles.tolist(), genes.tolist()) == (record["alleles"], record["gene_copies"])
    assert diversity * (genes - 1) / genes == approx(np.array(record["H_exp"]), abs=5.1e-4)


def test_nancycats_agree_in_every_format():
    reports = [describe(read_genotypes(path)) for path in sorted(DATA.glob("*/nancycats*"))]
    assert len(reports) == 5
    for report in reports[1:]:
        assert report["fst"] == approx(reports[0]["fst"], abs=1e-12)
        for key in ("genes", "alleles", "gene_diversity"):
            wanted = _by_population(reports[0], key)
            assert _by_population(report, key) == approx(wanted, nan_ok=True)


@pytest.mark.parametrize("motif", [2, None])
def test_diyabc_program(motif):
    folder = DATA / "diyabc" / "corvina"
    data = read_genotypes(folder / "01_Curvina_Nulls10-GENEPOP.txt", ReadOptions(motif=motif))
    wanted = [float(word) for word in (folder / "statobs.txt").read_text().split()[4:]]
    names = ["alleles", "gene_diversity", "size_variance", "m_ratio_of_sums"]
    assert statistics(names, summarise(data)) == approx(wanted, abs=1e-8)


@pytest.mark.parametrize("path", sorted(DATA.glob("pinnipeds/*_genepop.txt")), ids=lambda p: p.stem)
def test_no_seal_gets_a_unit_that_its_ladder_contradicts(path):
    data = read_genotypes(path)
    for name, alleles, unit in zip(data.loci, data.alleles, data.motifs, strict=True):
        # They are dinucleotide panels. A longer unit must have every allele on its ladder.
        assert unit == 2 or (unit > 2 and not are_off_ladder(alleles, unit).any()), name
        assert unit == 2 or distinct_alleles(alleles).size > 2, name


@pytest.mark.parametrize("subsample", [40, pytest.param(None, marks=pytest.mark.verify)])
def test_the_ringed_seal_shows_no_bottleneck(tmp_path, subsample):
    """Stoffel and others (2018) give it 0.001. With a unit of 1 it gets 0.97."""
    seal = {"file": str(DATA / "pinnipeds/arctic_ringed_seal_genepop.txt"), "subsample": subsample}
    study = write_study(tmp_path, {"data": seal, "simulations": 20_000}, base=SEAL)
    results = run_here(study, tmp_path / "out")
    assert results.estimates.set_index("parameter").estimate["p_main"] < 0.5
    assert all("off the repeat ladder" in cell for cell in results.estimates.warnings)


@pytest.mark.verify
@pytest.mark.parametrize(
    ("seal", "published"),
    [
        ("nes", 0.989),
        ("mediterranean_monk_seal", 1),
        ("antarctic_fur_seal", 0.836),
        ("galapagos_sea_lion", 0.134),
        ("ross_seal", 0.005),
    ],
)
def test_the_other_seals_fall_on_the_published_side(tmp_path, seal, published):
    data = {"file": str(DATA / f"pinnipeds/{seal}_genepop.txt"), "subsample": 40}
    study = write_study(tmp_path, {"data": data, "simulations": 20_000}, base=SEAL)
    found = run_here(study, tmp_path / "out").estimates.set_index("parameter").estimate["p_main"]
    print(seal, found)
    assert (found > 0.5) == (published > 0.5)


def test_the_corvina_s_statistics_are_compared_as_diyabc_has_them():
    """Three of its loci have alleles off the ladder, but none has M above 1."""
    data = summarise(read_genotypes(DATA / "bottleneck/corvina.gen.txt"))
    names = ["alleles", "gene_diversity", "size_variance", "m_ratio", "m_ratio_of_sums"]
    assert comparable_statistics(names, data) == approx(statistics(names, data))
