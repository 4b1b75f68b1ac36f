"""How often each bottleneck test rejects: its power after a change, its real level without one."""

import math
from collections.abc import Iterator

from forebear.files.tsv import Row
from forebear.methods.bottleneck.jobs import RejectionRatesSpec
from forebear.methods.bottleneck.multilocus import rejection_rates
from forebear.methods.bottleneck.simulated_loci import NullCache, simulate_loci
from forebear.methods.shared.experiment import coalescent_of


def tabulate(spec: RejectionRatesSpec) -> Iterator[Row]:
    """Yields a rate for each scenario, sample size, number of loci, test and direction."""
    null_for = NullCache(spec.analysis.null_replicates, spec.seed)
    count = spec.analysis.data_sets
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        for individuals in spec.analysis.individuals:
            for loci in spec.analysis.loci:
                purpose = f"{scenario} {individuals} {loci}"
                genes = model.ploidy * individuals
                alleles, diversities = simulate_loci(
                    setup, purpose, spec.seed, count * loci, individuals, {}
                )
                known = {k: null_for(model, genes, k) for k in set(alleles.tolist())}
                data_sets = []
                by_data_set = alleles.reshape(count, -1).tolist(), diversities.reshape(count, -1)
                for own_alleles, own_diversities in zip(*by_data_set, strict=True):
                    nulls = [null for k in own_alleles if (null := known[k])]
                    has_null = [known[k] is not None for k in own_alleles]
                    data_sets.append((nulls, list(own_diversities[has_null])))
                for (test, direction), rate in rejection_rates(data_sets).items():
                    yield {
                        "scenario": scenario,
                        "individuals": individuals,
                        "loci": loci,
                        "test": test,
                        "direction": direction,
                        "rate": rate,
                        "mc_error": math.sqrt(rate * (1 - rate) / count),
                        "data_sets": count,
                    }
