"""A set of microsatellites as the arrays that the kernels take."""

from collections.abc import Mapping

import numpy as np

from forebear.arrays import Floats
from forebear.markers.microsatellites.mutation import Geometric, Iam, Kam, Tpm, is_in_bases
from forebear.markers.microsatellites.simulation import mutations
from forebear.markers.shared.compiled import CompiledLoci
from forebear.markers.shared.locus_set import LocusSet
from forebear.markers.shared.rates import MUTATION_NUMBERS, RATE
from forebear.settings.expressions import Quantity, evaluate, substitute

_LARGEST_P = 0.999


# These solve v = (1 + p) / (1 − p)² and v = p / (1 − p)² for p. The keys are those of a study.
_P_FROM = {
    "p": "v",
    "step_variance": "2 * (v - 1) / (2 * v + 1 + sqrt(8 * v + 1))",
    "length_variance": "2 * v / (2 * v + 1 + sqrt(4 * v + 1))",
}


def _spread_of_steps(mutation: Geometric) -> tuple[Quantity, str]:
    """Returns the spread of steps as the study gave it, and the formula that makes p of that."""
    (found,) = [(v, text) for k, text in _P_FROM.items() if (v := getattr(mutation, k)) is not None]
    return found


def _process(model: LocusSet) -> mutations.Process:
    mutation = model.mutation
    alleles = getattr(mutation, "alleles", None) or getattr(mutation, "range", None) or 0
    alleles = list(alleles.values()) if isinstance(alleles, dict) else alleles
    units = model.motif if is_in_bases(mutation) else 1
    bounds = np.zeros(MUTATION_NUMBERS)
    for place, key, highest in (
        (RATE, "rate_bounds", np.inf),
        (mutations.P, "p_bounds", _LARGEST_P),
        (mutations.INDEL_RATE, "indel_bounds", np.inf),
    ):
        bounds[place : place + 2] = np.minimum(getattr(mutation, key, None) or (0, np.inf), highest)
    return mutations.Process(
        kind={Iam: mutations.IAM, Kam: mutations.KAM}.get(type(mutation), mutations.STEPWISE),
        stops=getattr(mutation, "range_ends", None) == "stop",
        units=np.resize(np.array(units, dtype=np.int64), model.loci),
        alleles=np.resize(np.array(alleles, dtype=np.int64), model.loci),
        bounds=bounds,
    )


class CompiledMicrosatellites(CompiledLoci):
    """An ancestry's arrays, with the mutation `process` of its microsatellites."""

    def __init__(self, loci: LocusSet) -> None:
        super().__init__(loci)
        self.process = _process(loci)

    def _mutation_quotients(self) -> dict[int, Quantity]:
        own = super()._mutation_quotients()
        if isinstance(self.mutation, Geometric):
            spread, formula = _spread_of_steps(self.mutation)
            own[mutations.P] = substitute(formula, {"v": spread})
            own[mutations.SINGLE_STEP] = getattr(self.mutation, "single_step", 0.0)
        return own

    def _mutation_columns(self) -> dict[str, int]:
        return super()._mutation_columns() | {
            "p_shape": mutations.P + 1,
            "indel_rate": mutations.INDEL_RATE,
            "indel_shape": mutations.INDEL_RATE + 1,
        }

    def numbers(self, quantities: Mapping[Quantity, Floats], draws: int) -> Floats:
        rows, mutation = super().numbers(quantities, draws), self.mutation
        if not isinstance(mutation, Geometric):
            rows[:, mutations.SINGLE_STEP] = 1
            return rows
        spread, formula = _spread_of_steps(mutation)
        rows[:, mutations.P] = evaluate(formula, {"v": quantities[spread]})
        if isinstance(mutation, Tpm):
            rows[:, mutations.SINGLE_STEP] = quantities[mutation.single_step]
        return rows
