"""Rigorous bounds on the tail of an integral to infinity.

For x beyond the cut, each formula is enclosed as C x^k exp(r x), with C in a ball.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from flint import arb, fmpq

from numeric_checks.arithmetic.calculus import Range, affine_parts, corners
from numeric_checks.arithmetic.nodes import Node, add, exp, ln, mask, multiply, number, power


class _Unbounded(Exception):
    """No enclosure of that form was found."""


@dataclass(frozen=True)
class _Growth:
    scale: arb
    rate: fmpq = fmpq(0)  # noqa: RUF009 (immutable)
    degree: fmpq = fmpq(0)  # noqa: RUF009

    @property
    def order(self) -> tuple[fmpq, fmpq]:
        return self.rate, self.degree

    def __mul__(self, other: "_Growth") -> "_Growth":
        return _Growth(self.scale * other.scale, self.rate + other.rate, self.degree + other.degree)


_BOUNDED = (fmpq(0), fmpq(0))
_LINEAR = (fmpq(0), fmpq(1))


def tail_bound(body: Node, variable: Node, cut: int, constant: Callable[[Node], arb]) -> arb:
    """A bound on the integral of |body| from the cut (at least 1) to infinity, or NaN."""
    try:
        growth = _Tail(variable, cut, constant, ()).of(body)
    except _Unbounded:
        return arb.nan()
    at_cut = growth.scale.abs_upper() * arb(cut) ** arb(growth.degree) * arb(growth.rate * cut).exp()
    decay = -growth.rate - max(growth.degree, 0) / fmpq(cut)  # a lower bound on -(ln of the envelope)'
    if decay > 0:
        return at_cut / decay
    if growth.rate == 0 and growth.degree < -1:
        return at_cut * cut / (-growth.degree - 1)
    return arb.nan()


def with_decay_in_front(body: Node, x: Node) -> Node:
    """The same formula, with the leading exponential taken out of every sum, quotient and logarithm.

    On a long interval the ball around exp(-x) holds zero, so nothing could be divided by it.
    """

    @cache
    def split(node: Node) -> tuple[fmpq, Node]:
        """r and the rest, for exp(r x) times the rest."""
        if not node.uses & x.uses or node is x:
            return fmpq(0), node
        if node.op == "exp" and node.uses == x.uses and not node.args[0].curved:
            slope, start = affine_parts(node.args[0], x)
            return (slope.data, exp(start)) if slope.op == "number" else (fmpq(0), node)
        if node.op in ("add", "multiply"):
            rates, rests = zip(*map(split, node.args), strict=True)
            if node.op == "multiply":
                return sum(rates), multiply(rests)
            return max(rates), add(join(r - max(rates), rest) for r, rest in zip(rates, rests, strict=True))
        rate, rest = split(node.args[0])
        if node.op == "power" and node.args[1].op == "number":
            return rate * node.args[1].data, power(rest, node.args[1])
        return fmpq(0), ln(rest) + number(rate) * x if node.op == "ln" else node

    def join(rate: fmpq, rest: Node) -> Node:
        return exp(number(rate) * x) * rest

    return join(*split(body))


class _Tail:
    def __init__(self, x: Node, cut: int, constant: Callable[[Node], arb], inner: tuple[Range, ...]) -> None:
        self._x, self._cut, self._constant, self._inner = x, cut, constant, inner
        self._moving = x.uses | mask(variable for variable, _, _ in inner)
        self._done = {x: _Growth(arb(1), *_LINEAR)}

    def of(self, node: Node) -> _Growth:
        if node not in self._done:
            self._done[node] = self._rule(node) if node.uses & self._moving else _Growth(self._constant(node))
        return self._done[node]

    def _rule(self, node: Node) -> _Growth:
        match node.op:
            case "symbol":
                return self._hull([self.of(end) for end in corners(node, self._inner) or _give_up()])
            case "add":
                terms = [self.of(term) for term in node.args]
                order = max(term.order for term in terms)
                return _Growth(sum(self._scale_at(term, order) for term in terms), *order)
            case "multiply":
                product = _Growth(arb(1))
                for factor in node.args:
                    product *= self.of(factor)
                return product
            case "power" if node.args[1].op == "number":
                base, exponent = self.of(node.args[0]), node.args[1].data
                scale = base.scale ** (int(exponent.p) if exponent.q == 1 else arb(exponent))
                return _Growth(scale, base.rate * exponent, base.degree * exponent)
            case "exp":
                ends = corners(node.args[0], self._inner) or [node.args[0]]
                return self._hull([self._exp(end) for end in ends])
            case "ln":
                return self._ln(self.of(node.args[0]))
            case "integral":
                body, variable, low, high = node.args
                inside = _Tail(self._x, self._cut, self._constant, (*self._inner, (variable, low, high)))
                return self.of(high - low) * inside.of(body)
        raise _Unbounded

    def _exp(self, argument: Node) -> _Growth:
        if argument.uses & self._moving == self._x.uses and not argument.curved & self._x.uses:
            slope, start = affine_parts(argument, self._x)
            if slope.op == "number":
                return _Growth(self._constant(start).exp(), slope.data)
        growth = self.of(argument)
        if growth.order <= _BOUNDED:
            return _Growth(self._scale_at(growth, _BOUNDED).exp())
        if growth.rate == 0 and growth.degree >= 1 and growth.scale < 0:
            return _Growth(_up_to(arb(1)), growth.scale.upper().fmpq())
        raise _Unbounded

    def _ln(self, argument: _Growth) -> _Growth:
        start = argument.scale.log()
        if argument.order == _BOUNDED:
            return _Growth(start)
        slope = argument.rate + argument.degree * _up_to(arb(1)) + start * _up_to(1 / arb(self._cut))
        return _Growth(slope, *_LINEAR)  # 0 <= ln x <= x

    def _hull(self, ends: list[_Growth]) -> _Growth:
        order = max(end.order for end in ends)
        scale = self._scale_at(ends[0], order)
        for end in ends[1:]:
            scale = scale.union(self._scale_at(end, order))
        return _Growth(scale, *order)

    def _scale_at(self, growth: _Growth, order: tuple[fmpq, fmpq]) -> arb:
        """The scale of the same formula against a faster growth."""
        if growth.order == order:
            return growth.scale
        rate, degree = growth.rate - order[0], growth.degree - order[1]
        peak = max(fmpq(self._cut), -degree / rate) if rate else fmpq(self._cut)
        return growth.scale * _up_to(arb(peak) ** arb(degree) * arb(rate * peak).exp())


def _up_to(bound: arb) -> arb:
    return bound.union(arb(0))


def _give_up() -> list[Node]:
    raise _Unbounded
