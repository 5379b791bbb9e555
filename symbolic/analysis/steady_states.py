"""Solving the steady-state equations for the coordinates, as far as linear steps go."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly, raised
from symbolic.analysis.bench import Bench
from symbolic.certificate.proof import SteadyState
from symbolic.checker.steps import vanishing_factor
from symbolic.search.workspace import Equation
from symbolic.statement.expressions import ZERO, Steady, Symbol

MAX_TERMS = 400  # of an equation that is still worth solving
MAX_CLEARED = 3  # constant denominators; clearing more multiplies them out


@dataclass(frozen=True)
class Reduction:
    """The coordinates that were not eliminated, and the quantities that must still be zero."""

    free: dict[str, int]
    equations: list[Poly]


def reduce_steady_states(bench: Bench, kept: str | None = None) -> Reduction:
    """Eliminate coordinates from the bench's algebra; the state `kept` is left as the unknown."""
    algebra, setting = bench.algebra, bench.scope.setting
    nodes = {s: Steady(s, ZERO if own.age else None) for s, own in setting.equations.items()}
    free = {s: min(bench.scope.value(node).atoms) for s, node in nodes.items() if s not in setting.fixed}
    sources: list[Equation] = [*map(SteadyState, setting.equations), *bench.conserved]
    zeros = [bench.zero_of(source) for source in sources]
    while True:
        zeros = list(dict.fromkeys(filter(None, (_essential(bench, zero) for zero in zeros))))
        wanted = {index for state, index in free.items() if state != kept}
        steps = [step for zero in zeros for step in _steps(bench, zero, wanted, set(free.values()))]
        steps = steps or [
            step
            for zero in _balances(bench, zeros, set(free.values()))
            for step in _steps(bench, zero, wanted, set(free.values()))
        ]
        if not steps:
            bench.scope.forget()
            return Reduction(free, zeros)
        _, index, start, slope = min(steps, key=lambda step: step[:2])
        value = bench.plain.single_term(start) * bench.plain.single_term(-slope) ** -1
        algebra.eliminate(index, value)
        free = {state: other for state, other in free.items() if other != index}
        zeros = [algebra.substitute(zero, {index: value}) for zero in zeros]


def coordinates(bench: Bench, age: str) -> dict[str, Poly]:
    """The value of each state at the equilibrium; an age profile is written in the name `age`."""
    scope = bench.judge.for_all(age).scope
    equations = scope.setting.equations
    return {s: scope.value(Steady(s, Symbol(age) if own.age else None)) for s, own in equations.items()}


def _essential(bench: Bench, zero: Poly) -> Poly:
    """Without the factors that cannot vanish, and in one form for all its multiples."""
    algebra = bench.algebra
    constants = [index for index in algebra.sums & zero.atoms if not _is_steady(algebra, index)]
    if len(constants) > MAX_CLEARED or not bench.plain.is_short(zero) or len(zero) > MAX_TERMS:
        content = tuple(
            pair for pair in zero.content() if pair[1] > 0 and algebra.atom_sign(pair[0]).is_strict
        )
        return algebra.cancelled(zero.scaled(raised(content, -1)))
    rest = vanishing_factor(algebra, zero)
    return rest.primitive()[1] if len(rest) > 1 else rest


def _is_steady(algebra: Algebra, index: int) -> bool:
    return any(algebra.atoms[inner].kind == "steady" for inner in algebra.inside[index])


def _steps(
    bench: Bench, zero: Poly, wanted: set[int], unknowns: set[int]
) -> Iterator[tuple[tuple[int, ...], int, Poly, Poly]]:
    """The coordinates in which `zero` is linear, each with its cost: first those that leave fewest others."""
    algebra = bench.algebra
    for index in sorted(wanted & zero.atoms) if len(zero) <= MAX_TERMS else ():
        powers = zero.powers_of(index)
        if set(powers) == {0, 1} and index not in algebra.nested(*powers.values()):
            start, slope = powers[0], powers[1]
            others = len(unknowns & algebra.nested(start, slope))
            is_fraction = not unknowns.isdisjoint(algebra.nested(slope))
            is_difference = not (algebra.sign(start) * algebra.sign(slope)).is_strict
            if not (is_fraction and is_difference and len(slope) > 1):  # that would hide every sign
                yield (others, is_difference, is_fraction, len(start), len(zero)), index, start, slope


def _balances(bench: Bench, zeros: list[Poly], unknowns: set[int]) -> Iterator[Poly]:
    """Combinations of two equations from which a shared nonlinear term, such as the incidence, cancels."""
    algebra = bench.algebra

    def parts(zero: Poly) -> dict[Poly, Poly]:
        groups = zero.collect(lambda index: not unknowns.isdisjoint(algebra.inside[index]))
        return {Poly({key: 1}): part for key, part in groups.items() if key}

    for first, second in combinations([zero for zero in zeros if len(zero) <= MAX_TERMS], 2):
        own, other = parts(first), parts(second)
        for term in own:
            if term in other and term.as_atom() not in unknowns:
                yield _essential(bench, first * other[term] - second * own[term])
