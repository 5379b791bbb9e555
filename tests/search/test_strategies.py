"""Each kind of term that the search knows: a claim that needs it, and a false twin that stays open."""

from pathlib import Path

import pytest

from symbolic.certificate.reasons import Cases
from symbolic.checker import check
from symbolic.language import load, parse
from symbolic.language.printing import format_expression
from symbolic.search import propose
from symbolic.statement.errors import InputError

PLANE = """
parameters a, b, c, p
function f(x)
x' = a - x
y' = b - y
theorem t
at endemic
let u = x/x_star
let v = y/y_star
"""


def proposal(*lines, model=PLANE):
    (theorem,) = parse(model + "\n".join(lines)).theorems
    return propose(theorem)


def is_proved(*lines, model=PLANE):
    return check(proposal(*lines, model=model).certificate).complete


@pytest.mark.parametrize(
    ("hypothesis", "true", "false"),
    [
        ("", "u + v/u + 1/v >= 3", "u + v/u + v >= 3"),
        ("", "g(u^2) + g(v^2) >= 2*g(u*v)", "g(u^2) + g(v^2) >= 3*g(u*v)"),
        ("", "a*(u - 1)^2/u + b*v*(u - 1)^2 >= 0", "a*(u - 1)^2/u - b*v*(u - 1)^2 >= 0"),
        ("a*b >= c^2", "a*x^2 + b*y^2 >= 2*c*x*y", "a*x^2 + b*y^2 >= 3*c*x*y"),
        ("x + y <= c", "a*y*(c - x) >= 0", "a*y*(c - x - 2*y) >= 0"),
        ("sqrt(a*b/c) <= 1", "c >= a*b", "c >= 2*a*b"),
        ("", "g(u) >= g(u*(1 + c*x_star)/(1 + c*x))", "g(u) <= g(u*(1 + c*x_star)/(1 + c*x))"),
        ("p <= 1", "g(u) >= g(u^p)", "g(u) <= g(u^p)"),
        ("", "1 - exp(-c*x) <= c*x", "1 - exp(-c*x) <= c*x/2"),
        (
            "forall z: partial(f, 1)(z) >= 0",
            "(x - x_star)*(1 - f(x_star)/f(x)) >= 0",
            "(x - x_star)*(1 - f(x)/f(x_star)) >= 0",
        ),
        ("", "sqrt((a - b)^2 + c) + b + p >= a", "sqrt((a - b)^2 + c) + b >= a + p"),
        ("", "(u - 1)*(1 - exp(c*x_star - c*x))*v >= 0", "(u - 1)*(1 - exp(c*x - c*x_star))*v >= 0"),
        (
            "forall z: partial(f, 1)(z) >= 0, partial(partial(f, 1), 1)(z) <= 0",
            "g(u) >= g(f(x)/f(x_star))",
            "g(u) >= g((f(x)/f(x_star))^2)",
        ),
        ("(a + b)*c*p <= a*(a + b + c)", "c*p <= a + c", "c*p <= a"),
    ],
)
def test_a_kind_of_term(hypothesis, true, false):
    assumed = [f"assume {hypothesis}"] if hypothesis else []
    assert is_proved(*assumed, f"claim {true}")
    assert not is_proved(*assumed, f"claim {false}")


KERNELS = """
parameters d, h
kernel k(s), q(s)
F(t) = int(k(s)*F(t - s), s, 0, h)
y' = 1 - F*y
theorem t
"""


@pytest.mark.parametrize(
    ("hypothesis", "claim", "is_true"),
    [
        ("int(k(s), s, 0, h) = 1", "int(k(s)*exp(-d*s), s, 0, h) > 0", True),
        ("int(k(s), s, 0, h) > d", "1/int(k(s)*s/(d + s), s, 0, h) > 0", True),
        ("d*int(k(s), s, 0, h) > 1", "int(k(s)*exp(-s), s, 0, h) > 0", True),
        ("int(k(s), s, 0, h) = 1", "int(k(s)*q(s), s, 0, h) > 0", False),
        ("int(k(s), s, 0, h) = 1", "int(k(s)*exp(-d*s), s, 0, h/2) > 0", False),
        ("int(k(s), s, 0, h) = 0", "int(k(s)*exp(-d*s), s, 0, h) > 0", False),
        ("int(k(s), s, 0, h) >= 0", "int(k(s)*exp(-d*s), s, 0, h) > 0", False),
        ("F > 0", "int(k(s), s, 0, h) > 0", False),
        ("int(k(s), s, 0, h) = 1", "d/(1 + d - int(k(s)*exp(-d*s), s, 0, h)) <= 1", True),
        ("int(k(s), s, 0, h) = 1", "int(k(s)*exp(d*s), s, 0, h) <= 1", False),
    ],
)
def test_a_discounted_kernel(hypothesis, claim, is_true):
    assert is_proved(f"assume {hypothesis}", f"claim {claim}", model=KERNELS) == is_true


def test_cases_when_the_split_depends_on_which_flux_is_larger():
    claim = "claim a*g(u^2) + b*g(v^2) + p*g(u^2*v^2) >= 2*c*g(u*v)"
    split = proposal("assume c <= a + p", "assume c <= b + p", claim)
    assert check(split.certificate).complete
    assert isinstance(split.certificate.claims[0].reasons[0], Cases)


def test_the_open_terms_are_those_of_unknown_sign():
    model = "parameters b, k, m, d\nS' = b - k*S*I - m*S\nI' = k*S*I - d*I\ntheorem t\nat endemic\n"
    (goal,) = proposal("lyapunov V = S_star*g(S/S_star) + 2*I_star*g(I/I_star)", model=model).open_goals
    assert goal.goal == "decrease"
    assert [format_expression(term).endswith("g(S*I/(S_star*I_star))") for term in goal.terms] == [True]


def test_a_denominator_of_unknown_sign_is_named():
    goals = proposal("lyapunov V = (x - x_star)^2/(a - b)").open_goals
    assert all("is not shown to be nonzero" in goal.cause for goal in goals)
    assert len(goals) == 2


@pytest.mark.parametrize(("point", "left"), [("I = 0", "gamma*E_star"), ("S = 1", "beta - 2*mu")])
def test_a_point_that_is_no_equilibrium_shows_the_equation_left(point, left):
    model = "parameters b, beta, mu, gamma\nS' = b - beta*S*I - mu*S\nE' = beta*S*I - 2*gamma*E\n"
    model += "I' = gamma*E - mu*I\ntheorem t\n"
    with pytest.raises(InputError, match="not an equilibrium") as error:
        proposal(f"at {point}", "lyapunov V = E", model=model)
    assert left in error.value.cause or "2*mu - beta" in error.value.cause
    assert error.value.location.line == 6


def test_a_past_value_outside_an_integral_is_unsupported():
    with pytest.raises(InputError, match="unsupported: a past value of x"):
        proposal("lyapunov V = g(x(t - c)/x_star)")


@pytest.mark.parametrize("seed", [1, 6])
def test_a_sample_with_a_clipped_exponential_rules_nothing_out(seed):
    (theorem,) = load(Path(__file__).parents[1] / "models" / "exponential_saturation_delay.lyap").theorems
    assert check(propose(theorem, seed=seed).certificate).complete
