"""Models and theorems."""

from dataclasses import dataclass, field
from typing import Literal

from symbolic.statement.errors import Location
from symbolic.statement.expressions import Expr
from symbolic.statement.relations import Claim, Condition

Verdict = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True)
class Parameter:
    name: str
    may_be_zero: bool = False


@dataclass(frozen=True)
class Function:
    """A `function` is continuously differentiable, and positive where its arguments are.
    A `kernel` is nonnegative and measurable."""

    name: str
    variables: tuple[str, ...]
    is_kernel: bool = False


@dataclass(frozen=True)
class Definition:
    """A `let` line, kept for reports. Its uses are `Named` nodes that carry their own meaning."""

    name: str
    variables: tuple[str, ...]
    body: Expr


@dataclass(frozen=True)
class Equation:
    """state' = right (ode), state(t) = right (renewal), or (d/dt + d/d age) state = right with
    state(t, 0) = boundary (transport). The symbol named `age` is free in a transport's right side."""

    state: str
    kind: Literal["ode", "renewal", "transport"]
    right: Expr
    age: str | None = None
    boundary: Expr | None = None
    location: Location = field(default=Location(), compare=False)


@dataclass(frozen=True)
class Model:
    parameters: tuple[Parameter, ...]
    equations: tuple[Equation, ...]
    functions: tuple[Function, ...] = ()
    definitions: tuple[Definition, ...] = ()
    hypotheses: tuple[Condition, ...] = ()
    infected: tuple[str, ...] = ()  # empty unless the file names them
    title: str = ""
    source: str = ""

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(equation.state for equation in self.equations)


@dataclass(frozen=True)
class Equilibrium:
    """The `fixed` coordinates have the given values (an age-structured state can only be fixed at 0);
    the others are positive and steady. `at endemic` fixes none.

    `at disease-free` is read with `to_infer` set. It must be resolved into zeros before a search or a check.
    """

    fixed: tuple[tuple[str, Expr], ...] = ()
    to_infer: bool = False
    location: Location = field(default=Location(), compare=False)


@dataclass(frozen=True)
class Functional:
    name: str
    body: Expr | None  # None for `auto`
    location: Location = field(default=Location(), compare=False)


@dataclass(frozen=True)
class Theorem:
    """For all that the hypotheses allow: V >= V(equilibrium), V' <= 0, and each claim."""

    name: str
    model: Model
    equilibrium: Equilibrium | None = None
    functional: Functional | None = None
    own_hypotheses: tuple[Condition, ...] = ()
    own_definitions: tuple[Definition, ...] = ()
    claims: tuple[Claim, ...] = ()
    unknowns: tuple[str, ...] = ()
    expected: Verdict = "proved"
    location: Location = field(default=Location(), compare=False)

    @property
    def hypotheses(self) -> tuple[Condition, ...]:
        return self.model.hypotheses + self.own_hypotheses

    @property
    def definitions(self) -> tuple[Definition, ...]:
        return self.model.definitions + self.own_definitions


@dataclass(frozen=True)
class ProofFile:
    path: str
    model: Model
    theorems: tuple[Theorem, ...]
