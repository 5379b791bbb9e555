"""Solving the steady-state equations for the coordinates, as far as linear steps go."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from symbolic.algebra.polynomials import NIL, UNIT, Poly, raised
from symbolic.analysis.bench import Bench
from symbolic.certificate.meaning import residual
from symbolic.certificate.proof import SteadyState
from symbolic.checker.steps import vanishing_factor
from symbolic.search.workspace import Equation
from symbolic.statement.expressions import ZERO, Steady, Symbol
from symbolic.statement.trees import summands

MAX_TERMS = 400  # of an equation that is still worth solving
MAX_CLEARED = 4  # constant denominators; clearing more multiplies them out
MAX_FACTORED_ATOMS = 30


@dataclass(frozen=True)
class Reduction:
    """The coordinates that were not eliminated, and the quantities that must still be zero."""

    free: dict[str, int]
    equations: list[Poly]


@dataclass(frozen=True, order=True)
class _Step:
    cost: tuple[int, ...]
    index: int  # the coordinate, which is -start/slope
    source: int  # the equation that is used up


def reduce_steady_states(bench: Bench, kept: str | None = None, *, balanced: bool = False) -> Reduction:
    """Eliminate coordinates from the bench's algebra; the state `kept` is left as the unknown.

    With `balanced`, equations are first added in pairs where that makes one linear, as for S + E, and the
    linear ones are used first.
    """
    system = _System(bench, kept)
    if balanced:
        system.balance()
    linear_steps = system.linear_steps if balanced else tuple
    while steps := dict(linear_steps()) or dict(system.steps()) or dict(system.balanced_steps()):
        step = min(steps)
        system.take(step, *steps[step])
    bench.scope.forget()
    return Reduction(system.free, list(dict.fromkeys(filter(None, map(system.essential, system.zeros)))))


def coordinates(bench: Bench, age: str) -> dict[str, Poly]:
    """The value of each state at the equilibrium; an age profile is written in the name `age`."""
    scope = bench.judge.for_all(age).scope
    equations = scope.setting.equations
    return {s: scope.value(Steady(s, Symbol(age) if own.age else None)) for s, own in equations.items()}


_Steps = Iterator[tuple[_Step, tuple[Poly, Poly]]]


class _System:
    """The equations are kept with their denominators, so that a sum over all stages stays recognisable."""

    def __init__(self, bench: Bench, kept: str | None) -> None:
        self.algebra, self.writer, self.kept = bench.algebra, bench.plain, kept
        setting = bench.scope.setting
        nodes = {s: Steady(s, ZERO if own.age else None) for s, own in setting.equations.items()}
        self.free = {s: min(bench.scope.value(x).atoms) for s, x in nodes.items() if s not in setting.fixed}
        self.scope = bench.scope
        self.sources: list[Equation] = [*map(SteadyState, setting.equations), *bench.conserved]
        self.zeros = [bench.zero_of(source) for source in self.sources]
        self._essentials: dict[Poly, Poly] = {}

    def is_unknown(self, index: int) -> bool:
        return not self.algebra.inside[index].isdisjoint(self.free.values())

    def essential(self, zero: Poly) -> Poly:
        """Without the factors that cannot vanish, and in one form for all its multiples."""
        if zero not in self._essentials:
            algebra = self.algebra
            constants = [index for index in algebra.sums & algebra.nested(zero) if not self.is_unknown(index)]
            is_small = len(constants) <= MAX_CLEARED and len(zero.atoms) <= MAX_FACTORED_ATOMS
            if is_small and len(zero) <= MAX_TERMS and self.writer.is_short(zero):
                rest = vanishing_factor(algebra, zero)
                rest = rest.primitive()[1] if len(rest) > 1 else rest
            else:
                content = tuple((i, e) for i, e in zero.content() if e > 0 and algebra.atom_sign(i).is_strict)
                rest = zero.scaled(raised(content, -1))
                rest = rest if any(map(self.is_unknown, rest.atoms)) or not algebra.is_zero(rest) else NIL
            self._essentials[zero] = rest
        return self._essentials[zero]

    def balance(self) -> None:
        for first, second in combinations(range(len(self.zeros)), 2):
            for weight in () if self._is_linear(self.zeros[first]) else self._weights(first, second):
                total = self.zeros[first] + weight * self.zeros[second]
                if self._is_linear(total) or self._is_linear(total := self.essential(total)):
                    self.zeros[first] = total
                    break

    def _weights(self, *places: int) -> Iterator[Poly]:
        """What makes a nonlinear term of the second equation cancel one of the first."""
        trees = (summands(residual(self.sources[place], self.scope.setting.theorem)) for place in places)
        terms = ([x for x in map(self.scope.value, own) if not self._is_linear(x)] for own in trees)
        for first, second in product(*terms):
            weight = -self.writer.single_term(first) * self.writer.single_term(second) ** -1
            if not any(map(self.is_unknown, weight.atoms)):
                yield weight
        yield UNIT

    def _is_linear(self, zero: Poly) -> bool:
        return all(
            not key or Poly({key: 1}).as_atom() in self.free.values() for key in zero.collect(self.is_unknown)
        )

    def steps(self) -> _Steps:
        for source, zero in enumerate(self.zeros):
            yield from self._solutions(self.essential(zero), source)

    def linear_steps(self) -> _Steps:
        return (pair for pair in self.steps() if self._is_linear(self.zeros[pair[0].source]))

    def balanced_steps(self) -> _Steps:
        """From two equations combined so that a nonlinear term that they share, such as f(S, I), cancels."""
        short = [(source, zero) for source, zero in enumerate(self.zeros) if len(zero) <= MAX_TERMS]
        for (source, first), (_, second) in combinations(short, 2):
            own, other = first.collect(self.is_unknown), second.collect(self.is_unknown)
            for key in own:
                if key and key in other and Poly({key: 1}).as_atom() not in self.free.values():
                    yield from self._solutions(self.essential(first * other[key] - second * own[key]), source)

    def _solutions(self, zero: Poly, source: int) -> _Steps:
        """The coordinates in which `zero` is linear. It is cheapest to leave few others in the value."""
        algebra, unknowns = self.algebra, set(self.free.values())
        wanted = {index for state, index in self.free.items() if state != self.kept}
        for index in sorted(wanted & zero.atoms) if len(zero) <= MAX_TERMS else ():
            powers = zero.powers_of(index)
            if set(powers) != {0, 1} or index in algebra.nested(*powers.values()):
                continue
            start, slope = powers[0], powers[1]
            is_fraction = not unknowns.isdisjoint(algebra.nested(slope))
            is_difference = not (algebra.sign(start) * algebra.sign(slope)).is_strict
            if not (is_fraction and is_difference and len(slope) > 1):  # that would hide every sign
                others = len(unknowns & algebra.nested(start, slope))
                cost = others, is_difference, is_fraction, len(start), len(zero)
                yield _Step(cost, index, source), (start, slope)

    def take(self, step: _Step, start: Poly, slope: Poly) -> None:
        value = self.writer.single_term(start) * self.writer.single_term(-slope) ** -1
        self.algebra.eliminate(step.index, value)
        del self.zeros[step.source]
        self.zeros = [self._substituted(zero, step.index, value) for zero in self.zeros]
        self.free = {state: index for state, index in self.free.items() if index != step.index}

    def _substituted(self, zero: Poly, index: int, value: Poly) -> Poly:
        """A long coefficient, such as a sum over all stages, is cancelled against the value as a whole."""
        algebra = self.algebra
        long = {i for i in algebra.sums & value.atoms if len(algebra.opened(i)) > MAX_CLEARED}
        for key, part in zero.collect(self.is_unknown).items() if long else ():
            if dict(key).get(index) == 1 and len(part) > MAX_CLEARED:
                joined = self.writer.single_term(part) * value
                if long.isdisjoint(joined.atoms):
                    zero += algebra.product([joined.scaled(key) * Poly.atom(index, -1)]) - part.scaled(key)
        return algebra.substitute(zero, {index: value})
