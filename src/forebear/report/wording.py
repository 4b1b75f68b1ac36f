"""Numbers, priors and methods in words, for pages and the terminal."""

import math
from collections.abc import Mapping
from typing import Any

_METHODS = {
    "exact": "the posterior from the exact likelihood, integrated by importance sampling",
    "metropolis": "MCMC with Metropolis's symmetric proposal",
    "metropolis-hastings": "MCMC with an asymmetric proposal and Hastings's correction",
    "prior": "the prior alone",
    "abc": "rejection ABC with no regression",
    "model-choice": "choice between scenarios by rejection ABC",
}


def number(text: str | float | None) -> str:
    if text is None or text == "":
        return ""
    value = float(text)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def describe_prior(prior: Mapping[str, Any]) -> str:
    terms = [
        f"{key} {number(value)}" for key, value in prior.items() if isinstance(value, int | float)
    ]
    text = (
        number(prior["value"])
        if "value" in prior
        else f"{prior['distribution']} ({', '.join(terms)})"
    )
    if "log_mean" in prior:  # other programs state it in powers of ten
        text += f", so around {number(math.exp(min(prior['log_mean'], 700)))}"
    if mass := prior.get("point_mass"):
        text += f", or {number(mass['at'])} with probability {describe_prior(mass['weight'])}"
    return text


def describe_method(analysis: Mapping[str, Any]) -> str:
    if analysis["method"] == "bottleneck":
        return (
            f"gene diversity against its equilibrium distribution given the alleles, under "
            f"{analysis['mutation']}, with {analysis['replicates']:,} replicates a locus."
        )
    if analysis["method"] == "mcmc":
        return (
            f"MCMC over genealogies: {analysis['chains']} chains from draws of the prior, each of "
            f"{analysis['iterations']:,} iterations after {analysis['warm_up']:,} of warm-up, "
            f"keeping one in {analysis['thin']}; scenario {analysis['scenario']}."
        )
    if analysis["method"] == "moments":
        return (
            "migration from Fst and Rst in the island model, with intervals from resampling loci."
        )
    if analysis["method"] == "likelihood":
        return (
            f"maximum likelihood by importance sampling ({analysis['proposal']} proposal), on a "
            f"surface kriged over {analysis['rounds']} rounds; scenario {analysis['scenario']}. "
            "Priors give only ranges."
        )
    parts = [_METHODS.get(analysis["method"], f"simulation only ({analysis['method']})")]
    if "distance" in analysis:
        gamma = f" (γ = {analysis['gamma']:g})" if "gamma" in analysis else ""
        rule = "quantile" if "quantile" in analysis else "tolerance"
        parts += [f"{analysis['distance']} distance{gamma}", f"{rule} {analysis[rule]:g}"]
    if "statistics" in analysis:
        parts.append(f"on {', '.join(analysis['statistics'])}")
    if scenarios := analysis.get("scenarios") or [analysis["scenario"]]:
        parts.append(f"scenario {', '.join(scenarios)}")
    return "; ".join(parts) + "."
