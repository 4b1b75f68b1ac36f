"""Gene diversity against its equilibrium expectation, as one parameter such as a time varies."""

from collections.abc import Iterator

import numpy as np

from forebear.files.tsv import Row
from forebear.methods.bottleneck.jobs import DiversityExcessSpec
from forebear.methods.bottleneck.simulated_loci import NullCache, simulate_loci
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import standard_error


def tabulate(spec: DiversityExcessSpec) -> Iterator[Row]:
    """Yields a row for each scenario and value, with the mean excess over the testable loci."""
    null_for = NullCache(spec.analysis.null_replicates, spec.seed)
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        individuals = model.populations[0].individuals
        for value in spec.analysis.values:
            fixed = {spec.analysis.parameter: value}
            alleles, diversities = simulate_loci(
                setup,
                f"{scenario} {value}",
                spec.seed,
                spec.analysis.replicates,
                individuals,
                fixed,
            )
            tested = [
                (diversity, null.mean, null.sd)
                for count, diversity in zip(alleles, diversities, strict=True)
                if (null := null_for(model, model.genes, int(count)))
            ]
            row: Row = {"scenario": scenario, "parameter": spec.analysis.parameter, "value": value}
            row["tested_share"] = len(tested) / spec.analysis.replicates
            columns = np.array(tested) if len(tested) > 1 else np.full((2, 3), np.nan)
            observed, expected, sd = columns.T
            yield row | {
                "gene_diversity": observed.mean(),
                "expected": expected.mean(),
                "excess": (observed - expected).mean(),
                "excess_mc_error": standard_error(observed - expected),
                "standardized_excess": ((observed - expected) / sd).mean(),
                "standardized_mc_error": standard_error((observed - expected) / sd),
            }
