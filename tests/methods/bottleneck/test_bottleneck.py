import json
import re
from collections import Counter

import numpy as np
import pytest
from scipy import stats
from support.coalescent import constant, model, sample
from support.replay import run_here
from support.stats import ALPHA, SIGMAS, assert_mean, same_law
from support.studies import COALESCENT, ROOT, forebear, succeeds, write_study

from forebear.cautions.stored import in_words
from forebear.data.frequencies import Frequencies
from forebear.files.tsv import read_tsv
from forebear.methods.bottleneck import ewens, multilocus, rejection_rates
from forebear.methods.bottleneck.analysis import analyse
from forebear.methods.bottleneck.conditional import Sampler
from forebear.methods.bottleneck.jobs import RejectionRatesSpec
from forebear.methods.bottleneck.nulls import nulls_for, theta_posterior
from forebear.methods.bottleneck.settings import Bottleneck, RejectionRates
from forebear.scenarios.setup import Setup

CORVINA = ROOT.parent / "shared/data/bottleneck"
MUTATIONS = {"iam": {}, "smm": {}, "tpm": {"single_step": 0.7, "step_variance": 30}}


def settings(mutation, **more):
    return Bottleneck(method="bottleneck", mutation=mutation, **more)


@pytest.mark.parametrize(
    ("genes", "alleles", "expected"),
    [(448, 25, 0.8524), (448, 8, 0.5782), (446, 4, 0.3547), (168, 5, 0.4807), (138, 2, 0.1818)],
)
def test_exact_expectations_under_infinite_alleles(genes, alleles, expected):
    assert ewens.moments(genes, alleles)[0] == pytest.approx(expected, abs=5e-5)


def test_ewens_draws_match_the_moments_and_the_coalescent():
    draws, (mean, sd) = ewens.draw(30, 5, 50_000, np.random.default_rng(0)), ewens.moments(30, 5)
    assert_mean(draws, mean)
    assert_mean((draws - mean) ** 2, sd**2)
    assert same_law(
        draws, Sampler(30, settings("iam").process, None, 1).given([5], 10_000)[5].diversity
    )


def test_stepwise_nulls_are_those_of_a_flat_prior_on_log_theta():
    """Against plain rejection over a far wider range than the pilot picks."""
    sampler, rng = Sampler(20, settings("smm").process, None, 1), np.random.default_rng(0)
    wide = sampler.at(rng.uniform(-8, 6, 200_000), rng)
    for k, ours in sampler.given([2, 4, 9], 10_000).items():
        assert same_law(np.column_stack(ours[1:]), np.column_stack(wide[1:])[wide.alleles == k])


@pytest.mark.parametrize("loci", [1, 7, 30, 400])
def test_wilcoxon_against_scipy(loci):
    differences = np.random.default_rng(loci).normal(0.1, 1, loci)
    ours, method = multilocus.wilcoxon(differences), "exact" if loci < 100 else "approx"
    for side, p in (("greater", ours.p_excess), ("less", ours.p_deficit)):
        assert p == pytest.approx(
            stats.wilcoxon(differences, alternative=side, method=method).pvalue
        )


def test_calibrated_and_sign_p_values_are_those_of_resampling_the_nulls():
    nulls = list(nulls_for([(30, 2), (30, 5), (40, 9)], settings("iam").process, 5000, 1).values())
    rng, observed = np.random.default_rng(0), [np.quantile(null.diversities, 0.8) for null in nulls]
    draws = [rng.choice(null.diversities, 200_000) for null in nulls]
    outcomes = multilocus.run_tests(nulls, observed)
    for test, score in (
        ("calibrated", lambda null, h: null.score(h)),
        ("sign", lambda null, h: h > null.mean),
    ):
        simulated, own = (sum(map(score, nulls, each)) for each in (draws, observed))
        assert_mean(simulated >= own, outcomes[test].p_excess)


