"""The answer's sentences follow from the tables, and claim no more than those show."""

import re
from dataclasses import replace

import numpy as np
import pytest
from support.studies import COALESCENT, ROOT, uniform
from support.warned import cells

from forebear.cautions import Caution, Code, Severity
from forebear.methods.bottleneck.in_words import verdicts
from forebear.methods.shared.statements import ASSUMPTION, LOCUS_LEFT_OUT
from forebear.posterior.learning import prior_overlap
from forebear.posterior.meaning import Meaning
from forebear.posterior.origin import Origin
from forebear.posterior.records import NOTHING_LEARNT, Estimate
from forebear.posterior.result import Result
from forebear.posterior.sample import Sample
from forebear.posterior.tables import estimate_rows
from forebear.report.answer.agreement import FittedAnalysis, SizeEvidence, disagreements
from forebear.report.answer.choices import Verdict
from forebear.report.answer.quantities import sentences
from forebear.report.citations import cite, entries
from forebear.report.jobs import Estimated
from forebear.report.records import ScenarioProbability, VariedProbability
from forebear.scenarios.setup import Setup

NAMES = ("decline", "growth", "stable", "structure")
RATIO = {"r": Meaning("log10 ratio", is_change_of_size=True)}


def verdict(chances, *variations):
    rest = {"prior": 0.25, "accepted": 100, "mc_error": 0.01}
    summary = [
        ScenarioProbability(scenario=name, probability=p, lower=p - 0.02, upper=p + 0.02, **rest)
        for name, p in zip(NAMES, chances, strict=True)
    ]
    varied = [
        VariedProbability(varied=kind, variation="X", scenario=name, probability=p)
        for kind, each in variations
        for name, p in zip(NAMES, each, strict=True)
    ]
    return Verdict("history", summary, [], varied, {"decline": "a decline"})


@pytest.mark.parametrize(
    ("chances", "variations", "direction"),
    [
        ((0.95, 0, 0.02, 0.03), [], "decline"),
        ((0.91, 0, 0.05, 0.04), [], "none"),
        ((0.85, 0, 0.05, 0.1), [], "none"),
        ((0.02, 0.01, 0.95, 0.02), [], "none"),
        ((0, 0.97, 0.03, 0), [(LOCUS_LEFT_OUT, (0, 0.6, 0.4, 0))], "growth"),
        ((0, 0.97, 0.03, 0), [(LOCUS_LEFT_OUT, (0, 0.4, 0.6, 0))], "none"),
        ((0, 0.97, 0.03, 0), [(ASSUMPTION, (0.8, 0, 0.2, 0))], "growth"),
    ],
)
def test_a_change_is_claimed_only_if_probable_and_robust(chances, variations, direction):
    found = verdict(chances, *variations)
    assert found.direction == direction
    assert bool(re.match("The data support (a decline|growth)", found.finding().sentence())) == (
        direction != "none"
    )


def test_an_assumption_that_changes_the_choice_is_named():
    (line,) = verdict((0, 0.97, 0.03, 0), (ASSUMPTION, (0.8, 0, 0.2, 0))).sensitivities()
    assert "changes: supposing X, it is a decline (0.80)" in line


def test_each_of_several_choices_is_named_with_its_sensitivity():
    found = verdict((0, 0.97, 0.03, 0), (LOCUS_LEFT_OUT, (0, 0.6, 0.4, 0)))
    (line,) = found.sensitivities(is_one_of_several=True)
    assert line.startswith("In analysis history, with any one locus left out, the probability")


def row(median, lower, upper, name="r", **more):
    numbers = {"median": str(median), "estimate": "99", "lower": str(lower), "upper": str(upper)}
    words = {"analysis": "a", "parameter": name, "label": f"{name} label"}
    return Estimate.from_rows([words | numbers | more])[0]


def fit(name, origin, *rows, scenario="main"):
    return FittedAnalysis(Estimated(name, scenario, scenario, "same", origin, RATIO), rows)


def test_estimates_are_medians_in_plain_units_and_what_was_not_learnt_is_said():
    time = {"unit": "generations", "years": "1200", "years_lower": "400", "years_upper": "4000"}
    rows = [
        row(300, 100, 1000, "T", **time),
        row(-2, -3, 0.5),
        row(1, 0, 2, "p", prior_overlap=".9"),
    ]
    first, second = sentences("mcmc", rows, RATIO, None)
    assert (
        "100 times smaller than the ancestral one (1,000 times smaller to 3.2 times larger)"
        in first
    )
    assert "300 generations (100 to 1,000), or 1,200 years (400 to 4,000)" in first
    assert "p label" not in first
    assert second.endswith("beyond the prior about the p label.")


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (fit("b", Origin.ACCEPTED, row(1.5, 0, 4)), "agree"),
        (fit("b", Origin.ACCEPTED, row(-1, -2, 0.2)), "b sees only statistics"),
        (
            fit("b", Origin.SAMPLED, row(-1, -2, 0, **cells("few-draws"))),
            "b has not run long enough",
        ),
        (fit("b", Origin.ACCEPTED, row(-1, -2, 0, **cells("misfit"))), "badly"),
        (fit("b", None, row(-1, -2, 0, **cells("at-a-bound"))), "at a bound"),
        (fit("b", None, row(-1, -2, 0), scenario="other"), "models or priors differ"),
    ],
)
def test_a_disagreement_gets_its_likely_reason(other, words):
    (line,) = disagreements([fit("a", Origin.SAMPLED, row(1, 0.5, 2)), other])
    assert words in line
    assert ("disagree" in line) == (words != "agree")


