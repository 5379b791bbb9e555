"""Expressions and relations as LaTeX mathematics, in the notation of the field.

`latex_expression(tree)` gives one line. A `Notation` keeps the names of a whole document apart, and gives
boxes that can be broken into lines.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count

from lasalle.transcript.boxes import EMPTY, SCRIPT, Box, bracket, chain, join, plain, scripts, wrap
from lasalle.transcript.names import name_box, name_boxes
from lasalle.transcript.tidying import tidy, unshadowed
from symbolic.statement.expressions import (
    ONE,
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
from symbolic.statement.relations import Between, Comparison, Condition, Relation, SameSign, sides
from symbolic.statement.trees import walk

OPERATORS = {"=": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge"}
THIN, COMMA = Box(r"\,", 0.17), Box(", ", 0.45)
_D = Box(r"\mathrm{d}", 0.56)
_PARTIAL = Box(r"\partial", 0.6)
_PARTIAL_NAME = re.compile(r"(?:partial\()+(\w+), (.*)")  # the name of a `let` function's derivative
_WIDEST_SCRIPT = 10.0
_DIGITS_IN_A_ROW = 30


def latex_expression(tree: Expr) -> str:
    return Notation([tree]).box(tree).tex


def latex_condition(condition: Condition) -> str:
    roots = [side for relation in condition.relations for side in sides(relation)]
    return Notation(roots).condition(condition).tex


def latex_name(name: str) -> str:
    return name_box(name).tex


def has_partials(trees: Iterable[Expr]) -> bool:
    """Whether a derivative in a numbered argument is printed."""
    applied = (node for node in walk(*trees) if isinstance(node, Call | Named) and len(node.arguments) > 1)
    return any(
        node.partials if isinstance(node, Call) else _PARTIAL_NAME.match(node.name) for node in applied
    )


def words(text: str) -> Box:
    """A few fixed words inside a formula."""
    return Box(f"\\text{{{text}}}", 0.5 * len(text))


def related(operator: str, right: Box) -> Box:
    return wrap(Box(f" {OPERATORS.get(operator, operator)} ", 1.34), right)


def listed(boxes: Sequence[Box]) -> Box:
    return chain([*(wrap(EMPTY, box, COMMA) for box in boxes[:-1]), boxes[-1]])


def _names(roots: Iterable[Expr]) -> Iterator[str]:
    for node in walk(*roots):
        if isinstance(node, Symbol | State | Steady | Call | Named):
            yield node.name
        elif isinstance(node, Integral | Derivative):
            yield node.variable


class Notation:
    def __init__(self, roots: Iterable[Expr]) -> None:
        trees = list(roots)
        states = (node.name for node in walk(*trees) if isinstance(node, State | Steady))
        self._names = name_boxes(set(_names(trees)), states)
        self._boxes: dict[Expr, Box] = {}
        # x - 1 - ln x needs another letter when the file has a g of its own.
        letters = ("g", "G", "Phi", "Psi", "H", "g_bar", "g_hat")
        self.volterra = name_box(next((name for name in letters if name not in self._names), "volterra"))

    def name(self, name: str) -> Box:
        return self._names.get(name) or name_box(name)

    def box(self, tree: Expr) -> Box:
        return self._box(unshadowed(tidy(tree), self._fresh))

    def _fresh(self, variable: str, outer: frozenset[str]) -> str:
        looks = {self.name(name).tex for name in (*self._names, *outer)}
        names = (f"{variable.rstrip('0123456789')}{index}" for index in count(1))
        return next(name for name in names if name not in self._names and name_box(name).tex not in looks)

    def condition(self, condition: Condition) -> Box:
        parts = [self.relation(condition.relations[0])]
        for earlier, relation in zip(condition.relations, condition.relations[1:], strict=False):
            if isinstance(relation, Comparison) and relation.left is sides(earlier)[-1]:
                parts.append(related(relation.operator, self.box(relation.right)))
            else:
                parts.append(wrap(words(" and "), self.relation(relation)))
        if condition.variables:
            variables = listed([self.name(variable) for variable in condition.variables])
            parts.append(wrap(join(Box(r"\quad", 1), words("for all ")), variables, related(">", plain("0"))))
        return chain(parts)

    def relation(self, relation: Relation) -> Box:
        boxes = [self.box(side) for side in sides(relation)]
        if isinstance(relation, Between):
            return chain([boxes[0], wrap(words(" lies between "), boxes[1]), wrap(words(" and "), boxes[2])])
        if isinstance(relation, SameSign):
            left, right = (_applied(Box(r"\mathrm{sgn}", 1.5), [box]) for box in boxes)
            return chain([left, related("=", right)])
        return chain([boxes[0], related(relation.operator, boxes[1])])

    def _box(self, node: Expr) -> Box:
        if node not in self._boxes:
            self._boxes[node] = self._set(node)
        return self._boxes[node]

    def _set(self, node: Expr) -> Box:
        match node:
            case Number(value):
                return _number(value)
            case Infinity():
                return Box(r"\infty", 1.0)
            case Symbol(name):
                return self.name(name)
            case State(name, time, None):
                return self._call(self.name(name), () if time is TIME else (time,))
            case State(name, time, Expr() as age):
                return self._call(self.name(name), (time, age))
            case Steady(name, age):
                return self._call(scripts(self.name(name), above=Box("*", 0.5)), (age,) if age else ())
            case Named(name, arguments, _) if derived := _PARTIAL_NAME.fullmatch(name):
                return self._box(Call(derived[1], arguments, tuple(map(int, re.findall(r"\d+", derived[2])))))
            case Named(name, arguments, _) | Call(name, arguments, ()):
                return self._call(self.name(name), arguments)
            case Call(name, arguments, partials):
                marks = (scripts(_PARTIAL, below=plain(str(position))) for position in partials)
                primed = join(self.name(name), Box("'" * len(partials), 0.3 * len(partials)))
                return self._call(primed if len(arguments) == 1 else join(*marks, self.name(name)), arguments)
            case Sum(terms):
                return chain([self._term(terms[0]), *map(self._later_term, terms[1:])])
            case Negation(operand):
                return wrap(Box("-", 0.78), self._factor(operand))
            case Product(factors):
                return self._product(factors)
            case Quotient(numerator, denominator):
                return self._quotient(numerator, denominator)
            case Power(base, exponent):
                return self._power(base, exponent)
            case Apply(function, argument):
                return self._built_in(function, argument)
            case Integral():
                return self._integral(node)
            case Derivative(body, variable, point):
                return self._derivative(body, variable, point)
            case Rate(operand):
                return self._rate(operand)
        raise TypeError(f"no notation for {type(node).__name__}")

    def _call(self, head: Box, arguments: Sequence[Expr]) -> Box:
        return _applied(head, [self._box(argument) for argument in arguments]) if arguments else head

    def _term(self, node: Expr) -> Box:
        return self._bracketed(node) if isinstance(node, Sum) else self._box(node)

    def _later_term(self, node: Expr) -> Box:
        if isinstance(node, Negation):
            return wrap(Box(" - ", 1.23), self._factor(node.operand))
        return wrap(Box(" + ", 1.23), self._factor(node))

    def _factor(self, node: Expr) -> Box:
        negative = isinstance(node, Number) and node.value < 0
        return self._bracketed(node) if negative or isinstance(node, Sum | Negation) else self._box(node)

    def _closed_factor(self, node: Expr) -> Box:
        """A logarithm must not seem to reach over the factor after it."""
        if isinstance(node, Apply) and node.function == "ln":
            return _applied(Box(r"\ln", 1.2), [self._box(node.argument)])
        return self._factor(node)

    def _bracketed(self, node: Expr) -> Box:
        box = self._box(node)
        return bracket(box, "[]" if box.tall and (r"\right)" in box.tex or r"\int" in box.tex) else "()")

    def _product(self, factors: Sequence[Expr]) -> Box:
        boxes = [*map(self._closed_factor, factors[:-1]), self._factor(factors[-1])]
        parts = boxes[:1]
        for left, right, box in zip(factors, factors[1:], boxes[1:], strict=False):
            if box.tex.removeprefix(r"\frac{" if isinstance(left, Number) else "")[0].isdigit():
                parts.append(replace(wrap(Box(r" \cdot ", 0.73), box), lead=""))
                continue
            spaced = (
                _needs_space(left, right) or r"\mathrm" in parts[-1].tex[-40:] or box.tex[:7] == r"\mathrm"
            )
            parts.append(replace(wrap(THIN if spaced else Box(" ", 0), box), lead=r"\times "))
        return chain(parts)

    def _quotient(self, numerator: Expr, denominator: Expr) -> Box:
        def parts() -> list[Box]:
            inverse = scripts(self._bracketed(denominator), above=Box("-1", 1.3))
            return [self._factor(numerator), replace(inverse, lead=r"\times ")]

        return replace(_fraction(self._box(numerator), self._box(denominator)), parts=parts)

    def _script(self, node: Expr) -> Box:
        """An exponent or a limit, with a simple fraction on one line."""
        match node:
            case Number(value) if len(str(value)) < 8 and "." not in _number(value).tex:
                return plain(str(value))
            case Quotient(Number() | Symbol() | Product() as top, Number() | Symbol() as bottom):
                return join(self._script(top), plain("/"), self._box(bottom))
            case Negation(Quotient() | Number() as operand):
                return join(Box("-", 0.78), self._script(operand))
        return self._box(node)

    def _power(self, base: Expr, exponent: Expr) -> Box:
        box, raised = self._box(base), self._script(exponent)
        atomic = isinstance(base, Symbol | State | Call | Named) or box.tex.isdigit()
        power = scripts(box if atomic else self._bracketed(base), above=raised)
        if raised.width <= _WIDEST_SCRIPT:
            return power
        return replace(power, parts=self._box(Apply("exp", Product((exponent, Apply("ln", base))))).parts)

    def _built_in(self, function: str, argument: Expr) -> Box:
        box = self._box(argument)
        if function == "g":
            return _applied(self.volterra, [box])
        if function == "sqrt":
            broken = scripts(bracket(box), above=plain("1/2"))
            return Box(f"\\sqrt{{{box.tex}}}", box.width + 1.0, box.tall, broken.parts)
        if function == "ln" and isinstance(argument, Symbol | State | Steady | Quotient):
            return wrap(Box(r"\ln ", 1.2), bracket(box) if box.width > 2 * _WIDEST_SCRIPT else box)
        raised = self._script(argument)
        if function == "exp" and "e" not in self._names and not raised.tall and raised.width < _WIDEST_SCRIPT:
            return scripts(plain("e"), above=raised)
        return _applied(Box(f"\\{function}", 1.9), [box])

    def _integral(self, node: Integral) -> Box:
        low, high = self._script(node.low), self._script(node.high)
        sign = scripts(Box(r"\int", 1.2, tall=True), below=low, above=high)
        body = self._factor(node.body) if node.body is not ONE else EMPTY
        return wrap(join(sign, Box(" ", 0)), body, join(THIN, _D, self.name(node.variable)))

    def _derivative(self, body: Expr, variable: str, point: Expr) -> Box:
        if isinstance(body, State | Steady) and point is Symbol(variable):
            d = _PARTIAL if isinstance(body, State) else _D
            return _fraction(join(d, self._box(body)), join(d, self.name(variable)))
        derivative = wrap(_fraction(_PARTIAL, join(_PARTIAL, self.name(variable))), self._operand(body))
        if point is Symbol(variable):
            return bracket(derivative)
        where = join(self.name(variable), Box("=", 0.78), self._script(point))
        return scripts(bracket(derivative, "[]"), below=where)

    def _rate(self, operand: Expr) -> Box:
        box = self._box(operand)
        if isinstance(operand, State | Named) and not box.tex.endswith(")"):
            return wrap(EMPTY, box, Box("'", SCRIPT * 0.4))
        d = _PARTIAL if isinstance(operand, State) and operand.age else _D
        return wrap(_fraction(d, join(d, self.name(TIME.name))), self._operand(operand))

    def _operand(self, node: Expr) -> Box:
        whole = isinstance(node, State | Steady | Call | Named | Integral | Apply)
        return self._box(node) if whole else self._bracketed(node)


def _applied(head: Box, arguments: Sequence[Box]) -> Box:
    inside = bracket(listed(arguments))
    return wrap(join(head, Box(r"\!", 0)) if inside.tall else head, inside)


def _needs_space(left: Expr, right: Expr) -> bool:
    return isinstance(left, Integral) or isinstance(right, Call | Apply)


def _fraction(top: Box, bottom: Box) -> Box:
    return Box(f"\\frac{{{top.tex}}}{{{bottom.tex}}}", max(top.width, bottom.width) + 0.25, tall=True)


def _number(value: Fraction) -> Box:
    """A decimal where it is no longer than the fraction, and that is not a simple one."""
    if value < 0:
        return wrap(Box("-", 0.78), _number(-value))
    if value.denominator == 1:
        return _digits(str(value))
    places = max(12, len(str(value.numerator)) + len(str(value.denominator)))
    if value.denominator >= 10 and (scaled := value * 10**places).denominator == 1:
        whole, decimals = divmod(scaled.numerator, 10**places)
        return _digits(f"{whole}.{decimals:0{places}d}".rstrip("0"))
    top, bottom = _digits(str(value.numerator)), _digits(str(value.denominator))
    return replace(
        _fraction(top, bottom), parts=lambda: [wrap(plain("("), top), wrap(plain("/"), bottom, plain(")"))]
    )


def _digits(text: str) -> Box:
    return chain([plain(text[i : i + _DIGITS_IN_A_ROW]) for i in range(0, len(text), _DIGITS_IN_A_ROW)])