def rates(mutation, theta, data_sets, null_replicates):
    spec = model(
        constant(10_000),
        mutation={"model": mutation, "rate": theta / 40_000, **MUTATIONS[mutation]},
    )
    design = {
        "loci": [12],
        "individuals": [20],
        "data_sets": data_sets,
        "null_replicates": null_replicates,
    }
    rows = rejection_rates.tabulate(
        RejectionRatesSpec(
            analysis=RejectionRates(method="rejection-rates", **design),
            setups={"s": Setup(model=spec)},
            seed=1,
        )
    )
    return {(row["test"], row["direction"]): row["rate"] for row in rows}


@pytest.mark.parametrize(
    ("theta", "null_replicates"),
    [(3, 3000), *(pytest.param(theta, 30_000, marks=pytest.mark.verify) for theta in (0.5, 4, 20))],
)
@pytest.mark.parametrize("mutation", MUTATIONS)
def test_the_calibrated_test_rejects_5_percent_at_equilibrium(mutation, theta, null_replicates):
    found = rates(mutation, theta, 2000, null_replicates)
    for direction in ("excess", "deficit"):
        assert abs(found["calibrated", direction] - 0.05) < SIGMAS * np.sqrt(0.05 * 0.95 / 2000)


@pytest.mark.parametrize("theta", [0.1, 0.3, 1])
def test_with_few_alleles_the_expected_diversity_is_unbiased(theta):
    """A prior flat in log θ at each locus alone expects too much where θ is low."""
    process = settings("smm").process
    found = Sampler(160, process, None, 2).at(
        np.full(100_000, np.log(theta)), np.random.default_rng(0)
    )
    alleles, diversities = (each[found.alleles > 1][:24_000].reshape(-1, 16) for each in found[:2])
    nulls = nulls_for([(160, k) for k in np.unique(alleles).tolist()], process, 30_000, 1)
    pooled, alone, signs = [], [], []
    for ks, hs in zip(alleles, diversities, strict=True):
        own = [nulls[160, k] for k in ks]
        means, _, chances = np.transpose([each.expected(theta_posterior(own)) for each in own])
        pooled.append((hs - means).mean())
        signs.append(((hs > means) - chances).mean())
        alone.append((hs - [each.mean for each in own]).mean())
    for gaps, sd in ((pooled, 0.17), (signs, 0.5)):  # the nulls have errors of their own
        assert abs(np.mean(gaps)) < SIGMAS * sd * np.sqrt(1 / alleles.size + 1 / 30_000)
    assert theta > 0.3 or np.mean(alone) < -SIGMAS * 0.17 * np.sqrt(1 / alleles.size + 1 / 30_000)


def frequencies_of(*loci):
    counts = [[sorted(Counter(map(float, genes)).items())] for genes in loci]
    return Frequencies([f"L{n}" for n in range(len(loci))], ["p"], counts, True)


def test_loci_that_cannot_be_tested_are_listed():
    data = frequencies_of([7] * 20, [], range(20), [7] * 18 + [8, 11], [7] * 10 + [9] * 10)
    (found,) = analyse(data, settings("smm", replicates=500), 1)["populations"]
    assert [each["reason"] for each in found["left_out"]] == [
        "monomorphic",
        "no data",
        "nearly every gene is different",
    ]
    assert [each["name"] for each in found["loci"]] == ["L3", "L4"]
    assert found["tests"]["m_ratio"]["statistic"] == pytest.approx((3 / 5 + 2 / 3) / 2)
    assert found["tests"]["mode_shift"]["classes"][0] == 22 / 25
    assert any("the power is at most" in str(warning) for warning in found["warnings"])
    json.dumps(in_words(found), allow_nan=False)


