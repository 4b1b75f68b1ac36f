"""A study's data, read, and its models fitted to them."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from forebear.cautions import Caution, Code, has_code, without_codes
from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.frequencies import NO_LOCI, Frequencies, frequencies
from forebear.data.genotypes.inheritance import ON_ONE_TREE
from forebear.data.genotypes.kin.warnings import kin_warnings
from forebear.data.genotypes.options import ReadOptions, some
from forebear.data.genotypes.snps import refuse_snps
from forebear.data.sequences.container import Sequences
from forebear.data.sequences.gametes import recombination_warnings
from forebear.data.sequences.read import Markers, read_markers
from forebear.data.sequences.stored import Haplotypes
from forebear.models.coalescent.division import divide_loci, inheritance_beside_sequences
from forebear.models.coalescent.observing import Known, observe
from forebear.models.coalescent.sampling_design import Pairing, match_populations, with_design
from forebear.models.coalescent.sequences import fitting
from forebear.models.coalescent.settings import Coalescent
from forebear.models.interface import Model
from forebear.settings.base import Problem
from forebear.study.data import Data

SUBSAMPLES, _SUBSAMPLES_OF_MANY, _MANY = 200, 50, 5  # populations, which take long


class GenotypeFiles:
    """Those of one study, each read once for all its scenarios and sweep points."""

    def __init__(self) -> None:
        self._known: dict[tuple[Path, str], Markers] = {}

    def read(self, path: Path, options: ReadOptions) -> Markers:
        if (key := (path, repr(options))) not in self._known:
            genotypes, sequences = read_markers(path, options)
            if genotypes:
                genotypes = replace(
                    genotypes, warnings=genotypes.warnings + kin_warnings(genotypes)
                )
            self._known[key] = Markers(genotypes, sequences)
        return self._known[key]


@dataclass
class Observed:
    statistics: dict[str, float] = field(default_factory=dict)
    genotypes: Genotypes | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    reading: ReadOptions = field(default_factory=ReadOptions)
    own_loci: Genotypes | None = None  # those in no group
    rarefy: int | None = None
    linked: bool = False  # in some scenario
    as_read: Genotypes | None = None
    sequences: Sequences | None = None
    alignments: list[Haplotypes] = field(default_factory=list)  # those that the model uses
    announced: list[str] = field(default_factory=list)  # notes that are printed before a run
    known: Known = field(default_factory=dict)

    @property
    def frequencies(self) -> Frequencies | None:
        """With the populations in the order of the model's samples."""
        data = self.own_loci or self.genotypes
        counts = frequencies(data, self.linked) if data else NO_LOCI
        return replace(counts, alignments=self.alignments) if data or self.alignments else None

    def fit(self, model: Model, is_main: bool) -> Model:
        """Also works out the statistics that this model compares, from genotypes and sequences."""
        if not ((self.genotypes or self.sequences) and isinstance(model, Coalescent)):
            model.check_without_genotypes()
            return model.fitted_to(self.statistics) if self.statistics else model
        if model.has_alleles and not self.genotypes:
            cure = "give one for them, as in mutation: {model: hky, rate: mu, kappa: 4}"
            raise Problem(f"the data are sequences, and this model is not; {cure}", "mutation")
        if not (model.has_sequences or fitting.sequence_groups(model)):
            self._report_unused(is_main, {})
            return self._fit_genotypes(model, is_main)
        if not self.sequences:
            cure = "add sequences: under data:, or keep only models of microsatellites"
            raise Problem(f"the model has sequence loci, and the data have none; {cure}")
        if model.has_sequences or not self.genotypes:
            return self._fit_sequences(model, None, is_main)
        model = self._with_inheritance(model, self.genotypes, is_main)
        others = self._fit_genotypes(fitting.without_sequences(model), is_main)
        return self._fit_sequences(model, others, is_main)

    def _with_inheritance(self, model: Coalescent, data: Genotypes, is_main: bool) -> Coalescent:
        """So that haploid microsatellites and the sequences beside them agree on what a size is."""
        kind = inheritance_beside_sequences(data, model.linked)
        stated = {model.parts[name].inheritance for name in fitting.sequence_groups(model)}
        has_own_loci = fitting.without_sequences(model).loci > 0
        if model.inheritance or not (kind and has_own_loci) or "haploid" in stated:
            return model
        if is_main:
            self.warnings = without_codes(self.warnings, Code.GENE_COPIES)
            self.notes.append(
                f"Beside the sequences, the microsatellites are taken to be {kind} (inheritance), "
                "and sizes count individuals of both sexes."
            )
        changes = {"inheritance": kind, "ploidy": 1, "linked": model.linked}
        return Coalescent.model_validate(model.model_dump(exclude_unset=True) | changes)

    def _report_unused(self, is_main: bool, parts: fitting.Parts) -> None:
        used = {each.name for loci in parts.values() for each in loci}
        loci = self.sequences.loci if self.sequences and is_main else ()
        if unused := [each.name for each in loci if each.name not in used]:
            self.warnings.append(
                Caution(
                    Code.SEQUENCES_LEFT_OUT,
                    f"sequence loci were left out: {some(unused)}",
                    "a group can take them",
                )
            )

    def _keep(self, statistics: dict[str, float]) -> None:
        for name, value in statistics.items():
            if self.statistics.setdefault(name, value) != value:
                raise Problem(
                    f"{name} would describe other data here; keep the same samples and groups, "
                    "and indels in every scenario or in none"
                )

    def _fit_sequences(
        self, model: Coalescent, others: Coalescent | None, is_main: bool
    ) -> Coalescent:
        assert self.sequences
        data = self.sequences
        if (
            others is not None
            and self.genotypes
            and set(data.populations) == set(self.genotypes.populations)
        ):
            pairing = match_populations(model, self.genotypes)._replace(in_order=False)
        else:
            pairing = match_populations(model, data)
        data = data.in_order(pairing.populations)
        fitted, parts, statistics = fitting.fit_to_sequences(model, others, data)
        self._keep(statistics)
        if is_main:
            self.sequences = data
            self.alignments = fitting.by_tree(fitted, parts)
            self._report_pairing(pairing, fitted)
            self._report_unused(is_main, parts)
            for name, own in parts.items():
                kind = fitted.parts[name].inheritance or "unlinked"
                if kind not in ON_ONE_TREE and not fitted.parts[name].recombines:
                    self.warnings += recombination_warnings(own)
                sizes = ", so sizes count gene copies" * (kind == "haploid")
                self.notes.append(f"Sequences at {some([x.name for x in own])} are {kind}{sizes}.")
            if self.genotypes and others is None:
                self.warnings.append(
                    Caution(
                        Code.LEFT_OUT,
                        "the model is of sequences alone, so the genotypes were left out",
                    )
                )
                self.genotypes = None
            self.notes = list(dict.fromkeys(self.notes))
        return fitted

    def _fit_genotypes(self, model: Coalescent, is_main: bool) -> Coalescent:
        assert self.genotypes
        pairing, members = match_populations(model, self.genotypes), self.genotypes.members()
        whole = self.genotypes.regrouped({name: members[name] for name in pairing.populations})
        data, *others = self._subsamples(whole)
        designed, by_part = with_design(model, data)
        self.linked |= designed.is_on_one_tree  # only now does it know how many loci it has
        if designed.has_indels and (treatment := self.reading.off_ladder or "keep") != "keep":
            raise Problem(
                f"indels are to explain the alleles that off_ladder: {treatment} takes away; "
                "remove indel_rate, or that key under data:",
                "mutation",
            )
        divided = [divide_loci(model, each) for each in others]
        fitted, values, left_out = observe(
            designed,
            {k: [v, *(each[k][1] for each in divided)] for k, v in by_part.items()},
            self.known,
        )
        self._keep(values)
        if is_main:
            self.genotypes, self.own_loci = whole, by_part.get("", data)
            self.notes += [
                f"ABC compares means over {1 + len(others)} subsamples of {self.rarefy} "
                "individuals (rarefy); any other method takes the first of them."
            ] * bool(others)
            self._report_pairing(pairing, fitted)
            self._report_loci(fitted, by_part)
            self.notes += [f"Undefined in these data, and so not used: {some(left_out)}."] * bool(
                left_out
            )
        return fitted

    def _subsamples(self, data: Genotypes) -> list[Genotypes]:
        if not self.rarefy or np.diff(data.edges).max() <= self.rarefy:
            return [data]
        rng = np.random.default_rng(1)  # the study's seed changes the analysis, and not the data
        count = SUBSAMPLES if len(data.populations) < _MANY else _SUBSAMPLES_OF_MANY
        return [data.subsampled(self.rarefy, rng) for _ in range(count)]

    def _report_loci(self, model: Coalescent, by_part: dict[str, Genotypes]) -> None:
        """The reader's warnings no longer hold where the model deals with their cause."""
        parts = model.parts
        for name, data in by_part.items():
            found = (
                data.linkage_warnings(parts[name].linked)
                if parts[name].inheritance != "haploid"
                else []
            )
            self.warnings += [each.about(name and f"group {name}") for each in found]
            if name:
                self.notes.append(f"Group {name} is {parts[name].inheritance}: {some(data.loci)}.")
        if model.groups and model.loci:
            self.notes.append("Methods other than ABC use no microsatellite that is in a group.")
        if all(
            kind in ("autosomal", "haploid", parts[name].inheritance)
            for name, data in by_part.items()
            for kind in (data.inheritance.get(locus, "autosomal") for locus in data.loci)
        ):
            self.warnings = without_codes(self.warnings, Code.NOT_AUTOSOMAL)
        if model.has_indels and has_code(self.warnings, Code.OFF_LADDER):
            self.warnings = without_codes(self.warnings, Code.OFF_LADDER)
            self.notes.append("The model's indels stand for the alleles off the repeat ladder.")

    def _report_pairing(self, pairing: Pairing, model: Coalescent) -> None:
        pairs = list(zip(pairing.populations, model.populations, strict=True))
        self.notes += [
            f"Population {name} is the sample from deme {to.deme}." for name, to in pairs
        ]
        if pairing.in_order:
            listed = some([f"{name} with {sample.name}" for name, sample in pairs], 20)
            told = f"populations were paired with the model's samples by their order: {listed}"
            if self.reading.populations:
                self.notes.append(f"{told}.")
                self.announced.append(f"{told}.")
            else:
                self.warnings.append(
                    Caution(
                        Code.PAIRED_BY_ORDER,
                        told,
                        "confirm the order with populations: under data:",
                    )
                )


