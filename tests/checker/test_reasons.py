"""Each rule of sign accepts a true instance, and rejects false ones for the right cause."""

from typing import get_args

import pytest

from symbolic.certificate.reasons import (
    Cases,
    Convexity,
    Evident,
    Hypothesis,
    Increasing,
    Integrate,
    Minimum,
    Monotone,
    OnInterval,
    Plus,
    Reason,
    Rewrite,
    SameSide,
    Supposed,
    Survival,
    Tangent,
    Times,
)
from symbolic.checker import Rejected
from symbolic.statement.expressions import Rate, Symbol

NONE = Evident("0")
DIFFER, NOT_EVIDENT, UNDEFINED = "two sides differ", "not evidently", "in its domain"
RISING = "assume forall x: partial(f, 1)(x) >= 0"
POLE = Evident("1/(3 - x)^2")
CHORDS = Evident("S*x*(S - x)^2/((1 + x)*(1 + S))")
SLOPE = Hypothesis(0, arguments=("x",))
SAME_SIDES = (Evident("(x - a)^2"), Evident("(x - a)^2*(x + a)"))
SQUARE_BY_CASES = Cases("a - b", Times((Supposed("a - b"),) * 2), Times((Supposed("b - a"),) * 2))
MEMORY = "int(k(v)*(a - S(t - v)), v, 0, h)"

TRUE = [
    (
        "claim (a - b)^2/S + g(I) + exp(-a) + c + f(S)*k(I) >= 0",
        Evident("(a-b)^2/S + g(I) + exp(-a) + c + f(S)*k(I)"),
    ),
    ("claim int(k(v)*(h - v), v, 0, h) >= 0", Evident("int(k(v)*(h - v), v, 0, h)")),
    ("claim int(f(v), v, h, 0) < 0", Evident("-int(f(v), v, h, 0)")),
    ("claim ln(1 + a) > 0", Evident("ln(1 + a)")),
    ("assume a < b; claim b > a", Hypothesis(0)),
    ("assume 1 < a <= b; claim b >= a", Hypothesis(0, 1)),
    ("assume forall x: f(x) <= x; claim f(S) <= S", Hypothesis(0, arguments=("S",))),
    ("assume S < a; claim S(t - h) < a", Hypothesis(0, time="t - h")),
    ("at endemic; assume S < a; claim S_star <= a", Hypothesis(0, at_equilibrium=True)),
    ("assume a <= b; claim a < b + h", Plus((Hypothesis(0), Evident("h")))),
    ("assume a < b; claim a*S < b*S", Times((Hypothesis(0), Evident("S")))),
    ("claim S + 1/S >= 2", Rewrite("S + 1/S - 2", Evident("g(S) + g(1/S)"))),
    (
        f"assume S <= a; claim {MEMORY} >= 0",
        Integrate("v", "0", "h", Times((Evident("k(v)"), Hypothesis(0, time="t - v")))),
    ),
    ("claim g(S)/2 + g(I)/2 >= g(sqrt(S*I))", Convexity(("1/2", "1/2"), ("S", "I"), "sqrt(S*I)", NONE)),
    ("claim g(S)/2 >= g(sqrt(S))", Convexity(("1/2",), ("S",), "sqrt(S)", Evident("1/2"))),
    ("claim g(S^2) >= g(S)", Monotone("S", "S^2", Evident("S*(S - 1)^2"))),
    (f"{RISING}; claim (S - a)*(f(S) - f(a)) >= 0", Increasing("x", "f(x)", "S", "a", SLOPE)),
    (f"{RISING}; claim S*(f(S) - f(0)) >= 0", Increasing("x", "f(x)", "S", "0", SLOPE)),
    ("claim (2 - 1)*(1/(3 - 2) - 1/2) >= 0", OnInterval(Increasing("x", "1/(3 - x)", "2", "1", POLE))),
    ("claim int(a*exp(-a*v), v, 0, h) <= 1", Survival("v", "exp(-a*v)", "a*exp(-a*v)", "h")),
    ("claim S/(1 + S) <= S", Tangent("x", "x/(1 + x)", "S", "1", CHORDS)),
    ("claim S^3 - 3*S >= -2", Minimum("x", "x^3 - 3*x", "S", "1", Evident("3*(x - 1)^2*(x + 1)"))),
    ("claim (S - a)*(S^2 - a^2) >= 0", SameSide("x", ("x", "x^2"), "S", "a", SAME_SIDES)),
    ("claim (a - b)^2 >= 0", SQUARE_BY_CASES),
]

