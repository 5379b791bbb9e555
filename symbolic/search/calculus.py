"""Signs by the mean value theorem, in one variable at a time."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from symbolic.algebra.polynomials import UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.certificate.reasons import Increasing, Minimum, OnInterval, Reason, Rewrite, SameSide
from symbolic.search.combining import plus
from symbolic.search.instances import instances
from symbolic.search.situation import MAX_DEPTH, Situation
from symbolic.search.workspace import FAILURES
from symbolic.statement.expressions import ONE, ZERO, Expr, Symbol
from symbolic.statement.trees import at_equilibrium, calls_in, substitute

MAX_LEAVES = 3
MAX_DIVISORS = 4
MAX_PARABOLA_TERMS = 8


@dataclass(frozen=True)
class Line:
    """A goal seen as a function of one of its atoms, which a new variable replaces."""

    outer: Situation
    inner: Situation
    name: str
    leaf: int
    is_interval: bool = False  # the variable stays between the centre and the atom, and so inside a region

    @property
    def point(self) -> Expr:
        return self.outer.writer.tree(self.leaf)

    def ranges(self, centre: Expr) -> Iterator["Line"]:
        """All positive reals first; then, if a region holds the atom, only those up to the centre."""
        yield self
        situation = self.outer
        regions = (fact.value for fact in (*situation.facts, *instances(situation, [self.leaf])))
        if self.leaf in situation.algebra.varying and any(self.leaf in own.atoms for own in regions):
            inner = situation.deeper().between(self.name, self.point, centre)
            yield replace(self, inner=inner, is_interval=True)

    def ranged(self, reason: Increasing | Minimum | SameSide) -> Reason:
        return OnInterval(reason) if self.is_interval else reason

    def function(self, poly: Poly) -> Expr:
        moved = self.outer.algebra.substitute(poly, {self.leaf: self.inner.scope.bound[self.name]})
        return self.outer.writer.sum(moved)

    def value_at(self, function: Expr, centre: Expr) -> Poly | None:
        try:
            self.outer.scope.required(centre, NONNEGATIVE)
            return self.outer.scope.value(substitute(function, {self.name: centre}))
        except FAILURES:
            return None

    def vanishes_at(self, function: Expr, centre: Expr) -> bool:
        value = self.value_at(function, centre)
        return value is not None and self.outer.algebra.is_zero(value)

    def slope(self, function: Expr) -> Poly:
        return self.inner.scope.value(self.inner.judge.slope(function, self.name))

    def run(self, centre: Expr) -> Poly:
        return self.inner.scope.bound[self.name] - self.inner.scope.value(centre)

    def roots(self, *polys: Poly) -> Iterator[Expr]:
        """Where a factor such as x - c is zero."""
        for poly in polys:
            powers = poly.powers_of(self.leaf)
            if (
                set(powers) == {0, 1}
                and len(powers[1]) == 1
                and self.leaf not in self.outer.algebra.nested(*powers.values())
            ):
                yield self.outer.writer.expanded(-powers[0] * powers[1] ** -1)

    def centres(self, poly: Poly) -> list[Expr]:
        """The equilibrium value first; then the other positive atoms that the goal compares with, 1 and 0."""
        algebra, writer = self.outer.algebra, self.outer.writer
        has_steady = self.leaf in algebra.varying and self.outer.workspace.theorem.equilibrium is not None
        own = [at_equilibrium(self.point)] if has_steady else []
        steady = [i for i in sorted(algebra.nested(poly)) if algebra.atoms[i].kind == "steady"]
        others = [writer.tree(index) for index in (*leaves(self.outer, poly), *steady) if index != self.leaf]
        return list(dict.fromkeys([*own, *others, ONE, ZERO]))


def leaves(situation: Situation, poly: Poly) -> list[int]:
    """The positive states and variables that a goal depends on; failing these, its parameters."""
    algebra = situation.algebra
    nested = [index for index in sorted(algebra.nested(poly)) if algebra.atom_sign(index) is POSITIVE]
    moving = [index for index in nested if algebra.atoms[index].kind in ("state", "variable")]
    # An integral over the past or over ages is a variable too, where a function takes it as its argument.
    arguments = [
        part
        for i in algebra.nested(poly)
        if algebra.atoms[i].kind == "call"
        for part in algebra.atoms[i].parts
    ]
    held = algebra.nested(*arguments) & algebra.varying
    moving += [index for index in nested if algebra.atoms[index].kind == "integral" and index in held]
    return moving or [index for index in nested if algebra.atoms[index].kind in ("symbol", "steady")]


def lines(situation: Situation, poly: Poly) -> Iterator[Line]:
    if situation.depth < MAX_DEPTH:
        name = situation.fresh("x")
        for leaf in leaves(situation, poly):
            if leaf not in situation.algebra.infinity.atoms:
                yield Line(situation, situation.deeper().for_all(name), name, leaf)


def is_curved(situation: Situation, poly: Poly, leaf: int) -> bool:
    """Whether the goal is more than a rational function of the atom, so that calculus can add to algebra."""
    algebra = situation.algebra
    holders = [algebra.atoms[index] for index in algebra.nested(poly) if leaf in algebra.inside[index]]
    kinds = {atom.kind for atom in holders}
    if not {atom.name for atom in holders if atom.kind == "call"} <= _with_known_slopes(situation):
        return "integral" in kinds
    has_root = any(index == leaf and e.denominator != 1 for monomial in poly.terms for index, e in monomial)
    return has_root or not kinds.isdisjoint({"log", "exp", "call", "integral"})


def _with_known_slopes(situation: Situation) -> set[str]:
    """The functions whose derivatives, away from 0, some hypothesis speaks of."""
    calls = calls_in(*situation.workspace.theorem.hypotheses)
    return {
        call.name for call in calls if any(call.arguments[place - 1] is not ZERO for place in call.partials)
    }


def is_false(situation: Situation, poly: Poly) -> bool:
    """Samples can tell only if every atom's value follows from the others'."""
    kinds = {situation.algebra.atoms[index].kind for index in situation.algebra.nested(poly)}
    return kinds.isdisjoint({"call", "integral"}) and situation.is_falsified(poly, situation.facts)


def _is_small(situation: Situation, poly: Poly) -> bool:
    """Few states, and none that hides under an integral, where it cannot be varied."""
    algebra = situation.algebra
    integrands = [algebra.atoms[i] for i in algebra.nested(poly) if algebra.atoms[i].kind == "integral"]
    inner = algebra.nested(*(atom.parts[1] for atom in integrands))
    moving = [index for index in leaves(situation, poly) if algebra.is_moving(index)]
    return len(moving) <= MAX_LEAVES and all(
        algebra.atoms[index].kind != "state" or index in moving for index in inner
    )


def by_minimum(situation: Situation, poly: Poly) -> Reason | None:
    """The goal is least, in one variable, at a point where it is nonnegative."""
    if situation.depth >= MAX_DEPTH or not _is_small(situation, poly) or is_false(situation, poly):
        return None
    for line in lines(situation, poly):
        if not is_curved(situation, poly, line.leaf):
            if reason := _at_vertex(line, poly):
                return reason
            continue
        try:
            function = line.function(poly)
        except FAILURES:
            continue
        centres = line.centres(poly)
        for centre in [c for c in centres if line.vanishes_at(function, c)] or (centres[0], ZERO):
            floor = line.value_at(function, centre)
            if floor is None or is_false(situation, poly - floor):
                continue
            rest = situation.deeper().show(floor)
            if rest and (reason := _above(line, poly, function, centre, rest)):
                return reason
    return None


def _at_vertex(line: Line, poly: Poly) -> Reason | None:
    """A - B*x + C*x^2, with B and C positive, is least at x = B/(2*C)."""
    situation, algebra = line.outer, line.outer.algebra
    powers = poly.powers_of(line.leaf)
    if (
        len(poly) > MAX_PARABOLA_TERMS
        or set(powers) != {0, 1, 2}
        or line.leaf in algebra.nested(*powers.values())
    ):
        return None
    if algebra.sign(powers[2]) is not POSITIVE or algebra.sign(-powers[1]) is not POSITIVE:
        return None
    centre = situation.writer.factored(powers[1].scaled(factor=Fraction(-1, 2)) * algebra.inverse(powers[2]))
    function = line.function(poly)
    floor = line.value_at(function, centre)
    rest = None if floor is None or is_false(situation, floor) else situation.deeper().show(floor)
    return rest and _above(line, poly, function, centre, rest)


def _above(line: Line, poly: Poly, function: Expr, centre: Expr, floor: Reason) -> Reason | None:
    """From a reason for the value at the centre, if the function falls before it and rises after."""
    for own in line.ranges(centre):
        with suppress(*FAILURES):
            if slope := own.inner.show(own.run(centre) * own.slope(function)):
                rise = own.ranged(Minimum(own.name, function, own.point, centre, slope))
                return Rewrite(own.outer.writer.expanded(poly), plus([rise, floor]))
    return None


def same_side(situation: Situation, first: Poly, second: Poly) -> tuple[Poly, Reason] | None:
    """A nonnegative multiple of first*second, if both change sign just where one variable passes a centre."""
    shared = set(leaves(situation, second))
    for line in lines(situation, first):
        if line.leaf not in shared:
            continue
        functions = line.function(first), line.function(second)
        for centre in dict.fromkeys([*line.roots(first, second), *line.centres(first * second)]):
            if all(line.vanishes_at(function, centre) for function in functions):
                for own in line.ranges(centre):
                    with suppress(*FAILURES):
                        if found := _both_sides(own, first, second, centre):
                            return found
    return None


def _both_sides(line: Line, first: Poly, second: Poly, centre: Expr) -> tuple[Poly, Reason] | None:
    one = _side(line, first, centre)
    other = one and _side(line, second, centre)
    if not one or not other:
        return None
    value = one[0] * other[0]
    both = SameSide(line.name, (one[1], other[1]), line.point, centre, (one[2], other[2]))
    return value, Rewrite(line.outer.writer.factored(value), line.ranged(both))


def _side(line: Line, poly: Poly, centre: Expr) -> tuple[Poly, Expr, Reason] | None:
    """A multiple F of `poly`, as a value and a function, with a reason for (x - centre)*F(x) >= 0."""
    algebra = line.outer.algebra
    parts = poly.collect(lambda index: line.leaf in algebra.inside[index])
    divisors = [Poly({m: 1}) for m in parts if algebra.monomial_sign(m) is POSITIVE]
    calls = [algebra.atoms[index] for index in algebra.nested(poly) if line.leaf in algebra.inside[index]]
    has_slope = {atom.name for atom in calls if atom.kind == "call"} <= _with_known_slopes(line.outer)
    for divisor in islice(dict.fromkeys([UNIT, *divisors]), MAX_DIVISORS if has_slope else 0):
        for value in (poly * divisor**-1, -poly * divisor**-1):
            function = line.function(value)
            if line.vanishes_at(function, centre) and (rising := _rising(line, function, centre)):
                return value, function, rising
    for value in (poly, -poly):
        function = line.function(value)
        inner = line.inner.without_calculus()
        if reason := inner.show(line.run(centre) * line.inner.scope.value(function)):
            return value, function, reason
    return None


def _rising(line: Line, function: Expr, centre: Expr) -> Reason | None:
    """The slope takes a variable of its own, as the line's variable is here the point."""
    name = line.inner.fresh("x")
    point = Symbol(line.name)
    inner = line.inner.between(name, point, centre) if line.is_interval else line.inner.for_all(name)
    renamed = substitute(function, {line.name: Symbol(name)})
    slope = inner.show(inner.scope.value(inner.judge.slope(renamed, name)))
    return slope and line.ranged(Increasing(name, renamed, point, centre, slope))
