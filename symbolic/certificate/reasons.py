"""Reasons for which an expression is nonnegative.

A reason is only data. `meaning.expression_of` gives the expression that it speaks of, and the
checker decides whether it is right. A field named `variable` binds that name in the reason's
other fields.
"""

from __future__ import annotations

from dataclasses import dataclass

from symbolic.statement.expressions import TIME, Expr


@dataclass(frozen=True)
class Evident:
    """Built from positive symbols, squares, exp and g by sums, products, quotients and integrals."""

    expression: Expr


@dataclass(frozen=True)
class Hypothesis:
    """Relation number `part` of the theorem's hypothesis number `index`, both counted from 0.

    It speaks of larger - smaller for a comparison, left*right for equal signs, and
    (value - one end)*(other end - value) for `between`. A region can be read at an earlier `time`,
    or at the equilibrium.
    """

    index: int
    part: int = 0
    arguments: tuple[Expr, ...] = ()
    time: Expr = TIME
    at_equilibrium: bool = False


@dataclass(frozen=True)
class Plus:
    terms: tuple[Reason, ...]


@dataclass(frozen=True)
class Times:
    factors: tuple[Reason, ...]


@dataclass(frozen=True)
class Rewrite:
    """`expression` equals the expression of `reason`, given the solved equations."""

    expression: Expr
    reason: Reason


@dataclass(frozen=True)
class Integrate:
    """The integral of a nonnegative integrand, with low <= high."""

    variable: str
    low: Expr
    high: Expr
    integrand: Reason


@dataclass(frozen=True)
class Convexity:
    """sum(weight*g(argument)) - g(mean), where mean = product(argument^weight) and `slack` shows
    1 - sum(weights) >= 0: the function exp(u) - 1 - u is convex and 0 at 0."""

    weights: tuple[Expr, ...]
    arguments: tuple[Expr, ...]
    mean: Expr
    slack: Reason


@dataclass(frozen=True)
class Monotone:
    """g(outer) - g(inner), where `between` shows (inner - 1)*(outer - inner) >= 0."""

    inner: Expr
    outer: Expr
    between: Reason


@dataclass(frozen=True)
class Increasing:
    """(point - centre)*(F(point) - F(centre)), where `slope` shows F' >= 0 on the positive reals."""

    variable: str
    function: Expr
    point: Expr
    centre: Expr
    slope: Reason


@dataclass(frozen=True)
class Minimum:
    """F(point) - F(centre), where `slope` shows (variable - centre)*F' >= 0 on the positive reals."""

    variable: str
    function: Expr
    point: Expr
    centre: Expr
    slope: Reason


@dataclass(frozen=True)
class SameSide:
    """(F(point) - F(centre))*(G(point) - G(centre)), where the two `sides` show
    (variable - centre)*(F(variable) - F(centre)) >= 0, and the same for G, on the positive reals."""

    variable: str
    functions: tuple[Expr, ...]
    point: Expr
    centre: Expr
    sides: tuple[Reason, ...]


@dataclass(frozen=True)
class OnInterval:
    """The expression of `reason`, whose premises need hold only between its centre and its point."""

    reason: Increasing | Minimum | SameSide


@dataclass(frozen=True)
class Tangent:
    """point*slope - F(point), where F(0) = 0, slope = F'(0), and `chords` shows that F(v)/v is at least
    F(point)/point before the point, and at most that after it."""

    variable: str
    function: Expr
    point: Expr
    slope: Expr
    chords: Reason


@dataclass(frozen=True)
class Survival:
    """F(0) - integral of `loss` from 0 to `high`, where loss = -F' and both are evidently nonnegative."""

    variable: str
    function: Expr
    loss: Expr
    high: Expr


@dataclass(frozen=True)
class Cases:
    """One expression shown twice: where pivot >= 0 and where pivot < 0."""

    pivot: Expr
    if_nonnegative: Reason
    if_negative: Reason


@dataclass(frozen=True)
class Supposed:
    """Inside `Cases`: the pivot, or in the second branch its negation."""

    expression: Expr


Reason = (
    Evident
    | Hypothesis
    | Plus
    | Times
    | Rewrite
    | Integrate
    | Convexity
    | Monotone
    | Increasing
    | Minimum
    | SameSide
    | OnInterval
    | Tangent
    | Survival
    | Cases
    | Supposed
)
