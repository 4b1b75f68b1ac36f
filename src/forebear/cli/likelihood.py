"""forebear likelihood."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear.cautions import Caution, Code
from forebear.cautions.stored import in_words
from forebear.cli.reading import DataFile, JsonFlag, with_options_for_any_markers
from forebear.cli.saving import save_result
from forebear.cli.text import show, show_each, show_json, show_table
from forebear.data.genotypes.options import ReadOptions
from forebear.errors import ForebearError
from forebear.files.atomic import prepare_folder

if TYPE_CHECKING:
    from forebear.data.genotypes.frequencies import Frequencies
    from forebear.methods.likelihood.result import Fit
    from forebear.models.setup import Setup

_AT_THE_MAXIMUM = ("log_likelihood", "standard_error", "effective_size", "histories")
_HISTORIES_AT_A_POINT, _SEQUENCES_AT_A_POINT = 6_250_000, 3_000_000  # genes × histories: seconds
_INFINITE_SITES = "infinite-sites"
_MUTATIONS = ("kam", "smm", "gsm", _INFINITE_SITES)
_FAST_PROPOSALS = ("auto", "stephens-donnelly", "de-iorio-griffiths")


def _check_options(
    mutation: str, alleles: int | None, theta: float | None, p: float | None
) -> None:
    faults = (
        (mutation not in _MUTATIONS, f"--mutation: choose from {', '.join(_MUTATIONS)}"),
        (alleles is not None and mutation != "kam", "--alleles: it applies only to kam; remove it"),
        (p is not None and mutation != "gsm", "--p: it applies only to gsm; remove it"),
        (p is not None and not 0 <= p <= 0.99, "--p: give a number from 0 to 0.99"),
        (theta is not None and not 1e-6 <= theta <= 1e4, "--theta: give a number from 1e-6 to 1e4"),
    )
    for broken, message in faults:
        if broken:
            raise ForebearError(f"option {message}")


def _rates(name: str, text: str | None) -> list[float] | None:
    try:
        rates = None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        rates = [math.nan]
    if not all(0 <= rate <= 1e4 for rate in rates or ()):
        raise ForebearError(f"option --{name}: give numbers from 0 to 1e4, as in 4,1, not {text!r}")
    return rates


def _growth(text: str | None, mutation: str) -> dict[str, float | None]:
    if text is None:
        return {}
    if mutation != _INFINITE_SITES:
        raise ForebearError("option --growth: it applies only to infinite-sites; use a study")
    if text.lower() == "fit":
        return {"growth": None}
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]*)?", text):
        raise ForebearError("option --growth: give a rate from 0 to 9999, or fit")
    return {"growth": float(text)}


def _read(
    file: Path, reading: ReadOptions, mutation: str
) -> tuple["Frequencies", list[str], list[Caution]]:
    """With notes and warnings."""
    from dataclasses import replace

    from forebear.data.genotypes.frequencies import NO_LOCI, frequencies
    from forebear.data.genotypes.kin.warnings import kin_warnings
    from forebear.data.genotypes.snps import refuse_snps
    from forebear.data.sequences.read import read_markers
    from forebear.data.sequences.stored import Haplotypes

    genotypes, sequences = read_markers(file, reading)
    if mutation == _INFINITE_SITES and sequences:
        alignments = list(map(Haplotypes.of, sequences.loci))
        data = replace(NO_LOCI, populations=sequences.populations, alignments=alignments)
        rooted = all(each.ancestral is not None for each in sequences.loci)
        notes = ["the root is unknown, so all roots are summed over (--ancestral)"] * (not rooted)
        return data, sequences.notes + notes, sequences.warnings
    if mutation == _INFINITE_SITES or not genotypes:
        held, cure = (
            ("genotypes", "kam, smm or gsm") if genotypes else ("sequences", _INFINITE_SITES)
        )
        raise ForebearError(f"{file}: it holds {held}; set --mutation to {cure}")
    refuse_snps(genotypes, file)
    warnings = genotypes.warnings + genotypes.linkage_warnings(False) + kin_warnings(genotypes)
    warnings += [Caution(Code.SEQUENCES_LEFT_OUT, "its sequence loci were left out")] * bool(
        sequences
    )
    return frequencies(genotypes), list(genotypes.notes), warnings


def _usual_histories(data: "Frequencies", is_fitted: bool, proposal: str) -> int | None:
    genes = sum(n for locus in data.counts for each in locus for _, n in each)
    if sequences := sum(sum(map(sum, each.copies)) for each in data.alignments):
        return min(max(_SEQUENCES_AT_A_POINT // sequences, 2000), 80_000) // (1 + 3 * is_fitted)
    most = 50_000 if proposal in _FAST_PROPOSALS else 2000
    return None if is_fitted else min(max(_HISTORIES_AT_A_POINT // max(genes, 1), 500), most)


def _show_result(result: dict[str, Any]) -> None:
    show_each("note", result["notes"])
    rows = [
        {"parameter": name, **found, "warnings": None}
        for name, found in result["parameters"].items()
    ]
    show_table("Parameters, with 95 % profile intervals where fitted", rows)
    show()
    value, error, size, histories = (result[key] for key in _AT_THE_MAXIMUM)
    show(f"log-likelihood {value:.4f}, standard error {error:.4f}")
    show(f"effective sample size {size:,.0f} of {histories:,} histories, at the worst locus")
    if ages := result.get("ages"):
        show_table("Ages, in units of as many generations as there are gene copies", ages)
    show_each("warning", result["warnings"])


def _save(
    folder: Path,
    fit: "Fit",
    setup: "Setup",
    result: dict[str, Any],
    title: str,
    populations: list[str],
) -> None:
    from forebear.files.atomic import write_json
    from forebear.files.tsv import write_tsv
    from forebear.methods.likelihood.figures.gene_tree import draw_trees
    from forebear.methods.likelihood.figures.profiles import draw_fit
    from forebear.methods.likelihood.scaled import COPIES
    from forebear.plotting.saving import save
    from forebear.plotting.settings import Figures
    from forebear.plotting.style import use_style

    write_json(folder / "likelihood.json", in_words(result))
    if trees := fit.get("gene_trees"):
        tables = {"ages": result["ages"]}
        save_result(
            folder, "gene-tree", tables, lambda x: draw_trees(trees, populations, x, COPIES)
        )
    if setup.estimated:
        write_tsv(folder / "points.tsv", fit["points"])
        use_style(Figures())
        figure = draw_fit(fit, setup, {}, title, Figures())
        save(figure, [folder / "likelihood.png", folder / "likelihood.pdf"])


@with_options_for_any_markers
def likelihood(
    file: DataFile,
    reading: ReadOptions,
    mutation: Annotated[
        str, typer.Option(metavar="|".join(_MUTATIONS), help="The mutation model.")
    ],
    alleles: Annotated[
        int | None, typer.Option(min=2, help="kam: K.", show_default="the most at any locus")
    ] = None,
    theta: Annotated[
        float | None, typer.Option(help="θ = 2 × gene copies × μ.", show_default="fitted")
    ] = None,
    p: Annotated[
        float | None,
        typer.Option(
            "--p",
            help="gsm: the share of mutations of more than one repeat.",
            show_default="fitted",
        ),
    ] = None,
    migration: Annotated[
        str | None,
        typer.Option(
            metavar="G12,G21", help="γ_ab, for the share of a from b.", show_default="fitted"
        ),
    ] = None,
    structure: Annotated[
        str | None,
        typer.Option(
            metavar="matrix|island|stepping-stone",
            help="How populations exchange genes.",
            show_default="matrix for two, else island",
        ),
    ] = None,
    relative_sizes: Annotated[
        str | None,
        typer.Option(
            metavar="1,0.5",
            help="Of a matrix's populations. θ and every γ are scaled by the size 1.",
            show_default="equal",
        ),
    ] = None,
    growth: Annotated[
        str | None,
        typer.Option(
            metavar="RATE|fit",
            help="infinite-sites: gene copies × the rate of growth.",
            show_default="none",
        ),
    ] = None,
    proposal: Annotated[
        str, typer.Option(help="auto, griffiths-tavare, naive, exact, ...")
    ] = "auto",
    histories: Annotated[
        int | None, typer.Option(help="Per locus and point. The maximum gets four times as many.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Fixes the histories.")] = 1,
    cores: Annotated[int | None, typer.Option(min=1, help="Threads.", show_default="all")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the result and a figure here.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """The likelihood at the given parameters. Those left out are fitted."""
    mutation = mutation.lower()
    rates, sizes = _rates("migration", migration), _rates("relative-sizes", relative_sizes)
    given = {"theta": theta, "p": p} | _growth(growth, mutation)
    _check_options(mutation, alleles, theta, p)

    from forebear.methods.likelihood.evaluation import Likelihood
    from forebear.methods.likelihood.fit import fit_in_process
    from forebear.methods.likelihood.infinite_sites.tables import age_rows
    from forebear.methods.likelihood.result import stopped_warning
    from forebear.methods.likelihood.scaled import COPIES, scaled_setup
    from forebear.methods.likelihood.settings import MaximumLikelihood, check_likelihood
    from forebear.settings.base import Problem
    from forebear.settings.faults import from_options

    data, notes, warnings = _read(file, reading, mutation)
    if mutation == "kam" and not alleles:
        seen = [len({size for each in locus for size, _ in each}) for locus in data.counts]
        alleles = max(2, *seen)
        notes.append(f"K is {alleles}, the most alleles at any locus (--alleles)")
    if len(data.populations) > 1:
        numbered = [f"{number}: {name}" for number, name in enumerate(data.populations, 1)]
        notes.append(f"populations are {', '.join(numbered)}")
    setup = scaled_setup(
        len(data.populations), structure, mutation, alleles or 0, given, rates, sizes
    )
    settings: dict[str, Any] = {"method": "likelihood", "proposal": proposal}
    histories = (
        _usual_histories(data, bool(setup.estimated), proposal) if histories is None else histories
    )
    settings |= {} if histories is None else {"histories": histories}
    analysis = from_options(MaximumLikelihood, settings)
    prepare_folder(out)
    try:
        check_likelihood(setup, analysis.proposal)
        own = Likelihood.of(setup, analysis, data, seed)
        fit = fit_in_process(own, cores, figures=bool(out or data.alignments))
    except (ForebearError, Problem) as fault:
        raise ForebearError(f"{file}: {fault}") from None
    if not math.isfinite(fit["log_likelihood"]):
        unfit = "no history fitted the data; raise --histories, or use --proposal auto"
        raise ForebearError(
            f"{file}: {stopped_warning(fit['stopped']) if fit['stopped'] else unfit}"
        )

    fixed = {
        name: {"estimate": prior.bounds[0], "lower": None, "upper": None}
        for name, prior in setup.priors.items()
    }
    warned = [
        each.about(name) for name, found in fit["parameters"].items() for each in found["warnings"]
    ]
    result: dict[str, Any] = {key: fit.get(key) for key in _AT_THE_MAXIMUM}
    result |= {"parameters": fixed | fit["parameters"], "seed": seed, "notes": notes}
    if trees := fit.get("gene_trees"):
        result["ages"] = list(age_rows(trees, COPIES))
    result["warnings"] = warnings + fit["warnings"] + warned
    if as_json:
        show_json(result)
    else:
        _show_result(result)
    if out:
        _save(out, fit, setup, result, f"Maximum likelihood under {mutation}", data.populations)