def test_a_classical_critical_value_is_the_fifth_percentile_of_m():
    spec = model(
        constant(10_000), 15, {"model": "tpm", "rate": 5 / 40_000, **MUTATIONS["tpm"]}, loci=6
    )
    genes = sample(spec, 4000)
    alleles = (np.diff(np.sort(genes)) > 0).sum(axis=2) + 1
    means = (alleles / (np.ptp(genes, axis=2) + 1)).mean(axis=1)[(alleles > 1).all(axis=1)]
    (found,) = analyse(frequencies_of(*genes[0]), settings("tpm", theta=5), 1)["populations"]
    below = int((means < found["tests"]["m_ratio"]["critical_value"]).sum())
    assert stats.binomtest(below, means.size, 0.05).pvalue > ALPHA


@pytest.mark.skipif(not CORVINA.exists(), reason="the real data files are absent")
def test_corvina_against_bottlenecks_own_output():
    done = succeeds(
        "bottleneck",
        CORVINA / "corvina.gen.txt",
        "--mutation",
        "tpm",
        "--replicates",
        2000,
        "--json",
    )
    (ours,) = json.loads(done.stdout)["populations"]
    text = (CORVINA / "corvina.TPM70.out.txt").read_text(encoding="cp1252")
    theirs = re.findall(r"^(\w+) +(\d+) +(\d+) ([\d.]+) \| ([\d.]+)", text, re.MULTILINE)
    assert len(theirs) == 11
    for locus, (name, genes, alleles, diversity, expected) in zip(
        ours["loci"], theirs, strict=True
    ):
        assert (locus["name"], locus["genes"], locus["alleles"]) == (name, int(genes), int(alleles))
        assert f"{locus['gene_diversity']:.3f}" == diversity
        assert int(alleles) < 10 or abs(locus["expected"] - float(expected)) < 0.025
    classes = re.findall(r"\| (\d\.\d{3})(?= \|)", text.partition("MODE-SHIFT")[2])
    assert [f"{share:.3f}" for share in ours["tests"]["mode_shift"]["classes"]] == classes


def test_a_study_and_the_command_find_the_same_decline(tmp_path):
    crash = {
        "demes": [
            {"name": "A", "epochs": [{"start_size": 3000, "end_time": 100}, {"start_size": 100}]}
        ]
    }
    mutation = {"model": "iam", "rate": 1e-3}
    source = {
        "kind": "coalescent",
        "demography": crash,
        "samples": {"individuals": 15},
        "loci": 25,
        "mutation": mutation,
    }
    tests = {"t": {"method": "bottleneck", "mutation": "iam", "replicates": 500}}
    stand_in = {
        "seed": 1,
        "data": {"stand_in": {"parameters": {}, "seed": 1}},
        "model": source,
        "analyses": tests,
    }
    study = write_study(tmp_path, base=stand_in, name="stand-in.yaml")
    run_here(study, tmp_path)
    first = read_tsv(tmp_path / "stand-in/bottleneck/t/tests.tsv")[0]
    assert (first["test"], first["verdict"], first["data"]) == (
        "calibrated",
        "excess",
        "simulated stand-in",
    )

    succeeds("simulate", study, "--out", tmp_path)
    own = write_study(tmp_path, base={"seed": 1, "data": "simulated-1.gen", "analyses": tests})
    succeeds("run", own, "--out", tmp_path)
    done = succeeds(
        "bottleneck",
        tmp_path / "simulated-1.gen",
        "--mutation",
        "iam",
        "--replicates",
        500,
        "--out",
        tmp_path / "cli",
    )
    assert "excess" in done.stdout
    assert (tmp_path / "cli/tests.tsv").read_text() == (
        tmp_path / "study/bottleneck/t/tests.tsv"
    ).read_text()


def test_bad_settings(tmp_path):
    done = forebear("bottleneck", tmp_path, "--mutation", "smm", "--variance", 12)
    assert (done.returncode, done.stderr) == (
        2,
        "error: option variance: this applies only to tpm; remove it\n",
    )
    study = write_study(
        tmp_path, {"analyses": {"t": {"method": "bottleneck", "mutation": "iam"}}}, COALESCENT
    )
    assert "it needs genotypes" in forebear("run", study, "--out", tmp_path).stderr
