"""Genealogies as tables of nodes, with times in generations."""

from collections.abc import Iterator

import numpy as np

from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import TreesSpec
from forebear.methods.shared.experiment import coalescent_of
from forebear.methods.shared.replicates import replicates


def tabulate(spec: TreesSpec) -> Iterator[Row]:
    """Yields a row for each node of each tree, with children before their parents."""
    for scenario, setup in spec.setups.items():
        model = coalescent_of(setup)
        tips = [
            f"{sample.name}_{gene + 1}" if len(model.populations) > 1 else str(gene + 1)
            for sample in model.populations
            for gene in range(sample.individuals * model.ploidy)
        ]
        chunks = replicates(setup, scenario, spec.seed, spec.analysis.trees, trees=True)
        trees = (pair for chunk in chunks for pair in zip(chunk.parents, chunk.times, strict=True))
        for number, (parents, times) in enumerate(trees, 1):
            root = parents.size - 1
            # A multiple merger was built as several binary ones at one time: keep the last.
            survivor = np.arange(parents.size)
            for node in range(root - 1, len(tips) - 1, -1):
                if times[parents[node]] == times[node]:
                    survivor[node] = survivor[parents[node]]
            for node in np.flatnonzero(survivor == np.arange(parents.size)).tolist():
                yield {
                    "scenario": scenario,
                    "tree": number,
                    "node": node,
                    "parent": None if node == root else survivor[parents[node]],
                    "time": times[node],
                    "label": tips[node] if node < len(tips) else "",
                }
