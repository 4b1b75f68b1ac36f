"""A sweep's result, as sentences for the answer and as a short table for people to read."""

from collections.abc import Iterator, Mapping, Sequence

from forebear.methods.shared.statements import Rows
from forebear.report.answer.quantities import is_unlearnt, named
from forebear.report.wording import number, rough, three_digits
from forebear.study.sweep import short_names

_MOST_SENTENCES = 4
_MSE_OF = "mse of "  # starts the heading of each parameter in sweep-mse.tsv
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


def _by(rows: Rows, *keys: str) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return groups


def _has_joint_mse(mse: Rows) -> bool:
    """True if sweep-mse.tsv has an MSE over several parameters."""
    parameters = [key for key in (mse[0] if mse else ()) if key.startswith(_MSE_OF)]
    return len(parameters) > 1 and all(row.get("mse") for row in mse)


def sentences(tables: Mapping[str, Rows], varied: Sequence[str], estimates: Rows) -> Iterator[str]:
    """What a study's sweep found, if it has one. Its `estimates` give parameters their words."""
    settings, mse = short_names(varied), tables.get("sweep-mse", [])
    if _has_joint_mse(mse):
        for (analysis,), rows in _by(mse, "analysis").items():
            yield (
                f"In the sweep, by analysis {analysis}, the mean squared error over all parameters "
                f"{_span(rows, 'mse', settings)}."
            )
    own = {key: rows[0] for key, rows in _by(estimates, "analysis", "parameter").items()}
    groups = _by(tables.get("sweep-scores", []), "analysis", "parameter")
    order = list(dict.fromkeys(parameter for _, parameter in groups))
    # A parameter that only returns its prior is always covered, which is no finding.
    keys = [key for key in groups if settings or not is_unlearnt(own.get(key, {}))]
    keys = sorted(keys, key=lambda key: order.index(key[1]))
    keys = keys[: _MOST_SENTENCES // 2 if _has_joint_mse(mse) else _MOST_SENTENCES]
    for key in keys:
        yield _sentence(groups[key], named(own[key]) if key in own else key[1], settings)
    if more := len(groups) - len(keys):
        yield f"sweep-scores.tsv has {more} more of the sweep's estimates."


def readable_scores(scores: Rows, varied: Sequence[str]) -> list[dict[str, str]]:
    """sweep-scores.tsv with its settings named shortly, and without its columns of detail."""
    rows = [
        {short: row[path] for path, short in short_names(varied).items()}
        | {key: row[key] for key in ("analysis", "parameter", "replicates")}
        | {
            "estimate": three_digits(row["estimate"]),
            "95 % interval": f"{three_digits(row['lower'])} to {three_digits(row['upper'])}"
            if row["replicates"] == "1"
            else "",
            "bias": three_digits(row.get("bias")),
            "MSE": three_digits(row.get("mse")),
            "coverage": three_digits(row.get("coverage")) if row["replicates"] != "1" else "",
        }
        for row in scores
    ]
    filled = [key for key in rows[0] if any(row[key] for row in rows)]
    return [{key: row[key] for key in filled} for row in rows]


def readable_mse(rows: Rows, varied: Sequence[str]) -> list[dict[str, str]]:
    """sweep-mse.tsv in the same way. Empty unless it has an MSE over several parameters."""
    if not _has_joint_mse(rows):
        return []
    return [
        {short: row[path] for path, short in short_names(varied).items()}
        | {"analysis": row["analysis"]}
        | {
            key.removeprefix(_MSE_OF): three_digits(row[key])
            for key in row
            if key.startswith(_MSE_OF)
        }
        | {"all": three_digits(row["mse"])}
        for row in rows
    ]