FALSE = [
    ("claim a >= b", Evident("a - b"), NOT_EVIDENT),
    ("claim a >= b", Evident("a"), DIFFER),
    ("claim (a - b)^3 >= 0", Evident("(a - b)^3"), NOT_EVIDENT),
    ("claim ln(a) >= 0", Evident("ln(a)"), NOT_EVIDENT),
    ("claim partial(f, 1)(a) >= 0", Evident("partial(f, 1)(a)"), NOT_EVIDENT),
    ("claim int(k(v), v, a, b) >= 0", Evident("int(k(v), v, a, b)"), NOT_EVIDENT),
    ("claim int(k(v), v, h, 0) >= 0", Evident("int(k(v), v, h, 0)"), NOT_EVIDENT),
    ("claim int(k(v)*(h - v), v, 0, inf) >= 0", Evident("int(k(v)*(h - v), v, 0, inf)"), NOT_EVIDENT),
    ("claim a >= b", Hypothesis(0), "no such hypothesis"),
    ("assume a >= b; claim a >= b", Hypothesis(-1), "no such hypothesis"),
    ("assume a >= b; claim a >= b", Hypothesis(0, 1), "no such relation"),
    ("assume a <= b; claim a >= b", Hypothesis(0), DIFFER),
    ("assume forall x: f(x) <= x; claim f(a) <= a", Hypothesis(0), "too few"),
    ("assume forall x: f(x) > x; claim f(c) > c", Hypothesis(0, arguments=("c",)), UNDEFINED),
    ("assume forall x: a*x + b > 0; claim b > 1", Hypothesis(0, arguments=("-1/a",)), UNDEFINED),
    ("assume S <= a; claim S(t + b - h) <= a", Hypothesis(0, time="t + b - h"), UNDEFINED),
    ("at endemic; assume S < a; claim S_star < a", Hypothesis(0, at_equilibrium=True), "only shown weakly"),
    ("assume S < a; claim a > 1", Hypothesis(0, at_equilibrium=True), "no equilibrium"),
    ("claim a >= b", Plus((Evident("a"), Evident("-b"))), NOT_EVIDENT),
    ("claim c + k(a) > 0", Plus((Evident("c"), Evident("k(a)"))), "only shown weakly"),
    ("claim a*c > 0", Times((Evident("a"), Evident("c"))), "only shown weakly"),
    ("claim 0 >= 0", Times((NONE, Evident("1/c"))), UNDEFINED),
    ("claim S >= 1", Rewrite("S - 1", Evident("g(S)")), DIFFER),
    ("claim int(f(v), v, a, b) >= 0", Integrate("v", "a", "b", Evident("f(v)")), "in order"),
    ("claim int(f(v), v, h, 0) >= 0", Integrate("v", "h", "0", Evident("f(v)")), "in order"),
    ("claim int(f(v), v, 0, c) > 0", Integrate("v", "0", "c", Evident("f(v)")), "only shown weakly"),
    ("claim int(v, v, -a, 0) >= 0", Integrate("v", "-a", "0", Evident("v")), NOT_EVIDENT),
    ("claim g(S) + g(I) >= g(S*I)", Convexity(("1", "1"), ("S", "I"), "S*I", NONE), DIFFER),
    (
        "claim 2*g(S) - g(I) >= g(S^2/I)",
        Convexity(("2", "-1"), ("S", "I"), "S^2/I", NONE),
        "nonnegative weights",
    ),
    ("claim g(S)/2 >= g(S)", Convexity(("1/2",), ("S",), "S", Evident("1/2")), "geometric mean"),
    ("claim 0 >= g(S)", Convexity((), ("S",), "S", Evident("1")), "one weight"),
    ("claim g(S) >= g(S^2)", Monotone("S^2", "S", Evident("S*(S - 1)^2")), DIFFER),
    ("claim g(c) >= 0", Monotone("1", "c", NONE), UNDEFINED),
    ("claim (S - a)*(f(S) - f(a)) >= 0", Increasing("x", "f(x)", "S", "a", Evident("f(x)")), DIFFER),
    ("claim (-a - 1)*(a^2 - 1) >= 0", Increasing("x", "x^2", "-a", "1", Evident("2*x")), UNDEFINED),
    ("claim (S - a)^2 > 0", Increasing("x", "x", "S", "a", Evident("1")), "only shown weakly"),
    ("claim 0 >= 1", Increasing("x", "1/(1 - x)", "2", "1/2", Evident("1/(1 - x)^2")), UNDEFINED),
    ("claim 0 >= 1", OnInterval(Increasing("x", "1/(3 - x)", "4", "1", POLE)), UNDEFINED),
    ("claim int(a*exp(-v), v, 0, h) <= 1", Survival("v", "exp(-v)", "a*exp(-v)", "h"), DIFFER),
    ("claim S/(1 + S) <= S/2", Tangent("x", "x/(1 + x)", "S", "1/2", CHORDS), DIFFER),
    ("claim 1 <= 0", Tangent("x", "1", "S", "0", Evident("(S - x)^2")), "does not vanish at 0"),
    ("claim S^2 <= 0", Tangent("x", "x^2", "S", "0", Evident("S*x*(S - x)^2")), DIFFER),
    ("claim sqrt(S) <= 0", Tangent("x", "sqrt(x)", "S", "0", NONE), UNDEFINED),
    ("claim 0 >= 1", Tangent("x", "x", "-1", "1", NONE), UNDEFINED),
    ("claim 0 >= 1", Tangent("x", "x*k(x)", "S", "0", NONE), "need not be continuous"),
    ("claim S >= a", Minimum("x", "x", "S", "a", Evident("1")), DIFFER),
    ("claim (S - a)*(a - S) >= 0", SameSide("x", ("x", "-x"), "S", "a", SAME_SIDES[:1] * 2), DIFFER),
    ("claim S >= a", SameSide("x", ("x",), "S", "a", SAME_SIDES[:1]), "two functions"),
    ("claim a >= b", Supposed("a - b"), "no enclosing case"),
    ("claim a >= b", Cases("a - b", Supposed("a - b"), Supposed("a - b")), "no enclosing case"),
    ("claim a >= b", Cases("a - b", Supposed("a - b"), Supposed("b - a")), DIFFER),
    ("claim (a - b)^2 > 0", SQUARE_BY_CASES, "only shown weakly"),
    ("claim a >= b", Plus((SQUARE_BY_CASES, Supposed("a - b"))), "no enclosing case"),
    ("claim a >= b", Cases("a - b", Times((Supposed("a - b"), Evident("sqrt(a - b)"))), NONE), UNDEFINED),
]


