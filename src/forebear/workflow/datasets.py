"""Data sets simulated from a study's model, as files that forebear and other programs read."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.data.genotypes.write import write_csv, write_genepop
from forebear.data.sequences.write import write_fasta
from forebear.errors import ForebearError, suggest
from forebear.files.tsv import write_tsv
from forebear.models.setup import Setup
from forebear.models.simulator import simulator
from forebear.priors.checks import rare_constraints
from forebear.priors.draws import draw_prior
from forebear.priors.settings import Fixed
from forebear.settings.base import MAIN, Problem
from forebear.study.study import Study

MOST_DATA_SETS = 100_000
_FIRST_DRAW = -(5 << 40)  # negative, and so in no reference table


def _values(setup: Setup, chosen: Mapping[str, float], seed: int, draws: Ints) -> dict[str, Floats]:
    parameters = setup.model.parameters()
    for name, value in chosen.items():
        if name not in parameters:
            raise ForebearError(
                f"option --set: {name} is no parameter; {suggest(name, parameters)}"
            )
        low, high = parameters[name].low, parameters[name].high
        if not (low <= value <= high and np.isfinite(value)):
            raise ForebearError(f"option --set: give {name} a value between {low:g} and {high:g}")
    priors = setup.priors | {k: Fixed(distribution="fixed", value=v) for k, v in chosen.items()}
    if fault := rare_constraints(priors, setup.constraints):
        raise ForebearError(f"option --set: {fault}, or set other values")
    return draw_prior(priors, setup.constraints, seed, draws)


def _too_large(limit: str) -> ForebearError:
    return ForebearError(f"a simulation {limit}; choose smaller values with --set")


def write_datasets(
    study: Study,
    scenario: str,
    chosen: Mapping[str, float],
    from_prior: bool,
    count: int,
    form: str | None,
    folder: Path,
) -> list[Path]:
    """Parameters that are not chosen come from the study's truth, and failing that the prior."""
    if not study.setups:
        raise ForebearError(f"{study.path}: nothing to simulate; add model: and priors:")
    if scenario == MAIN and scenario not in study.setups:
        scenario = study.file.scenario
    if scenario not in study.setups:
        raise ForebearError(
            f"{study.path}: no scenario {scenario}; {suggest(scenario, study.setups)}"
        )
    setup, seed = study.setups[scenario], study.file.seed
    model = setup.model
    forms = ["genepop", "csv"] if model.has_alleles else ["fasta" if model.has_genotypes else "csv"]
    if (form := form or forms[0]) not in forms:
        cure = (
            "fasta for sequences" if "fasta" in forms else "csv, or genepop for a coalescent model"
        )
        raise ForebearError(f"option --format: give {cure}")
    if not 1 <= count <= MOST_DATA_SETS:
        raise ForebearError(f"option --replicates: give a number from 1 to {MOST_DATA_SETS:,}")
    try:
        model.check_simulates_alone()
    except Problem as problem:
        raise ForebearError(f"{study.path}, model: {problem}, or give data") from None
    suffix = {"genepop": ".gen", "csv": ".csv", "fasta": ""}[form]
    paths = [
        folder / f"simulated-{number:0{len(str(count))}}{suffix}" for number in range(1, count + 1)
    ]
    if any(path.exists() for path in (folder / "parameters.tsv", *paths)):
        raise ForebearError(f"{folder}: already holds data sets; name another folder with --out")
    if not from_prior:
        chosen = {k: v for k, v in study.file.truth.items() if k in setup.priors} | dict(chosen)
    draws = _FIRST_DRAW + np.arange(count)
    values, engine = _values(setup, chosen, seed, draws), simulator(model)
    truths = [{name: float(column[i]) for name, column in values.items()} for i in range(count)]
    for i, path in enumerate(paths):
        one = {name: column[i : i + 1] for name, column in values.items()}, seed, draws[i : i + 1]
        (by_group,) = engine.alignments(*one)
        for locus in (locus for loci in by_group.values() for locus in loci):
            write_fasta(
                locus, path.with_suffix("") / f"{locus.name}.fasta", "simulated by forebear"
            )
        if form == "fasta":
            continue
        if model.has_alleles:
            (genotypes,) = engine.genotypes(*one)
            title = " ".join(
                ["Simulated by forebear:", *(f"{k}={v:.6g}" for k, v in truths[i].items())]
            )
            if form == "genepop":
                write_genepop(genotypes, path, title)
            else:
                write_csv(genotypes, path)
            continue
        found = dict(zip(engine.statistics, engine.simulate(*one)[0].tolist(), strict=True))
        if np.inf in found.values():
            raise _too_large(engine.limit)
        write_tsv(path, model.data_rows(found), delimiter=",")
    write_tsv(
        folder / "parameters.tsv",
        ({"file": path.name, **truth} for path, truth in zip(paths, truths, strict=True)),
    )
    return paths
