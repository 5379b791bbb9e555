"""Reading `--set name=value`. Both sides are in the proof language, and neither is run as Python."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from numbers import Real

import numpy as np

from numeric_checks.simulation.evaluation import Setting
from numeric_checks.simulation.history import AGE
from symbolic.language import parse_expression
from symbolic.language.printing import format_expression
from symbolic.language.tokens import GREEK
from symbolic.statement.build import negate, number
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import TIME, Call, Expr, Rate, Steady
from symbolic.statement.model import Definition, Model, Theorem
from symbolic.statement.trees import free_names, has_state, substitute, walk

_TARGET = re.compile(r"\s*([^\s()]+)\s*(?:\((.*)\))?\s*")
_NAME = re.compile(r"[^\W\d]\w*")


@dataclass(frozen=True)
class Values:
    parameters: dict[str, float] = field(default_factory=dict)
    functions: dict[str, Definition] = field(default_factory=dict)
    past: dict[str, Expr] = field(default_factory=dict)  # histories in t, and age profiles in AGE
    present: dict[str, Expr] = field(default_factory=dict)  # values at t = 0
    wanted: dict[str, set[str]] = field(default_factory=dict)  # the names that each given constant uses


@dataclass(frozen=True)
class _Assignment:
    name: str
    arguments: tuple[str, ...]
    text: str  # of the value
    location: Location

    def error(self, cause: str, remedy: str = "") -> InputError:
        return InputError(self.location, cause, remedy)

    def value(self, theorem: Theorem, variables: tuple[str, ...] = ()) -> Expr:
        try:
            tree = parse_expression(self.text, theorem, variables)
        except InputError as error:
            column = len(self.location.text) - len(self.text) + error.location.column
            raise InputError(replace(self.location, column=column), error.cause, error.remedy) from None
        if has_state(tree) or any(isinstance(node, Rate) for node in walk(tree)):
            raise self.error("a value cannot depend on a state", "Write it in numbers and parameters.")
        return tree


def read_values(given: Mapping[str, object] | Iterable[str], theorem: Theorem) -> Values:
    """A later value replaces an earlier one. Values may be written in terms of one another."""
    model = theorem.model
    values, constants = Values(), {}
    declared = (*model.states, *(p.name for p in model.parameters), *(f.name for f in model.functions))
    spellings = {name.replace("_", ""): name for name in declared} | {name: name for name in declared}
    for written in map(_assignment, _lines(given)):
        name = spellings.get(written.name) or spellings.get(written.name.replace("_", ""), written.name)
        assignment = replace(written, name=name)
        if assignment.name in model.states:
            _read_state(assignment, theorem, values)
        else:
            constants[assignment.name] = assignment, _read_constant(assignment, theorem)
    _evaluate(constants, model, values)
    return values


def _lines(given: Mapping[str, object] | Iterable[str]) -> Iterator[str]:
    if isinstance(given, Mapping):
        return (f"{_text(name)}={_text(value)}" for name, value in given.items())
    return iter([given] if isinstance(given, str) else given)


def _text(value: object) -> str:
    if isinstance(value, str | Real):
        return str(value)
    from lasalle.sympy_bridge import from_sympy

    return format_expression(from_sympy(value))


def _assignment(line: str) -> _Assignment:
    location = Location("--set", text=line)
    target, equals, text = line.partition("=")
    match = _TARGET.fullmatch(target)
    if not equals or not match or not text.strip():
        raise InputError(location, "expected name=value", 'For example: beta=2 "f(tau)=1/h" S=3')
    arguments = () if match[2] is None else tuple(part.strip() for part in match[2].split(","))
    return _Assignment(_ascii_name(match[1]), arguments, text, location)


def _ascii_name(text: str) -> str:
    """β₁ is beta1, as in a file."""
    return "".join(GREEK.get(letter, letter) for letter in unicodedata.normalize("NFKC", text))


def _read_constant(assignment: _Assignment, theorem: Theorem) -> Definition:
    name, model = assignment.name, theorem.model
    declared = {p.name: () for p in model.parameters} | {f.name: f.variables for f in model.functions}
    if name not in declared:
        raise _undeclared(assignment, theorem, [*declared, *model.states])
    variables = tuple(map(_ascii_name, assignment.arguments)) or declared[name]
    if len(set(variables)) != len(declared[name]) or not all(map(_NAME.fullmatch, variables)):
        raise assignment.error(f"write this as {spelling(name, declared[name])}=...")
    body = assignment.value(theorem, variables)
    if TIME.name in free_names(body) - set(variables) or any(isinstance(n, Steady) for n in walk(body)):
        raise assignment.error(f"{name} cannot depend on the time or on the equilibrium")
    return Definition(name, variables, body)


def _undeclared(assignment: _Assignment, theorem: Theorem, names: list[str]) -> InputError:
    name = assignment.name
    if any(definition.name == name for definition in theorem.definitions):
        return assignment.error(f"{name} is defined by the file", "Set the parameters that it is made of.")
    close = get_close_matches(name, names, n=1)
    remedy = f"Did you mean {close[0]}?" if close else f"The model has: {', '.join(names)}."
    return assignment.error(f"{name} is not a parameter, function or state of the model", remedy)


def _read_state(assignment: _Assignment, theorem: Theorem, values: Values) -> None:
    name, arguments = assignment.name, assignment.arguments
    equation = theorem.model.equations[theorem.model.states.index(name)]
    if equation.age is not None:
        age = _ascii_name(arguments[-1]) if arguments else equation.age
        if arguments[:-1] not in ((), ("0",), ("t",)) or not _NAME.fullmatch(age):
            raise assignment.error(f"write an age profile as {name}(0, {equation.age})=...")
        values.past[name] = substitute(assignment.value(theorem, (age,)), {age: AGE, TIME.name: number(0)})
    elif arguments == ("0",):
        values.present[name] = substitute(assignment.value(theorem), {TIME.name: number(0)})
    elif arguments in ((), ("t",)):
        values.past[name] = assignment.value(theorem)
    elif len(arguments) == 1 and (lag := re.fullmatch(r"t\s*[-−]\s*([^\W\d]\w*)", arguments[0])):
        variable = _ascii_name(lag[1])
        values.past[name] = substitute(assignment.value(theorem, (variable,)), {variable: negate(TIME)})
    else:
        raise assignment.error(f"write a history as {name}(t)=... for t <= 0, or a start as {name}(0)=...")


def _evaluate(constants: dict[str, tuple[_Assignment, Definition]], model: Model, values: Values) -> None:
    uses = {name: names_in([d.body], model) - set(d.variables) for name, (_, d) in constants.items()}
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1]
        raise constants[circle[0]][0].error(f"these values go in a circle: {', '.join(circle)}") from None
    may_be_zero = {parameter.name: parameter.may_be_zero for parameter in model.parameters}
    for name in order:
        if name not in constants or not uses[name] <= {*values.parameters, *values.functions}:
            continue  # the message on missing values will name it
        assignment, definition = constants[name]
        if name in may_be_zero:
            values.parameters[name] = _parameter(assignment, definition.body, values)
        else:
            known = {p: number(Fraction(x)) for p, x in values.parameters.items() if p in uses[name]}
            values.functions[name] = replace(definition, body=substitute(definition.body, known))
    values.wanted.update({name: uses[name] for name in constants})


def _parameter(assignment: _Assignment, tree: Expr, values: Values) -> float:
    with np.errstate(all="ignore"):
        value = float(Setting(values.parameters, values.functions).constants.value(tree))
    if not np.isfinite(value):
        raise assignment.error(f"the value of {assignment.name} is not a finite number")
    return value


def names_in(roots: Iterable[Expr], model: Model) -> set[str]:
    """The parameters and functions that the expressions use."""
    trees = list(roots)
    free = set().union(*map(free_names, trees)) & {parameter.name for parameter in model.parameters}
    return free | {node.name for node in walk(*trees) if isinstance(node, Call)}


def spelling(name: str, variables: tuple[str, ...]) -> str:
    return f"{name}({', '.join(variables)})" if variables else name
