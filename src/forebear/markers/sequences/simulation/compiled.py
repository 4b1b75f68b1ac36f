"""A set of sequence loci as the arrays that the kernels take."""

from typing import Any

import numpy as np

from forebear.markers.sequences.simulation import substitution
from forebear.markers.shared.compiled import CompiledLoci
from forebear.markers.shared.locus_set import LocusSet

_KINDS = {
    "f84": substitution.F84,
    "tn93": substitution.TWO_KAPPAS,
    "infinite-sites": substitution.INFINITE_SITES,
}


class CompiledSequences(CompiledLoci):
    """An ancestry's arrays, with the `substitution` model of its sequences."""

    def __init__(self, loci: LocusSet) -> None:
        super().__init__(loci)
        others = map(self._stated, ("pyrimidine_kappa", "kappa_shape", "site_shape", "invariant"))
        numbers = [self._stated("kappa", self._stated("transition_ratio", 1.0)), *others]
        frequencies = np.array(self._stated("frequencies", [1.0] * 4))
        self.substitution = substitution.Substitution(
            kind=_KINDS.get(self.mutation.model, substitution.ONE_KAPPA),
            frequencies=frequencies / frequencies.sum(),
            columns=np.array([self.column(each) for each in numbers], dtype=np.int64),
            kappa_bounds=tuple(self._stated("kappa_bounds", (0.0, np.inf))),
            rate_bounds=tuple(self._stated("rate_bounds", (0.0, np.inf))),
        )

    def _stated(self, key: str, usual: Any = 0.0) -> Any:
        """Returns a key of the mutation model, or `usual` if it lacks it or leaves it out."""
        value = getattr(self.mutation, key, None)
        return usual if value is None else value
