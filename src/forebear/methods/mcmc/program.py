"""Priors and a model's expressions, in a form that compiled code can evaluate.

A chain moves in each parameter's *coordinate*: its logarithm, unless the prior reaches below 0.
The model's numbers then come from a short program for a stack machine.

Shapes: `coordinates` is (parameter,), and `numbers` is one draw's row, as in the simulator.
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.models.coalescent.compiled import Compiled
from forebear.models.coalescent.settings import Coalescent
from forebear.models.setup import Setup
from forebear.priors import settings as priors
from forebear.random.jit import inline, routine
from forebear.settings.expressions import Quantity, names, postfix

_BINARY = ("add", "subtract", "multiply", "divide", "power", "minimum", "maximum", "lt", "le")
_UNARY = ("exp", "log", "log10", "sqrt", "rint", "negative")
_FIRST_UNARY = len(_BINARY)
_CONSTANT, _PARAMETER, _STORE, _REQUIRE = range(-4, 0)
_IS_LOG, _LOW, _HIGH, _CENTRE, _SPREAD, _POWER, _RATE, _OTHER_POWER = range(8)


class Program(NamedTuple):
    laws: Floats  # (parameter, field)
    operations: Ints
    operands: Floats
    stack: Floats


def _law(prior: priors.AnyPrior) -> list[float]:
    """Every density is a normal one in x or log x, times x^power exp(−rate x) (1 − x)^other."""
    centre, spread, power, rate, other = 0.0, math.inf, 0.0, 0.0, 0.0
    match prior:
        case priors.LogUniform():
            power = -1
        case priors.Normal():
            centre, spread = prior.mean, prior.sd
        case priors.LogNormal():  # a negative spread is on the log scale
            centre, spread, power = prior.log_mean, -prior.log_sd, -1
        case priors.Exponential():
            rate = 1 / prior.mean
        case priors.Gamma():
            power, rate = prior.shape - 1, 1 / prior.scale
        case priors.Beta():
            power, other = prior.a - 1, prior.b - 1
    return [prior.bounds[0] >= 0, *prior.bounds, centre, spread, power, rate, other]


def compile_program(setup: Setup, compiled: Compiled) -> Program:
    code: list[tuple[int, float]] = []

    def push(quantity: Quantity) -> None:
        for kind, item in postfix(quantity):
            if kind == "name" and item in setup.estimated:
                code.append((_PARAMETER, setup.estimated.index(item)))
            elif kind == "operation":
                code.append(((_BINARY + _UNARY).index(item), 0))
            else:
                code.append((_CONSTANT, setup.priors[item].bounds[0] if kind == "name" else item))

    for constraint in setup.constraints:
        push(constraint)
        code.append((_REQUIRE, 0))
    for column, (quantity, unit) in compiled.quotients().items():
        push(quantity)
        push(unit)
        code += [(_BINARY.index("divide"), 0), (_STORE, column)]
    operations, operands = np.array(code).T.copy()
    laws = np.array([_law(setup.priors[name]) for name in setup.estimated], dtype=np.float64)
    return Program(laws, operations.astype(np.int64), operands, np.zeros(len(code)))


def rate_axes(setup: Setup) -> Ints:
    """The parameters that set nothing but the mean or the spread of the loci's rates."""
    model = setup.model
    assert isinstance(model, Coalescent)
    fixed = model.mutation.model_copy(update={"rate": 0.0, "rate_shape": None})
    others = model.model_copy(update={"mutation": fixed, "groups": {}}).quantities()
    elsewhere = {name for quantity, _ in others for name in names(quantity)}
    axes = [k for k, name in enumerate(setup.estimated) if name not in elsewhere]
    return np.array(axes if model.mutation.rate_shape else [], dtype=np.int64)


def coordinates_of(program: Program, values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(program.laws[:, _IS_LOG], np.log(values), values)


@inline
def value_at(program: Program, coordinates: Floats, k: int) -> float:
    return math.exp(coordinates[k]) if program.laws[k, _IS_LOG] else coordinates[k]


@inline
def _apply(operation: int, a: float, b: float) -> float:
    if operation < 4:
        return (a + b, a - b, a * b, a / b)[operation]
    if operation < _FIRST_UNARY:
        return (a**b, min(a, b), max(a, b), 1.0 * (a < b), 1.0 * (a <= b))[operation - 4]
    results = (math.exp(b), np.log(b), np.log10(b), np.sqrt(b), np.rint(b), -b)
    return results[operation - _FIRST_UNARY]


@routine
def run_program(program: Program, coordinates: Floats, numbers: Floats) -> float:
    """Fill in the model's numbers, and return the log prior density of the coordinates."""
    density, stack, depth = 0.0, program.stack, 0
    for k in range(coordinates.size):
        law, x = program.laws[k], value_at(program, coordinates, k)
        if not law[_LOW] < x < law[_HIGH]:
            return -math.inf
        density -= (
            ((coordinates[k] if law[_SPREAD] < 0 else x) - law[_CENTRE]) / law[_SPREAD]
        ) ** 2 / 2
        density += (law[_POWER] + law[_IS_LOG]) * coordinates[k] - law[_RATE] * x
        density += law[_OTHER_POWER] * math.log1p(-x) if law[_OTHER_POWER] else 0.0
    for at in range(program.operations.size):
        operation, operand = program.operations[at], program.operands[at]
        if operation >= 0:
            last = stack[depth - 1]
            depth -= operation < _FIRST_UNARY
            stack[depth - 1] = _apply(operation, stack[depth - 1], last)
        elif operation <= _PARAMETER:
            is_constant = operation == _CONSTANT
            stack[depth] = operand if is_constant else value_at(program, coordinates, int(operand))
            depth += 1
        else:
            depth -= 1
            if operation == _STORE:
                numbers[int(operand)] = stack[depth]
            elif not stack[depth]:
                return -math.inf
    return density
