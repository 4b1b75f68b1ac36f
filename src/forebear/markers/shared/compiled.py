"""What the kernels of every kind of marker are given: an ancestry's arrays, and a mutation rate."""

from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats
from forebear.markers.shared.locus_set import LocusSet
from forebear.markers.shared.rates import MUTATION_NUMBERS, RATE
from forebear.models.ancestry.genealogies.compiled import LARGEST_NUMBER, CompiledAncestry
from forebear.settings.expressions import Quantity


class CompiledLoci(CompiledAncestry):
    """An ancestry's arrays, for rows of numbers that begin with those of a mutation model."""

    def __init__(self, loci: LocusSet) -> None:
        super().__init__(loci, reserved=MUTATION_NUMBERS)
        self.mutation = loci.mutation

    def _mutation_quotients(self) -> dict[int, Quantity]:
        """Returns the quantity in each of the mutation model's columns that MCMC evaluates."""
        return {RATE: self.mutation.rate, RATE + 1: self.mutation.rate_shape or 0.0}

    def quotients(self) -> dict[int, tuple[Quantity, Quantity]]:
        own = self._mutation_quotients().items()
        return {column: (quantity, 1.0) for column, quantity in own} | super().quotients()

    def _mutation_columns(self) -> dict[str, int]:
        """Returns the column of each key of the mutation model that goes into a row as it is."""
        return {"rate": RATE, "rate_shape": RATE + 1}

    def numbers(self, quantities: Mapping[Quantity, Floats], draws: int) -> Floats:
        rows = super().numbers(quantities, draws)
        for key, column in self._mutation_columns().items():
            if (quantity := getattr(self.mutation, key, None)) is not None:
                rows[:, column] = np.minimum(quantities[quantity], LARGEST_NUMBER)
        return rows
