"""Statements as text that can be pasted into a proof file."""

from collections.abc import Iterable
from enum import IntEnum
from fractions import Fraction
from itertools import groupby

from symbolic.statement.expressions import (
    TIME,
    Apply,
    Call,
    Derivative,
    Expr,
    Infinity,
    Integral,
    Named,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Rate,
    State,
    Steady,
    Sum,
    Symbol,
)
from symbolic.statement.model import Definition, Equation, Equilibrium, Model, Theorem
from symbolic.statement.relations import Between, Claim, Comparison, Condition, Property, Relation
from symbolic.statement.trees import free_names, fresh_name, substitute, walk


class _Binding(IntEnum):
    """How tightly a piece of text holds together."""

    SUM = 0
    SIGNED = 1
    QUOTIENT = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


def format_expression(expression: Expr, *, exact: bool = False) -> str:
    """With `exact`, the text keeps the brackets of a*(b/c) and writes 1/2 as 0.5, so that a tree
    that was read from text reads back as that same tree, and not only as an equal one."""
    return _Printer(exact).text(expression)


class _Printer:
    def __init__(self, exact: bool) -> None:
        self.exact = exact
        self.done: dict[Expr, tuple[str, _Binding]] = {}

    def text(self, node: Expr, needed: _Binding = _Binding.SUM) -> str:
        if node not in self.done:
            self.done[node] = self._piece(node)
        text, binding = self.done[node]
        return text if binding >= needed else f"({text})"

    def _piece(self, node: Expr) -> tuple[str, _Binding]:
        match node:
            case Number(value):
                return self._number(value)
            case Sum(terms):
                return self._sum(terms), _Binding.SUM
            case Negation(operand):
                return "-" + self.text(operand, _Binding.QUOTIENT), _Binding.SIGNED
            case Product(factors):
                return self._product(factors), _Binding.PRODUCT
            case Quotient(numerator, denominator):
                top, bottom = self.text(numerator, _Binding.QUOTIENT), self.text(denominator, _Binding.POWER)
                return f"{top}/{bottom}", _Binding.QUOTIENT
            case Power(base, exponent):
                return (
                    f"{self.text(base, _Binding.ATOM)}^{self.text(exponent, _Binding.ATOM)}",
                    _Binding.POWER,
                )
        return self._atom(node), _Binding.ATOM

    def _number(self, value: Fraction) -> tuple[str, _Binding]:
        if value < 0:
            return self._piece(Negation(Number(-value)))
        if value.denominator == 1:
            return _integer(value.numerator), _Binding.ATOM
        if self.exact and (decimal := _decimal(value)):
            return decimal, _Binding.ATOM
        return f"{_integer(value.numerator)}/{_integer(value.denominator)}", _Binding.QUOTIENT

    def _sum(self, terms: tuple[Expr, ...]) -> str:
        pieces = []
        for term in terms:
            text = self.text(term, _Binding.SIGNED if self.exact else _Binding.SUM)
            pieces.append(f" - {text[1:]}" if text[0] == "-" else f" + {text}")
        joined = "".join(pieces) or " + 0"
        return joined[3:] if joined[1] == "+" else "-" + joined[3:]

    def _product(self, factors: tuple[Expr, ...]) -> str:
        pieces = []
        for index, factor in enumerate(factors):
            loose = not self.exact or (index == 0 and not isinstance(factor, Product))
            pieces.append(self.text(factor, _Binding.QUOTIENT if loose else _Binding.POWER))
        return "*".join(pieces) or "1"

    def _atom(self, node: Expr) -> str:
        match node:
            case Symbol(name):
                return name
            case Infinity():
                return "inf"
            case State(name, time, None):
                return name if time is TIME else self._call(name, (time,))
            case State(name, time, Expr() as age):
                return self._call(name, (time, age))
            case Steady(name, age):
                return self._call(f"{name}_star", () if age is None else (age,))
            case Named(name, arguments, _):
                return self._call(name, arguments)
            case Apply(function, argument):
                return self._call(function, (argument,))
            case Call(name, arguments, partials):
                for position in partials:
                    name = f"partial({name}, {position})"
                return self._call(name, arguments)
            case Integral(body, variable, low, high):
                return self._call("int", (*_uncaptured(body, variable), low, high))
            case Derivative(body, variable, point):
                return self._call("diff", (*_uncaptured(body, variable), point))
            case Rate(operand):
                bare = isinstance(operand, State | Named) and (text := self.text(operand)).isidentifier()
                return f"{text}'" if bare else f"({self.text(operand)})'"
        raise TypeError(f"cannot print a {type(node).__name__}")

    def _call(self, name: str, arguments: tuple[Expr, ...]) -> str:
        return f"{name}({', '.join(map(self.text, arguments))})" if arguments else name


def _uncaptured(body: Expr, variable: str) -> tuple[Expr, Expr]:
    """Rename a bound variable that would hide a state or a function in the text of its body."""
    shown = {node.name for node in walk(body) if isinstance(node, State | Call | Named)}
    shown |= {node.function for node in walk(body) if isinstance(node, Apply)}
    if variable not in shown:
        return body, Symbol(variable)
    renamed = Symbol(fresh_name(variable, free_names(body) | shown))
    return substitute(body, {variable: renamed}), renamed


