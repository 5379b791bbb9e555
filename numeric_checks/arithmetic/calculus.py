"""Substitution, forward-mode differentiation and integration of formulas."""

from collections.abc import Mapping, Sequence
from math import factorial

from flint import fmpq

from numeric_checks.arithmetic.nodes import (
    ONE,
    ZERO,
    Node,
    add,
    compound,
    exp,
    ln,
    mask,
    multiply,
    number,
    positive,
    power,
)

Range = tuple[Node, Node | None, Node | None]
"""A variable and its limits. None is minus infinity below and plus infinity above."""

Expansion = dict[tuple[int, Node], Node]
"""A sum of terms c x^k exp(r x), as {(k, r): c}."""

_MOST_TERMS = 64
_HIGHEST_POWER = 24


class Substitution:
    """Replaces symbols by formulas, and remembers the work for the next formula."""

    def __init__(self, values: Mapping[Node, Node]) -> None:
        self.values = dict(values)
        self._mask = mask(values)
        self._done = dict(values)

    def define(self, symbol: Node, value: Node) -> None:
        """Add a symbol that no formula seen so far contains."""
        self.values[symbol] = self._done[symbol] = value
        self._mask |= symbol.uses

    def __call__(self, node: Node) -> Node:
        if not node.uses & self._mask:
            return node
        result = self._done.get(node)
        if result is None:
            result = self._done[node] = self._rebuild(node)
        return result

    def _rebuild(self, node: Node) -> Node:
        if node.op in ("integral", "improper"):
            body, variable, *limits = node.args
            inner = self
            if variable in self.values:
                inner = Substitution({key: new for key, new in self.values.items() if key is not variable})
            low, high = map(self, limits) if limits else (ZERO, None)
            return integral(inner(body), variable, low, high)
        args = [self(arg) for arg in node.args]
        match node.op:
            case "add":
                return add(args)
            case "multiply":
                return multiply(args)
            case "power":
                return power(*args)
        return {"exp": exp, "ln": ln, "positive": positive}[node.op](args[0])


def substitute(node: Node, symbol: Node, value: Node) -> Node:
    return Substitution({symbol: value})(node)


def derivative(root: Node, symbol: Node) -> Node:
    """Carry a tangent forward through the formula."""
    done = {symbol: ONE}

    def tangent(node: Node) -> Node:
        if not node.uses & symbol.uses:
            return ZERO
        if node not in done:
            done[node] = rule(node, node.args)
        return done[node]

    def rule(node: Node, args: tuple[Node, ...]) -> Node:
        match node.op:
            case "add":
                return add([tangent(term) for term in args if term.uses & symbol.uses])
            case "multiply":
                moving = (i for i, factor in enumerate(args) if factor.uses & symbol.uses)
                return add([multiply((*args[:i], tangent(args[i]), *args[i + 1 :])) for i in moving])
            case "power":
                base, exponent = args
                change = multiply((exponent, power(base, exponent - ONE), tangent(base)))
                return change + node * ln(base) * tangent(exponent) if exponent.uses & symbol.uses else change
            case "exp":
                return node * tangent(args[0])
            case "ln":
                return tangent(args[0]) / args[0]
            case "positive":
                return tangent(args[0])
            case "improper":
                return integral(tangent(args[0]), args[1], ZERO, None)
        body, variable, low, high = args
        return integral(tangent(body), variable, low, high) + flux(node, high) - flux(node, low)

    def flux(node: Node, limit: Node) -> Node:
        speed = tangent(limit)
        return ZERO if speed.is_zero else substitute(node.args[0], node.args[1], limit) * speed

    return tangent(root)


def affine_parts(node: Node, symbol: Node) -> tuple[Node, Node]:
    """Slope and intercept of a formula that is affine in the symbol."""
    return derivative(node, symbol), substitute(node, symbol, ZERO)


def corners(node: Node, ranges: Sequence[Range]) -> list[Node] | None:
    """The values of an affine formula at the corners of nested ranges (outermost first), among which
    are its extremes. Towards an infinite end its slope stands in. None if it is not affine."""
    values = [node]
    for variable, low, high in reversed(ranges):
        if any(value.curved & variable.uses for value in values):
            return None
        values = [end for value in values for end in _ends(value, variable, low, high)]
    return values


