"""A study's data, read, and its models fitted to them."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.frequencies import Frequencies, frequencies
from forebear.data.genotypes.options import ReadOptions, some
from forebear.data.genotypes.read import read_genotypes
from forebear.data.genotypes.statistic_names import BY_SIZE
from forebear.data.genotypes.statistics import comparable_statistics
from forebear.data.genotypes.summary import summarise
from forebear.models.coalescent.sampling_design import Pairing, match_populations, with_design
from forebear.models.coalescent.settings import Coalescent
from forebear.models.interface import Model
from forebear.settings.base import MAIN, Problem
from forebear.study.data import Data

IN_ORDER = "populations were paired with the model's samples by their order: "


class GenotypeFiles:
    """Those of one study, each read once for all its scenarios and sweep points."""

    def __init__(self) -> None:
        self._known: dict[tuple[Path, str], Genotypes] = {}

    def read(self, path: Path, options: ReadOptions) -> Genotypes:
        if (key := (path, repr(options))) not in self._known:
            self._known[key] = read_genotypes(path, options)
        return self._known[key]


@dataclass
class Observed:
    statistics: dict[str, float] = field(default_factory=dict)
    genotypes: Genotypes | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    reading: ReadOptions = field(default_factory=ReadOptions)

    @property
    def frequencies(self) -> Frequencies | None:
        """With the populations in the order of the model's samples."""
        return frequencies(self.genotypes) if self.genotypes else None

    def fit(self, model: Model, scenario: str) -> Model:
        """Also works out the statistics that this model compares, from genotypes."""
        if not (self.genotypes and isinstance(model, Coalescent)):
            return model.fitted_to(self.statistics) if self.statistics else model
        pairing, members = match_populations(model, self.genotypes), self.genotypes.members()
        data = self.genotypes.regrouped({name: members[name] for name in pairing.populations})
        fitted = with_design(model, data)
        if not data.has_sizes and set(fitted.wanted) & set(BY_SIZE):
            raise Problem(
                "the alleles look like ranks, not sizes, so steps and size statistics would "
                "mislead; use a file with sizes, or mutation: {model: kam, ...} with no such "
                "statistic under summaries"
            )
        if not data.has_individuals and "haplotypes" in fitted.wanted:
            raise Problem(
                "this file has allele counts only; leave out haplotypes, or use genotypes"
            )
        values = comparable_statistics(fitted.wanted, summarise(data)).tolist()
        for name, value in zip(fitted.statistics(), values, strict=True):
            if not math.isfinite(value):
                cure = "list summaries: without its kind"
                raise Problem(f"{name} is undefined in these data; {cure}", "summaries")
            if self.statistics.setdefault(name, value) != value:
                raise Problem(f"{name} would describe other data here; keep the same samples")
        if scenario == MAIN:
            self.genotypes = data
            self._report_pairing(pairing, fitted)
        return fitted

    def _report_pairing(self, pairing: Pairing, model: Coalescent) -> None:
        pairs = list(zip(pairing.populations, model.populations, strict=True))
        self.notes += [
            f"Population {name} is the sample from deme {to.deme}." for name, to in pairs
        ]
        if pairing.in_order:
            listed = some([f"{name} with {sample.name}" for name, sample in pairs], 20)
            told = f"{IN_ORDER}{listed}"
            if self.reading.populations:
                self.notes.append(f"{told}.")
            else:
                self.warnings.append(f"{told}; confirm the order with populations: under data:")


def _sample_sizes(data: Genotypes) -> str:
    sizes = [f"{name} {own.size}" for name, own in data.members().items()]
    counted = "Individuals" if data.has_individuals else "Genes"
    return f"{counted} in the data: {some(sizes, 100)}; at {len(data.loci)} loci."


def _read_genotypes(genotypes: Genotypes, data: Data, model: Coalescent | None) -> Observed:
    warnings = genotypes.warnings + genotypes.linkage_warnings(bool(model and model.linked))
    if model and not genotypes.has_individuals:
        warnings.append(
            "the file has allele counts and no individuals, so sizes are in gene copies; "
            "halve them for diploid individuals"
        )
    notes = [f"Data file: {Path(data.file or '').name}", _sample_sizes(genotypes)]
    return Observed({}, genotypes, notes + genotypes.notes, warnings, data.reading)


def read_observed(data: Data | None, model: Model | None, files: GenotypeFiles) -> Observed:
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
        return _read_genotypes(files.read(path, data.reading), data, model)
    if given := sorted(data.model_fields_set - {"file"}):
        raise Problem("this applies only to genotypes; remove it", "data", given[0])
    return Observed(model.read_data(path), notes=[f"Data file: {path.name}"])