def _sample_sizes(data: Genotypes) -> str:
    sizes = [f"{own.size} in {name}" for name, own in data.members().items()]
    counted = "Individuals" if data.has_individuals else "Genes"
    return f"{counted} in the data: {some(sizes, 100)}; at {len(data.loci)} loci."


def _read_genotypes(genotypes: Genotypes, data: Data, model: Coalescent | None) -> Observed:
    warnings = genotypes.warnings + ([] if model else genotypes.linkage_warnings(False))
    if model and not genotypes.has_individuals:
        warnings.append(
            Caution(
                Code.GENE_COPIES,
                "the file has allele counts and no individuals, so sizes are in gene copies",
                "halve them for diploid individuals",
            )
        )
    notes = [f"Data file: {Path(data.file or '').name}", _sample_sizes(genotypes)]
    notes += genotypes.notes
    return Observed(
        {}, genotypes, notes, warnings, data.reading, rarefy=data.rarefy, as_read=genotypes
    )


def _read_markers(
    data: Data, folder: Path, model: Coalescent | None, files: GenotypeFiles
) -> Observed:
    genotypes, sequences = files.read(path := Path(data.file or ""), data.reading_in(folder))
    if not (genotypes or model):
        raise Problem(
            "sequences need a model; add model: and priors:, as forebear init does", "data"
        )
    if model:
        refuse_snps(genotypes, path)
    observed = _read_genotypes(genotypes, data, model) if genotypes else Observed()
    if data.sequences:
        path = folder / data.sequences.file
        if sequences or not (
            sequences := files.read(path, data.sequences.reading(folder)).sequences
        ):
            cure = "give genotypes as file:, and an alignment here"
            raise Problem(
                f"this is for the sequences that the first file lacks; {cure}", "data", "sequences"
            )
    if sequences:
        sizes = [f"{len(own)} in {name}" for name, own in sequences.labels().items()]
        observed.notes += [f"Sequences of {path.name}: {some(sizes, 100)}.", *sequences.notes]
        observed.warnings += sequences.warnings
    return replace(observed, sequences=sequences)


def read_observed(
    data: Data | None, folder: Path, model: Model | None, files: GenotypeFiles
) -> Observed:
    if not data or data.stand_in:
        return Observed()
    if not data.file:
        if model:
            model.check_typed_statistics()
        return Observed(
            dict(data.statistics or {}), notes=["Statistics were typed into the study."]
        )
    path = Path(data.file)
    if model is None or isinstance(model, Coalescent):
        return _read_markers(data, folder, model, files)
    if given := sorted(data.model_fields_set - {"file"}):
        raise Problem("this applies only to genotypes; remove it", "data", given[0])
    return Observed(model.read_data(path), notes=[f"Data file: {path.name}"])
