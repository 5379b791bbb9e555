"""A functional with `unknown` constants, as parts with weights."""

from collections.abc import Mapping
from dataclasses import replace

from symbolic.checker.rejection import Rejected
from symbolic.search.workspace import Workspace
from symbolic.statement.build import add, multiply, subtract
from symbolic.statement.expressions import ONE, ZERO, Expr, Product, Sum
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Claim, Condition, map_sides
from symbolic.statement.trees import free_names, substitute, summands


def parts_of_unknowns(workspace: Workspace) -> tuple[list[Expr], bool]:
    """What each unknown multiplies, after the part that holds none, if there is one."""
    theorem, scope = workspace.theorem, workspace.scope
    if theorem.functional is None or theorem.functional.body is None:
        raise Rejected("unknowns are found only as weights in a functional that is written out")
    zeros: dict[str, Expr] = dict.fromkeys(theorem.unknowns, ZERO)
    terms = summands(theorem.functional.body)
    try:
        fixed = substitute(add(*terms), zeros)
        parts = []
        for name in theorem.unknowns:
            own = add(*(term for term in terms if name in free_names(term)))
            parts.append(subtract(substitute(own, {**zeros, name: ONE}), substitute(own, zeros)))
        doubled = substitute(add(*terms), dict.fromkeys(zeros, add(ONE, ONE)))
        is_linear = scope.algebra.is_zero(scope.value(subtract(doubled, add(fixed, *parts, *parts))))
    except ArithmeticError:
        is_linear = False
    if not is_linear:
        raise Rejected("each unknown must be a plain factor of terms of the functional")
    has_fixed_part = scope.algebra.varies(scope.value(fixed))
    return [fixed] * has_fixed_part + parts, has_fixed_part


def _tidied(tree: Expr) -> Expr:
    """Without the factors 1 and terms 0 that the values brought in."""
    if isinstance(tree, Sum):
        return add(*map(_tidied, tree.terms))
    return multiply(*tree.factors) if isinstance(tree, Product) else tree


def with_constants(theorem: Theorem, values: Mapping[str, Expr]) -> Theorem:
    def filled(tree: Expr) -> Expr:
        return _tidied(substitute(tree, values))

    def filled_claim(claim: Claim) -> Claim:
        if isinstance(claim, Condition):
            return replace(
                claim, relations=tuple(map_sides(relation, filled) for relation in claim.relations)
            )
        return replace(claim, expressions=tuple(map(filled, claim.expressions)))

    assert theorem.functional is not None and theorem.functional.body is not None
    return replace(
        theorem,
        functional=replace(theorem.functional, body=filled(theorem.functional.body)),
        own_definitions=tuple(replace(own, body=filled(own.body)) for own in theorem.own_definitions),
        claims=tuple(map(filled_claim, theorem.claims)),
        unknowns=(),
    )
