"""The kinds of inequality that incidence functions bring to the search."""

import pytest

from symbolic.checker import check
from symbolic.language import parse
from symbolic.search import propose

MODEL = "parameters a, b, y\nfunction h(x)\nz' = 1\ntheorem only\n"


@pytest.mark.parametrize(
    ("lines", "is_true"),
    [
        ("assume b^2 < 4*a\nclaim 1 - b*y + a*y^2 > 0", True),
        ("assume b^2 <= 4*a\nclaim 1 - b*y + a*y^2 > 0", False),
        ("claim 7 - 9*y + 3*y^2 > 0", True),
        ("claim 6 - 9*y + 3*y^2 > 0", False),
        ("claim forall x: x < sqrt(1 + x^2)", True),
        ("claim forall x: x < sqrt(1 + x)", False),
        ("assume a < 1\nclaim forall x: a^x < 1", True),
        ("claim forall x: a^x < 1", False),
        ("assume forall u, v: sgn(h(u) - h(v)) = sgn(u - v)\nclaim sgn(h(a) - h(b)) = sgn(a - b)", True),
        ("assume forall u, v: sgn(h(u) - h(v)) = sgn(u - v)\nclaim sgn(h(b) - h(a)) = sgn(b - a)", True),
        ("assume forall u, v: sgn(h(u) - h(v)) = sgn(u - v)\nclaim sgn(h(b) - h(a)) = sgn(a - b)", False),
    ],
)
def test_just_the_true_claims_are_proved(lines, is_true):
    assert check(propose(parse(MODEL + lines).theorems[0]).certificate).complete == is_true
