"""Each of a study's models fitted to its genotypes."""

from pathlib import Path

import numpy as np

from forebear.cautions import Caution, Code, has_code, without_codes
from forebear.data.frequencies import Frequencies
from forebear.data.options import some
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.fitting.design import with_design
from forebear.markers.microsatellites.fitting.division import (
    divide_loci,
    inheritance_beside_sequences,
)
from forebear.markers.microsatellites.fitting.observing import StatisticsCache, observe
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.mutation import has_indels
from forebear.markers.microsatellites.reading.snps import refuse_snps
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.fitting import Fitted, Fitter, FitToData
from forebear.markers.shared.pairing import match_populations
from forebear.settings.base import Problem

SUBSAMPLES = 200
_MANY_POPULATIONS, _SUBSAMPLES_OF_MANY = 5, 50  # fewer, since each takes long


def _sample_sizes(data: Genotypes) -> str:
    sizes = [f"{own.size} in {name}" for name, own in data.members().items()]
    counted = "Individuals" if data.has_individuals else "Genes"
    return f"{counted} in the data: {some(sizes, 100)}; at {len(data.loci)} loci."


def _any_has_indels(model: Coalescent) -> bool:
    return any(has_indels(loci.mutation) for loci in model.locus_sets.values())


class GenotypeFitter(Fitter):
    """Fits each of a study's models to one file of genotypes, and records what was observed."""

    def __init__(self, data: Genotypes, path: Path, record: FitToData) -> None:
        self._data, self._record = data, record
        self._own_loci: Genotypes | None = data  # those in no group; None if all are left out
        self._is_linked = False  # in some scenario
        self._cache: StatisticsCache = {}
        record.notes += [f"Data file: {path.name}", _sample_sizes(data), *data.notes]
        record.warnings += data.warnings
        if not record.has_model:
            record.warnings += data.linkage_warnings(linked=False)
            return
        refuse_snps(data, path)
        if not data.has_individuals:
            message = "the file has allele counts and no individuals, so sizes are in gene copies"
            cure = "halve them for diploid individuals"
            record.warnings.append(Caution(Code.GENE_COPIES, message, cure))

    def leave_out(self) -> None:
        self._own_loci = None
        message = "the model has no microsatellites, so the genotypes were left out"
        self._record.warnings.append(Caution(Code.LEFT_OUT, message))

    def frequencies(self) -> Frequencies | None:
        return frequencies(self._own_loci, self._is_linked) if self._own_loci else None

    def fit(self, model: Coalescent, earlier: Fitted | None, is_main: bool) -> Fitted:
        if model.marker_kinds != [MICROSATELLITES]:
            model = self._without_other_kinds(model, is_main)
        pairing = match_populations(model, self._data)
        members = self._data.members()
        whole = self._data.regrouped({name: members[name] for name in pairing.populations})
        data, *others = self._subsamples(whole)
        designed, by_set = with_design(model, data)
        self._is_linked |= designed.is_on_one_tree  # only now does it know how many loci it has
        treatment = self._record.reading.off_ladder or "keep"
        if _any_has_indels(designed) and treatment != "keep":
            raise Problem(
                f"indels are to explain the alleles that off_ladder: {treatment} takes away; "
                "remove indel_rate, or that key under data:",
                "mutation",
            )
        divided = [divide_loci(model, each) for each in others]
        subsamples = {x: [own, *(each[x][1] for each in divided)] for x, own in by_set.items()}
        fitted, statistics, left_out = observe(designed, subsamples, self._cache)
        self._record.keep(statistics)
        if is_main:
            self._data, self._own_loci = whole, by_set.get("", data)
            if others:
                self._record.notes.append(
                    f"ABC compares means over {1 + len(others)} subsamples of "
                    f"{self._record.rarefy} individuals (rarefy); any other method takes the "
                    "first of them."
                )
            self._record.report_pairing(pairing, fitted)
            self._report_loci(fitted, by_set)
            if left_out:
                unused = f"Undefined in these data, and so not used: {some(left_out)}."
                self._record.notes.append(unused)
        return Fitted(fitted, pairing)

    def _without_other_kinds(self, model: Coalescent, is_main: bool) -> Coalescent:
        """Returns the model's microsatellites alone, with sizes that count as other kinds' do."""
        own = model.sets_of(MICROSATELLITES)
        groups = {name: group for name, group in model.groups.items() if name in own}
        loci = model.loci or (0 if groups else 1)
        changes = {"groups": groups, "loci": loci, "recombination_rate": None}
        kind = inheritance_beside_sequences(self._data, model.linked)
        theirs = {x.inheritance for name, x in model.locus_sets.items() if name not in own}
        if model.inheritance or not (kind and loci) or "haploid" in theirs:
            return model.revised(**changes)
        if is_main:
            self._record.warnings = without_codes(self._record.warnings, Code.GENE_COPIES)
            self._record.notes.append(
                f"Beside the sequences, the microsatellites are taken to be {kind} (inheritance), "
                "and sizes count individuals of both sexes."
            )
        return model.revised(**changes, inheritance=kind, ploidy=1, linked=model.linked)

    def _subsamples(self, data: Genotypes) -> list[Genotypes]:
        """Draws the subsamples that `rarefy` asks for, or returns the whole data as the one."""
        if not self._record.rarefy or np.diff(data.edges).max() <= self._record.rarefy:
            return [data]
        rng = np.random.default_rng(1)  # the study's seed changes the analysis, and not the data
        count = SUBSAMPLES if len(data.populations) < _MANY_POPULATIONS else _SUBSAMPLES_OF_MANY
        return [data.subsampled(self._record.rarefy, rng) for _ in range(count)]

    def _report_loci(self, model: Coalescent, by_set: dict[str, Genotypes]) -> None:
        """Describes the groups, and withdraws the reader's warnings that the model deals with."""
        record = self._record
        is_inheritance_modelled = True
        for name, data in by_set.items():
            loci = model.locus_sets[name]
            if loci.inheritance != "haploid":
                found = data.linkage_warnings(loci.linked)
                record.warnings += [each.about(name and f"group {name}") for each in found]
            if name:
                record.notes.append(f"Group {name} is {loci.inheritance}: {some(data.loci)}.")
            stated = {data.inheritance.get(locus, "autosomal") for locus in data.loci}
            is_inheritance_modelled &= stated <= {"autosomal", "haploid", loci.inheritance}
        if model.groups and model.loci:
            record.notes.append("Methods other than ABC use no microsatellite that is in a group.")
        if is_inheritance_modelled:
            record.warnings = without_codes(record.warnings, Code.NOT_AUTOSOMAL)
        if _any_has_indels(model) and has_code(record.warnings, Code.OFF_LADDER):
            record.warnings = without_codes(record.warnings, Code.OFF_LADDER)
            record.notes.append("The model's indels stand for the alleles off the repeat ladder.")
