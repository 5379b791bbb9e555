"""From f(x) = f(c) to x = c, by the slope of f or by a hypothesis on it."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.polynomials import Poly
from symbolic.certificate import invariance as rules
from symbolic.certificate.meaning import expression_of
from symbolic.certificate.reasons import Evident, Increasing, Reason
from symbolic.search.combining import times
from symbolic.search.instances import instances
from symbolic.search.invariance.notebook import Notebook
from symbolic.search.prover import situation_of
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import power
from symbolic.statement.trees import at_equilibrium

SLOPE_EFFORT = 20
MAX_FACTOR_TERMS = 8


def invert_functions(book: Notebook) -> bool:
    """Multiply a reason for each factor that can vanish: one with a simpler root, or else its square."""
    for place, poly in book.equalities():
        factors = sorted(book.argument.suspects(poly) or ())
        reasons = [_inverse(book, index) for index in factors]
        if any(reasons):
            squares = (Evident(power(book.tree(book.algebra.opened(index)), 2)) for index in factors)
            product = times(*(reason or square for reason, square in zip(reasons, squares, strict=True)))
            if book.derive(rules.Tight(place, product)):
                return True
    return False


def _inverse(book: Notebook, index: int) -> Reason | None:
    """A reason whose expression has this factor, and which has a root that no longer does."""
    core = book.algebra.opened(index)
    if index not in book.inverses and len(core) <= MAX_FACTOR_TERMS and _is_curved(book, core):
        try:
            reasons = (reason for reason in _reasons(book, core) if _removes(book, reason, index))
            book.inverses[index] = next(reasons, None)
        except FAILURES:
            book.inverses[index] = None
    return book.inverses.get(index)


def _is_curved(book: Notebook, core: Poly) -> bool:
    """Whether it is more than a rational function of the states, and holds at no particular age."""
    algebra, nested = book.algebra, book.algebra.nested(core)
    kinds = {algebra.atoms[index].kind for index in nested & algebra.varying}
    has_root = any(i in algebra.varying and e.denominator != 1 for term in core.terms for i, e in term)
    return nested.isdisjoint(algebra.variables) and (has_root or not kinds.isdisjoint(("log", "exp", "call")))


def _removes(book: Notebook, reason: Reason, index: int) -> bool:
    argument = book.argument
    whole = book.value(expression_of(reason, book.workspace.theorem))
    if whole is None or index not in argument.orbit.factors(whole):
        return False
    roots = filter(None, map(book.value, argument.roots.of_reason(reason)))
    return any(index not in argument.orbit.factors(root) for root in roots)


def _reasons(book: Notebook, core: Poly) -> Iterator[Reason]:
    situation = replace(situation_of(book.workspace), effort=Effort(SLOPE_EFFORT))
    in_region = situation.scope.value(book.tree(core))
    yield from (fact.reason for fact in instances(situation, in_region.atoms))
    for index in sorted(book.algebra.nested(core) & book.algebra.varying):
        if book.algebra.atoms[index].kind in ("state", "integral"):
            yield from _slopes(book, situation, core, index)


def _slopes(book: Notebook, situation: Situation, core: Poly, leaf: int) -> Iterator[Increasing]:
    """The factor rises or falls with this state, and is zero at its equilibrium value."""
    algebra, name, point = book.algebra, situation.fresh("x"), book.tree(Poly.atom(leaf))
    centre = at_equilibrium(point)
    level = book.value(centre)
    if level is None or not algebra.is_zero(algebra.substitute(core, {leaf: level})):
        return
    inner = situation.deeper().for_all(name)
    moved = algebra.substitute(core, {leaf: inner.scope.bound[name]})
    for function in map(book.tree, (moved, -moved)):
        if slope := inner.show(inner.scope.value(inner.judge.slope(function, name))):
            yield Increasing(name, function, point, centre, slope)
