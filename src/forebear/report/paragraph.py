"""The methods paragraph: this run's data, model, priors and analyses, as a paper states them."""

import math
import platform
from collections.abc import Iterator, Mapping
from importlib import metadata

from forebear.files.tsv import read_tsv
from forebear.methods.shared.analysis import Estimator
from forebear.methods.shared.statements import Rows, scenario_title
from forebear.posterior.sample import R_HAT
from forebear.report.citations import Cited, cite
from forebear.report.jobs import ReportSpec
from forebear.report.wording import joined, prior_in_words
from forebear.settings.expressions import as_printed
from forebear.version import version

_PACKAGES = ("snakemake", "numpy", "numba", "scipy", "scikit-learn", "pyarrow", "demes")


def versions() -> list[str]:
    return [
        *(f"{name} {metadata.version(name)}" for name in _PACKAGES),
        f"Python {platform.python_version()}",
    ]


def _numbers(row: Mapping[str, str]) -> dict[str, float]:
    found = {}
    for key, text in row.items():
        try:
            found[key] = float(text)
        except ValueError:
            continue
    r_hats = [value for key, value in found.items() if key.startswith(R_HAT)]
    return found | {"r_hat": max(r_hats, default=math.inf)}


def _priors(spec: ReportSpec) -> Iterator[str]:
    """Each once, and again for a scenario that changes it."""
    stated: dict[str, object] = {}
    usual, changed = [], []
    for scenario, setup in spec.setups.items():
        own = []
        for name, prior in setup.priors.items():
            meaning = spec.meanings[scenario][name]
            what = name if meaning.label == name else f"{name} ({meaning.label})"
            words = f"{what}, {prior_in_words(prior, meaning.unit)}"
            if name not in stated:
                stated[name] = prior
                usual.append(words)
            elif prior != stated[name]:
                own.append(words)
        own += map(as_printed, setup.constraints)
        changed += [f"{spec.titles[scenario]}, {joined(own)}"] if own else []
    if usual:
        yield f"The priors were: {'; '.join(usual)}."
    if changed:
        yield f"Further conditions were: for {'; for '.join(changed)}."


def _analyses(spec: ReportSpec, tables: Mapping[str, Rows]) -> Iterator[str]:
    verdicts = {row["analysis"]: row.get("verdict") for row in tables.get("estimates", ())}
    runs = {
        row["analysis"]: _numbers(row) | {"converged": verdicts.get(row["analysis"]) == "converged"}
        for row in tables.get("diagnostics", ())
    }
    compared = {
        each.analysis: [row["scenario"] for row in read_tsv(each.summary.path)]
        for each in spec.choices
    }
    for name, analysis in spec.analyses.items():
        text = analysis.in_a_paper({"simulations": spec.simulations} | runs.get(name, {}))
        if name in compared:
            titles = [scenario_title(each, spec.titles) for each in compared[name]]
            text = f"We compared these scenarios: {'; '.join(titles)}. {text}"
        elif isinstance(analysis, Estimator) and len(spec.titles) > 1:
            text = f"Supposing {spec.titles[analysis.scenario]}, {text[0].lower()}{text[1:]}"
        yield text


def methods_paragraph(spec: ReportSpec, tables: Mapping[str, Rows]) -> Cited:
    years = spec.generation_time
    sentences = [
        *spec.description,
        *_priors(spec),
        *([f"A generation was taken to be {years:g} years."] if years else []),
        *_analyses(spec, tables),
        f"All analyses were run with forebear {version()} (seed {spec.seed}), as a Snakemake "
        f"workflow [@molder2021], using {joined(versions())}.",
    ]
    return cite(" ".join(dict.fromkeys(sentences)))
