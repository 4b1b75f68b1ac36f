"""The likelihood of a data file, for the command and for its Python function."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from forebear.cautions import Caution, Code
from forebear.data.frequencies import NO_LOCI, Frequencies
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.kin.warnings import kin_warnings
from forebear.markers.microsatellites.reading.snps import refuse_snps
from forebear.markers.sequences import SEQUENCES
from forebear.markers.sequences.stored import as_haplotypes
from forebear.markers.shared.reading import read_markers
from forebear.methods.likelihood.evaluation import Likelihood
from forebear.methods.likelihood.fit import fit_in_process
from forebear.methods.likelihood.infinite_sites.tables import age_rows
from forebear.methods.likelihood.options import INFINITE_SITES, ScaledOptions
from forebear.methods.likelihood.result import Fit, stopped_warning
from forebear.methods.likelihood.scaled import COPIES, scaled_setup
from forebear.methods.likelihood.settings import MaximumLikelihood, check_likelihood
from forebear.scenarios.setup import Setup
from forebear.settings.base import Problem
from forebear.settings.faults import from_options

AT_THE_MAXIMUM = ("log_likelihood", "standard_error", "effective_size", "histories")
_HISTORIES_AT_A_POINT, _SEQUENCES_AT_A_POINT = 6_250_000, 3_000_000  # genes × histories: seconds
_FAST_PROPOSALS = ("auto", "stephens-donnelly", "de-iorio-griffiths")


class LikelihoodFindings(NamedTuple):
    """The fit to a data file, with its model and what to tell the user."""

    fit: Fit
    setup: Setup
    populations: list[str]
    notes: list[str]
    warnings: list[Caution]

    @property
    def parameters(self) -> dict[str, Any]:
        """Each parameter's estimate and interval. One that was given has no interval."""
        fixed = {
            name: {"estimate": prior.bounds[0], "lower": None, "upper": None}
            for name, prior in self.setup.priors.items()
        }
        return fixed | self.fit["parameters"]

    @property
    def maximum(self) -> dict[str, Any]:
        """The log-likelihood at the maximum, with its error and the histories behind it."""
        return {key: self.fit.get(key) for key in AT_THE_MAXIMUM}

    @property
    def ages(self) -> list[Any]:
        """Rows for the root and each mutation of the gene trees, if the data are sequences."""
        return list(age_rows(self.fit.get("gene_trees") or [], COPIES))


def _read(
    file: Path, reading: ReadOptions, mutation: str
) -> tuple[Frequencies, list[str], list[Caution]]:
    """Reads the kind of marker that the mutation model is for, with its notes and warnings."""
    markers = read_markers(file, reading)
    if mutation == INFINITE_SITES and (sequences := markers.get(SEQUENCES)):
        alignments = list(map(as_haplotypes, sequences.loci))
        data = replace(NO_LOCI, populations=sequences.populations, alignments=alignments)
        notes = list(sequences.notes)
        if any(each.ancestral is None for each in sequences.loci):
            notes.append("the root is unknown, so all roots are summed over (--ancestral)")
        return data, notes, sequences.warnings
    if mutation == INFINITE_SITES or not (genotypes := markers.get(MICROSATELLITES)):
        cures = {
            MICROSATELLITES: "genotypes; set --mutation to kam, smm or gsm",
            SEQUENCES: f"sequences; set --mutation to {INFINITE_SITES}",
        }
        held = next(iter(markers))
        raise ForebearError(f"{file}: it holds {cures.get(held, f'{held}; use ABC in a study')}")
    refuse_snps(genotypes, file)
    warnings = genotypes.warnings + genotypes.linkage_warnings(False) + kin_warnings(genotypes)
    if SEQUENCES in markers:
        warnings.append(Caution(Code.SEQUENCES_LEFT_OUT, "its sequence loci were left out"))
    return frequencies(genotypes), list(genotypes.notes), warnings


def _usual_histories(data: Frequencies, is_fitted: bool, proposal: str) -> int | None:
    """Returns as many histories as take a few seconds, or None for the settings' default."""
    genes = sum(n for locus in data.counts for each in locus for _, n in each)
    if sequences := sum(sum(map(sum, each.copies)) for each in data.alignments):
        histories = min(max(_SEQUENCES_AT_A_POINT // sequences, 2000), 80_000)
        return histories // 4 if is_fitted else histories
    most = 50_000 if proposal in _FAST_PROPOSALS else 2000
    return None if is_fitted else min(max(_HISTORIES_AT_A_POINT // max(genes, 1), 500), most)


def fit_file(
    file: Path, reading: ReadOptions, given: Mapping[str, Any], cores: int | None, figures: bool
) -> LikelihoodFindings:
    """Evaluates or maximises the likelihood of a file.

    Args:
        given: The keys of `ScaledOptions`.
        cores: Threads to use, or None for all.
        figures: Whether to work out the profiles that only a figure needs.
    """
    options = from_options(ScaledOptions, given)
    data, notes, warnings = _read(file, reading, options.mutation)
    alleles = options.alleles
    if options.mutation == "kam" and not alleles:
        seen = [len({size for each in locus for size, _ in each}) for locus in data.counts]
        alleles = max(2, *seen)
        notes.append(f"K is {alleles}, the most alleles at any locus (--alleles)")
    if len(data.populations) > 1:
        numbered = [f"{number}: {name}" for number, name in enumerate(data.populations, 1)]
        notes.append(f"populations are {', '.join(numbered)}")
    setup = scaled_setup(
        len(data.populations),
        options.structure,
        options.mutation,
        alleles or 0,
        options.stated,
        options.migration,
        options.relative_sizes,
    )
    histories = options.histories
    if histories is None:
        histories = _usual_histories(data, bool(setup.estimated), options.proposal)
    settings: dict[str, Any] = {"method": "likelihood", "proposal": options.proposal}
    if histories is not None:
        settings["histories"] = histories
    analysis = from_options(MaximumLikelihood, settings)
    try:
        check_likelihood(setup, analysis.proposal)
        likelihood = Likelihood.of(setup, analysis, data, options.seed)
        fit = fit_in_process(likelihood, cores, figures=figures or bool(data.alignments))
    except (ForebearError, Problem) as fault:
        raise ForebearError(f"{file}: {fault}") from None
    if not math.isfinite(fit["log_likelihood"]):
        unfit = "no history fitted the data; raise --histories, or use --proposal auto"
        why = stopped_warning(fit["stopped"]) if fit["stopped"] else unfit
        raise ForebearError(f"{file}: {why}")
    warnings = warnings + fit["warnings"]
    for name, found in fit["parameters"].items():
        warnings += [each.about(name) for each in found["warnings"]]
    return LikelihoodFindings(fit, setup, data.populations, notes, warnings)
