"""The part of a file that the user asks for: loci, populations, pools and subsamples."""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.selection import excluded_individuals, pools_of
from forebear.data.source import Source
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.kin.thinning import one_of_each


def _untyped(data: Genotypes) -> Floats:
    """Returns the number of untyped genes, as (locus, individual)."""
    return data.ploidy[:, None] - (~np.isnan(data.alleles)).sum(2)


def _within_limit(source: Source, key: str, shares: Floats, names: list[str], what: str) -> Ints:
    """Returns the positions of those whose share of untyped genes the option `key` allows."""
    most = getattr(source.options, key)
    if not (kept := shares <= most + 1e-12).any():
        raise source.error(
            None, f"{option(key)} leaves no {what}; raise it to {shares.min() + 0.005:.2f} or more"
        )
    dropped = [name for name, stays in zip(names, kept, strict=True) if not stays]
    note = f"{len(dropped)} {what} with over {100 * most:g} % of genes untyped were left out"
    source.notes.append(f"{note}: {some(dropped)}" if dropped else note)
    return np.flatnonzero(kept)


def _well_typed(source: Source, data: Genotypes) -> Genotypes:
    """Leaves out the loci, and then the individuals, with more untyped genes than allowed."""
    if source.options.max_missing_locus is not None:
        shares = _untyped(data).mean(1) / data.ploidy
        data = data.at_loci(_within_limit(source, "max_missing_locus", shares, data.loci, "loci"))
    if source.options.max_missing_individual is None:
        return data
    shares = _untyped(data).sum(0) / data.ploidy.sum()
    kept = _within_limit(source, "max_missing_individual", shares, data.individuals, "individuals")
    members = {name: np.intersect1d(own, kept) for name, own in data.members().items()}
    if emptied := [name for name, own in members.items() if not own.size]:
        source.warn(
            Code.MISSING_DATA, f"nobody is typed well enough in {some(emptied)}; they were left out"
        )
    return data.regrouped({name: own for name, own in members.items() if own.size})


def _pooled(source: Source, data: Genotypes) -> Genotypes:
    if not source.options.pool:
        return data
    members = data.members()
    pools = pools_of(source, data.populations, data.aliases).items()
    return data.regrouped({pool: np.concatenate([members[x] for x in own]) for pool, own in pools})


def _subsampled(source: Source, data: Genotypes) -> Genotypes:
    size, seed = source.options.subsample, source.options.subsample_seed
    if size is None:
        return data
    seed = 1 if seed is None else seed
    members = data.members()
    source.notes.append(f"{size} individuals were drawn from each population, with seed {seed}")
    if small := [f"{name} ({own.size})" for name, own in members.items() if own.size < size]:
        source.warn(
            Code.SMALL_SAMPLE, f"populations of fewer than {size} were kept whole: {some(small)}"
        )
    return data.subsampled(size, np.random.default_rng(seed))


def select_data(source: Source, data: Genotypes) -> Genotypes:
    """Applies the options that exclude, limit gaps, pool, thin kin and subsample, in that order."""
    if source.options.exclude_individuals:
        data = data.keeping(~excluded_individuals(source, data.individuals, data.places))
    return _subsampled(source, one_of_each(source, _pooled(source, _well_typed(source, data))))
