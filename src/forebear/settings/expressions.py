"""Small arithmetic expressions over parameters. They are parsed and walked, never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from forebear.settings.base import Problem, plain_number

_LONGEST = 400  # characters
_ARITHMETIC: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.Pow: "power",
}
_ORDER: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
# NumPy's name for each, and its number of arguments.
_FUNCTIONS = {
    "exp": ("exp", 1),
    "log": ("log", 1),
    "log10": ("log10", 1),
    "sqrt": ("sqrt", 1),
    "round": ("rint", 1),
    "min": ("minimum", 2),
    "max": ("maximum", 2),
}


def _names_in(node: ast.expr) -> list[str]:
    """Returns the parameters in a term, and refuses anything that is not plain arithmetic."""
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if abs(number) < 1e300:
                return []
        case ast.Name(id=name):
            return [name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return _names_in(operand)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
            return _names_in(left) + _names_in(right)
        case ast.Call(func=ast.Name(id=function), args=terms, keywords=[]):
            if function in _FUNCTIONS and len(terms) == _FUNCTIONS[function][1]:
                return [name for term in terms for name in _names_in(term)]
    raise Problem(
        f"cannot use {ast.unparse(node)!r}; write numbers and parameters joined by "
        f"+ - * / ** and {', '.join(_FUNCTIONS)}"
    )


@cache
def _parse(text: str) -> ast.expr:
    if len(text) > _LONGEST:
        raise Problem(f"an expression may have {_LONGEST} characters at most; shorten it")
    try:
        tree = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Problem(f"cannot read {text!r}; write it like 2 * N or a < b") from None
    if text.isascii():
        return tree
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):  # Python would turn the micro sign into Greek mu
            node.id = ast.get_source_segment(text.strip(), node) or node.id
    return tree


def names(text: str | float) -> list[str]:
    """Returns the parameters that an expression or a constraint mentions, each once."""
    if not isinstance(text, str):
        return []
    node = _parse(text)
    terms = [node.left, *node.comparators] if isinstance(node, ast.Compare) else [node]
    return list(dict.fromkeys(name for term in terms for name in _names_in(term)))


def evaluate(text: str | float, values: Mapping[str, Any]) -> Any:
    """Returns an expression's value, or a constraint's truth, for numbers or arrays of draws."""
    import numpy as np  # here, because validating a study needs no NumPy

    def walk(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name):
                return values[name]
            case ast.UnaryOp(operand=operand):
                return -walk(operand)
            case ast.BinOp(left=left, op=op, right=right):
                return getattr(np, _ARITHMETIC[type(op)])(walk(left), walk(right))
            case ast.Call(func=ast.Name(id=function), args=terms):
                return getattr(np, _FUNCTIONS[function][0])(*map(walk, terms))
            case ast.Compare(left=left, ops=ops, comparators=rest):
                sides = [walk(term) for term in (left, *rest)]
                holds = np.True_
                for order, before, after in zip(ops, sides, sides[1:], strict=False):
                    holds = holds & _ORDER[type(order)](before, after)
                return holds
        return math.nan

    if not isinstance(text, str):
        return text
    with np.errstate(all="ignore"):
        return walk(_parse(text))


def substitute(text: str, meanings: Mapping[str, str | float]) -> str:
    """Returns the expression with each name in `meanings` replaced by what it stands for."""

    def replaced(found: re.Match[str]) -> str:
        return f"({meanings[found[0]]})" if found[0] in meanings else found[0]

    return re.sub(r"(?<![\w.])[^\W\d]\w*+(?!\s*\()", replaced, text)


def postfix(text: str | float) -> list[tuple[str, Any]]:
    """Returns an expression as steps for a stack machine, in order of evaluation.

    A step is ("number", its value), ("name", a parameter) or ("operation", its name). A constraint
    gives 1 if it holds, and otherwise 0.
    """

    def walk(node: ast.expr) -> list[tuple[str, Any]]:
        match node:
            case ast.Name(id=name):
                return [("name", name)]
            case ast.UnaryOp(operand=operand):
                return after("negative", operand)
            case ast.BinOp(left=left, op=op, right=right):
                return after(_ARITHMETIC[type(op)], left, right)
            case ast.Call(func=ast.Name(id=function), args=terms):
                return after(_FUNCTIONS[function][0], *terms)
            case ast.Compare(left=left, ops=ops, comparators=rest):
                items: list[tuple[str, Any]] = [("number", 1.0)]
                for sign, *sides in zip(ops, (left, *rest), rest, strict=False):
                    order = "lt" if isinstance(sign, ast.Lt | ast.Gt) else "le"
                    rising = sides if isinstance(sign, ast.Lt | ast.LtE) else sides[::-1]
                    items += after(order, *rising) + after("multiply")
                return items
        return [("number", float(ast.literal_eval(node)))]

    def after(operation: str, *terms: ast.expr) -> list[tuple[str, Any]]:
        return [*(item for term in terms for item in walk(term)), ("operation", operation)]

    return walk(_parse(text)) if isinstance(text, str) else [("number", text)]


def orders(constraint: str) -> list[tuple[str, str]]:
    """Returns the lesser and the greater side of each comparison in a constraint."""
    node = _parse(constraint)
    assert isinstance(node, ast.Compare)
    terms = (node.left, *node.comparators)
    sides = [ast.get_source_segment(constraint.strip(), term) or "" for term in terms]
    return [
        (left, right) if isinstance(sign, ast.Lt | ast.LtE) else (right, left)
        for sign, left, right in zip(node.ops, sides, sides[1:], strict=False)
    ]


def satisfied(constraints: Sequence[str], values: Mapping[str, Any], size: int) -> Any:
    """Returns an array that says whether each of `size` draws meets every constraint."""
    import numpy as np

    holds = np.ones(size, dtype=np.bool_)
    for constraint in constraints:
        holds &= evaluate(constraint, values)
    return holds


def _ordering(text: str) -> str:
    node = _parse(text)
    if not isinstance(node, ast.Compare) or any(type(op) not in _ORDER for op in node.ops):
        raise Problem("write a constraint as an order, such as a < b or a <= b < 2 * c")
    names(text)
    return text


Constraint = Annotated[str, AfterValidator(_ordering)]


def _number_or_expression(given: Any) -> float | str:
    """Validates a quantity. An expression with no parameter in it becomes its value."""
    if isinstance(given, int | float):
        if not math.isfinite(plain_number(given)):
            raise Problem("give a finite number")
        return float(given)
    if not isinstance(given, str) or isinstance(_parse(given), ast.Compare):
        raise Problem("write a number, a parameter, or an expression such as 2 * N")
    return given.strip() if names(given) else _number_or_expression(float(evaluate(given, {})))


Quantity = Annotated[float | str, BeforeValidator(_number_or_expression)]


def as_printed(expression: object) -> str:
    """Returns an expression as a paper would print it, as in `2 × N ≤ 10,000`."""
    text = re.sub(r"(?<![\w.])\d[\d_]*", lambda found: found[0].replace("_", ","), str(expression))
    for typed, printed in (("**", "^"), ("*", "×"), ("<=", "≤"), (">=", "≥")):
        text = text.replace(typed, printed)
    return text
