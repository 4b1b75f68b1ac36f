from typing import Literal

from forebear.markers.shared.mutation import Mutation


class EveryOneSeen(Mutation):
    marker_kind = "pairs"

    model: Literal["every-one-seen"]


MUTATION_MODELS = (EveryOneSeen,)
