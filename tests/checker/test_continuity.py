"""A formula that is defined at a point need not be continuous there, and no rule takes it to be."""

from contextlib import nullcontext

import pytest

from symbolic.certificate.local import Feedback, Hurwitz, Moduli, Slopes, Stable
from symbolic.certificate.proof import Local, Relations
from symbolic.certificate.reasons import Evident, Hypothesis, Minimum, Plus
from symbolic.checker import Rejected, check
from symbolic.language import parse
from symbolic.search import propose

NONE = Evident("0")
STEP = "int(x*exp(-x*v), v, 0, inf)"  # 1 for x > 0, and 0 at 0


def checked_proposal(text):
    (theorem,) = parse(text.replace("; ", "\n")).theorems
    return check(propose(theorem).certificate)


@pytest.mark.parametrize(
    ("loss", "hypothesis", "is_proved"),
    [
        ("int(N/(N + v)^2, v, 0, inf)", "", False),
        ("int(N/(N + v)^2, v, 0, 1)", "", False),
        ("int(N/(N + v + 1)^2, v, 0, 1)", "", True),
        ("int(k(v)*N*exp(-N*v), v, 0, inf)", "", False),
        ("int(k(v)*N*exp(-N*v), v, 0, inf)", "assume int(k(v) - 1, v, 0, inf) < 1; ", False),
        ("int(k(v)*N*exp(-N*v), v, 0, inf)", "assume int(c*k(v), v, 0, inf) < 1; ", False),
        ("int(k(v)*N*exp(-N*v), v, 0, inf)", "assume int(k(v), v, 0, inf) < 1; ", True),
        ("int(k(v)*N*exp(-N*v), v, 0, 1)", "", True),
    ],
)
def test_a_crossing_needs_integrals_that_are_continuous_at_zero(loss, hypothesis, is_proved):
    model = f"parameters nonnegative c; kernel k(v); N' = 1/4 - N - {loss}"
    assert checked_proposal(f"{model}; theorem t; at endemic; {hypothesis}claim exists").complete == is_proved


@pytest.mark.parametrize(
    ("growth", "hypothesis", "is_proved"),
    [
        ("b - d", "b > d", False),
        ("b - d", "b <= d", False),
        ("b - d", "b < d", True),
        ("a*b - d", "b < d", False),
        ("-a*b - d", "b < d", True),
    ],
)
def test_an_equilibrium_has_a_finite_total(growth, hypothesis, is_proved):
    ages = f"diff(n(t, a), t) + diff(n(t, a), a) = ({growth})*n(t, a); n(t, 0) = 1"
    model = f"parameters b, d; {ages}; y' = int(n(t, a), a, 0, inf) - y"
    lines = f"at endemic; assume {hypothesis}; claim exists"
    assert checked_proposal(f"{model}; theorem t; {lines}").complete == is_proved


def test_a_kernel_has_no_value_as_the_slope_of_its_integral(checked):
    def claim(name):
        rise = f"int({name}(v) - 1, v, a, x)"
        slopes = Slopes("x", rise, "x - a", "a", Hypothesis(0, 0, ("x",)))
        proof = Local((slopes,), Relations((Hypothesis(1),)))
        return checked(f"assume forall x: {rise}*(x - a) >= 0; claim {name}(a) >= 1", claims=(proof,))

    assert claim("f").complete
    with pytest.raises(Rejected, match="kernel need not be continuous"):
        claim("k")


@pytest.mark.parametrize(("offset", "is_proved"), [("x", False), ("1", True)])
def test_a_linearisation_needs_a_continuous_integrand(offset, is_proved):
    """With the offset x the integral is x, so that 0 is stable."""
    model = f"x' = x/2 - int(x^2/({offset} + v)^2, v, 0, inf)"
    assert checked_proposal(f"{model}; theorem t; at x = 0; claim unstable").complete == is_proved


