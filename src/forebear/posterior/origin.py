"""Where a sample's draws come from: all that warnings and figures know of its method."""

from enum import StrEnum


class Origin(StrEnum):
    """The kind of method that gave a sample."""

    PRIOR = "prior"  # no data were used
    ACCEPTED = "accepted"  # simulations that came near the data, so an approximation
    SAMPLED = "sampled"  # from the posterior itself, by a sampler that may not have converged
    EXACT = "exact"  # good enough to judge the others by
