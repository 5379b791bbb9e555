"""Factor, then sign each factor: alone, or together with others that a hypothesis ties it to."""

from collections.abc import Iterator
from itertools import combinations

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.signs import NONNEGATIVE, NONZERO
from symbolic.certificate.reasons import Evident, Reason, Rewrite
from symbolic.search.calculus import by_minimum, same_side
from symbolic.search.combining import times
from symbolic.search.handelman import by_combination
from symbolic.search.instances import instances
from symbolic.search.pivoting import by_pivoting
from symbolic.search.quadratic import by_squares
from symbolic.search.roots import by_conjugate, by_root_of_fact
from symbolic.search.situation import Situation
from symbolic.search.specimens import is_contradicted
from symbolic.search.workspace import Fact
from symbolic.statement.expressions import Integral, Symbol
from symbolic.statement.trees import substitute

MAX_FACTORED_GOAL = 600  # terms
MAX_OPEN_FACTORS = 6


def by_factors(situation: Situation, poly: Poly) -> Reason | None:
    algebra, writer = situation.algebra, situation.writer
    term = writer.single_term(poly)
    for index, exponent in term.first()[0] if term else ():
        if exponent < 0:
            algebra.require(algebra.opened(index), NONZERO)
        if _needs_lemma(algebra, index):
            algebra.seek_sign(algebra.opened(index))
    if algebra.sign(term).within(NONNEGATIVE):
        return Evident(writer.factored(term))
    if algebra.sign(poly).within(NONNEGATIVE) and all(size > 0 for size in poly.terms.values()):
        return Evident(writer.expanded(poly))
    given = [*situation.facts, *instances(situation, poly.atoms)]
    if is_contradicted(situation.workspace, poly, [fact.value for fact in given]):
        return None
    return _signed(situation, term, given)


def _needs_lemma(algebra: Algebra, index: int) -> bool:
    """No instance of a hypothesis reaches a slope at 0 or under an integral, or a point on an interval."""
    if algebra.atom_sign(index).is_one_sided:
        return False
    atom = algebra.atoms[index]
    is_slope_at_zero = atom.kind == "call" and bool(atom.marks) and not all(atom.parts)
    is_explicit = all(algebra.atoms[other].kind != "call" for other in algebra.inside[index])
    runs_to_a_state = is_explicit and bool(algebra.opened(index).atoms & algebra.variables & algebra.varying)
    holds_a_slope = atom.kind == "integral" and any(
        algebra.atoms[i].marks for i in atom.parts[1].atoms if i not in algebra.variables
    )
    return is_slope_at_zero or runs_to_a_state or holds_a_slope


def open_factors(situation: Situation, term: Poly) -> list[int]:
    """The factors of a single term that may take either sign."""
    pairs = term.first()[0] if term else ()
    return [index for index, e in pairs if not (situation.algebra.atom_sign(index) ** e).is_one_sided]


def _signed(situation: Situation, term: Poly, given: list[Fact]) -> Reason | None:
    unsettled = open_factors(situation, term)
    if not unsettled:
        is_nonnegative = situation.algebra.sign(term).within(NONNEGATIVE)
        return Evident(situation.writer.factored(term)) if is_nonnegative else None
    if len(unsettled) > MAX_OPEN_FACTORS:
        return None
    for value, reason in _settlements(situation, unsettled, given):
        rest = term * situation.writer.single_term(value) ** -1
        is_progress = _is_defined(situation, rest) and len(open_factors(situation, rest)) < len(unsettled)
        if is_progress and (others := _signed(situation, rest, given)) is not None:
            return times(others, reason)
    return None


def _is_defined(situation: Situation, term: Poly) -> bool:
    return all(e > 0 or situation.algebra.atom_sign(index).within(NONZERO) for index, e in term.first()[0])


def _settlements(
    situation: Situation, unsettled: list[int], given: list[Fact]
) -> Iterator[tuple[Poly, Reason]]:
    """Nonnegative products that hold the first of the open factors, the cheapest to find first."""
    algebra = situation.algebra
    first = min(unsettled, key=algebra.is_moving)
    for fact in sorted(given, key=lambda fact: not fact.is_strict):
        if algebra.nested(fact.value) >= algebra.inside[first] - {first}:
            own = open_factors(situation, situation.writer.single_term(fact.value))
            if first in own and set(own) <= set(unsettled):
                yield fact.value, fact.reason
    base, known = algebra.opened(first), [fact.value for fact in given]
    signed = [value for value in (base, -base) if not is_contradicted(situation.workspace, value, known)]
    for value in signed:
        if situation.is_falsified(value, given):
            continue
        if reason := by_conjugate(situation, value) or by_root_of_fact(situation, value, given):
            yield value, reason
            return
        # A goal that was too long for one denominator is most often a multiple of one fact.
        first_try, second_try = (by_pivoting, by_combination)[:: 1 if algebra.sums & value.atoms else -1]
        if reason := first_try(situation, value, given) or second_try(situation, value, given):
            yield value, reason
            return
    for value in signed:
        if (
            reason := by_squares(situation, value)
            or _by_tail(situation, value)
            or by_minimum(situation, value)
        ) is not None:
            yield value, reason
            return
    for pair in combinations(unsettled, 2):
        if first in pair and (found := same_side(situation, *map(algebra.opened, pair))) is not None:
            yield found


def _by_tail(situation: Situation, poly: Poly) -> Reason | None:
    """A weight that is the integral, from here to the upper limit, of something nonnegative."""
    algebra, writer = situation.algebra, situation.writer
    for name, bound in situation.scope.bound.items():
        variable = bound.as_atom()
        if (
            algebra.varies(poly)
            or variable is None
            or variable not in algebra.nested(poly)
            or not algebra.atoms[variable].parts
        ):
            continue
        later, tree = situation.fresh("s"), writer.expanded(poly)
        fall = -situation.scope.value(situation.judge.slope(tree, name))
        high = writer.expanded(algebra.atoms[variable].parts[1])
        tail = Integral(substitute(writer.expanded(fall), {name: Symbol(later)}), later, Symbol(name), high)
        if algebra.is_zero(situation.scope.value(tail) - poly) and situation.scope.sign(tail).within(
            NONNEGATIVE
        ):
            return Rewrite(tree, Evident(tail))
    return None
