"""LaSalle's step, and bounds on solutions, as data.

An argument follows one bounded solution that is defined for all real t and on which V' = 0. It is a
list of equalities that hold at every time. A `source` is the place of an earlier one in that list.
"""

from __future__ import annotations

from dataclasses import dataclass

from symbolic.certificate.reasons import Reason
from symbolic.statement.expressions import Expr


@dataclass(frozen=True)
class Term:
    """This term of -V' is zero, and so are its roots: m - 1 for g(m), the base of a square, and so on."""

    place: int


@dataclass(frozen=True)
class Given:
    """The renewal equation of this state, or its boundary condition."""

    state: str


@dataclass(frozen=True)
class Region:
    """An equality among the hypotheses; or an inequality that has become sum <= 0, with nonnegative parts."""

    index: int
    part: int


@dataclass(frozen=True)
class Combination:
    """The sum of earlier equalities, each times its multiplier."""

    sources: tuple[int, ...]
    multipliers: tuple[Expr, ...]


@dataclass(frozen=True)
class Part:
    """A sum whose parts have one sign is zero only if each part is."""

    source: int


@dataclass(frozen=True)
class Tight:
    """By the source, what `reason` shows to be nonnegative is zero. So are its roots, as for a `Term`.

    This inverts a function: (x - c)*(f(x) - f(c)) has the root x - c if f has a positive slope.
    """

    source: int
    reason: Reason


@dataclass(frozen=True)
class Differentiate:
    """Along the solution; along each cohort, if the equality holds at every age."""

    source: int


@dataclass(frozen=True)
class OverAges:
    """The integral over all ages of an equality that holds at almost every age, times a weight."""

    source: int
    weight: Expr


@dataclass(frozen=True)
class Shift:
    """What holds at every time holds at this one."""

    source: int
    time: Expr


@dataclass(frozen=True)
class Memory:
    """The source says that the integral of weight*factor*u(t - variable) is zero, for u = left - right.

    Then u = 0, if u >= 0, factor > 0, and the weight is fixed and nonnegative with a nonzero integral.
    """

    source: int
    variable: str
    low: Expr
    high: Expr
    weight: Expr
    factor: Expr


@dataclass(frozen=True)
class Decay:
    """u' + rate*u is the combination `rest`, so zero, for u = left - right.

    If the rate stays above a positive constant, every other solution is unbounded in the past.
    """

    rate: Expr
    rest: Combination


@dataclass(frozen=True)
class Exchange:
    """These states only pass members to each other and lose them, at constant rates.

    The sum of their distances from the equilibrium then decays, so it is zero on a bounded solution.
    """

    states: tuple[str, ...]


@dataclass(frozen=True)
class Cohorts:
    """A density is steady if the rates in its equation are, and by the source its boundary value is."""

    state: str
    source: int


@dataclass(frozen=True)
class Suppose:
    """Were left - right nonzero at some time, it would be on an interval, where `steps` end in an absurdity.

    The steps continue the list, and are dropped from it afterwards.
    """

    steps: tuple[Deduction, ...]


Ground = (
    Term
    | Given
    | Region
    | Combination
    | Part
    | Tight
    | Differentiate
    | OverAges
    | Shift
    | Memory
    | Decay
    | Exchange
    | Cohorts
    | Suppose
)


@dataclass(frozen=True)
class Deduction:
    """left = right, as `ground` shows once nonzero factors are dropped.

    If `left` is a state, and `right` holds only other states that are not yet replaced, it replaces the
    state from here on.
    """

    left: Expr
    right: Expr
    ground: Ground


@dataclass(frozen=True)
class Invariance:
    """One argument for each case of the parameters into which the proof of V' <= 0 splits.

    Each ends with every state replaced by its equilibrium value. `variable` stands for any age.
    """

    variable: str
    arguments: tuple[tuple[Deduction, ...], ...]


@dataclass(frozen=True)
class Total:
    """With parts x = weight*state: (sum of x)' <= inflow - sum of rate*x, where `reason` shows the gap.

    The part of a density is its integral over all ages. The inflow holds only states that are already
    bounded. The rates are positive constants, or else they and the inflow are all zero.
    """

    states: tuple[str, ...]
    weights: tuple[Expr, ...]
    rates: tuple[Expr, ...]
    inflow: Expr
    reason: Reason
