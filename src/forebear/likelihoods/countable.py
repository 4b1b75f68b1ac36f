"""What every method that works from allele counts asks of the model and of the alleles."""

from forebear.data.frequencies import Frequencies
from forebear.data.options import option
from forebear.markers.sequences import SEQUENCES
from forebear.markers.sequences.gene_tree import infinite_sites_fault
from forebear.markers.sequences.mutation import InfiniteSites
from forebear.markers.sequences.stored import as_alignment
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.locus_set import LocusSet
from forebear.models.interface import Model
from forebear.settings.base import Problem

WIDEST_LOCUS = 2000  # in repeats, or under KAM in alleles
MOST_EVENTS = 10_000_000  # in one history


def _keys_only_for_abc(model: LocusSet) -> list[str]:
    is_used = {
        "recombination_rate": model.recombination_rate is not None,
        "sequences on the microsatellites' chromosome": (
            isinstance(model, Coalescent) and "" in model.on_a_mixed_tree
        ),
        "groups": not model.loci,
    }
    return model.mutation.keys_only_for_abc + [key for key, used in is_used.items() if used]


def check_not_abc_only(model: LocusSet, method: str, takes_between_loci: bool = False) -> None:
    """Refuses the keys of a model that `method`, named in the message, cannot use."""
    varying = ["between_loci"] if model.between_loci and not takes_between_loci else []
    if keys := _keys_only_for_abc(model) + varying:
        raise Problem(f"{method} cannot use the model's {keys[0]}; remove that, or use abc")


def _check_sequences(part: LocusSet, method: str, lacking: tuple[str, ...]) -> None:
    if method != "MCMC" and not isinstance(part.mutation, InfiniteSites):
        raise Problem(f"for sequences, {method} needs infinite-sites; use that, or mcmc or abc")
    for key in (*lacking, "kappa_shape"):
        if getattr(part.mutation, key, None):
            raise Problem(f"{method} cannot use the mutation's {key}; remove that, or use abc")


def check_countable(
    model: LocusSet, method: str, mutations: tuple[str, ...], lacking: tuple[str, ...]
) -> None:
    """Refuses a model that a method which works from allele counts cannot take.

    Args:
        method: Its name in messages. "MCMC" may also have finite sites, and `between_loci`.
        mutations: The microsatellite mutation models that it takes.
        lacking: The keys of the mutation that it has no code for.
    """
    mutation = model.mutation
    if model.marker.name == SEQUENCES:
        _check_sequences(model, method, lacking)
    elif mutation.model not in mutations or any(getattr(mutation, key, None) for key in lacking):
        raise Problem(
            f"{method} needs {' or '.join(mutations)}, with no {' or '.join(lacking)}; or use abc"
        )
    check_not_abc_only(model, method, takes_between_loci=method == "MCMC")
    if allele_states(model) > WIDEST_LOCUS:
        raise Problem(
            f"{method} takes {WIDEST_LOCUS} alleles at most; lower K, the mutation's alleles"
        )


def allele_states(model: Model | LocusSet) -> int:
    """Returns K under the K-allele model, and otherwise 0."""
    return getattr(model.mutation, "alleles", 0) if isinstance(model, LocusSet) else 0


def allele_fault(data: Frequencies, model: Model) -> str | None:
    """Returns why the mutation model cannot hold these alleles, or None if it can."""
    states = allele_states(model)
    parts = model.locus_sets if isinstance(model, Coalescent) else {}
    for each in data.alignments:
        is_infinite = each.group in parts and isinstance(parts[each.group].mutation, InfiniteSites)
        if is_infinite and (fault := infinite_sites_fault(as_alignment(each))):
            return fault
    if data.loci and not (states or data.has_sizes):
        return (
            "the alleles look like ranks, not sizes, so steps between them mean nothing; use "
            f"kam, or say that they are sizes with {option('sizes')}"
        )
    for name, by_population in zip(data.loci, data.counts, strict=True):
        sizes = {size for counts in by_population for size, _ in counts}
        if states and len(sizes) > states:
            cure = "raise it with --alleles (in a study, `alleles:` under `mutation:`)"
            return f"{name} has {len(sizes)} alleles, but K is {states}; {cure}"
        if not states and sizes and max(sizes) - min(sizes) > WIDEST_LOCUS:
            return f"{name} spans over {WIDEST_LOCUS} repeats; check {option('motif')}"
    return None


def check_alleles(data: Frequencies | None, model: Model) -> None:
    """Refuses alleles that the mutation model cannot hold. A stand-in has none yet, and passes."""
    if data and (fault := allele_fault(data, model)):
        raise Problem(fault)
