"""A sweep's result, as sentences for the answer and as a short table for people to read."""

from collections.abc import Iterator, Mapping, Sequence

from forebear.methods.shared.statements import Rows
from forebear.report.answer.quantities import named
from forebear.report.wording import number, rough
from forebear.study.sweep import short_names

_MOST_SENTENCES = 4
Row = Mapping[str, str]


def _where(row: Row, settings: Mapping[str, str]) -> str:
    return " and ".join(f"{short} = {row[path]}" for path, short in settings.items())


def _span(rows: Rows, column: str, settings: Mapping[str, str], as_share: bool = False) -> str:
    """The least and the greatest value of a column, each with the setting that gave it."""

    def said(row: Row) -> str:
        return f"{float(row[column]):.0%}" if as_share else rough(float(row[column]))

    least, *_, most = sorted([*rows, rows[0]], key=lambda row: float(row[column]))
    if said(least) == said(most):
        return f"is {said(least)}" + " throughout" * bool(settings)
    return (
        f"runs from {said(least)} at {_where(least, settings)} "
        f"to {said(most)} at {_where(most, settings)}"
    )


def _sentence(rows: Rows, label: str, settings: Mapping[str, str]) -> str:
    first = rows[0]
    replicates = int(first["replicates"])
    what = f"mean estimate of {label}, over {replicates} replicates," if replicates > 1 else label
    text = f"In the sweep, by analysis {first['analysis']}, {'the ' * (replicates > 1)}{what} "
    text += _span(rows, "estimate", settings)
    has_truth = all(row.get("mse") for row in rows)
    if has_truth and len({row["truth"] for row in rows}) == 1:
        text += f" (the true value is {number(first['truth'])})"
    if replicates == 1 and rows[1:]:
        overlap = max(float(x["lower"]) for x in rows) <= min(float(x["upper"]) for x in rows)
        text += ", but the 95 % intervals all overlap" * overlap
    elif replicates > 1 and has_truth:
        text += f"; its mean squared error {_span(rows, 'mse', settings)}"
        text += "; and the share of 95 % intervals that hold the true value "
        text += _span(rows, "coverage", settings, as_share=True)
    return f"{text}."


def sentences(scores: Rows, varied: Sequence[str], estimates: Rows) -> Iterator[str]:
    """One for each analysis and parameter. The study's own `estimates` give their words."""
    names = {(row["analysis"], row["parameter"]): named(row) for row in estimates}
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in scores:
        groups.setdefault((row["analysis"], row["parameter"]), []).append(row)
    for key, rows in list(groups.items())[:_MOST_SENTENCES]:
        yield _sentence(rows, names.get(key, key[1]), short_names(varied))
    if more := len(groups) - min(len(groups), _MOST_SENTENCES):
        yield f"sweep-scores.tsv has {more} more of the sweep's estimates."


def _digits(text: str | None) -> str:
    return number(float(f"{float(text):.3g}")) if text else ""


def readable_scores(scores: Rows, varied: Sequence[str]) -> list[dict[str, str]]:
    """sweep-scores.tsv with its settings named shortly, and without its columns of detail."""
    rows = [
        {short: row[path] for path, short in short_names(varied).items()}
        | {key: row[key] for key in ("analysis", "parameter", "replicates")}
        | {
            "estimate": _digits(row["estimate"]),
            "95 % interval": f"{_digits(row['lower'])} to {_digits(row['upper'])}"
            if row["replicates"] == "1"
            else "",
            "bias": _digits(row.get("bias")),
            "MSE": _digits(row.get("mse")),
            "coverage": _digits(row.get("coverage")) if row["replicates"] != "1" else "",
        }
        for row in scores
    ]
    filled = [key for key in rows[0] if any(row[key] for row in rows)]
    return [{key: row[key] for key in filled} for row in rows]


def readable_mse(rows: Rows, varied: Sequence[str]) -> list[dict[str, str]]:
    """sweep-mse.tsv in the same way. Empty unless it has an MSE over several parameters."""
    own = [key for key in (rows[0] if rows else ()) if key.startswith("mse of ")]
    if len(own) < 2 or not any(row.get("mse") for row in rows):
        return []
    return [
        {short: row[path] for path, short in short_names(varied).items()}
        | {"analysis": row["analysis"]}
        | {key.removeprefix("mse of "): _digits(row[key]) for key in own}
        | {"all": _digits(row["mse"])}
        for row in rows
    ]
