"""A polynomial as a sum of monomials times facts, with rational weights (after Handelman)."""

from collections.abc import Iterator
from itertools import combinations

from symbolic.algebra.polynomials import UNIT, Monomial, Poly, over, raised
from symbolic.algebra.polynomials import times as monomial_times
from symbolic.algebra.signs import NONNEGATIVE, NONZERO, POSITIVE
from symbolic.certificate.reasons import Evident, Reason, Rewrite
from symbolic.search.combining import plus, times
from symbolic.search.linear import Field, Unknown, solve_exactly, vertex
from symbolic.search.sampling import Sample
from symbolic.search.situation import Situation
from symbolic.search.workspace import Fact
from symbolic.statement.build import power

MAX_COLUMNS = 600
MAX_MULTIPLIED_GOAL = 12  # terms
MAX_MULTIPLIED_FACTS = 8
ROUNDS = 3


def by_combination(situation: Situation, poly: Poly, given: list[Fact]) -> Reason | None:
    keep_fractions = bool(situation.algebra.sums & poly.atoms)
    usable = [fact for fact in given if situation.is_constant(fact.value) or not situation.is_constant(poly)]
    facts = [_numerator(situation, fact) for fact in usable] + (usable if keep_fractions else [])
    reason = _combined(situation, poly, facts)
    if (
        reason is None
        and not situation.pivots
        and 1 < len(facts) <= MAX_MULTIPLIED_FACTS
        and len(poly) <= MAX_MULTIPLIED_GOAL
    ):
        products = [
            Fact(a.value * b.value, times(a.reason, b.reason), a.is_strict and b.is_strict)
            for a, b in combinations(facts, 2)
        ]
        reason = _combined(situation, poly, facts + products)
    return reason and Rewrite(situation.writer.expanded(poly), reason)


def _numerator(situation: Situation, fact: Fact) -> Fact:
    algebra = situation.algebra
    if not algebra.sums & fact.value.atoms or not situation.writer.is_short(fact.value):
        return fact
    common, rest = algebra.together(algebra.cancelled(fact.value))
    sign = algebra.sign(common)
    if not sign.is_strict:
        return fact
    scale = (common**-1).scaled(factor=min(sign.value))
    reason = times(Evident(situation.writer.factored(scale)), fact.reason)
    return Fact(rest.scaled(factor=min(sign.value)), reason, fact.is_strict)


def _combined(situation: Situation, poly: Poly, facts: list[Fact]) -> Reason | None:
    algebra, writer = situation.algebra, situation.writer
    multiples = list(_multiples(situation, poly, facts))
    if not multiples or not situation.effort.spend(1 + len(multiples) // 20):
        return None
    unit = Fact(UNIT, Evident(writer.expanded(UNIT)), is_strict=True)
    values = [fact.value * multiplier for multiplier, fact in multiples]
    for monomial in dict.fromkeys(m for value in (poly, *values) for m in value.terms):
        if multiplier := _positive_multiplier(situation, monomial):
            multiples.append((multiplier, unit))
            values.append(multiplier)
    # Rewarding strict terms finds a strict inequality whenever there is one.
    costs = [-1.0 if fact.is_strict and algebra.sign(m) is POSITIVE else 0.01 for m, fact in multiples]
    vectors = [_vector(value) for value in values]
    sample = Sample(algebra, situation.workspace.generator)
    used = vertex(_vector(poly), [Unknown(v, cost) for v, cost in zip(vectors, costs, strict=True)], sample)
    if used is None:
        return None
    amounts = solve_exactly(
        _vector(poly), [vectors[j] for j in used], Field(sample, lambda p: p, lambda p: p**-1)
    )
    pairs = [(amount, j) for amount, j in zip(amounts, used, strict=True) if amount]
    if Poly.total(amount * values[j] for amount, j in pairs) != poly or any(
        a.first()[1] < 0 for a, _ in pairs
    ):
        return None
    return plus(
        times(Evident(writer.expanded(a * multiples[j][0])), multiples[j][1].reason) for a, j in pairs
    )


def _vector(poly: Poly) -> dict[Monomial, Poly]:
    return {monomial: Poly.constant(size) for monomial, size in poly.terms.items()}


def _positive_multiplier(situation: Situation, monomial: Monomial) -> Poly | None:
    """The monomial or its negative, if that is defined and nonnegative."""
    algebra = situation.algebra
    sign = algebra.monomial_sign(monomial)
    if sign.is_one_sided and all(e > 0 or algebra.atom_sign(index).within(NONZERO) for index, e in monomial):
        return Poly({monomial: 1 if sign.within(NONNEGATIVE) else -1})
    return None


def _multiples(situation: Situation, poly: Poly, facts: list[Fact]) -> Iterator[tuple[Poly, Fact]]:
    """Multiples that cancel a troublesome term of `poly`, then those that cancel what these bring in."""
    harmless = {
        m for m, size in poly.terms.items() if situation.algebra.sign(Poly({m: size})).within(NONNEGATIVE)
    }
    needed = {monomial: size for monomial, size in poly.terms.items() if monomial not in harmless}
    yield from _squares(situation, list(needed), harmless)
    seen: set[tuple[Monomial, int]] = set()
    for _ in range(ROUNDS):
        brought: dict[Monomial, int] = {}
        for wanted, size in needed.items():
            for place, fact in enumerate(facts):
                for own, own_size in fact.value.terms.items():
                    key = over(wanted, own)
                    multiplier = None if (key, place) in seen else _positive_multiplier(situation, key)
                    if multiplier is None or multiplier.first()[1] * own_size * size < 0:
                        continue
                    seen.add((key, place))
                    yield multiplier, fact
                    if len(seen) > MAX_COLUMNS:
                        return
                    for monomial, amount in (multiplier * fact.value).terms.items():
                        rest = situation.algebra.sign(Poly({monomial: -amount}))
                        if monomial not in poly.terms and not rest.within(NONNEGATIVE):
                            brought[monomial] = -1 if amount > 0 else 1
        needed = dict(brought)


def _squares(
    situation: Situation, needed: list[Monomial], ends: set[Monomial]
) -> Iterator[tuple[Poly, Fact]]:
    """a + b >= 2*sqrt(a*b), for a troublesome term that lies midway between two harmless ones."""
    for middle in needed:
        for end in sorted(ends):
            other = monomial_times(raised(middle, 2), raised(end, -1))
            multiplier = (
                _positive_multiplier(situation, raised(end, -1)) if other in ends and end < other else None
            )
            if multiplier:
                gap = Poly({end: 1, middle: -1})
                yield multiplier, Fact(gap * gap, Evident(power(situation.writer.expanded(gap), 2)))
