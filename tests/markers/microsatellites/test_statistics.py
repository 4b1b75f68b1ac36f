import numpy as np
import pytest
from scipy import stats
from support.coalescent import as_if_observed, model, numpy_statistics, sample, simulate
from support.studies import ROOT

import forebear
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.statistics.formulas import statistics
from forebear.markers.microsatellites.statistics.names import KNOWN
from forebear.markers.microsatellites.statistics.summary import summarise

DIYABC = ROOT.parent / "shared/data/diyabc"
ISLANDS = {"preset": "island", "demes": 3, "size": 400, "migration": 1e-3}
SAMPLES = [{"deme": f"d{n}", "individuals": 2 + 3 * n} for n in (1, 2, 3)]


def of(alleles, edges, *wanted):
    data = Genotypes.from_repeats(alleles, edges, [f"p{n}" for n in edges[1:]])
    return statistics(wanted, summarise(data, wanted))


def test_a_worked_example():
    alleles = [[[10, 10], [10, 13], [np.nan, np.nan]], [[5, 6], [6, 7], [7, 7]]]
    wanted = ["alleles", "gene_diversity", "plain_gene_diversity", "size_variance"]
    wanted += ["m_ratio", "m_ratio_of_sums"]
    expected = [
        2.5,
        (1 / 2 + 11 / 15) / 2,
        (3 / 8 + 11 / 18) / 2,
        (9 / 4 + 2 / 3) / 2,
        3 / 4,
        5 / 7,
    ]
    assert of(alleles, [0, 3], *wanted) == pytest.approx(expected)
    assert of(alleles, [0, 1, 3], "delta_mu_squared") == pytest.approx((1.5**2 + 1.25**2) / 2)


def weir_and_cockerham(populations):
    """Equations 2 to 4 of their 1984 paper, allele by allele."""
    n, r = np.array([len(each) for each in populations]), len(populations)
    mean_n, among, total = n.mean(), 0, 0
    n_c = (n.sum() - n @ n / n.sum()) / (r - 1)
    for allele in np.unique(np.concatenate(populations)):
        p = np.array([(each == allele).mean() for each in populations])
        h = sum(((each == allele).sum(1) == 1).sum() for each in populations) / n.sum()
        mean_p = n @ p / n.sum()
        s2 = n @ (p - mean_p) ** 2 / ((r - 1) * mean_n)
        inner = mean_p * (1 - mean_p) - (r - 1) / r * s2
        a = mean_n / n_c * (s2 - (inner - h / 4) / (mean_n - 1))
        b = mean_n / (mean_n - 1) * (inner - (2 * mean_n - 1) / (4 * mean_n) * h)
        among, total = among + a, total + a + b + h / 2
    return np.array([among, total])


def test_fst_is_weir_and_cockerhams():
    alleles = sample(model(ISLANDS, samples=SAMPLES, loci=4), 1)[0].reshape(4, -1, 2)
    edges = [0, 5, 13, 24]
    overall, *_, last_pair = of(alleles, edges, "fst", "pairwise_fst")
    for ours, used in ((overall, slice(None)), (last_pair, slice(1, None))):
        among, total = sum(
            weir_and_cockerham(np.split(locus, edges[1:-1])[used]) for locus in alleles
        )
        assert ours == pytest.approx(among / total)


def test_rst_equals_fst_when_there_are_two_alleles():
    alleles = np.random.default_rng(0).integers(7, 9, (3, 20, 2))
    fst, rst = of(alleles, [0, 8, 20], "fst", "rst")
    assert rst == pytest.approx(fst)


def test_more_genes_of_one_size_than_a_packed_count_holds():
    spec = model(ISLANDS, samples={"deme": "d1", "individuals": 700}, loci=2)
    np.testing.assert_allclose(simulate(spec, 20), numpy_statistics(spec, sample(spec, 20)))


def test_the_shape_of_a_locus_by_hand():
    alleles = [[[10, 10]] * 8 + [[11, 11], [12, 14.5]]]
    sizes = np.ravel(alleles)
    apart = np.abs(sizes[:, None] - sizes)[np.triu_indices(20, 1)]
    entropy = stats.entropy([16, 2, 1, 1])
    expected = {
        "rare_alleles": 2 / 4,
        "commonest_allele": 0.8,
        "allelic_range": 4.5,
        "allele_entropy": entropy,
        "allele_evenness": np.exp(entropy) / 4,
        "size_difference": apart.mean(),
        "single_step_share": np.mean(apart[apart > 0] == 1),
        "double_step_share": np.mean(apart[apart > 0] == 2),
        "off_ladder_share": 19 / np.count_nonzero(apart),
        "size_kurtosis": np.log(stats.kurtosis(sizes, fisher=False) + 4),
    }
    assert of(alleles, [0, 10], *expected) == pytest.approx(list(expected.values()))
    two = [[[10, 11], [12, 13]], [[5, 5], [5, 6]]]
    assert of(two, [0, 2], "alleles", "alleles_sd") == pytest.approx([3, 1])


def test_the_admixture_estimate_is_the_share_of_private_alleles():
    hybrids = [[1, 1], [1, 2], [2, 2], [2, 2], [2, 2]]
    assert of([[*hybrids, [1, 1], [2, 2]]], [0, 5, 6, 7], "admixture")[0] == pytest.approx(0.3)


@pytest.mark.parametrize("untyped", [[], [[0, 1, 5], [], list(range(5))]])
@pytest.mark.parametrize("ploidy", [1, 2])
@pytest.mark.parametrize(
    "mutation", [{}, {"model": "gsm", "p": 0.99}, {"model": "gsm", "p": 0.3, "indel_rate": 2e-4}]
)
def test_simulated_and_observed_data_get_the_same_statistics(ploidy, mutation, untyped):
    wanted = [name for name in KNOWN if name != "haplotypes" or ploidy == 1]
    settings = {"ploidy": ploidy, "summaries": wanted, "untyped": untyped, "motif": [2, 3, 4]}
    spec = model(ISLANDS, mutation=mutation, samples=SAMPLES, loci=3, **settings)
    np.testing.assert_allclose(simulate(spec, 30), as_if_observed(spec, 30), rtol=1e-5, atol=1e-5)


def test_a_draw_has_the_same_statistics_in_a_block_of_any_size():
    spec = model(ISLANDS, samples=SAMPLES, loci=40, summaries="all")
    whole = simulate(spec, 20)
    for count in (1, 2, 9):
        np.testing.assert_array_equal(simulate(spec, count), whole[:count])


@pytest.mark.skipif(not DIYABC.exists(), reason="the real data files are absent")
def test_statistics_equal_those_that_diyabc_stored():
    def ours(path, **reading):
        return forebear.stats(path, summaries="diyabc", motif=2, **reading)["statistics"].values()

    stored = (DIYABC / "corvina/statobs.txt").read_text().split()[4:]
    corvina = ours(DIYABC / "corvina/01_Curvina_Nulls10-GENEPOP.txt")
    assert list(corvina) == pytest.approx(list(map(float, stored)), abs=1e-7)
    stored = (DIYABC / "toy2/statobs.tsv").read_text().splitlines()[1].split()[:16]
    toy = ours(next(DIYABC.glob("toy2/*.mss")))
    assert list(toy) == pytest.approx(list(map(float, stored)), abs=1e-6)
