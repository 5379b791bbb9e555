"""What a search hands back. None of it is trusted until the checker accepts the certificate."""

from dataclasses import dataclass, field

from symbolic.certificate.proof import Certificate
from symbolic.statement.expressions import Expr
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Condition


@dataclass(frozen=True)
class OpenGoal:
    """A goal that the search left open: "minimum", "decrease", or the index of a claim."""

    goal: str | int
    cause: str
    terms: tuple[Expr, ...] = ()  # the terms whose sign is open


@dataclass(frozen=True)
class Proposal:
    certificate: Certificate
    open_goals: tuple[OpenGoal, ...] = ()
    derivative: Expr | None = None  # V' in normal form, when its sign is open


@dataclass(frozen=True)
class Found:
    """The theorem with its functional written out, and no unknowns left."""

    theorem: Theorem
    family: str
    constants: tuple[tuple[str, Expr], ...] = ()  # the values of the `unknown` names
    conditions: tuple[Condition, ...] = ()  # hypotheses that the search added, such as a threshold
    proposal: Proposal | None = field(default=None, compare=False, repr=False)  # spares a second search


@dataclass(frozen=True)
class Blocked:
    """A family of functionals that was tried in vain."""

    family: str
    cause: str
    terms: tuple[Expr, ...] = ()
