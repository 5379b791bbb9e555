"""Results as JSON. Expressions are strings in the proof language, so they can be pasted back."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lasalle.results import ClaimResult, Result
from lasalle.wording import goal_name
from symbolic.language.printing import format_condition, format_expression
from symbolic.search.outcomes import Blocked, OpenGoal
from symbolic.statement.model import Theorem

if TYPE_CHECKING:
    from numeric_checks import Counterexample

Record = dict[str, Any]


def result_record(result: Result) -> Record:
    theorem, found = result.theorem, result.found
    functional, derivative = result.functional_tree, result.derivative_tree
    return {
        "file": result.file,
        "line": theorem.location.line,
        "name": result.name,
        "verdict": result.verdict,
        "expected": result.expected,
        "reason": result.reason,
        "functional": functional and format_expression(functional, theorem),
        "derivative": derivative and format_expression(derivative, theorem),
        "claims": [_claim(claim, theorem) for claim in result.claims],
        "counterexample": result.counterexample and _counterexample(result.counterexample, theorem),
        "invariant_set": result.invariant_set,
        "assumed": list(result.assumed),
        "conclusion": result.conclusion,
        "open": [
            {"goal": goal_name(theorem, each.goal), **_obstacle(each, theorem)} for each in result.open_goals
        ],
        "samples": result.samples,
        "family": found and found.family,
        "constants": {
            name: format_expression(value, theorem) for name, value in (found.constants if found else ())
        },
        "tried": [{"family": each.family, **_obstacle(each, theorem)} for each in result.blocked],
        "internal_error": result.internal_error,
    }


def _claim(result: ClaimResult, theorem: Theorem) -> Record:
    return {
        "label": result.label,
        "verdict": result.verdict,
        "statement": format_condition(result.claim, theorem),
        "counterexample": result.counterexample and _counterexample(result.counterexample, theorem),
    }


def _counterexample(example: Counterexample, theorem: Theorem) -> Record:
    goal = example.violates
    violated = (
        format_condition(theorem.claims[goal], theorem) if isinstance(goal, int) else goal_name(theorem, goal)
    )
    return {
        "violates": violated,
        "values": {name: format_expression(value, theorem) for name, value in example.values.items()},
        "functions": {
            format_expression(function, theorem): format_expression(formula, theorem)
            for function, formula in example.functions
        },
        "value": example.value or None,
        "finding": example.finding or None,
        "rounded": example.is_rounded,
    }


def _obstacle(obstacle: OpenGoal | Blocked, theorem: Theorem) -> Record:
    return {"cause": obstacle.cause, "terms": [format_expression(term, theorem) for term in obstacle.terms]}