@pytest.mark.parametrize(
    ("function", "rise", "complaint"),
    [
        ("int(1/v, v, 2*x, 1) - int(1/v, v, x, 1)", "-ln(2)", "domain|jumps"),
        (f"-partial(y*{STEP.replace('x*', 'y*')}, y, x)", "-1", "to infinity"),
    ],
)
def test_the_mean_value_theorem_does_not_cross_a_jump(checked, function, rise, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(f"claim {rise} >= 0", Minimum("x", function, "1", "0", NONE))


def test_the_mean_value_theorem_reaches_zero_under_a_continuous_integral(checked):
    function = "int(f(v + 1), v, 0, x) + int(x*k(v), v, 0, 1)"
    reason = Minimum("x", function, "a", "0", Evident("x*(f(x + 1) + int(k(v), v, 0, 1))"))
    assert checked(f"claim {function.replace('x', 'a')} >= 0", reason).complete


def test_an_integrand_must_be_continuous_between_the_ends_too(checked):
    function = "int((x - 1)/((x - 1)^2 + v^2), v, 0, 1)"
    with pytest.raises(Rejected, match="domain"):
        checked("claim 0 >= 0", Minimum("x", function, "2", "1/2", NONE))


def test_a_limit_teaches_nothing_of_the_parameters(checked):
    """For x > 0 the integral has a closed form, with the denominator x + c + d."""
    function = "x^2*int(exp(-(x + c + d)*v), v, 0, 1)"
    slopes = Slopes("x", function, "x", "0", Evident(f"x*{function}"))
    proof = Local((slopes,), Relations((Evident("c + d"),)))
    with pytest.raises(Rejected, match="domain"):
        checked("claim c + d > 0", model="parameters nonnegative c, d", claims=(proof,))


@pytest.mark.parametrize("transform", ["2*exp(-z)/(z + 1 + 7*(1 - STEP))", "2*exp(-z + STEP - 1)/(z + 1)"])
def test_a_feedback_is_not_bounded_by_a_value_from_which_it_jumps(checked, transform):
    term = Feedback(transform.replace("STEP", STEP.replace("x*", "z*")), ())
    factors = (Hurwitz(("1",), (Evident("1"),)), Moduli((term,), (), Evident("3/4")))
    proof = Local((), Stable("z", (), (), "1", factors))
    with pytest.raises(Rejected, match="may be small|not a Laplace transform"):
        checked("at x = 0; claim locally stable", model="x' = -x - 2*x(t - 1)", claims=(proof,))


@pytest.mark.parametrize(
    ("formula", "is_continuous"),
    [
        ("k({})", False),
        ("1 - int({0}/({0} + v)^2, v, 0, inf)", False),
        ("f({})", True),
        ("int(k(v)*f({}), v, 0, h)", True),
        ("int((v*{0})^2/(exp(v)*(1 + {0})), v, 0, inf)", True),
    ],
)
def test_a_region_reaches_the_equilibrium_only_if_its_formula_is_continuous(checked, formula, is_continuous):
    lines = f"at I = 0; assume {formula.format('I')} <= c; claim {formula.format('I_star')} <= c"
    if is_continuous:
        assert checked(lines, Hypothesis(0, at_equilibrium=True)).complete
    else:
        with pytest.raises(Rejected, match="continuous formulas"):
            checked(lines, Hypothesis(0, at_equilibrium=True))


@pytest.mark.parametrize(
    ("body", "slope", "is_right"),
    [
        (f"x*{STEP}", "0", False),
        ("int(x^2/(x + v)^2, v, 0, 1)", "0", False),
        ("int(x^2/(x + v + 1)^2, v, 0, 1)", "0", True),
        ("int(exp(-x*v), v, 0, h)", "-h^2/2", True),
        ("int(k(v)*exp(-x*v), v, 0, inf)", "-int(v*k(v), v, 0, inf)", True),
    ],
)
def test_a_slope_at_zero_is_taken_under_the_sign_only_if_it_is_continuous(checked, body, slope, is_right):
    with nullcontext() if is_right else pytest.raises(Rejected, match="domain|infinity"):
        assert checked(f"claim partial({body}, x, 0) = {slope}").complete


def test_integration_by_parts_reads_no_weight_that_jumps_at_a_limit(checked):
    with pytest.raises(Rejected, match="jumps"):
        checked(f"claim (int({STEP}*I(t - x), x, 0, 1))' = -I(t - 1)")
    tail = "int(exp(-a*(v - x)), v, x, inf)"
    assert checked(f"claim (int({tail}*I(t - x), x, 0, 1))' = (I - I(t - 1))/a").complete


@pytest.mark.parametrize(
    ("inflow", "follows"),
    [
        ("k(x)", False),
        (STEP, False),
        ("f(x)", True),
        ("sqrt(x)", True),
        ("int(k(v)*x(t - v), v, 0, inf)", True),
    ],
)
def test_a_state_follows_only_an_inflow_that_is_continuous(inflow, follows):
    model = f"kernel k(u); function f(u); x' = -x; y' = 1 + {inflow} - y"
    result = checked_proposal(f"{model}; theorem t; at x = 0; lyapunov V = x")
    assert result.complete
    assert (result.invariant_set, result.receivers == ("y",)) == (follows, follows)


def test_a_functional_that_jumps_at_the_equilibrium_is_not_definite(checked):
    """V falls as x grows, yet is least at x = 0."""
    functional = f"x/(1 + x) + 2*{STEP}/(1 + x)"
    result = checked(
        f"at x = 0; lyapunov V = {functional}",
        model="x' = x",
        minimum=Plus((Evident("x/(1 + x)"), Evident("2/(1 + x)"))),
        decrease=Evident("x/(1 + x)^2"),
    )
    assert result.complete
    assert result.definite == ()
