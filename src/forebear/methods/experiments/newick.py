"""Trees in Newick's notation, from a table of nodes in which children come before parents."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby


def _quoted(label: str) -> str:
    # Unquoted, an underscore stands for a space.
    return label if re.fullmatch(r"[A-Za-z0-9.-]+", label) else "'" + label.replace("'", "''") + "'"


def newick_lines(rows: Iterable[Mapping[str, str]]) -> Iterator[str]:
    """Yields one line for each tree, with branch lengths in generations."""
    for _, nodes in groupby(rows, key=lambda row: (row["scenario"], row["tree"])):
        below: dict[str, list[tuple[str, float]]] = {}
        for node in nodes:
            time = float(node["time"])
            branches = [
                f"{text}:{time - start:.10g}" for text, start in below.pop(node["node"], [])
            ]
            text = f"({','.join(branches)})" if branches else _quoted(node["label"])
            below.setdefault(node["parent"], []).append((text, time))
        yield text + ";\n"
