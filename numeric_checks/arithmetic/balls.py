"""Rigorous enclosures of formulas. The ball is not finite for what is undefined or cannot be bounded."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from flint import acb, arb, ctx

from numeric_checks.arithmetic.nodes import Node, mask
from numeric_checks.arithmetic.tails import tail_bound, with_decay_in_front

_GUARD_BITS = 24
_EVALUATIONS_PER_BIT = 40
_MOST_OPERATIONS = 200_000  # within integrals: about a second
_CUTS = (1, 4, 16, 32, 64, 128, 256, 512, 1024, 4096, 2**14, 2**17, 2**20, 2**26)


def enclose(node: Node, bits: int, values: Mapping[Node, arb] | None = None) -> arb:
    """A real ball that holds the value, with integrals taken to about this many bits."""
    with ctx.workprec(bits + _GUARD_BITS):
        ball = Balls({symbol: acb(value) for symbol, value in (values or {}).items()}).value(node)
        return ball.real if ball.is_finite() else arb.nan()


class Balls:
    """Values at the working precision. Quadrature bounds its error on complex boxes around the path,
    where `analytic` is set and a ball is finite only if the formula is holomorphic there."""

    def __init__(self, values: Mapping[Node, acb], parent: Balls | None = None, analytic: bool = False):
        self._values = dict(values)
        self._parent = parent
        self._own = mask(values)
        self._work: Iterator[int] = parent._work if parent else count()
        self._analytic: bool = analytic or (parent is not None and parent._analytic)

    def value(self, node: Node) -> acb:
        result = self._values.get(node)
        if result is None:
            if self._parent and not node.uses & self._own:
                return self._parent.value(node)
            result = self._values[node] = self._compute(node)
        return result

    def _compute(self, node: Node) -> acb:
        if self._parent and next(self._work) > _MOST_OPERATIONS:
            return acb(arb.nan(), arb.nan())
        match node.op:
            case "number" | "root":
                return acb(node.data)
            case "integral":
                body, variable, low, high = node.args
                return self._integrate(body, variable, self.value(low), self.value(high))
            case "improper":
                return self._improper(node)
        result = self.value(node.args[0])
        match node.op:
            case "add":
                for term in node.args[1:]:
                    result = result + self.value(term)
            case "multiply":
                for factor in node.args[1:]:
                    result = result * self.value(factor)
            case "exp":
                result = result.exp()
            case "power":
                result = self._power(result, node.args[1])
            case "ln":
                result = _right_half_plane(result).log()
            case "positive":
                result = _right_half_plane(result)
        return result

    def _power(self, base: acb, exponent: Node) -> acb:
        if exponent.op == "number" and exponent.data.q == 1:
            return base ** int(exponent.data.p)
        power = self.value(exponent)
        if self._parent and not self._analytic and power.real > 0 and _starts_at_zero(base):
            # At a limit of an integral, such as sqrt(x) at 0, a bound on the modulus is enough.
            return acb(arb(0, (base.real.abs_upper() ** power.real).upper()))
        return (_right_half_plane(base).log() * power).exp()

    def _integrate(self, body: Node, variable: Node, low: acb, high: acb) -> acb:
        if self._analytic or self._is_wide():
            # The mean value lies in any box that holds the values along the segment.
            return (high - low) * Balls({variable: low.union(high)}, self).value(body)
        if not (low.is_finite() and high.is_finite()):
            return acb(arb.nan())
        bits = ctx.prec - _GUARD_BITS
        return acb.integral(
            lambda point, analytic: Balls({variable: point}, self, analytic).value(body),
            low,
            high,
            rel_tol=arb(2) ** -bits,
            abs_tol=arb(2) ** -bits,
            eval_limit=_EVALUATIONS_PER_BIT * ctx.prec,
        )

    def _is_wide(self) -> bool:
        """Whether an enclosing integral is asking for a bound over a whole subinterval."""
        if self._parent is None:
            return False
        point = next(iter(self._values.values()))
        return bool(point.rad() > arb(2) ** (_GUARD_BITS - ctx.prec) * abs(point)) or self._parent._is_wide()

    def _improper(self, node: Node) -> acb:
        body, variable = node.args
        if self._parent is not None:
            return acb(arb.nan())
        body = with_decay_in_front(body, variable)
        tolerance = arb(2) ** (_GUARD_BITS - ctx.prec)
        for cut in _CUTS:
            tail = tail_bound(body, variable, cut, lambda constant: self.value(constant).real)
            if tail < tolerance:
                break
        if not tail.is_finite():
            return acb(arb.nan())
        return self._integrate(body, variable, acb(0), acb(cut)) + arb(0, tail.upper())


def _starts_at_zero(ball: acb) -> bool:
    """Whether it is a real interval [0, b], up to the rounding of its radius."""
    return bool(ball.imag.is_zero() and ball.contains(0) and ball.real.lower() >= -ball.real.rad() / 2**20)


def _right_half_plane(ball: acb) -> acb:
    """Logarithms and powers are holomorphic there, and real on its real points."""
    return ball if ball.real > 0 else acb(arb.nan(), arb.nan())
