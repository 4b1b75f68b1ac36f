"""What every method that works from allele counts asks of the model and of the alleles."""

from forebear.data.genotypes.frequencies import Frequencies
from forebear.data.genotypes.options import option
from forebear.data.sequences.gene_tree import infinite_sites_fault
from forebear.models.coalescent.mutation_models import InfiniteSites
from forebear.models.coalescent.settings import Coalescent
from forebear.models.interface import Model
from forebear.settings.base import Problem

WIDEST_LOCUS = 2000


def check_not_abc_only(model: Coalescent, method: str) -> None:
    """For an experiment on alleles."""
    if model.has_sequences:
        raise Problem(f"{method} is not for sequences; use abc, likelihood or mcmc", "method")
    _check_keys(model, method, is_mcmc=False)


def _check_keys(model: Coalescent, method: str, is_mcmc: bool) -> None:
    if keys := model.abc_only + ["between_loci"] * bool(model.between_loci and not is_mcmc):
        raise Problem(f"{method} cannot use the model's {keys[0]}; remove that, or use abc")


def check_sequences(part: Coalescent, method: str, lacking: tuple[str, ...]) -> None:
    if method != "MCMC" and not isinstance(part.mutation, InfiniteSites):
        raise Problem(f"for sequences, {method} needs infinite-sites; use that, or mcmc or abc")
    for key in (*lacking, "kappa_shape"):
        if getattr(part.mutation, key, None):
            raise Problem(f"{method} cannot use the mutation's {key}; remove that, or use abc")


def check_countable(
    model: Coalescent, method: str, mutations: tuple[str, ...], lacking: tuple[str, ...]
) -> None:
    """What every method that works from allele counts needs. `lacking` are keys of the mutation."""
    mutation = model.mutation
    if model.has_sequences:
        check_sequences(model, method, lacking)
    elif mutation.model not in mutations or any(getattr(mutation, key, None) for key in lacking):
        raise Problem(
            f"{method} needs {' or '.join(mutations)}, with no {' or '.join(lacking)}; or use abc"
        )
    _check_keys(model, method, method == "MCMC")
    if allele_states(model) > WIDEST_LOCUS:
        raise Problem(
            f"{method} takes {WIDEST_LOCUS} alleles at most; lower K, the mutation's alleles"
        )


def allele_states(model: Model) -> int:
    """K under the K-allele model, and otherwise 0."""
    return getattr(model.mutation, "alleles", 0) if isinstance(model, Coalescent) else 0


def allele_fault(data: Frequencies, model: Model) -> str | None:
    """What to say if the mutation model cannot hold these alleles."""
    states, parts = allele_states(model), model.parts if isinstance(model, Coalescent) else {}
    for each in data.alignments:
        is_infinite = each.group in parts and isinstance(parts[each.group].mutation, InfiniteSites)
        if is_infinite and (fault := infinite_sites_fault(each.alignment())):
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
    """A stand-in has no alleles yet."""
    if data and (fault := allele_fault(data, model)):
        raise Problem(fault)
