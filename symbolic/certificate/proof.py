"""A certificate: a theorem, the steps that prepare the algebra, and a reason for each goal."""

from dataclasses import dataclass

from symbolic.certificate.invariance import Invariance, Total
from symbolic.certificate.local import Argument, Slopes
from symbolic.certificate.reasons import Hypothesis, Reason
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Theorem


@dataclass(frozen=True)
class SteadyState:
    """The equation of this state at the equilibrium; for an age-structured state, its boundary condition."""

    state: str


@dataclass(frozen=True)
class Solve:
    """Use an equation from here on, by solving it for `unknown`, which it holds linearly.
    With no unknown, it is kept as a polynomial relation among the constants."""

    equation: SteadyState | Hypothesis
    unknown: Expr | None


@dataclass(frozen=True)
class Lemma:
    """Remember the sign that `reason` shows, for all positive `variables`. Later steps may then
    divide by its expression, or take its logarithm."""

    reason: Reason
    variables: tuple[str, ...] = ()


@dataclass(frozen=True)
class Identity:
    """A line of working that a transcript displays."""

    left: Expr
    right: Expr


@dataclass(frozen=True)
class Relations:
    """The proof of a claim, one entry for each relation: None for an equality, which the normal
    form decides; a reason otherwise."""

    reasons: tuple[Reason | None, ...]


@dataclass(frozen=True)
class Local:
    """The proof of a claim about the equilibrium. It uses its own steps, and none of the certificate's."""

    steps: tuple[Solve | Lemma | Slopes, ...]
    argument: Argument | Relations


Step = Solve | Lemma


@dataclass(frozen=True)
class Barrier:
    """For the margin u of a relation, `reason` shows u' + rate*u >= 0; for an equality it is None, and
    that is 0. An upper limit may be shown for a larger quantity, by adding a nonnegative `spare`."""

    steps: tuple[Step, ...]
    rate: Expr
    reason: Reason | None
    spare: Reason | None = None


@dataclass(frozen=True)
class Bounds:
    """Assumed regions that are forward invariant, by hypothesis and relation, and totals that are bounded."""

    regions: tuple[tuple[int, int, Barrier], ...]
    steps: tuple[Step, ...]
    totals: tuple[Total, ...]


ClaimProof = Relations | Local | Barrier


@dataclass(frozen=True)
class Certificate:
    """A goal whose proof is None is left open. The theorem is proved only when none is."""

    theorem: Theorem
    steps: tuple[Step, ...] = ()
    minimum: Reason | None = None  # V - V(equilibrium) >= 0
    decrease: Reason | None = None  # -V' >= 0
    claims: tuple[ClaimProof | None, ...] = ()
    identities: tuple[Identity, ...] = ()
    invariance: Invariance | None = None  # only the equilibrium keeps V' = 0
    bounds: Bounds | None = None
