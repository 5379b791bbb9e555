"""What a hypothesis or a claim can say."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from symbolic.statement.errors import Location
from symbolic.statement.expressions import Expr


@dataclass(frozen=True)
class Comparison:
    left: Expr
    operator: Literal["=", "<", "<=", ">", ">="]
    right: Expr


@dataclass(frozen=True)
class SameSign:
    """sgn(left) = sgn(right)."""

    left: Expr
    right: Expr


@dataclass(frozen=True)
class Between:
    """`value` lies in the closed interval with these ends, in either order."""

    value: Expr
    first_end: Expr
    second_end: Expr


Relation = Comparison | SameSign | Between


def sides(relation: Relation) -> tuple[Expr, ...]:
    if isinstance(relation, Between):
        return relation.value, relation.first_end, relation.second_end
    return relation.left, relation.right


def map_sides(relation: Relation, change: Callable[[Expr], Expr]) -> Relation:
    if isinstance(relation, Comparison):
        return Comparison(change(relation.left), relation.operator, change(relation.right))
    return type(relation)(*map(change, sides(relation)))


@dataclass(frozen=True)
class Condition:
    """An `assume` or `claim` line: for all positive `variables`, every relation (a chain has several).

    A hypothesis that mentions a state is a region: it holds now and along the whole history, and
    the equilibrium lies in its closure.
    """

    label: str | None
    variables: tuple[str, ...]
    relations: tuple[Relation, ...]
    location: Location = field(default=Location(), compare=False)


@dataclass(frozen=True)
class Property:
    """A claim about the dynamics.

    | kind           | written                          | uses                                      |
    | exists         | `claim exists`                   |                                           |
    | locally stable | `claim locally stable`           |                                           |
    | unstable       | `claim unstable`                 |                                           |
    | characteristic | `claim characteristic(z) = …`    | `variable`, and `expressions` = (right,)  |
    | invariant      | `claim invariant left <= right`  | `expressions` = (left, right)             |
    | limsup         | `claim limsup left <= right`     | `expressions` = (left, right)             |
    """

    label: str | None
    kind: Literal["exists", "locally stable", "unstable", "characteristic", "invariant", "limsup"]
    variable: str | None = None
    expressions: tuple[Expr, ...] = ()
    location: Location = field(default=Location(), compare=False)


Claim = Condition | Property


def expressions_of(claim: Claim) -> tuple[Expr, ...]:
    if isinstance(claim, Property):
        return claim.expressions
    return tuple(side for relation in claim.relations for side in sides(relation))
