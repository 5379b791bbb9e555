"""Results as JSON. Expressions are strings in the proof language, so they can be pasted back."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from symbolic.language.printing import format_condition, format_expression

from lasalle.results import Result
from lasalle.wording import goal_name
from symbolic.statement.expressions import Expr

if TYPE_CHECKING:
    from numeric_checks import Counterexample


def result_record(result: Result) -> dict[str, Any]:
    found = result.found
    return {
        "file": result.file,
        "line": result.theorem.location.line,
        "name": result.name,
        "verdict": result.verdict,
        "expected": result.expected,
        "reason": result.reason,
        "functional": _text(result.functional_tree),
        "derivative": _text(result.derivative_tree),
        "claims": [
            {
                "label": own.label,
                "verdict": own.verdict,
                "statement": format_condition(own.claim),
                "counterexample": _counterexample_record(own.counterexample, result),
            }
            for own in result.claims
        ],
        "counterexample": _counterexample_record(result.counterexample, result),
        "invariant_set": result.invariant_set,
        "assumed": list(result.assumed),
        "conclusion": result.conclusion,
        "open": [
            {"goal": goal_name(result.theorem, goal.goal), "cause": goal.cause, "terms": _texts(goal.terms)}
            for goal in result.open_goals
        ],
        "samples": result.samples,
        "family": found.family if found else None,
        "constants": {name: format_expression(value) for name, value in found.constants} if found else {},
        "tried": [
            {"family": each.family, "cause": each.cause, "terms": _texts(each.terms)}
            for each in result.blocked
        ],
        "internal_error": result.internal_error,
    }


def _counterexample_record(counterexample: Counterexample | None, result: Result) -> dict[str, Any] | None:
    if counterexample is None:
        return None
    goal = counterexample.violates
    return {
        "violates": format_condition(result.claims[goal].claim)
        if isinstance(goal, int)
        else goal_name(result.theorem, goal),
        "values": {name: format_expression(value) for name, value in counterexample.values.items()},
        "functions": dict(map(_texts, counterexample.functions)),
        "value": counterexample.value,
    }


def _text(expression: Expr | None) -> str | None:
    return None if expression is None else format_expression(expression)


def _texts(expressions: tuple[Expr, ...]) -> list[str]:
    return [format_expression(expression) for expression in expressions]
