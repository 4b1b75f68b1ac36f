"""Priors and a model's expressions, in a form that compiled code can evaluate.

A chain moves in each parameter's *coordinate*: its logarithm, unless the prior reaches below 0.
The model's numbers then come from a short program for a stack machine.

Shapes: `coordinates` is (parameter,), and `numbers` is one draw's row, as in the simulator.
"""

import math
from itertools import chain
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.compiled import CompiledLoci
from forebear.priors import settings as priors
from forebear.random.jit import inline, routine
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import Quantity, names, postfix

_BINARY = ("add", "subtract", "multiply", "divide", "power", "minimum", "maximum", "lt", "le")
_UNARY = ("exp", "log", "log10", "sqrt", "rint", "negative")
_OPERATIONS = _BINARY + _UNARY
_FIRST_BEYOND_ARITHMETIC, _FIRST_UNARY = _BINARY.index("power"), len(_BINARY)
_CONSTANT, _PARAMETER, _DEVIATE, _STORE, _REQUIRE = range(-5, 0)
_IS_LOG, _LOW, _HIGH, _CENTRE, _SPREAD, _POWER, _RATE, _OTHER_POWER = range(8)


class Program(NamedTuple):
    """The priors of the estimated parameters, and the code of a stack machine."""

    laws: Floats  # (parameter, field)
    operations: Ints
    operands: Floats
    stack: Floats
    constraints: int  # the operations that test them come first
    varying: int  # parameters that vary between loci

    @property
    def is_log(self) -> Floats:
        """For each parameter, 1 if its coordinate is its logarithm, and else 0."""
        return self.laws[:, _IS_LOG]


def _law(prior: priors.AnyPrior) -> list[float]:
    """Returns a prior as a row of `Program.laws`.

    Every density is a normal one in x or log x, times x^power exp(−rate x) (1 − x)^other.
    """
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


def compile_program(setup: Setup, compiled: CompiledLoci) -> Program:
    """Returns the program that tests the constraints, and gives a set of loci its numbers."""
    assert isinstance(setup.model, Coalescent)
    code: list[tuple[int, float]] = []
    spreads = {k: f"log(10) * ({v})" for k, v in setup.model.between_loci.items()}

    def push(quantity: Quantity, of_a_locus: bool = False) -> None:
        for kind, item in postfix(quantity):
            if kind == "name" and item in setup.estimated:
                code.append((_PARAMETER, setup.estimated.index(item)))
            elif kind == "operation":
                code.append((_OPERATIONS.index(item), 0))
            else:
                code.append((_CONSTANT, setup.priors[item].bounds[0] if kind == "name" else item))
            if of_a_locus and kind == "name" and item in spreads:
                push(spreads[item])
                code.append((_DEVIATE, list(spreads).index(item)))
                for operation in ("multiply", "exp", "multiply"):  # mean × exp(spread × deviate)
                    code.append((_OPERATIONS.index(operation), 0))

    for constraint in setup.constraints:
        push(constraint)
        code.append((_REQUIRE, 0))
    constraints, quotients = len(code), compiled.quotients()
    for column, (quantity, unit) in quotients.items():
        push(quantity, of_a_locus=True)
        push(unit, of_a_locus=True)
        code += [(_OPERATIONS.index("divide"), 0), (_STORE, column)]
    for column, text in enumerate(chain(*spreads.items()), max(quotients) + 1):
        push(text)
        code.append((_STORE, column))
    operations, operands = np.array(code).T.copy()
    laws = np.array([_law(setup.priors[name]) for name in setup.estimated], dtype=np.float64)
    stack = np.zeros(len(code))
    return Program(laws, operations.astype(np.int64), operands, stack, constraints, len(spreads))


