"""What the algebra knows of constants: unsolved equations, pure numbers, logarithms and tails."""

import pytest

from symbolic.certificate.meaning import margin
from symbolic.certificate.proof import Certificate, Relations, Solve, SteadyState
from symbolic.certificate.reasons import Evident
from symbolic.checker import Rejected, check
from symbolic.language import parse

LONG_SUM = " + ".join(["1", *(f"a^{power}" for power in range(1, 20))])


def is_accepted(claim):
    text = f"parameters a, h\nkernel k(s)\nx' = 1 + x - x^2\ntheorem t\nat endemic\nclaim {claim}\n"
    (theorem,) = parse(text).theorems
    (relation,) = theorem.claims[0].relations
    reason = None if relation.operator == "=" else Evident(margin(relation))
    steps = (Solve(SteadyState("x"), None),)
    try:
        return check(Certificate(theorem, steps, claims=(Relations((reason,)),))).complete
    except Rejected:
        return False


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("x_star^3 = 2*x_star + 1", "x_star^3 = 2*x_star + 2"),
        ("1/x_star = x_star - 1", "1/x = x - 1"),
        ("sqrt(5) < 3", "sqrt(5) < 2.236"),
        ("exp(1) > 2.718", "exp(1) > 2.718281828459045235360288"),
        ("ln(a + h) > ln(a)", "ln(a + h) > ln(a) + ln(h)"),
        (
            "int(k(s), s, 0, a) + int(k(s), s, a, inf) = int(k(s), s, 0, inf)",
            "int(k(s), s, 0, a) + int(k(s), s, h, inf) = int(k(s), s, 0, inf)",
        ),
        (f"({LONG_SUM})*(1 - a) = 1 - a^20", f"({LONG_SUM})*(1 - a) = 1 - a^21"),
    ],
)
def test_the_true_one_is_accepted_and_its_twin_is_not(true, false):
    assert is_accepted(true)
    assert not is_accepted(false)
