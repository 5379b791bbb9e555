"""The lemmas that the algebra asks for, when a denominator or an argument may be outside its domain."""

from itertools import product

from symbolic.algebra.atoms import Atom
from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly, over, ratio
from symbolic.algebra.signs import NONNEGATIVE, NONZERO, POSITIVE
from symbolic.certificate.proof import Lemma
from symbolic.certificate.reasons import Evident, Reason, Rewrite
from symbolic.search.combining import plus, times
from symbolic.search.factors import by_factors
from symbolic.search.instances import instances
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import Fact, Workspace, fact_of

LEMMA_EFFORT = 60


def find_lemma(workspace: Workspace, poly: Poly) -> Lemma | None:
    algebra = workspace.algebra
    situation = Situation(workspace, workspace.judge, (by_factors,), effort=Effort(LEMMA_EFFORT))
    index = poly.as_atom()
    if (
        index is not None
        and algebra.atoms[index].kind == "call"
        and (lemma := _about_function(situation, index))
    ):
        return lemma
    before = algebra.sign(poly)
    if len(poly) > 1 or index is None:
        for other in sorted(poly.atoms):
            if not algebra.atom_sign(other).is_one_sided:
                algebra.seek_sign(algebra.opened(other))
        for part in poly.collect(algebra.is_moving).values() if not situation.is_constant(poly) else ():
            if not algebra.sign(part).is_strict:
                algebra.seek_sign(part)
    _sign_at_limits(algebra, poly)
    if index is not None and algebra.atoms[index].kind == "integral":
        _sign_integral(workspace, index)
    if algebra.sign(poly).within(NONZERO) or algebra.variables & algebra.nested(poly):
        return None
    for value in (poly, -poly):
        fact = _shown(situation, value)
        if fact and (fact.is_strict or not before.is_one_sided):
            return Lemma(fact.reason)
    return None


def _shown(situation: Situation, poly: Poly) -> Fact | None:
    """Strictly, if that can be."""
    reason = situation.show(poly)
    fact = fact_of(reason, situation.judge) if reason else None
    if fact and not fact.is_strict and (reason := _above_strict_fact(situation, poly)):
        return fact_of(reason, situation.judge) or fact
    return fact


def _above_strict_fact(situation: Situation, poly: Poly) -> Reason | None:
    """What is evidently nonnegative may be positive by a hypothesis, as a kernel's integral is by R0 > 1."""
    algebra, write = situation.algebra, situation.writer.expanded
    for fact in (own for own in (*situation.facts, *instances(situation, poly.atoms)) if own.is_strict):
        for (own, size), (other, weight) in product(poly.terms.items(), fact.value.terms.items()):
            share = Poly({over(own, other): ratio(size, weight)})
            if algebra.sign(share) is POSITIVE:
                rest = poly - share * fact.value
                if algebra.sign(rest).within(NONNEGATIVE):
                    main = times(Evident(write(share)), fact.reason)
                    return Rewrite(write(poly), plus([main, Evident(write(rest))]))
    return None


def _sign_at_limits(algebra: Algebra, poly: Poly) -> None:
    """What is linear in a variable of integration has the sign that it has at both limits."""
    for variable in sorted(poly.atoms & algebra.variables):
        for limit in algebra.atoms[variable].parts if set(poly.powers_of(variable)) <= {0, 1} else ():
            if not algebra.is_infinite(limit):
                end = algebra.substitute(poly, {variable: limit})
                if end and not algebra.sign(end).is_strict:
                    algebra.seek_sign(end)


def _sign_integral(workspace: Workspace, integral: int) -> None:
    """By the functions in its integrand, or by a hypothesis on another integral of the same kernel."""
    algebra = workspace.algebra
    for index in sorted(algebra.atoms[integral].parts[1].atoms):
        if algebra.atoms[index].kind == "call" and not algebra.atom_sign(index).is_one_sided:
            algebra.seek_sign(Poly.atom(index))
    stated = {index for fact in workspace.facts if fact.is_strict for index in fact.value.atoms}
    for other in list(algebra.integrals[algebra.atoms[integral].parts[0]]):
        if other != integral and other in stated and not algebra.atom_sign(other).is_strict:
            algebra.seek_sign(Poly.atom(other))


def _about_function(situation: Situation, index: int) -> Lemma | None:
    """The sign of a function for all positive arguments. It serves under an integral, and weakly at 0."""
    algebra = situation.algebra
    atom = algebra.atoms[index]
    is_slope_at_zero = bool(atom.marks) and not all(atom.parts)
    free = [algebra.sign(part) is POSITIVE for part in atom.parts]
    strictly = algebra.atom_sign(index).is_one_sided
    if not is_slope_at_zero:
        return _for_all(situation, atom, free, strictly=strictly)
    plain = situation.without_calculus()  # which would ask for the slope at 0 again
    wider = [is_free or not part for is_free, part in zip(free, atom.parts, strict=True)]
    return _for_all(plain, atom, free, strictly=strictly) or (
        None if strictly else _for_all(plain, atom, wider, strictly=False)
    )


def _for_all(situation: Situation, atom: Atom, free: list[bool], *, strictly: bool) -> Lemma | None:
    algebra, names, arguments = situation.algebra, [], []
    for argument, is_free in zip(atom.parts, free, strict=True):
        if is_free:
            names.append(situation.fresh("x"))
            situation = situation.for_all(names[-1])
        arguments.append(situation.scope.bound[names[-1]] if is_free else argument)
    general = algebra.call(atom.name, tuple(arguments), atom.marks)
    for value in (general, -general) if names and atom.name not in situation.scope.setting.kernels else ():
        fact = _shown(situation, value)
        if fact and (fact.is_strict or not strictly):
            return Lemma(Rewrite(situation.writer.expanded(value), fact.reason), tuple(names))
    return None