def spread_axes(setup: Setup) -> Ints:
    """Returns the indices of the parameters that set only a mean or a spread between loci."""
    model = setup.model
    assert isinstance(model, Coalescent)
    rest: dict[str, object] = {"groups": {}, "between_loci": {}}
    if model.mutation.rate_shape:
        rest["mutation"] = model.mutation.model_copy(update={"rate": 0.0, "rate_shape": None})
    others = model.model_copy(update=rest).quantities()
    elsewhere = {name for quantity, _ in others for name in names(quantity)} - {*model.between_loci}
    axes = [k for k, name in enumerate(setup.estimated) if name not in elsewhere]
    return np.array(axes if model.mutation.rate_shape or model.between_loci else [], dtype=np.int64)


def coordinates_of(program: Program, values: Floats) -> Floats:
    """Returns the coordinates of parameter values, whose last axis is the parameter."""
    with np.errstate(all="ignore"):
        return np.where(program.is_log, np.log(values), values)


def values_of(program: Program, coordinates: Floats) -> Floats:
    """Returns the parameter values at coordinates, whose last axis is the parameter."""
    with np.errstate(all="ignore"):
        return np.where(program.is_log, np.exp(coordinates), coordinates)


@inline
def value_at(program: Program, coordinates: Floats, k: int) -> float:
    """Returns the value of parameter k at these coordinates."""
    return math.exp(coordinates[k]) if program.laws[k, _IS_LOG] else coordinates[k]


@inline
def _apply(operation: int, a: float, b: float) -> float:
    """Returns the result of one of `_OPERATIONS` on a and b, or on b alone if it is unary."""
    if operation < _FIRST_BEYOND_ARITHMETIC:
        return (a + b, a - b, a * b, a / b)[operation]
    if operation < _FIRST_UNARY:
        binary = (a**b, min(a, b), max(a, b), 1.0 if a < b else 0.0, 1.0 if a <= b else 0.0)
        return binary[operation - _FIRST_BEYOND_ARITHMETIC]
    results = (math.exp(b), np.log(b), np.log10(b), np.sqrt(b), np.rint(b), -b)
    return results[operation - _FIRST_UNARY]


@routine
def _run(
    program: Program, first: int, end: int, coordinates: Floats, deviates: Floats, numbers: Floats
) -> bool:
    """Runs the operations from `first` to before `end`. False if a constraint fails."""
    stack, depth = program.stack, 0
    for at in range(first, end):
        operation, operand = program.operations[at], program.operands[at]
        if operation >= 0:
            last = stack[depth - 1]
            if operation < _FIRST_UNARY:
                depth -= 1
            stack[depth - 1] = _apply(operation, stack[depth - 1], last)
        elif operation <= _DEVIATE:
            if operation == _PARAMETER:
                operand = value_at(program, coordinates, int(operand))
            stack[depth] = deviates[int(operand)] if operation == _DEVIATE else operand
            depth += 1
        else:
            depth -= 1
            if operation == _STORE:
                numbers[int(operand)] = stack[depth]
            elif not stack[depth]:
                return False
    return True


@inline
def set_numbers(program: Program, coordinates: Floats, deviates: Floats, numbers: Floats) -> None:
    """Writes the model's numbers at these coordinates, for a locus with these deviates."""
    _run(program, program.constraints, program.operations.size, coordinates, deviates, numbers)


@routine
def log_prior(program: Program, coordinates: Floats) -> float:
    """Returns the log prior density of the coordinates, to within a constant.

    It is minus infinity outside a prior's bounds, and where a constraint fails.
    """
    density = 0.0
    for k in range(coordinates.size):
        law, x = program.laws[k], value_at(program, coordinates, k)
        if not law[_LOW] < x < law[_HIGH]:
            return -math.inf
        normal = coordinates[k] if law[_SPREAD] < 0 else x
        density -= ((normal - law[_CENTRE]) / law[_SPREAD]) ** 2 / 2
        density += (law[_POWER] + law[_IS_LOG]) * coordinates[k] - law[_RATE] * x
        if law[_OTHER_POWER]:
            density += law[_OTHER_POWER] * math.log1p(-x)
    unused = program.stack
    holds = _run(program, 0, program.constraints, coordinates, unused, unused)
    return density if holds else -math.inf
