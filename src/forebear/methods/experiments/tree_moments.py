"""Simulated moments of a genealogy beside those of Kingman's coalescent.

With c gene copies, the wait T_j is exponential with mean 2c / (j (j − 1)), independently for each
j. The age is ΣT_j, the length Σ j·T_j, and mutations are Poisson given the length.
"""

from collections.abc import Iterator

import numpy as np

from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import TreeMomentsSpec
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import (
    fixed_value,
    present_copies,
    replicates,
    standard_error,
    waiting_times,
)


def tabulate(spec: TreeMomentsSpec) -> Iterator[Row]:
    """Yields each scenario's moments of every wait, the age, the length and the mutations."""
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        lineages = np.arange(2, model.genes + 1)
        means = 2 * present_copies(setup) / (lineages * (lineages - 1))
        chunks = replicates(setup, scenario, spec.seed, spec.analysis.replicates, trees=True)
        parts = [(waiting_times(chunk.times), chunk.mutations) for chunk in chunks]
        times, mutations = (np.concatenate(each) for each in zip(*parts, strict=True))
        length, length_variance = lineages @ means, lineages**2 @ means**2
        quantities = {
            **{f"T_{j}": (times[:, j - 2], means[j - 2], means[j - 2] ** 2) for j in lineages},
            "age": (times.sum(axis=1), means.sum(), means @ means),
            "length": (times @ lineages, length, length_variance),
        }
        if model.loci == 1 and model.mutation.rate_shape is None:
            rate = fixed_value(setup, model.mutation.rate)
            spread = rate * length + rate**2 * length_variance
            quantities["mutations"] = (mutations, rate * length, spread)
        for name, (values, mean, variance) in quantities.items():
            squares = (values - values.mean()) ** 2
            yield {
                "scenario": scenario,
                "quantity": name,
                "mean": values.mean(),
                "mean_mc_error": standard_error(values),
                "mean_theory": mean,
                "variance": values.var(ddof=1),
                "variance_mc_error": standard_error(squares),
                "variance_theory": variance,
            }
