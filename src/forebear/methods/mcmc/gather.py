"""Chains as one posterior, and what each chain says alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from forebear.cautions import Caution, Code
from forebear.files.tsv import Row
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.mcmc.stored import StoredChain, by_chain
from forebear.methods.shared.convergence import as_sample
from forebear.models.ancestry.demography.validity import DemographyCheck
from forebear.posterior.sample import PRIOR_OF, Sample
from forebear.posterior.summaries import quantiles
from forebear.priors.draws import draw_prior
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import evaluate

_PRIOR_DRAWS = 100_000


def gather(chains: Sequence[StoredChain], setup: Setup, statements: Mapping[str, str]) -> Sample:
    """Returns the chains as one posterior sample, with its diagnostics and warnings.

    Each of the named `statements` about the parameters gets a column, which is 1 where it holds,
    and its prior probability among the diagnostics.
    """
    notes = [chain.notes for chain in chains]
    grafts = [each.graft_acceptance for each in notes if each.graft_acceptance is not None]
    moves = {"graft_acceptance": fmean(grafts)} if grafts else {}
    moves["parameter_acceptance"] = fmean(each.parameter_acceptance for each in notes)
    moves["seconds"] = sum(each.seconds for each in notes)
    sample = as_sample(by_chain(chains), {**moves})
    size = sample.weights.size
    values = {
        name: sample.columns.get(name, np.full(size, prior.bounds[0]))
        for name, prior in setup.priors.items()
    }
    assert isinstance(setup.model, Coalescent)  # checked when the study was loaded
    DemographyCheck(setup.model)(values, size)
    columns, diagnostics = dict(sample.columns), dict(sample.diagnostics)
    if statements:
        prior = draw_prior(setup.priors, setup.constraints, 0, np.arange(_PRIOR_DRAWS))
        for name, text in statements.items():
            columns[name] = evaluate(text, values) * np.ones(size)
            diagnostics[PRIOR_OF + name] = float(np.mean(evaluate(text, prior)))
    warnings = chains[0].warnings + sample.warnings
    if past := sum(each.past_limit for each in notes):
        warnings.append(
            Caution(
                Code.SIMULATIONS_REJECTED,
                f"{past:,} proposed genealogies passed the limit on migrations or mutations and "
                "were refused, which may cut the posterior short",
                "lower the priors of rates and sizes",
            )
        )
    if any(each.invalid for each in notes):
        warnings.append(
            Caution(
                Code.SIMULATIONS_REJECTED,
                "the chains met values at which the model makes no sense, such as a negative "
                "time or migration that sums to over 1, and kept away",
                "exclude them in the priors",
            )
        )
    return replace(sample, columns=columns, diagnostics=diagnostics, warnings=warnings)


def chain_rows(chains: Sequence[StoredChain], setup: Setup) -> Iterator[Row]:
    """Yields a row for each parameter in each chain, with that chain's own estimate of it."""
    for name in setup.estimated:
        for number, chain in enumerate(chains, 1):
            draws = chain.columns[name]
            size = as_sample({name: draws[draws.size % 2 :].reshape(2, -1)}, {}).effective_draws()
            even = np.full(draws.size, 1 / draws.size)
            lower, median, upper = quantiles(draws, even, [0.025, 0.5, 0.975]).tolist()
            yield {
                "parameter": name,
                "chain": number,
                "start": chain.notes.start[name],
                "estimate": float(draws.mean()),
                "lower": lower,
                "upper": upper,
                "median": median,
                "mc_error": float(draws.std() / np.sqrt(size)),
            }
