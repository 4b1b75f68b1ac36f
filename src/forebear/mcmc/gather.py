"""Chains over genealogies as one posterior, and what each chain says alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from forebear.mcmc.convergence import as_sample
from forebear.posterior.sample import PRIOR_OF, Sample
from forebear.posterior.summaries import quantiles
from forebear.study.coalescent import Coalescent
from forebear.study.expressions import evaluate
from forebear.study.history import HistoryCheck
from forebear.study.prior_draws import draw_prior
from forebear.study.setup import Setup

_PRIOR_DRAWS = 100_000


def gather(chains: Sequence[Sample], setup: Setup, statements: Mapping[str, str]) -> Sample:
    notes = [chain.diagnostics for chain in chains]
    found = {key: fmean(each[key] for each in notes) for key in notes[0] if "acceptance" in key}
    sample = as_sample(
        {name: np.array([chain.columns[name] for chain in chains]) for name in chains[0].columns},
        found | {"seconds": sum(each["seconds"] for each in notes)},
    )
    size = sample.weights.size
    values = {
        name: sample.columns.get(name, np.full(size, prior.bounds[0]))
        for name, prior in setup.priors.items()
    }
    assert isinstance(setup.model, Coalescent)  # checked when the study was loaded
    HistoryCheck(setup.model)(values, size)
    prior = (
        draw_prior(setup.priors, setup.constraints, 0, np.arange(_PRIOR_DRAWS))
        if statements
        else {}
    )
    warnings = chains[0].warnings + sample.warnings
    if past := sum(each["past_limit"] for each in notes):
        warnings.append(
            f"{past:,} proposed genealogies passed the limit on migrations or mutations and were "
            "refused, which may cut the posterior short; lower the priors of rates and sizes"
        )
    if any(each["senseless"] for each in notes):
        warnings.append(
            "the chains met values at which the model makes no sense, such as a negative time or "
            "migration that sums to over 1, and kept away; exclude them in the priors"
        )
    return replace(
        sample,
        columns={**sample.columns}
        | {name: evaluate(text, values) * np.ones(size) for name, text in statements.items()},
        diagnostics=sample.diagnostics
        | {
            PRIOR_OF + name: float(np.mean(evaluate(statements[name], prior)))
            for name in statements
        },
        warnings=warnings,
    )


def chain_rows(chains: Sequence[Sample], setup: Setup) -> Iterator[dict[str, Any]]:
    for name in setup.estimated:
        for number, chain in enumerate(chains, 1):
            draws = chain.columns[name]
            size = as_sample({name: draws[draws.size % 2 :].reshape(2, -1)}, {}).effective_draws()
            lower, median, upper = quantiles(draws, chain.weights, [0.025, 0.5, 0.975]).tolist()
            yield {
                "parameter": name,
                "chain": number,
                "start": chain.diagnostics["start"][name],
                "estimate": float(draws.mean()),
                "lower": lower,
                "upper": upper,
                "median": median,
                "mc_error": float(draws.std() / np.sqrt(size)),
            }
