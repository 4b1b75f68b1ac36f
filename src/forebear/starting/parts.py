"""Blocks that many new studies have."""

from collections.abc import Iterable

from forebear.markers.shared.defaults import Settings
from forebear.starting.yaml_text import Noted

_ACCEPTED, _MOST_TRAINING = 1000, 200_000
# Remarks on the parameters that several studies or kinds of marker have.
_REMARKS = {
    "shape": "the lower, the more loci differ in rate",
    "p": "the share of mutations of more than one repeat",
    "T": "generations ago",
    "t": "generations ago",
    "log10_ratio": "-1 is a tenfold fall",
}


def annotated(block: Settings, **remarks: str) -> Settings:
    """Priors or derived quantities, each with its given remark, or else its usual one."""
    known = _REMARKS | remarks
    return {
        name: Noted(value, known[name])
        if known.get(name) and not isinstance(value, Noted)
        else value
        for name, value in block.items()
    }


def derived(quantities: Settings, **remarks: str) -> Noted:
    return Noted(
        annotated(quantities, **remarks), "the data often fix these better than any parameter"
    )


def quantile(simulations: int) -> float:
    """The share that accepts about a thousand of the simulations that are not trained on."""
    return float(f"{_ACCEPTED / (simulations - min(simulations // 2, _MOST_TRAINING)):.2g}")


def rejection(simulations: int, **more: object) -> Settings:
    """ABC with learned summaries, and its checks."""
    learned = Noted("learned", "a network, trained on some simulations, says which are near")
    return {"method": "abc", **more, "distance": learned, "quantile": quantile(simulations)} | {
        "checks": ["predictive", "calibration"]
    }


def classifier(*scenarios: object, **more: object) -> Settings:
    return {"method": "classifier", "scenarios": list(scenarios), **more}


def quick_abc(analyses: Iterable[str]) -> Settings:
    return {"simulations": 20_000, "analyses": {name: {"quantile": 0.03} for name in analyses}}
