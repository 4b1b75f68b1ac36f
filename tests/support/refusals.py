"""The places where a reader refuses a file."""

import ast

# Their advice must suit each format that gives it, so each call counts as a refusal.
SHARED_CHECKS = {"check_width", "check_announced", "refuse_totals"}


def refusals_in(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        raises = isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call)
        if raises or (
            isinstance(node, ast.Call) and getattr(node.func, "attr", "") in SHARED_CHECKS
        ):
            yield path, node.lineno, ast.unparse(node)
