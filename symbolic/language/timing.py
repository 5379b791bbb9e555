"""Time enters only through the past of the states: every formula is autonomous and causal.

Move the clock on by c. Then t, and each variable that is integrated between two times, grows by c.
The *drift* of an expression is the multiple of c by which it grows: 1 for the time of a state, and
0 for all else, such as the t - u under an integral.
"""

from collections import Counter
from typing import NamedTuple

from symbolic.statement.expressions import (
    INFINITY,
    TIME,
    Derivative,
    Expr,
    Integral,
    Named,
    Negation,
    Number,
    Product,
    Quotient,
    State,
    Sum,
    Symbol,
)
from symbolic.statement.trees import children, free_names, has_state, walk


class Unsupported(Exception):
    def __init__(self, node: Expr, cause: str, remedy: str) -> None:
        super().__init__(cause)
        self.node = node
        self.cause = cause
        self.remedy = remedy


class _Range(NamedTuple):
    """The variable of an enclosing integral."""

    variable: str
    low: Expr
    high: Expr
    drift: int


_Ranges = tuple[_Range, ...]


class Clock:
    def __init__(self) -> None:
        self.drifts: dict[tuple[Expr, _Ranges], int] = {}
        self.forms: dict[Expr, Counter[Expr]] = {}

    def check(self, root: Expr) -> None:
        self._require_still(root, ())

    def _require_still(self, node: Expr, ranges: _Ranges) -> None:
        if self._drift(node, ranges):
            raise _explicit_time(TIME)

    def _drift(self, node: Expr, ranges: _Ranges) -> int:
        if isinstance(node, Symbol):
            bound = next((each for each in reversed(ranges) if each.variable == node.name), None)
            return bound.drift if bound else int(node is TIME)
        key = (node, ranges)
        if (drift := self.drifts.get(key)) is None:
            drift = self.drifts[key] = self._compute(node, ranges)
        return drift

    def _compute(self, node: Expr, ranges: _Ranges) -> int:
        if ranges and free_names(node).isdisjoint(each.variable for each in ranges):
            return self._drift(node, ())
        match node:
            case Sum(terms):
                return sum(self._drift(term, ranges) for term in terms)
            case Negation(operand):
                return -self._drift(operand, ranges)
            case Named(_, _, body):
                return self._drift(body, ranges)
            case State():
                self._check_state(node, ranges)
            case Integral():
                self._check_integral(node, ranges)
            case Derivative(body, variable, point):
                self._require_still(
                    body, (*ranges, _Range(variable, point, point, self._drift(point, ranges)))
                )
            case _:
                for part in children(node):
                    self._require_still(part, ranges)
        return 0

    def _check_integral(self, node: Integral, ranges: _Ranges) -> None:
        finite = [limit for limit in (node.low, node.high) if limit not in (INFINITY, Negation(INFINITY))]
        drifts = {self._drift(limit, ranges) for limit in finite} or {0}
        if drifts not in ({0}, {1}):
            raise Unsupported(
                node,
                "explicit time is not supported: this integral runs between a fixed time and t",
                "integrate over the past, from t - h or -inf to t, or over an age, from 0 to h or inf",
            )
        self._require_still(node.body, (*ranges, _Range(node.variable, node.low, node.high, drifts.pop())))

    def _check_state(self, node: State, ranges: _Ranges) -> None:
        name = node.name
        if node.age is not None:
            self._require_still(node.age, ranges)
        if any(map(has_state, children(node))) or _state_sets_range(node.time, ranges):
            raise Unsupported(
                node,
                f"state-dependent delays are not supported: an argument of `{name}` holds a state",
                f"use a constant delay, as in {name}(t - tau); for a product write {name}*(…)",
            )
        if self._drift(node.time, ranges) != 1:
            raise Unsupported(
                node,
                f"`{name}` at a fixed or rescaled time is not supported",
                f"its time must be t minus a delay, as in {name}(t - tau); for a product write {name}*(…)",
            )
        if self._is_ahead(node.time, ranges):
            raise Unsupported(
                node,
                f"advanced arguments are not supported: `{name}` is taken at a time after t",
                f"a delay is written {name}(t - tau)",
            )

    def _is_ahead(self, time: Expr, ranges: _Ranges) -> bool:
        """Whether the latest value of `time` is plainly after t."""
        form = self._form(time).copy()
        for each in reversed(ranges):
            if weight := form.pop(Symbol(each.variable), 0):
                latest = self._form(each.high if weight > 0 else each.low)
                form.update({term: weight * count for term, count in latest.items()})
        del form[TIME]
        terms = {term: count for term, count in form.items() if count}
        if INFINITY in terms:
            return terms[INFINITY] > 0
        return bool(terms) and all(count > 0 and _is_positive(term) for term, count in terms.items())

    def _form(self, node: Expr) -> Counter[Expr]:
        """How many times each term is added."""
        if node not in self.forms:
            form: Counter[Expr] = Counter()
            if isinstance(node, Sum | Named):
                for part in children(node):
                    form.update(self._form(part))
            elif isinstance(node, Negation):
                form.subtract(self._form(node.operand))
            elif not (isinstance(node, Number) and node.value == 0):
                form[node] = 1
            self.forms[node] = form
        return self.forms[node]


def _state_sets_range(time: Expr, ranges: _Ranges) -> bool:
    names = set(free_names(time))
    for each in reversed(ranges):
        if each.variable in names:
            if has_state(each.low) or has_state(each.high):
                return True
            names = names - {each.variable} | free_names(each.low) | free_names(each.high)
    return False


def _is_positive(term: Expr) -> bool:
    return all(isinstance(node, Symbol | Number | Product | Quotient | Sum | Named) for node in walk(term))


def _explicit_time(node: Expr) -> Unsupported:
    return Unsupported(
        node,
        "explicit time is not supported: the model must be autonomous",
        "t may stand only in a state's time, in the limits of an integral, and in a difference such as t - u",
    )
