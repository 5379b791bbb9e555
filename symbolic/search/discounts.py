"""Bounds on constant integrals that hold a survival factor."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import permutations

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import UNIT, Poly, over
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.reasons import Evident, Reason, Survival
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES, Fact, fact_of
from symbolic.statement.build import multiply, subtract
from symbolic.statement.expressions import ONE, Integral

MAX_INTEGRALS = 12


def discount_facts(situation: Situation, atoms: Iterable[int]) -> list[Fact]:
    """For the constant integrals among these atoms, and those that an equation has given a value."""
    algebra, known = situation.algebra, situation.workspace.discounts
    own = [i for i in atoms if algebra.atoms[i].kind == "integral" and not algebra.is_moving(i)]
    solved = [i for i in algebra.solved if own and algebra.atoms[i].kind == "integral"]
    integrals = tuple(dict.fromkeys(own + solved))[:MAX_INTEGRALS]
    key = (integrals, frozenset(situation.scope.bound))
    if integrals and key not in known:
        known[key] = []  # a fact may ask for a lemma, which asks for these facts
        reasons = (*_discounted(situation, integrals), *_exits(situation, integrals))
        known[key] = [fact for reason in reasons if (fact := fact_of(reason, situation.judge))]
    return known.get(key, [])


def _discounted(situation: Situation, integrals: tuple[int, ...]) -> Iterator[Reason]:
    """A kernel's integral with a survival factor is at most its integral without one."""
    algebra, writer = situation.algebra, situation.writer
    for whole, part in permutations(integrals, 2):
        (bound, larger), (other, smaller) = algebra.atoms[whole].parts, algebra.atoms[part].parts
        discount = Poly({over(smaller.first()[0], larger.first()[0]): 1})
        if bound != other or not discount.atoms <= algebra.exponentials:
            continue
        if algebra.sign(UNIT - discount).within(NONNEGATIVE):
            wanted, low, high = algebra.bound_by(whole)
            variable = algebra.variable(situation.fresh(wanted), low, high)
            weight, share = (
                writer.expanded(algebra.substitute(poly, {min(bound.atoms): Poly.atom(variable)}))
                for poly in (larger, discount)
            )
            body = multiply(weight, subtract(ONE, share))
            yield Evident(
                Integral(body, algebra.spelling[variable], writer.expanded(low), writer.expanded(high))
            )


def _exits(situation: Situation, integrals: tuple[int, ...]) -> Iterator[Reason]:
    """The chances of leaving a class by each of its exits add up to at most 1."""
    algebra, writer = situation.algebra, situation.writer
    for index in integrals:
        wanted, low, high = algebra.bound_by(index)
        if low or algebra.exponentials.isdisjoint(algebra.atoms[index].parts[1].atoms):
            continue
        name = situation.fresh(f"{wanted}0")  # a name that no integral around this reason will bind
        inner = situation.for_all(name)
        with suppress(*FAILURES):
            integrand = algebra.open_integral(index, min(inner.scope.bound[name].atoms))
            survival = writer.expanded(_survival(algebra, integrand))
            loss = -inner.scope.value(inner.judge.slope(survival, name))
            if integrand.first()[0] in loss.terms:
                yield Survival(name, survival, writer.expanded(loss), writer.expanded(high))


def _survival(algebra: Algebra, density: Poly) -> Poly:
    """The exponentials in the density of an exit, and the function P if the density holds P'."""
    survival = UNIT
    for index, exponent in density.first()[0]:
        atom = algebra.atoms[index]
        if atom.kind == "exp":
            survival *= Poly.atom(index, exponent)
        elif atom.kind == "call" and atom.marks:
            algebra.seek_sign(Poly.atom(index))
            survival *= algebra.call(atom.name, atom.parts, atom.marks[1:])
    return survival
