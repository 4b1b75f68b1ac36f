"""Does the answer depend on the tolerance? The posterior again, with fewer and more accepted.

Rejection leans towards the prior, and less so the nearer the accepted draws are. If the mean of
the nearest quarter differs from that of all by more than chance allows, more simulations would
change the answer. Shapes: the nearest rows are (draw, parameter), sorted by distance.
"""

import math

import numpy as np

from forebear.cautions import Caution, Code
from forebear.files import parquet
from forebear.files.tsv import Row
from forebear.methods.abc.jobs import ToleranceSpec
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.reference_table import ReferenceTable, Tables, accepted_and_simulated

_FACTORS = (0.125, 0.25, 0.5, 1, 2, 4, 8)
_NOTABLE_SHIFT = 0.2  # posterior standard deviations


def check(spec: ToleranceSpec) -> Tables:
    """Returns how far each parameter's mean shifts, and its estimates at each tolerance."""
    table = ReferenceTable.of(spec)
    accepted, simulations = accepted_and_simulated(spec)
    kept = parquet.read_about(table.path)["kept"]
    nearest = Nearest(accepted * int(max(_FACTORS)), len(table.setup.priors))
    for draws, parameters, statistics in table.batches(simulations):
        nearest.offer(draws, table.distances_from_data(statistics), parameters)
    _, distances, rows = nearest.take()
    order = np.argsort(distances, kind="stable")
    if kept:  # the table is complete only within its radius
        order = order[distances[order] < kept[spec.table.target]["radius"]]
    sizes = sorted({max(1, round(factor * accepted)) for factor in _FACTORS})
    summary: list[Row] = []
    details: list[Row] = []
    for name, values in zip(table.setup.priors, rows[order].T, strict=True):
        if name not in table.setup.estimated:
            continue
        for size in (size for size in sizes if size <= values.size):
            lower, upper = np.quantile(values[:size], [0.025, 0.975], method="inverted_cdf")
            details.append(
                {
                    "parameter": name,
                    "accepted": size,
                    "tolerance": distances[order[size - 1]],
                    "chosen": size == accepted,
                    "estimate": values[:size].mean(),
                    "lower": lower,
                    "upper": upper,
                }
            )
        whole, quarter = values[:accepted], values[: max(1, accepted // 4)]
        shift = (quarter.mean() - whole.mean()) / (whole.std() or 1)
        error = math.sqrt(1 / quarter.size - 1 / whole.size)
        warnings = []
        if abs(shift) > max(_NOTABLE_SHIFT, 3 * error):
            message = f"the mean moves by {abs(shift):.1f} sd when a quarter as many are accepted"
            warnings.append(Caution(Code.TOLERANCE_MATTERS, message, "run more simulations"))
        summary.append(
            {"parameter": name, "shift_in_sd": shift, "mc_error": error, "warning": warnings}
        )
    return summary, details