def _integer(value: int) -> str:
    """Python refuses to print very long integers, and the reader to read them."""
    if value < 10**900:
        return str(value)
    high, low = divmod(value, 10**900)
    return f"({_integer(high)}*10^900 + {low})"


def _decimal(value: Fraction) -> str | None:
    places = next(
        (n for n in range(min(value.denominator.bit_length(), 900)) if 10**n % value.denominator == 0), 0
    )
    if not places or value.numerator > 10**90:
        return None
    digits = str(value.numerator * 10**places // value.denominator)
    if places > len(digits) + 5:
        return f"{digits}e-{places}"
    digits = digits.rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}"


def _written(expression: Expr) -> str:
    return format_expression(expression, exact=True)


def format_condition(condition: Claim) -> str:
    """What follows `assume` or `claim`, and the label if there is one."""
    label = f"{condition.label}: " if condition.label else ""
    if isinstance(condition, Property):
        return label + _property(condition)
    quantifier = f"forall {', '.join(condition.variables)}: " if condition.variables else ""
    return label + quantifier + _relations(condition)


def _property(claim: Property) -> str:
    formula = " <= ".join(map(_written, claim.expressions))
    if claim.kind == "characteristic":
        return f"characteristic({claim.variable}) = {formula}"
    return f"{claim.kind} {formula}".rstrip()


def _relations(condition: Condition) -> str:
    text = ""
    previous: Relation | None = None
    for relation in condition.relations:
        if (
            isinstance(relation, Comparison)
            and isinstance(previous, Comparison)
            and previous.right is relation.left
        ):
            text += f" {relation.operator} {_written(relation.right)}"
        else:
            text += (", " if text else "") + format_relation(relation)
        previous = relation
    return text


def format_relation(relation: Relation) -> str:
    if isinstance(relation, Between):
        ends = f"{_written(relation.first_end)}, {_written(relation.second_end)}"
        return f"between({_written(relation.value)}, {ends})"
    left, right = _written(relation.left), _written(relation.right)
    return (
        f"{left} {relation.operator} {right}"
        if isinstance(relation, Comparison)
        else f"sgn({left}) = sgn({right})"
    )


def format_model(model: Model) -> str:
    lines = [
        f"{key} {_free_text(text)}"
        for key, text in (("title", model.title), ("source", model.source))
        if text
    ]
    for may_be_zero, parameters in groupby(model.parameters, lambda parameter: parameter.may_be_zero):
        keyword = "parameters nonnegative" if may_be_zero else "parameters"
        lines.append(f"{keyword} {', '.join(parameter.name for parameter in parameters)}")
    for function in model.functions:
        keyword = "kernel" if function.is_kernel else "function"
        lines.append(f"{keyword} {function.name}({', '.join(function.variables)})")
    lines += map(_definition, model.definitions)
    lines += (line for equation in model.equations for line in _equation(equation))
    if model.infected:
        lines.append(f"infected {', '.join(model.infected)}")
    return "\n".join(lines + _conditions("assume", model.hypotheses))


def format_theorem(theorem: Theorem) -> str:
    """The theorem's block alone, without the model."""
    lines = [f"theorem {_free_text(theorem.name)}"]
    if theorem.equilibrium:
        lines.append(f"at {format_equilibrium(theorem.equilibrium)}")
    if theorem.unknowns:
        lines.append(f"unknown {', '.join(theorem.unknowns)}")
    lines += map(_definition, theorem.own_definitions)
    lines += _conditions("assume", theorem.own_hypotheses)
    if functional := theorem.functional:
        lines.append(
            f"lyapunov {functional.name} = {_written(functional.body) if functional.body else 'auto'}"
        )
    lines += _conditions("claim", theorem.claims)
    if theorem.expected != "proved":
        lines.append(f"expect {theorem.expected}")
    return "\n  ".join(lines)


def format_equilibrium(equilibrium: Equilibrium) -> str:
    """What follows `at`."""
    if equilibrium.to_infer:
        return "disease-free"
    return ", ".join(f"{state} = {_written(value)}" for state, value in equilibrium.fixed) or "endemic"


def _free_text(text: str) -> str:
    """Text given through Python may hold what would end the line."""
    return " ".join(text.replace("#", " ").split())


def _conditions(keyword: str, conditions: Iterable[Claim]) -> list[str]:
    return [f"{keyword} {format_condition(condition)}" for condition in conditions]


def _definition(definition: Definition) -> str:
    variables = f"({', '.join(definition.variables)})" if definition.variables else ""
    return f"let {definition.name}{variables} = {_written(definition.body)}"


def _equation(equation: Equation) -> list[str]:
    name, right = equation.state, _written(equation.right)
    if equation.boundary is None:
        return [f"{name}' = {right}" if equation.kind == "ode" else f"{name}(t) = {right}"]
    state = f"{name}(t, {equation.age})"
    return [
        f"diff({state}, t) + diff({state}, {equation.age}) = {right}",
        f"{name}(t, 0) = {_written(equation.boundary)}",
    ]
