"""Solves equations for symbols that occur linearly, preferring those that come out positive."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import lcm
from random import Random

from numeric_checks.arithmetic.calculus import Substitution, affine_parts
from numeric_checks.arithmetic.nodes import Node, Undefined, factors_of, mask, multiply, number, power
from numeric_checks.instances.requirements import Requirement
from numeric_checks.instances.stand_ins import Coordinate

_Monomials = tuple[int, int] | None
"""The symbols that are in all the monomials of one sign, and those in any. None if there is no such term."""


@dataclass(frozen=True)
class Assignment:
    symbol: Node
    formula: Node


@dataclass(eq=False)
class Pending:
    """An equation `residual` = 0 that implies, with those solved before it, the requirement `origin`."""

    residual: Node
    origin: Requirement


class Elimination:
    """`vanishes` guesses whether a formula is identically zero. A wrong guess can only lose instances."""

    def __init__(
        self, candidates: Mapping[Node, Coordinate], vanishes: Callable[[Node], bool], random: Random | None
    ) -> None:
        self._candidates, self._vanishes, self._random = candidates, vanishes, random
        self._order = list(candidates)
        if random:
            random.shuffle(self._order)
        self._rank = {symbol.uses: rank for rank, symbol in enumerate(self._order)}
        self._allowed = mask(candidates)
        self._polarities: dict[Node, tuple[_Monomials, _Monomials]] = {}
        self.assignments: list[Assignment] = []  # in the order of evaluation
        self.solved: set[Requirement] = set()

    def run(self, equations: list[Pending]) -> list[Pending]:
        """Returns the equations that are not linear in any candidate."""
        pending = [each for each in equations if self._reduce(each)]
        while choice := next(self._pivots(pending), None):
            equation, assignment = choice
            pending.remove(equation)
            self.solved.add(equation.origin)
            self.assignments.insert(0, assignment)
            replace = Substitution({assignment.symbol: assignment.formula})
            for other in [other for other in pending if other.residual.uses & assignment.symbol.uses]:
                other.residual = replace(other.residual)
                if not self._reduce(other):
                    pending.remove(other)
        return pending

    def _reduce(self, equation: Pending) -> bool:
        """Keep one factor that can vanish. False if the equation says nothing new."""
        if self._vanishes(equation.residual):
            return False
        equation.residual = _without_radical(equation.residual)
        factors = [_base(factor) for factor in factors_of(equation.residual) if not factor.sign]
        factors = [factor for factor in factors if factor.op != "power" and factor.uses & self._allowed]
        if factors:
            equation.residual = self._random.choice(factors) if self._random else factors[-1]
        return True

    def _pivots(self, pending: list[Pending]) -> Iterator[tuple[Pending, Assignment]]:
        """Best first. A symbol in no other equation needs no substitution."""
        once = shared = 0
        for equation in pending:
            shared |= once & equation.residual.uses
            once |= equation.residual.uses
        preferences = [(True, ~shared), (True, shared), (False, ~shared), (False, shared)]
        if self._random and self._random.random() < 0.3:
            preferences.insert(1, preferences.pop(2))
        for surely_positive, wanted in preferences:
            for equation in pending:
                residual = equation.residual
                linear = residual.uses & ~residual.curved & self._allowed & wanted
                if linear and surely_positive:
                    linear &= self._one_sided(residual)
                for symbol in self._symbols(linear):
                    if assignment := self._solve(residual, symbol):
                        yield equation, assignment

    def _symbols(self, uses: int) -> list[Node]:
        ranks = []
        while uses:
            ranks.append(self._rank[uses & -uses])
            uses &= uses - 1
        return [self._order[rank] for rank in sorted(ranks)]

    def _solve(self, residual: Node, symbol: Node) -> Assignment | None:
        try:
            slope, rest = affine_parts(residual, symbol)
            if self._vanishes(slope) or (self._vanishes(rest) and not self._candidates[symbol].may_be_zero):
                return None
            return Assignment(symbol, -rest / slope)
        except Undefined:
            return None

    def _one_sided(self, residual: Node) -> int:
        """The symbols that are in every term of one sign and in none of the other."""
        plus, minus = self._polarity(residual)
        return 0 if plus is None or minus is None else (plus[0] & ~minus[1]) | (minus[0] & ~plus[1])

    def _polarity(self, node: Node) -> tuple[_Monomials, _Monomials]:
        if node not in self._polarities:
            plus: _Monomials = (node.uses, node.uses)
            minus: _Monomials = None
            if node.op in ("add", "multiply"):
                plus, minus = self._polarity(node.args[0])
                for arg in node.args[1:]:
                    up, down = self._polarity(arg)
                    if node.op == "add":
                        plus, minus = _either(plus, up), _either(minus, down)
                    else:
                        plus, minus = (
                            _either(_both(plus, up), _both(minus, down)),
                            _either(_both(plus, down), _both(minus, up)),
                        )
            elif node.sign < 0:
                plus, minus = minus, plus
            self._polarities[node] = plus, minus
        return self._polarities[node]


def _base(factor: Node) -> Node:
    """A positive power vanishes where its base does."""
    return factor.args[0] if factor.op == "power" and factor.args[1].sign > 0 else factor


def _without_radical(residual: Node) -> Node:
    """a - b vanishes with a^q - b^q if a and b are positive. So sqrt(A) = 1 can be solved as A = 1."""
    if residual.op != "add" or sorted(term.sign for term in residual.args) != [-1, 1]:
        return residual
    below, above = sorted(residual.args, key=lambda term: term.sign)
    sides = factors_of(above), factors_of(-below)
    roots = {
        f: f.args[1].data for side in sides for f in side if f.op == "power" and f.args[1].op == "number"
    }
    degree = lcm(*(int(exponent.q) for root, exponent in roots.items() if root.uses))
    if degree == 1:
        return residual

    def raised(factor: Node) -> Node:
        base, exponent = (factor.args[0], roots[factor]) if factor in roots else (factor, 1)
        return power(base, number(exponent * degree))

    return multiply(map(raised, sides[0])) - multiply(map(raised, sides[1]))


def _either(first: _Monomials, second: _Monomials) -> _Monomials:
    return (first[0] & second[0], first[1] | second[1]) if first and second else first or second


def _both(first: _Monomials, second: _Monomials) -> _Monomials:
    return (first[0] | second[0], first[1] | second[1]) if first and second else None