def _ends(node: Node, variable: Node, low: Node | None, high: Node | None) -> list[Node]:
    if not node.uses & variable.uses:
        return [node]
    slope = derivative(node, variable)
    return [
        -slope if low is None else substitute(node, variable, low),
        slope if high is None else substitute(node, variable, high),
    ]


def integral(body: Node, variable: Node, low: Node | None, high: Node | None) -> Node:
    """In closed form where the body is a sum of powers times exponentials."""
    if body.is_zero or (low is high and low is not None):
        return ZERO
    if low is None:
        mirrored = substitute(body, variable, -variable)
        if high is None:
            return integral(body, variable, ZERO, None) + integral(mirrored, variable, ZERO, None)
        return integral(mirrored, variable, -high, None)
    terms = expand(body, variable)
    if terms is not None:
        return add([c * _closed_form(k, rate, low, high) for (k, rate), c in terms.items()])
    if high is None:
        return compound("improper", (substitute(body, variable, low + variable), variable))
    return compound("integral", (body, variable, low, high))


def _closed_form(degree: int, rate: Node, low: Node, high: Node | None) -> Node:
    if high is None:
        return -_antiderivative(degree, -positive(-rate), low)
    return _antiderivative(degree, rate, high) - _antiderivative(degree, rate, low)


def _antiderivative(degree: int, rate: Node, x: Node) -> Node:
    if rate.is_zero:
        return power(x, number(degree + 1)) / number(degree + 1)
    return exp(rate * x) * add(
        number(fmpq((-1) ** j * factorial(degree), factorial(degree - j)))
        * power(x, number(degree - j))
        * power(rate, number(-j - 1))
        for j in range(degree + 1)
    )


def expand(node: Node, variable: Node) -> Expansion | None:
    """The formula as a sum of terms c x^k exp(r x), if it is a short one."""
    done: dict[Node, Expansion | None] = {variable: {(1, ZERO): ONE}}

    def visit(node: Node) -> Expansion | None:
        if not node.uses & variable.uses:
            return {(0, ZERO): node}
        if node not in done:
            done[node] = rule(node)
        return done[node]

    def rule(node: Node) -> Expansion | None:
        first = node.args[0]
        if node.op == "exp" and not first.curved & variable.uses:
            rate, start = affine_parts(first, variable)
            return {(0, _collected(rate)): exp(start)}
        if node.op == "power" and node.args[1].op == "number" and node.args[1].data.q == 1:
            return _raised(visit(first), int(node.args[1].data.p))
        if node.op not in ("add", "multiply"):
            return None
        total = visit(first)
        for arg in node.args[1:]:
            total = total and (_plus if node.op == "add" else _times)(total, visit(arg))
        return total

    return visit(node)


def _plus(first: Expansion, second: Expansion | None) -> Expansion | None:
    if second is None:
        return None
    return first | {key: first.get(key, ZERO) + c for key, c in second.items()}


def _times(first: Expansion, second: Expansion | None) -> Expansion | None:
    if second is None or len(first) * len(second) > _MOST_TERMS:
        return None
    product: Expansion = {}
    for (j, r), c in first.items():
        for (k, s), d in second.items():
            key = j + k, s if r.is_zero else r if s.is_zero else _collected(r + s)
            product[key] = product.get(key, ZERO) + c * d
    return product


def _raised(base: Expansion | None, exponent: int) -> Expansion | None:
    if base is None or abs(exponent) > _HIGHEST_POWER:
        return None
    if exponent < 0:
        (degree, rate), coefficient = next(iter(base.items()))
        if len(base) > 1 or degree:
            return None
        return _raised({(0, _collected(-rate)): ONE / coefficient}, -exponent)
    result: Expansion | None = base
    for _ in range(exponent - 1):
        result = result and _times(result, base)
    return result


def _collected(rate: Node) -> Node:
    """With like terms collected, so that rates which cancel are seen to be zero."""
    weights: dict[Node, fmpq] = {}
    pending = [(rate, fmpq(1))]
    while pending:
        node, weight = pending.pop()
        if node.op == "add":
            pending.extend((term, weight) for term in reversed(node.args))
        elif node.op == "multiply" and node.args[0].op == "number":
            pending.append((multiply(node.args[1:]), weight * node.args[0].data))
        else:
            weights[node] = weights.get(node, 0) + weight
    return add(number(weight) * node for node, weight in weights.items())
