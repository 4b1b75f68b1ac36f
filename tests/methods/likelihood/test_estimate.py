"""The likelihood at a point, against exact values, closed forms and the simulator."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats
from support.coalescent import sample
from support.likelihood import COPIES, ONE, changed, loci_of, locus, scaled, two
from support.stats import SIGMAS
from support.warned import text_of

from forebear.data.frequencies import Frequencies
from forebear.errors import ForebearError
from forebear.likelihoods.loci import prepare
from forebear.methods.likelihood import sampler_efficiency
from forebear.methods.likelihood.baselines import solver
from forebear.methods.likelihood.estimate import estimate, locus_log_weights
from forebear.methods.likelihood.jobs import SamplerEfficiencySpec
from forebear.methods.likelihood.settings import SamplerEfficiency
from forebear.scenarios.setup import Setup

KAM = {"model": "kam", "alleles": 4}
GSM = {"model": "gsm", "p": 0.3}
EXACT = [
    (scaled(ONE, 1.5, **KAM), locus([1, 1, 1, 2, 2, 3]), "0.0083705357"),
    (scaled(two(4, 1), 1.5, (2, 2), **KAM), locus([1, 1, 2], [2, 2, 3]), "0.0021174799"),
    (scaled(two(1, 4), 1.5, (2, 2), **KAM), locus([1, 1, 2], [2, 2, 3]), "0.0020502894"),
    (scaled(ONE, 2), locus([10, 10, 11, 11, 13]), "0.0077393"),
    (scaled(two(4, 1), 2, (2, 2)), locus([10, 11], [11, 13]), "0.006738"),
]


def agrees(found, log_probability, error=0.0):
    assert found.standard_error < 0.05
    return (
        abs(found.log_likelihood - log_probability)
        <= SIGMAS * np.hypot(found.standard_error, error) + 1e-4
    )


@pytest.mark.parametrize(("spec", "genes", "printed"), EXACT)
def test_the_exact_values(spec, genes, printed):
    solved = np.exp(estimate(spec, {}, [genes], "exact", 16, 1).log_likelihood)
    assert f"{solved:.{len(printed) - 2}f}" == printed
    for proposal in ("auto", "de-iorio-griffiths", "griffiths-tavare", "naive"):
        assert agrees(estimate(spec, {}, [genes], proposal, 30_000, 1), np.log(float(printed))), (
            proposal
        )


def test_reversed_migration_is_told_apart():
    assert not agrees(
        estimate(EXACT[1][0], {}, [EXACT[1][1]], "auto", 100_000, 1), np.log(float(EXACT[2][2]))
    )


def test_histories_past_the_limit_are_counted():
    restless = {"preset": "island", "demes": 2, "size": 1e12, "migration": 0.5}
    spec = scaled(restless, 1e-9, (1, 1), **KAM)
    found = estimate(spec, {}, [locus([1], [1])], "griffiths-tavare", 2, 1)
    assert (found.log_likelihood, found.stopped) == (-np.inf, 2)
    assert text_of(found.warnings()).startswith("2 histories passed")


def test_stephens_donnelly_weights_have_no_variance_under_kam():
    counts = [40, 17, 1, 2]
    (weights,) = locus_log_weights(
        scaled(ONE, 1.5, **KAM),
        {},
        [locus(np.repeat(range(4), counts))],
        "stephens-donnelly",
        200,
        1,
    )
    assert weights == pytest.approx(
        stats.dirichlet_multinomial.logpmf(counts, [0.5] * 4, 60), abs=1e-9
    )


RATE = 1 / (2 * COPIES)
ISLANDS = {"preset": "island", "demes": 3, "size": COPIES, "migration": 3 * RATE}
MATRIX = {
    "preset": "matrix",
    "sizes": {"a": COPIES, "b": 3 * COPIES, "c": COPIES / 2, "d": COPIES},
    "migration": {
        "a": {"b": 2 * RATE},
        "b": {"c": RATE, "d": RATE / 2},
        "c": {"a": 5 * RATE},
        "d": {"c": RATE},
    },
}
LINE = {
    "preset": "lattice",
    "shape": [4],
    "size": COPIES,
    "migration": 4 * RATE,
    "reach": 2,
    "decay": 0.5,
    "wrap": False,
}


@pytest.mark.parametrize(
    ("spec", "genes"),
    [
        (scaled(ONE, 2, **GSM), locus([1, 1, 5])),
        (scaled(two(3, 0), 1, (2, 2), **GSM), locus([1, 3], [3])),
        (scaled(ISLANDS, 1, (2, 2), **KAM), locus([0, 0, 1], [1, 2])),
        (scaled(ISLANDS, 1, (2, 2)), locus([0, 1], [2])),
        (scaled(MATRIX, 1, (2, 2, 2), **KAM), locus([0, 0], [1], [1, 2])),
        (scaled(LINE, 1, (2, 2, 2), **KAM), locus([0, 0], [1], [1, 2])),
    ],
)
def test_proposals_against_the_solver(spec, genes):
    exact = estimate(spec, {}, [genes], "exact", 16, 1).log_likelihood
    assert agrees(estimate(spec, {}, [genes], "auto", 30_000, 1), exact)
    if spec.mutation.model == "kam":
        assert agrees(estimate(spec, {}, [genes], "nath-griffiths", 100_000, 1), exact)


def split(gamma):
    settings = {
        "preset": "isolation-with-migration",
        "ancestral_size": 3 * COPIES,
        "split_time": 0.4 * COPIES,
    }
    return two(gamma, gamma / 4) | settings


SMALL_LINE = LINE | {"size": 500, "migration": 0.004}


@pytest.mark.parametrize(
    "spec",
    [
        scaled(changed(20, 0.3), 0.5, (4,)),
        scaled(changed(0.05, 0.2), 5, (4,), **KAM),
        scaled(changed(10, 0.8, "linear"), 0.5, (4,), **GSM),
        scaled(changed(0.05, 0.6, "exponential"), 6, (4,)),
        scaled(split(0), 1, (2, 2)),
        scaled(split(2), 1, (2, 2)),
        scaled(split(2), 1, (2, 2), **KAM),
        pytest.param(scaled(SMALL_LINE, 2000, (1, 1, 1), **KAM), marks=pytest.mark.verify),
    ],
)
def test_likelihoods_are_the_frequencies_of_simulated_configurations(spec):
    genotypes, edges = (
        sample(spec, 100_000)[:, 0],
        np.cumsum([each.individuals for each in spec.populations])[:-1],
    )
    if spec.mutation.model != "kam":
        genotypes = genotypes - genotypes.min(axis=1, keepdims=True)
    seen = Counter(
        map(
            tuple,
            np.hstack([np.sort(part) for part in np.split(genotypes, edges, axis=1)]).tolist(),
        )
    )
    ranked = seen.most_common()
    for configuration, count in (
        ranked[0],
        ranked[5],
        ranked[len(ranked) // 4 if len(ranked) < 80 else 25],
    ):
        genes, share = locus(*np.split(np.array(configuration), edges)), count / 100_000
        for proposal in ("auto", "de-iorio-griffiths"):
            assert agrees(
                estimate(spec, {}, [genes], proposal, 30_000, 1),
                np.log(share),
                np.sqrt((1 - share) / count),
            )


def test_looking_ahead_holds_up_where_the_constant_size_proposal_degenerates():
    spec = scaled(changed(1000, 0.25), 0.04, (60,))
    loci = [loci_of(spec, genotypes)[0] for genotypes in sample(spec, 8)]
    ahead, plain = (
        estimate(spec, {}, loci, proposal, 1000, 1) for proposal in ("auto", "stephens-donnelly")
    )
    assert ahead.effective_size > 20 * plain.effective_size
    assert (list(ahead.warnings()), "degenerate" in text_of(plain.warnings())) == ([], True)


def test_standard_errors_are_the_spread_over_seeds():
    spec, genes = scaled(two(4, 1), 2, (2, 2)), locus([10, 11, 11, 12], [11, 13, 13])
    values, errors, *_ = np.transpose(
        [estimate(spec, {}, [genes] * 2, "auto", 1000, seed) for seed in range(200)]
    )
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(values.std(), rel=SIGMAS / np.sqrt(2 * 200))


def test_data_that_the_model_cannot_take():
    data = Frequencies(["a", "b"], ["p"], [[[(10, 2), (11.5, 1), (13, 1)]], [[]]], True)
    (only,), (warning,) = prepare(data, scaled(ONE, 1))
    assert (only.genes[:, 1].tolist(), "were rounded" in str(warning)) == ([0, 0, 1, 3], True)
    with pytest.raises(ForebearError, match="a has 3 alleles, but K is 2"):
        prepare(data, scaled(ONE, 1, model="kam", alleles=2))
    with pytest.raises(ForebearError, match="look like ranks"):
        prepare(Frequencies(data.loci, ["p"], data.counts, False), scaled(ONE, 1))


def test_an_exact_solve_that_does_not_converge_is_refused(monkeypatch):
    lgmres = solver.linalg.lgmres
    monkeypatch.setattr(
        solver.linalg, "lgmres", lambda *terms, **k: lgmres(*terms, **k, maxiter=1, inner_m=2)
    )
    with pytest.raises(ForebearError, match="did not converge"):
        estimate(EXACT[3][0], {}, [EXACT[3][1]], "exact", 16, 1)


def test_the_table_of_efficiency_counts_stopped_histories(monkeypatch):
    weights = np.array([0.0, np.inf, np.inf, 0.1])
    monkeypatch.setattr(sampler_efficiency, "locus_log_weights", lambda *terms: [weights])
    spec = SamplerEfficiencySpec(
        analysis=SamplerEfficiency(method="sampler-efficiency", proposals=["auto"]),
        setups={"main": Setup(model=EXACT[0][0])},
        seed=1,
    )
    (row,) = sampler_efficiency.tabulate(spec)
    assert (row["stopped"], "2 histories passed" in text_of(row["warning"])) == (2, True)
