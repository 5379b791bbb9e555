"""Specimens rule out false goals about unspecified functions, and leave true ones alone."""

import pytest

from symbolic.language import parse, parse_expression
from symbolic.search.prover import open_workspace
from symbolic.search.specimens import is_contradicted

MODEL = """
parameters b, d
function f(S, I)
S' = b - S - f(S, I)
I' = f(S, I) - d*I
theorem t
at endemic
assume forall x, y: partial(f, 1)(x, y) > 0
"""
CONCAVE = "assume forall x, y: partial(f, 2)(x, y) > 0, partial(partial(f, 2), 2)(x, y) <= 0"
SUBLINEAR = "(I - I_star)*(f(S, I_star)/I_star - f(S, I)/I)"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("hypothesis", "goal", "is_false"),
    [
        ("", "(S - S_star)*(f(S, I) - f(S_star, I))", False),
        ("", "f(S, I) - f(S_star, I)", True),
        ("assume S >= S_star", "f(S, I) - f(S_star, I)", False),
        (CONCAVE, SUBLINEAR, False),
        (CONCAVE, f"-{SUBLINEAR}", True),
        ("", "(S - S_star)*(f(S, I_star) - d*I_star)", False),
    ],
)
def test_only_a_false_goal_is_contradicted(hypothesis, goal, is_false, seed):
    (theorem,) = parse(MODEL + hypothesis).theorems
    workspace = open_workspace(theorem, seed)
    poly = workspace.scope.value(parse_expression(goal, theorem))
    assert is_contradicted(workspace, poly, [fact.value for fact in workspace.facts]) == is_false
