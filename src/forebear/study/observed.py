"""A study's data, read, and its models fitted to them."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from forebear.errors import ForebearError
from forebear.genotypes.container import Genotypes
from forebear.genotypes.frequencies import Frequencies, frequencies
from forebear.genotypes.options import ReadOptions
from forebear.genotypes.read import read_genotypes
from forebear.genotypes.statistics import statistics
from forebear.genotypes.summary import summarise
from forebear.study.base import MAIN, Problem
from forebear.study.coalescent import Coalescent
from forebear.study.counts import read_counts
from forebear.study.custom import Custom
from forebear.study.data import Data
from forebear.study.setup import AnyModel
from forebear.study.summaries import BY_SIZE
from forebear.study.ylinked import YLinked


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
    source: tuple[GenotypeFiles, Path, ReadOptions] | None = None

    @property
    def frequencies(self) -> Frequencies | None:
        """With the populations in the order of the model's samples."""
        return frequencies(self.genotypes) if self.genotypes else None

    def fit(self, model: AnyModel, scenario: str) -> AnyModel:
        """Also works out the statistics that this model compares, from genotypes."""
        if not (self.genotypes and isinstance(model, Coalescent)):
            return model.fitted_to(self.statistics) if self.statistics else model
        data, order = self.genotypes, _match(model, self.genotypes)
        if self.source and order != data.populations:
            files, path, options = self.source
            data = files.read(path, replace(options, populations=order))
        fitted = _with_design(model, data)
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
        values = statistics(fitted.wanted, summarise(data)).tolist()
        for name, value in zip(fitted.statistics(), values, strict=True):
            if not math.isfinite(value):
                raise Problem(f"{name} is undefined in these data; leave it out", "summaries")
            if self.statistics.setdefault(name, value) != value:
                raise Problem(f"{name} would describe other data here; keep the same samples")
        if scenario == MAIN:
            self.genotypes = data
            self.notes += [
                f"Population {name} is the sample from deme {sample.deme}."
                for name, sample in zip(data.populations, fitted.populations, strict=True)
            ]
        return fitted


def _match(model: Coalescent, data: Genotypes) -> list[str]:
    """For each of the model's samples, a population of the data: by name, or else in order."""
    names = [sample.name for sample in model.populations]
    if len(names) != len(data.populations):
        shown = ", ".join(data.populations[:20])
        raise Problem(
            f"the model has {len(names)} sample(s), but the data have {len(data.populations)} "
            f"population(s): {shown}; choose among them with populations: [...] under data:",
            "samples",
        )
    if set(names) == set(data.populations):
        return names
    folded = {name.casefold(): name for name in data.populations}
    namesakes = [folded.get(name.casefold()) for name in names]
    if set(namesakes) == set(data.populations):
        return [name for name in namesakes if name]
    for name, namesake, in_order in zip(names, namesakes, data.populations, strict=True):
        if namesake not in (None, in_order):
            raise Problem(
                f"in order, sample {name} would get population {in_order} and not {namesake}; "
                "give every sample a population's name, or reorder populations: under data:",
                "samples",
            )
    return data.populations


def _with_design(model: Coalescent, data: Genotypes) -> Coalescent:
    """Simulated data get the observed sample sizes, loci, ploidy and gaps."""
    ploidy = int(data.ploidy.max())
    if data.ploidy.min() != ploidy:
        raise Problem("the data mix haploid and diploid loci; choose with loci: [...] under data:")
    if "ploidy" in model.model_fields_set and model.ploidy != ploidy:
        raise Problem(f"the data have ploidy {ploidy}; set it so, or remove it", "ploidy")
    samples = [
        {"deme": sample.deme, "name": sample.name, "time": sample.time, "individuals": size}
        for sample, size in zip(model.populations, np.diff(data.edges).tolist(), strict=True)
    ]
    gaps = np.isnan(data.alleles[..., :ploidy]).reshape(len(data.loci), -1)
    untyped = [np.flatnonzero(locus).tolist() for locus in gaps] if gaps.any() else []
    design: dict[str, Any] = {"samples": samples, "loci": len(gaps), "ploidy": ploidy}
    return Coalescent.model_validate(model.model_dump() | design | {"untyped": untyped})


def read_observed(data: Data | None, model: AnyModel | None, files: GenotypeFiles) -> Observed:
    if not data or data.stand_in:
        return Observed()
    if not data.file:
        if isinstance(model, YLinked):
            raise Problem("give Y-linked counts as a table in a file", "data")
        return Observed(
            dict(data.statistics or {}), notes=["Statistics were typed into the study."]
        )
    path = Path(data.file)
    notes = [f"Data file: {path.name}"]
    if model is None or isinstance(model, Coalescent):
        genotypes = files.read(path, data.reading)
        warnings = genotypes.warnings + genotypes.linkage_warnings(bool(model and model.linked))
        if model and not genotypes.has_individuals:
            warnings.append(
                "the file has allele counts and no individuals, so sizes are in gene copies; "
                "halve them for diploid individuals"
            )
        source = files, path, data.reading
        return Observed({}, genotypes, notes + genotypes.notes, warnings, source)
    if given := sorted(data.model_fields_set - {"file"}):
        raise Problem("this applies only to genotypes; remove it", "data", given[0])
    if isinstance(model, YLinked):
        return Observed(read_counts(path), notes=notes)
    if not isinstance(model, Custom):
        raise Problem("type this model's data in, as statistics: {name: value, ...}", "data")
    values = model.function("summarise")(path)
    if not all(map(math.isfinite, values)):
        raise ForebearError(
            f"{path}: summarise gave a statistic that is not finite; check the file"
        )
    return Observed(dict(zip(model.statistics(), values, strict=True)), notes=notes)
