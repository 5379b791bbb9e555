"""Which rates stay away from 0 on a bounded solution."""

import pytest

from symbolic.algebra.normal_form import Algebra
from symbolic.checker.invariance.deductions import begin_argument
from symbolic.checker.invariance.rates import stays_positive
from symbolic.checker.steps import begin
from symbolic.language import parse_expression
from symbolic.statement.expressions import TIME
from symbolic.statement.trees import substitute

MODEL = "parameters c, u; parameters nonnegative e; x' = 1 - x; theorem t; at endemic"


@pytest.mark.parametrize(
    ("rate", "stays"),
    [
        ("c + x", True),
        ("c/(1 + x)", True),
        ("(c + x)/(1 + x^2)^2", True),
        ("x/(1 + x)", False),
        ("e/(1 + x)", False),
        ("(c - x)/(1 + x)", False),
        ("c/(-1 - x)", False),
        ("c/(1 + 1/x)", False),
        ("c/(1 + ln(x)^2)", False),
        ("c/(x + u^2)", False),
    ],
)
def test_a_rate_may_be_divided_only_by_what_is_positive_and_bounded(theorem_of, rate, stays):
    """Here u stands for the time."""
    theorem = theorem_of(MODEL)
    orbit = begin_argument(begin(theorem, Algebra()), (), "a").orbit
    tree = substitute(parse_expression(rate, theorem, ()), {"u": TIME})
    assert stays_positive(orbit.algebra, orbit.value(tree)) == stays
