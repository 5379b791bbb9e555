"""Nonnegative pieces of a lifted goal, and how one becomes a term of the certificate."""

from collections.abc import Callable
from dataclasses import dataclass

from symbolic.algebra.polynomials import Monomial, Poly
from symbolic.certificate.reasons import Evident, Reason
from symbolic.search.combining import times
from symbolic.search.factors import by_factors
from symbolic.search.lifting import Lifting, Measure
from symbolic.search.situation import Situation
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import multiply
from symbolic.statement.expressions import ONE, Apply, Expr


@dataclass(frozen=True)
class Piece:
    """`reason` is None for a piece whose mean is zero; it is only built for the pieces in use."""

    value: Poly
    measure: Measure | None
    reason: Callable[[], Reason] | None
    cost: float = 1.0


def g_tree(lifting: Lifting, prefix: Monomial, monomial: Monomial) -> Expr:
    """prefix*g(monomial/monomial*), or the prefix alone."""
    writer = lifting.workspace.writer
    return multiply(
        writer.expanded(Poly({prefix: 1})), Apply("g", writer.ratio(monomial)) if monomial else ONE
    )


def coefficient(lifting: Lifting, amount: Poly, measure: Measure | None) -> Poly:
    """What multiplies a term once it is under its integral."""
    return lifting.per_mass(amount, measure) * lifting.lowered(Evident(ONE), measure)[0]


def signed_constant(situation: Situation, poly: Poly) -> Reason | None:
    try:
        return by_factors(situation, poly)
    except FAILURES:
        return None


def term(
    situation: Situation, lifting: Lifting, amount: Poly, measure: Measure | None, reason: Reason
) -> Reason | None:
    """amount*mean(reason), if the amount's sign can be shown."""
    sign = (
        signed_constant(situation, coefficient(lifting, amount, measure))
        if lifting.is_positive(measure)
        else None
    )
    return sign and times(sign, lifting.lowered(reason, measure)[1])