@pytest.mark.parametrize(("lines", "reason"), TRUE)
def test_a_true_instance_is_accepted(checked, lines, reason):
    assert checked(lines, reason).complete


@pytest.mark.parametrize(("lines", "reason", "complaint"), FALSE)
def test_a_false_instance_is_rejected(checked, lines, reason, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(lines, reason)


def test_every_rule_has_both_kinds_of_instance():
    rules = set(get_args(Reason))
    assert {type(row[1]) for row in TRUE} == rules - {Supposed}  # which is true only inside Cases
    assert {type(row[1]) for row in FALSE} == rules


@pytest.mark.parametrize(
    ("lines", "reason", "complaint"),
    [
        # The integral of x*exp(-x*v) is 1 for x > 0, and 0 at 0.
        ("claim 0 >= 1", Minimum("x", "int(x*exp(-x*v), v, 0, inf)", "0", "1", NONE), "to infinity"),
        ("claim 0 >= 1", Minimum("x", "int(x/(x + v)^2, v, 0, 1)", "0", "1", NONE), UNDEFINED),
        # This integral diverges, and parts would give it the slope -1.
        (
            "claim 0 >= 1",
            Minimum("x", "x + int(S(t-x-v)/S(t-x-v), v, 0, inf)", "1", "2", NONE),
            "to infinity",
        ),
        # The rate of x is 0, but that of S is not.
        ("claim S' >= 0", Minimum("x", Rate(Symbol("x")), "S", "1", NONE), "holds a bound variable"),
    ],
)
def test_a_certificate_cannot_choose_an_irregular_function(checked, lines, reason, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(lines, reason)
