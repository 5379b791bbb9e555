"""Pieces that rest on the shape of a nonlinear rate: multiples of hypotheses, and bounds proved here."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from symbolic.algebra.polynomials import UNIT, Monomial, Poly, over, raised, times
from symbolic.certificate.reasons import Evident, Monotone, Reason, Rewrite
from symbolic.search import combining
from symbolic.search.candidates import FULL_EFFORT, Pool
from symbolic.search.pieces import signed_constant
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import FAILURES, Fact
from symbolic.statement.expressions import TIME, ZERO, Derivative, State

MAX_COMPARISONS = 40


def add_multiples(pool: Pool, fact: Fact) -> None:
    algebra = pool.algebra
    if pool.lifting.lift(fact.value) != [fact.value] or pool.situation.is_constant(fact.value):
        return
    for value, scale in dict.fromkeys([(fact.value, ()), _cleared(pool, fact.value)]):
        size = len(pool.lifting.rows(value))
        # What a region takes away need not be cancelled: it is a nonnegative term of its own.
        is_region = all(algebra.atoms[index].kind != "call" for index in algebra.nested(value))
        for multiplier in pool.multipliers(value, missing=size - 2 if is_region else min((size - 1) // 2, 2)):
            whole = times(multiplier, scale)
            pool.add_multiple(whole, fact.value, lambda: fact.reason, cost=1.0)
            for monomial in pool.lifting.rows(algebra.unfolded(fact.value.scaled(whole))):
                pool.add_g(monomial)


def _cleared(pool: Pool, value: Poly) -> tuple[Poly, Monomial]:
    below = tuple(pair for pair in value.content() if pair[0] in pool.algebra.sums & pool.algebra.varying)
    return pool.algebra.unfolded(value.scaled(raised(below, -1))), raised(below, -1)


def add_comparisons(pool: Pool) -> None:
    """Each comparison is offered only once it is proved."""
    for situation, rate in _situated_rates(pool):
        with suppress(*FAILURES):
            (_add_tangent if pool.lifting.split(rate)[0] else _add_saturation)(pool, situation, rate)


def add_inhibitions(pool: Pool) -> None:
    """Any multiple of (x - 1)*(1 - F(x)/x) or of its negative, if the rate F per unit of x is monotone."""
    lifting = pool.lifting
    for situation, rate in _situated_rates(pool):
        leaves = _leaves(pool, rate)
        for leaf in leaves if not lifting.split(rate)[0] else ():
            own: Monomial = ((leaf, 1),)
            with suppress(*FAILURES):
                per_unit = over(_frozen(pool, rate, [x for x in leaves if x != leaf]), own)
                value = (lifting.ratio(own) - UNIT) * (UNIT - lifting.ratio(per_unit))
                for signed in (value, -value) if value else ():
                    if reason := _shown(pool, situation, signed):
                        add_multiples(pool, Fact(signed, reason))
                        break


def _situated_rates(pool: Pool) -> Iterator[tuple[Situation, Monomial]]:
    for rate in islice(_nonlinear_rates(pool), MAX_COMPARISONS):
        measures = pool.lifting.measures_of(index for index, _ in rate)
        if len(measures) < 2:
            yield pool.situation.within(pool.lifting.scope_of(next(iter(measures), None))), rate


def _add_saturation(pool: Pool, situation: Situation, rate: Monomial) -> None:
    """g(y) >= g(F(x, y)/F(x, 1)), if the rate F rises and saturates in y."""
    pool.add_g(rate)
    leaves = _leaves(pool, rate)
    for leaf in leaves:
        own: Monomial = ((leaf, 1),)
        without, alone = _frozen(pool, rate, [leaf]), _frozen(pool, rate, [x for x in leaves if x != leaf])
        # Where removal is nonlinear too, that function takes the place of y.
        functions: list[Monomial] = [
            ((index, 1),) for index in pool.variables if _is_function_of(pool, index, leaf)
        ]
        for part in dict.fromkeys([over(rate, without), alone]):
            for outer in (own, *functions):
                _add_monotone(pool, situation, part, outer)
        for monomial in (raised(without, -1), raised(alone, -1), over(rate, own), over(without, rate)):
            pool.add_g(monomial)
        _add_response(pool, situation, own, alone)
    for state in pool.variables:
        if _is_divisor(pool, rate, state):
            pool.add_g(over(rate, ((state, 1),)))


def _add_response(pool: Pool, situation: Situation, state: Monomial, response: Monomial) -> None:
    """(x - 1)*(F(x) - 1) >= 0, if F rises in x; it is needed over F, or over x."""
    lifting = pool.lifting
    if response and response != state and not lifting.split(response)[0]:
        value = (lifting.ratio(state) - UNIT) * (lifting.ratio(response) - UNIT)
        if reason := _shown(pool, situation, value):
            for divisor in (raised(response, -1), raised(state, -1)):
                share = Evident(situation.writer.ratio(divisor))
                other = state if divisor != raised(state, -1) else response
                product = (lifting.ratio(other) - UNIT) * (UNIT - lifting.ratio(divisor))
                pool.add(pool.algebra.unfolded(product), partial(combining.times, share, reason), cost=0.5)


def _add_tangent(pool: Pool, situation: Situation, rate: Monomial) -> None:
    """F(x, z) <= z*dF/dz(x, 0), for the one state z that is 0 at the equilibrium."""
    algebra, writer, whole = pool.algebra, situation.writer, pool.algebra.unfolded(Poly({rate: 1}))
    states = [index for index in sorted(algebra.nested(whole)) if algebra.atoms[index].kind == "state"]
    zeros = [index for index in states if not pool.lifting.steady(index)]
    if len(zeros) != 1:
        return
    name = situation.fresh("z")
    moved = algebra.substitute(whole, {zeros[0]: situation.for_all(name).scope.bound[name]})
    slope = situation.scope.value(Derivative(writer.expanded(moved), name, ZERO))
    gap = slope * Poly.atom(zeros[0]) - whole
    if gap and (reason := _shown(pool, situation, gap)):
        add_multiples(pool, Fact(gap, Rewrite(writer.expanded(gap), reason)))
    for response in pool.lifting.rows(writer.single_term(slope)):
        for leaf in _leaves(pool, response):
            _add_response(pool, situation, ((leaf, 1),), response)


def _is_function_of(pool: Pool, index: int, leaf: int) -> bool:
    atom = pool.algebra.atoms[index]
    return atom.kind == "call" and atom.parts == (Poly.atom(leaf),) and bool(pool.lifting.steady(index))


def _is_divisor(pool: Pool, rate: Monomial, state: int) -> bool:
    """Whether rate/state, multiplied out, lies on the support."""
    if not pool.lifting.steady(state):
        return False
    quotient = pool.algebra.unfolded(Poly({over(rate, ((state, 1),)): 1}))
    return all(key in pool.support for key in pool.lifting.rows(quotient))


def _add_monotone(pool: Pool, situation: Situation, inner: Monomial, outer: Monomial) -> None:
    lifting, writer = pool.lifting, situation.writer
    if inner and inner != outer:
        low, high = lifting.ratio(inner), lifting.ratio(outer)
        if between := _shown(pool, situation, (low - UNIT) * (high - low)):
            reason = partial(Monotone, writer.ratio(inner), writer.ratio(outer), between)
            pool.add(lifting.g(outer) - lifting.g(inner), reason, cost=0.5)
            # g(b) - g(a) is g(b/a) plus this product, which may be needed alone.
            share = Evident(writer.ratio(raised(inner, -1)))
            product = pool.algebra.unfolded((low - UNIT) * (lifting.ratio(over(outer, inner)) - UNIT))
            pool.add(product, partial(combining.times, share, between), cost=0.8)
            pool.add_g(inner)
            pool.add_g(outer)


def _shown(pool: Pool, situation: Situation, value: Poly) -> Reason | None:
    shown, key = situation.workspace.shown, (value, situation.supposed)
    reason, tried = shown.get(key, (None, 0))
    if reason is None and tried < pool.effort:
        effort = Effort(pool.effort)
        reason = signed_constant(replace(situation, effort=effort), value)
        shown[key] = reason, pool.effort if effort.left < 0 else FULL_EFFORT
    return reason


def _leaves(pool: Pool, monomial: Monomial) -> list[int]:
    algebra = pool.algebra
    nested = sorted(algebra.nested(Poly({monomial: 1})))
    plain = [i for i in nested if algebra.atoms[i].kind == "state" or i in pool.lifting.kept]
    return [index for index in plain if pool.lifting.steady(index)]


def _frozen(pool: Pool, monomial: Monomial, leaves: list[int]) -> Monomial:
    """The monomial with some variables at their equilibrium values, less its constants."""
    algebra = pool.algebra
    values = {leaf: algebra.unfolded(pool.lifting.steady(leaf)) for leaf in leaves}
    term = algebra.factored(algebra.substitute(Poly({monomial: 1}), values))
    return next(iter(pool.lifting.rows(term)))


def _nonlinear_rates(pool: Pool) -> Iterator[Monomial]:
    """The terms of the model's equations that are more than products of states, factored."""
    algebra, lifting = pool.algebra, pool.lifting
    seen: set[Monomial] = set()
    calls = [index for index in pool.variables if algebra.atoms[index].kind in ("call", "exp")]
    rates = lifting.rates()
    for rate in (*rates, *map(Poly.atom, calls), *(_at_present(pool, rate) for rate in rates)):
        terms = [Poly({key: 1}) for key in lifting.rows(rate)]
        for term in (pool.situation.writer.single_term(rate), *terms):
            key = next(iter(lifting.rows(term)), ())
            is_plain = all(algebra.atoms[i].kind in ("state", "integral") and e == 1 for i, e in key)
            if not is_plain and key not in seen:
                seen.add(key)
                yield key


def _at_present(pool: Pool, rate: Poly) -> Poly:
    """A delayed rate without its delay, as the derivative of a memory term has it."""
    algebra = pool.algebra
    states = {i: algebra.atoms[i] for i in algebra.nested(rate) if algebra.atoms[i].kind == "state"}
    past = {i: atom for i, atom in states.items() if len(atom.parts) == 1 and atom.parts[0] != algebra.time}
    scope = pool.situation.scope
    return algebra.substitute(
        rate, {i: scope.value(State(atom.name, TIME, None)) for i, atom in past.items()}
    )
