"""`forebear check`: whether genotypes are fit for the models."""

import textwrap
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from forebear.cli.reading import GenotypeFile, JsonFlag, with_reading_options
from forebear.cli.text import cell, show, show_each, show_json, show_table
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError

Tables = dict[str, list[dict[str, Any]]]
_Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save the loci's ladders as .png, .pdf or .svg.")
]
_Seed = Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Of the permutations.")]
_Relatedness = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save the relatedness of every pair, as a table."),
]
_MOST_KIN = 30
_BULLET = textwrap.TextWrapper(
    100, initial_indent="- ", subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
)
_LEGEND = (
    "Ho, He: observed and expected heterozygosity. HW p: the exact test of Hardy-Weinberg\n"
    "proportions. corrected: for multiple tests. null: the frequency of a null allele."
)


def _nested(tables: Tables) -> dict[str, Any]:
    """Returns the object that --json prints, with each population's loci inside it."""

    def named(row: dict[str, Any], key: str) -> dict[str, Any]:
        rest = {k: v for k, v in row.items() if k not in ("population", "locus")}
        return {"name": row[key]} | rest

    loci: Tables = {}
    for row in tables["samples"]:
        loci.setdefault(row["population"], []).append(named(row, "locus"))
    return {
        "populations": [
            named(row, "population") | {"loci": loci[row["population"]]}
            for row in tables["populations"]
        ],
        "loci": [named(row, "locus") for row in tables["loci"]],
        **{name: tables[name] for name in ("linkage", "pairs", "duplicates", "relatives")},
        "advice": [row["advice"] for row in tables["advice"]],
    }


def _fst_matrix(tables: Tables) -> list[dict[str, Any]]:
    """Returns pairwise Fst as a lower triangle, with a star on each pair that differs."""
    from forebear.methods.shared.corrections import is_significant

    numbers = {row["population"]: n for n, row in enumerate(tables["populations"], 1)}
    rows: dict[str, dict[str, Any]] = {
        name: {"population": f"({n}) {name}"} | {f"({k}) ": "" for k in range(1, len(numbers))}
        for name, n in numbers.items()
    }
    for pair in tables["pairs"]:
        mark = "*" if is_significant(pair["p_corrected"]) else " "
        column = f"({numbers[pair['population']]}) "
        rows[pair["other_population"]][column] = cell("fst", pair["fst"]) + mark
    return list(rows.values())


def _show_tables(tables: Tables) -> None:
    from forebear.methods.shared.corrections import is_significant

    for population in tables["populations"]:
        own = [row for row in tables["samples"] if row["population"] == population["population"]]
        show_table(f"Population {population['population']}", own, hidden=("population", "mc_error"))
    if len(tables["populations"]) > 1:
        show_table("Loci, over populations", tables["loci"])
    show_table("Populations, over loci", tables["populations"])
    if tables["pairs"]:
        title = "Fst between populations (*: they differ, after correction)"
        show_table(title, _fst_matrix(tables))
    if linked := [row for row in tables["linkage"] if is_significant(row["p_corrected"])]:
        show_table(f"Associated pairs of loci, of {len(tables['linkage'])}", linked)
    elif tables["linkage"]:
        show()
        show(f"None of the {len(tables['linkage'])} pairs of loci is associated.")
    if tables["duplicates"]:
        show_table("Duplicates", tables["duplicates"])
    if kin := tables["relatives"]:
        title = f"Close kin, the surest of {len(kin)} pairs (about 5 % of them are false)"
        show_table(title, sorted(kin, key=itemgetter("p_corrected"))[:_MOST_KIN])
    show()
    for line in _LEGEND.splitlines():
        show(line)


@with_reading_options
def check(
    file: GenotypeFile,
    reading: ReadOptions,
    as_json: JsonFlag = False,
    plot: _Plot = None,
    relatedness: _Relatedness = None,
    seed: _Seed = 1,
) -> None:
    """Test whether genotypes are fit for the models, and advise."""
    from dataclasses import asdict

    from forebear.files.tsv import write_tsv
    from forebear.markers.microsatellites.reading.read import read_genotypes
    from forebear.methods.check.examine import every_relatedness, examine

    if plot and plot.suffix not in (".png", ".pdf", ".svg"):
        raise ForebearError(f"{plot}: end the name given to --plot in .png, .pdf or .svg")
    if relatedness and relatedness.exists():
        raise ForebearError(f"{relatedness}: already exists; give --relatedness a new name")
    data = read_genotypes(file, reading)
    found = examine(data, seed)
    warnings = list(data.warnings)
    tables = asdict(found)
    if relatedness:
        delimiter = "," if relatedness.suffix == ".csv" else "\t"
        write_tsv(relatedness, every_relatedness(data), delimiter)
    if plot:
        from forebear.methods.check.figure import save_ladders

        warnings += save_ladders(data, plot)
    if as_json:
        show_json(_nested(tables) | {"notes": data.notes, "warnings": warnings + found.warnings()})
        return
    show_each("note", data.notes)
    _show_tables(tables)
    show_each("warning", warnings)
    show()
    show("Advice")
    for row in tables["advice"]:
        for line in _BULLET.wrap(row["advice"]):
            show(line)
