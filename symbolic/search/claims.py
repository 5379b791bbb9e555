"""Proofs of claims, and true claims about V' as hints."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.polynomials import UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.certificate.meaning import margin
from symbolic.certificate.reasons import Evident, Hypothesis, Increasing, Reason, Rewrite
from symbolic.search.calculus import lines
from symbolic.search.combining import plus
from symbolic.search.instances import instances
from symbolic.search.prover import prove
from symbolic.search.roots import by_conjugate
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import negate, subtract
from symbolic.statement.expressions import Expr, Rate
from symbolic.statement.relations import Comparison, Condition, Relation, SameSign, sides
from symbolic.statement.trees import summands, unnamed


def is_equality(relation: Relation) -> bool:
    return isinstance(relation, Comparison) and relation.operator == "="


def prove_relation(situation: Situation, relation: Relation) -> Reason | None:
    """A reason that the checker accepts for a relation other than an equality."""
    search = _equal_signs if isinstance(relation, SameSign) else _inequalities
    candidates = search(situation, relation)
    return next(
        (reason for reason in candidates if reason and _is_accepted(situation, relation, reason)), None
    )


def _is_accepted(situation: Situation, relation: Relation, reason: Reason) -> bool:
    try:
        situation.judge.holds(relation, reason)
    except FAILURES:
        return False
    return True


def _inequalities(situation: Situation, relation: Relation) -> Iterator[Reason | None]:
    poly = situation.scope.value(margin(relation))
    _sign_logarithms(situation, poly)
    yield prove(situation, poly, [margin(relation)])
    yield situation.show(poly)  # factoring may be strict where a decomposition is not
    yield by_conjugate(replace(situation, effort=Effort()), poly)
    if situation.algebra.sign(poly).within(NONNEGATIVE):  # it is strictness that is missing
        situation.algebra.seek_sign(poly)
        yield Evident(margin(relation))


def _sign_logarithms(situation: Situation, poly: Poly) -> None:
    """The algebra knows the sign of ln(p), as in p^x, once a lemma has compared the constant p with 1."""
    algebra = situation.algebra
    for index in sorted(algebra.nested(poly)):
        atom = algebra.atoms[index]
        if atom.kind == "log" and not algebra.is_moving(index) and not algebra.atom_sign(index).is_one_sided:
            algebra.seek_sign(atom.parts[0] - UNIT)


def _equal_signs(situation: Situation, relation: Relation) -> Iterator[Reason | None]:
    algebra, writer = situation.algebra, situation.writer
    left, right = (situation.scope.value(side) for side in sides(relation))
    if writer.single_term(right):
        yield situation.show(writer.single_term(left) * writer.single_term(right) ** -1)
    for fact in (*situation.facts, *instances(situation, left.atoms | right.atoms)):
        yield fact.reason
        if isinstance(fact.reason, Hypothesis) and len(fact.reason.arguments) == 2:
            # Exchanging the arguments may negate both sides: the same fact, but another pair of signs.
            yield replace(fact.reason, arguments=fact.reason.arguments[::-1])
    for rise, run in ((left, right), (right, left)):
        for line in lines(situation, run):
            centre = writer.expanded(situation.scope.value(line.point) - run)
            function = line.function(rise)
            if line.leaf not in algebra.nested(situation.scope.value(centre)) and line.vanishes_at(
                function, centre
            ):
                slope = line.inner.show(line.slope(function))
                yield slope and Increasing(line.name, function, line.point, centre, slope)


def by_hints(situation: Situation, functional: Expr) -> Reason | None:
    """From a claim V' = R or V' <= R, if that holds and each term of R is at most 0."""
    for claim in situation.workspace.theorem.claims:
        for relation in claim.relations if isinstance(claim, Condition) and not claim.variables else ():
            if not isinstance(relation, Comparison) or relation.operator not in ("=", "<=", "<"):
                continue
            left = unnamed(relation.left)
            if isinstance(left, Rate) and unnamed(left.operand) is unnamed(functional):
                goals = [subtract(relation.right, left), *map(negate, summands(relation.right))]
                if (reason := _all_of(situation, goals)) is not None:
                    return reason
    return None


def _all_of(situation: Situation, goals: list[Expr]) -> Reason | None:
    reasons: list[Reason] = []
    for place, goal in enumerate(goals):
        if (reason := prove(situation, situation.scope.value(goal), [goal])) is None:
            return None
        reasons.append(Rewrite(goal, reason) if place else reason)
    return plus(reasons)
