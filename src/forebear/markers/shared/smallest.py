"""The smallest coalescent model, on which kernels are compiled ahead of their use."""

from typing import Any

from forebear.markers.shared.coalescent import Coalescent


def smallest_model(mutation: str, **more: Any) -> Coalescent:
    """Returns two individuals from each of two islands of size N, at one locus."""
    settings = {
        "kind": "coalescent",
        "demography": {"preset": "island", "demes": 2, "size": "N", "migration": 0.01},
        "samples": {"individuals": 2},
        "loci": 1,
        "mutation": {"model": mutation, "rate": 1e-3},
    }
    return Coalescent.model_validate(settings | more)
