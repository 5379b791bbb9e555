"""A certificate: a theorem, the steps that prepare the algebra, and a reason for each goal."""

from dataclasses import dataclass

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
    """Use an equation from here on, by solving it for `unknown`, which it holds linearly."""

    equation: SteadyState | Hypothesis
    unknown: Expr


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
ClaimProof = Relations | Local


@dataclass(frozen=True)
class Certificate:
    """A goal whose proof is None is left open. The theorem is proved only when none is."""

    theorem: Theorem
    steps: tuple[Step, ...] = ()
    minimum: Reason | None = None  # V - V(equilibrium) >= 0
    decrease: Reason | None = None  # -V' >= 0
    claims: tuple[ClaimProof | None, ...] = ()
    identities: tuple[Identity, ...] = ()
