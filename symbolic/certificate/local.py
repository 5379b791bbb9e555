"""Arguments about one equilibrium: that it exists, and where the roots of its characteristic function lie.

D(z) is the determinant of the characteristic matrix. The `reduced` function is D(z) over the diagonal
entries of the `eliminated` states, taken in turn, none of which may have a root with Re z >= 0.
"""

from dataclasses import dataclass

from symbolic.certificate.reasons import Reason
from symbolic.statement.expressions import Expr


@dataclass(frozen=True)
class Slopes:
    """If u*v >= 0 on the positive reals, as `product` shows, and both vanish at `centre`, then
    u'*v' >= 0 there. So u' >= 0 and v' >= 0 if their sum is positive."""

    variable: str
    first: Expr
    second: Expr
    centre: Expr
    product: Reason


@dataclass(frozen=True)
class Crossing:
    """`function` has a zero between 0 and `end`, which is None for infinity.

    `start` shows that its value at 0 is positive, or its slope if that value is 0. `finish` shows that
    it is negative at the end, or that its leading coefficient is.
    """

    function: Expr
    end: Expr | None
    start: Reason
    finish: Reason


@dataclass(frozen=True)
class Existence:
    """A value for each state, in two `variables`: an unknown x and the age.

    `signs` show the values positive, or nonnegative where the theorem fixes them. Each steady-state
    equation leaves its multiplier times the function of `crossing`; with no crossing, it leaves 0.
    `region` has an entry for each relation of the hypotheses on states.
    """

    variables: tuple[str, str]
    point: tuple[Expr, ...]
    signs: tuple[Reason, ...]
    crossing: Crossing | None = None
    multipliers: tuple[Expr, ...] = ()
    region: tuple[Reason | None, ...] = ()


@dataclass(frozen=True)
class Characteristic:
    """D(z) is this nonzero constant times the claimed function."""

    factor: Expr


@dataclass(frozen=True)
class Hurwitz:
    """z^n + a1*z^(n-1) + ... + an, whose Hurwitz minors are shown to be positive."""

    coefficients: tuple[Expr, ...]
    minors: tuple[Reason, ...]


@dataclass(frozen=True)
class Feedback:
    """transform(z) times each (z + b)/(z + b + c) for (b, c) in `ratios`, which are nonnegative.

    The transform is built from nonnegative constants, exp(-z*u) with u >= 0 and 1/(z + a) with a > 0,
    by sums, products and integrals. So where Re z >= 0 the modulus of the whole is at most transform(0).
    """

    transform: Expr
    ratios: tuple[tuple[Expr, Expr], ...] = ()


@dataclass(frozen=True)
class Moduli:
    """1 + sum(added) - sum(subtracted), where `slack` shows 1 - sum(transform(0)) >= 0.

    The slack is positive, or else each term has a ratio with c > 0.
    """

    added: tuple[Feedback, ...]
    subtracted: tuple[Feedback, ...]
    slack: Reason


@dataclass(frozen=True)
class Stable:
    """reduced(z) * product(z + pole) = scale * product(factors), and no factor has a root with Re z >= 0."""

    variable: str
    eliminated: tuple[str, ...]
    poles: tuple[Expr, ...]
    scale: Expr
    factors: tuple[Hurwitz | Moduli, ...]


@dataclass(frozen=True)
class Row:
    """The row of `state`, each entry times the weight of its column, is weight*lead(z) times: 1 in its own
    column, and each of `terms` in its column. `columns` names those of the added terms, then of the others.

    The lead is a + b*z with a > 0 and b >= 0. The slack of `terms` may be zero.
    """

    state: str
    weight: Expr
    lead: Expr
    terms: Moduli
    columns: tuple[str, ...]


@dataclass(frozen=True)
class Dominant:
    """The diagonal dominates the matrix that is left once states are `eliminated`, where Re z >= 0.

    A term is *short* if it has a ratio with c > 0, or lies in the column of an earlier row. In each row
    the slack is positive, or every term is short, or a short one has a positive transform(0).
    """

    variable: str
    eliminated: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class RealRoot:
    """reduced(z) is `cofactor` times the function of `crossing`, which has a positive zero."""

    variable: str
    eliminated: tuple[str, ...]
    cofactor: Expr
    crossing: Crossing


@dataclass(frozen=True)
class NegativeMinor:
    """reduced(z) * product(z + pole) = cofactor * (z^n + a1*z^(n-1) + ... + an), the cofactor being a
    polynomial. `reason` shows that a coefficient or a Hurwitz minor is negative."""

    variable: str
    eliminated: tuple[str, ...]
    poles: tuple[Expr, ...]
    cofactor: Expr
    coefficients: tuple[Expr, ...]
    reason: Reason


Argument = Existence | Characteristic | Stable | Dominant | RealRoot | NegativeMinor
