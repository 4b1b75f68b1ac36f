"""The models that the pseudo-marginal sampler takes."""

from forebear.markers.sequences import SEQUENCES
from forebear.markers.shared.coalescent import Coalescent


def beyond_two_demes(model: Coalescent) -> str:
    """Names the first feature of a model that the two-deme sampler cannot take, or returns "".

    It takes two demes of constant size, which may have split from a third.
    """
    graph = model.graph
    assert graph
    demes = graph.resolved()
    living = [deme for deme in demes if not deme.epochs[-1].end_time]
    splits = {deme.start_time for deme in living} | {
        deme.epochs[-1].end_time for deme in demes if deme not in living
    }
    faults = {
        "other than two demes, which may have split from a third": len(living) != 2
        or len(demes) > 3
        or len(splits) > 1
        or any(set(deme.ancestors) & {each.name for each in living} for deme in demes),
        "a change of size": any(
            len(deme.epochs) > 1 or deme.epochs[0].start_size != deme.epochs[0].end_size
            for deme in demes
        ),
        "pulses": graph.pulses,
        "migration that starts or ends": any(
            flow.end_time or flow.start_time not in {None, *splits} for flow in graph.migrations
        ),
        "samples from the past": any(each.time for each in model.populations),
        "sequences": SEQUENCES in model.marker_kinds,
        "tpm": model.mutation.model == "tpm",
        "linked loci": model.is_on_one_tree,
        "between_loci": model.between_loci,
    }
    return next((fault for fault, is_there in faults.items() if is_there), "")