def test_structure_is_offered_as_the_reason_for_a_decline_that_the_choice_does_not_find():
    fits = [fit("mcmc", Origin.SAMPLED, row(-2, -3, -1))]
    (line,) = SizeEvidence(verdict((0.3, 0, 0.1, 0.6)), fits, {}).disagreements()
    assert re.search("mcmc would show a decline.*does not weigh structure", line)


def test_the_bottleneck_tests_of_many_populations_are_corrected():
    def test(p):
        return {
            "test": "calibrated",
            "population": "x",
            "p_excess": str(p),
            "p_deficit": str(1 - p),
        }

    found = [
        verdicts(list(map(test, ps))).direction for ps in ([0.02], [0.99], [0.02, 0.5], [0.04])
    ]
    assert found == ["decline", "growth", "none", "none"]
    assert ["one-tailed" in verdicts([test(p)]).text for p in (0.04, 0.06)] == [True, False]


@pytest.mark.parametrize(
    ("high", "mass", "expected"), [(2000, 0, 1), (1100, 0, 0.5), (2000, 0.5, 0.5)]
)
def test_the_overlap_of_uniform_laws(high, mass, expected):
    prior = uniform(200, 2000) | ({"point_mass": {"at": 300, "weight": mass}} if mass else {})
    setup = Setup(model=COALESCENT["model"], priors={"N": prior})
    sample = Sample({"N": np.random.default_rng(1).uniform(200, high, 20_000)})
    found = prior_overlap(Result("a", "abc", Origin.ACCEPTED, "main", setup, sample), "N")
    assert found == pytest.approx(expected, abs=0.02)
    assert (found > NOTHING_LEARNT) == (expected == 1)


def test_citations_are_spelt_out_and_listed():
    text, references, listed = cite(
        "As [@@weir1984] did [@slatkin1995; @deiorio2004; @pudlo2016], [@mine]."
    )
    assert text == (
        "As Weir and Cockerham (1984) did (Slatkin 1995; De Iorio and Griffiths 2004; "
        "Pudlo et al. 2016), [@mine]."
    )
    assert listed.count("@article") == 4
    assert references[0] == (
        "De Iorio M, Griffiths RC (2004). Importance sampling on coalescent histories. I. "
        "Advances in Applied Probability 36: 417–433."
    )


def test_no_reference_keeps_any_latex():
    for key in entries():
        (reference,) = cite(f"[@{key}]").references
        assert not re.search(r"[{}$\\=]| and .*\(\d{4}\)", reference)


@pytest.mark.parametrize(
    ("warning", "is_cut"),
    [("off-ladder", False), ("piled-up", True)],
)
def test_only_a_warning_of_its_range_cuts_an_interval_short(warning, is_cut):
    (line,) = sentences("a", [row(5, 1, 9, **cells(warning))], {}, None)
    assert ("cut short" in line) == is_cut


def test_every_citation_has_an_entry_and_every_entry_is_cited():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.py"))
    assert set(re.findall(r"@([a-z]+\d{4})", source)) == set(entries())
    assert all(key[-4:] in cite(f"[@{key}]")[0] for key in entries())


@pytest.mark.parametrize(
    ("low", "high", "sides", "words"),
    [
        (200, 1100, "lower", ", the lower limit set by the prior)"),
        (1100, 2000, "upper", ", the upper limit set by the prior)"),
        (200, 2000, "lower and upper", ", both limits set by the prior)"),
        (285, 1100, "", "1,100)"),  # under 1 % of it is in the prior's lowest twentieth
    ],
)
def test_a_limit_that_only_the_prior_sets_is_named(low, high, sides, words):
    setup = Setup(model=COALESCENT["model"], priors={"N": uniform(200, 2000)})
    sample = Sample({"N": np.random.default_rng(1).uniform(low, high, 20_000)})
    (found,) = estimate_rows([Result("a", "abc", Origin.ACCEPTED, "main", setup, sample)])
    assert (found["set_by_prior"], found["warnings"]) == (sides, [])
    (line,) = sentences("a", [Estimate(**found | {"prior_overlap": 0})], {}, None)
    assert line.endswith(words + ".")


def test_a_ratio_inherits_the_limit_that_the_prior_sets_and_a_well_known_product_does_not():
    def sizes(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), 20_000))

    rng = np.random.default_rng(1)
    model = COALESCENT["model"] | {"mutation": {"model": "smm", "rate": "mu"}}
    wide = {"distribution": "log-uniform", "low": 10, "high": 1e5}
    setup = Setup(model=model, priors={"N": wide, "mu": wide | {"low": 1e-8, "high": 0.1}})
    size = sizes(1000, 1e5)  # the data set no upper limit
    sample = Sample({"N": size, "mu": sizes(1, 2) / size})
    derived = {"r": "log10(N / 100)", "inverse": "100 / N", "theta": "4 * N * mu"}
    result = Result("a", "abc", Origin.ACCEPTED, "main", setup, sample, derived=derived)
    rows = {row["parameter"]: row for row in estimate_rows([result])}
    sides = {name: row["set_by_prior"] for name, row in rows.items()}
    assert sides == {"N": "upper", "mu": "", "r": "upper", "inverse": "lower", "theta": ""}
    (line,) = sentences("a", [Estimate(**rows["r"] | {"prior_overlap": 0})], RATIO, None)
    assert line.endswith(" times larger, the second limit set by the prior).")


@pytest.mark.parametrize("code", [code for code in Code if code.severity is Severity.BLOCKING])
def test_a_blocking_warning_withholds_any_probability(code):
    sure = verdict((0, 1, 0, 0))
    finding = replace(sure, warnings=[Caution(code, "any words")]).finding()
    assert sure.finding().established
    assert (finding.established, finding.withheld_by) == (False, [code])
    assert finding.sentence().startswith("No change of size is established: ")
    assert "0.99" not in finding.sentence()
