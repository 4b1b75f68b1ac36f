"""Templates for the models that have no genetic markers."""

from forebear.markers.shared.defaults import Settings, log_uniform, uniform
from forebear.starting.templates.filling import FOR_SIMULATING, Filled, Filling
from forebear.starting.yaml_text import Noted


def ylinked(filling: Filling) -> Filled:
    """Builds the study of a Y-linked mutation, by ABC and by the exact posterior."""
    model: Settings = {"kind": "ylinked"}
    if not filling.data:
        first_counts = {"generation": 1, "F": 40, "MR": 30, "Mr": 15}
        model["first_counts"] = Noted(first_counts, FOR_SIMULATING)
        model["last_generation"] = Noted(10, FOR_SIMULATING)
    laws = {"R": Noted("poisson", "or {law: negative-binomial, dispersion: 2}, binomial or table")}
    start = "Paths begin from the first observed counts, unless you give start: {ZR: 10, Zr: 10}."
    model["offspring"] = Noted(laws | {"r": "poisson"}, above=start)
    may_be_sterile = uniform(0, 10) | {"point_mass": {"at": 0, "weight": 0.5}}
    rejection = {"method": "abc", "distance": "standardized", "quantile": 2e-4}
    gaps = "Needs Poisson laws. If the data have gaps, add generations: [first, last]."
    wanted = "a table with the columns generation, F, MR, Mr, as in `data: counts.csv`."
    study = {
        "data": filling.data_or_stand_in(wanted, m_R=2.6, m_r=2.2, alpha=0.47, beta=0.1),
        "model": model,
        "priors": {
            "m_R": Noted(uniform(0, 10), "mean offspring of an R couple"),
            "m_r": Noted(may_be_sterile, "the same for r; 0 means sterile"),
            "alpha": Noted(uniform(0, 1), "probability of a female"),
            "beta": Noted(uniform(0, 1), "probability of mutation"),
        },
        "simulations": 10_000_000,
        "analyses": {
            "rejection": rejection | {"checks": ["predictive", "tolerance"]},
            "exact": Noted({"method": "exact"}, above=gaps),
        },
        "quick": {"simulations": 1_000_000},
    }
    heading = (
        "A Y-linked allele R and its mutant r, from counts of females and males in each generation."
    )
    return Filled(heading, "A Y-linked mutation", study)


def custom(filling: Filling) -> Filled:
    """Builds the study of a simulator that the user writes in Python, by ABC."""
    wanted = (
        "a file for `summarise` to read, as in `data: counts.txt`, or the statistics\n"
        "themselves, as in `data: {statistics: {mean: 4.2, zeros: 0.1}}`."
    )
    rejection = {"method": "abc", "distance": "euclidean", "quantile": 5e-3}
    checks = ["predictive", "calibration", "tolerance"]
    study = {
        "data": filling.data_or_stand_in(wanted, rate=4, dispersion=2),
        "model": {
            "kind": "custom",
            "code": filling.code,
            "takes": Noted(["rate", "dispersion"], "the parameters that `simulate` receives"),
            "summaries": Noted(["mean", "zeros"], "the statistics that it returns"),
        },
        "priors": {"rate": uniform(0.1, 20), "dispersion": log_uniform(0.1, 100)},
        "simulations": 200_000,
        "analyses": {"rejection": rejection | {"checks": checks}},
        "quick": {"simulations": 20_000, "analyses": {"rejection": {"quantile": 0.02}}},
    }
    heading = "ABC on a model of your own: edit the functions in the Python file that `code` names."
    return Filled(heading, "A custom model", study)
