"""Blocks that many new studies have."""

from collections.abc import Iterable

from forebear.markers.shared.defaults import Settings
from forebear.starting.yaml_text import Noted

_ACCEPTED, _MOST_TRAINING = 1000, 200_000  # simulations
# Remarks on the parameters that several studies or kinds of marker have.
_REMARKS = {
    "shape": "the lower, the more loci differ in rate",
    "p": "the share of mutations of more than one repeat",
    "T": "generations ago",
    "t": "generations ago",
    "log10_ratio": "-1 is a tenfold fall",
}


def annotated(block: Settings, **remarks: str) -> Settings:
    """Returns priors or derived quantities, each with its given remark, or else its usual one."""
    known = _REMARKS | remarks
    bare = [name for name in block if known.get(name) and not isinstance(block[name], Noted)]
    return block | {name: Noted(block[name], known[name]) for name in bare}


def derived(quantities: Settings, **remarks: str) -> Noted:
    """Returns the `derived` block, with remarks as for `annotated`."""
    why = "the data often fix these better than any parameter"
    return Noted(annotated(quantities, **remarks), why)


def quantile(simulations: int) -> float:
    """Returns the share that accepts about a thousand of the simulations not trained on."""
    return float(f"{_ACCEPTED / (simulations - min(simulations // 2, _MOST_TRAINING)):.2g}")


def rejection(simulations: int, **more: object) -> Settings:
    """Returns an analysis by ABC with learned summaries, and its checks."""
    learned = Noted("learned", "a network, trained on some simulations, says which are near")
    nearest = {"distance": learned, "quantile": quantile(simulations)}
    return {"method": "abc", **more, **nearest, "checks": ["predictive", "calibration"]}


def classifier(*scenarios: object, **more: object) -> Settings:
    """Returns an analysis that chooses among these scenarios."""
    return {"method": "classifier", "scenarios": list(scenarios), **more}


def quick_abc(analyses: Iterable[str]) -> Settings:
    """Returns the `quick` block of a study, given the names of its ABC analyses."""
    return {"simulations": 20_000, "analyses": {name: {"quantile": 0.03} for name in analyses}}
