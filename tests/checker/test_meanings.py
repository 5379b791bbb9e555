"""Equalities, definedness and the rules of differentiation."""

import pytest

from symbolic.certificate.reasons import Evident
from symbolic.checker import Rejected
from symbolic.checker.derivative import SPLITS_AT_INFINITY, VANISHES_AT_INFINITY

STRUCTURED = """
parameters a, b, h
function m(x)
kernel k(x)
diff(s(t, x), t) + diff(s(t, x), x) = -m(x)*s(t, x)
s(t, 0) = a*S
F(t) = int(k(v)*F(t - v)*S(t - v), v, 0, inf)
S' = a - F*S
"""
MEAN = "let mean = int(v*k(v), v, 0, inf)"

# An expression, its value, and a value that a careless rule would give.
ORDINARY = [
    ("(S + 2*I - a)'", "a + b*S*I - 2*h*I", "a - h*I"),
    ("(S*I)'", "S'*I + S*I'", "S'*I'"),
    ("(S/I)'", "(S'*I - S*I')/I^2", "(S'*I + S*I')/I^2"),
    ("(S^3)'", "3*S^2*S'", "3*S^2"),
    ("(S^a)'", "a*S^(a - 1)*S'", "a*S^a*S'"),
    ("(S^I)'", "S^I*(I*S'/S + ln(S)*I')", "I*S^(I - 1)*S'"),
    ("(ln(S) + exp(I))'", "S'/S + exp(I)*I'", "1/S + exp(I)"),
    ("(sqrt(S))'", "S'/(2*sqrt(S))", "S'/sqrt(S)"),
    ("(g(S/I))'", "(1 - I/S)*(S/I)'", "(1 - S/I)*(S/I)'"),
    ("(p(S, I))'", "partial(p, 1)(S, I)*S' + partial(p, 2)(S, I)*I'", "partial(p, 1)(S, I)*(S' + I')"),
    ("(int(f(v), v, I, S))'", "f(S)*S' - f(I)*I'", "f(S)*S' + f(I)*I'"),
    ("(int(k(v)*S, v, 0, h))'", "S'*int(k(v), v, 0, h)", "0"),
    ("(int(I(t - v), v, 0, h))'", "I - I(t - h)", "I(t - h) - I"),
    ("(int(I(u), u, t - h, t))'", "I - I(t - h)", "I"),
    ("(int(I(t - 2*v), v, 0, h))'", "(I - I(t - 2*h))/2", "I - I(t - 2*h)"),
    ("(int(exp(-a*v)*I(t - v), v, 0, inf))'", "I - a*int(exp(-a*v)*I(t - v), v, 0, inf)", "I"),
    ("(int(int(k(w), w, v, h)*I(t - v), v, 0, h))'", "int(k(v)*(I - I(t - v)), v, 0, h)", "0"),
    ("(int(k(v)*int(I(u), u, t - v, t), v, 0, h))'", "int(k(v)*(I - I(t - v)), v, 0, h)", "0"),
    ("(int(k(v)*S + I(t - v), v, 0, h))'", "S'*int(k(v), v, 0, h) + I - I(t - h)", "I - I(t - h)"),
    ("(int(b*S, b, 0, 1))'", "S'/2", "a/2 - S*I/3"),
    ("partial(x^2*S, x, S)", "2*S^2", "3*S^2"),
    ("partial(int(x*v, v, 0, x), x, a)", "3*a^2/2", "a^2"),
    # A limit is finite, though it holds an integral to infinity.
    ("(int(I(t - v), v, 0, mean))'", "I - I(t - mean)", "I"),
    ("(int(v, v, 0, mean*S))'", "mean^2*S*S'", "0"),
    # I(t - v) tends to a here, and not to 0.
    ("(int(I(t - v) - a, v, 0, inf))'", "I - a", "I"),
    ("int(v*exp(-a*v), v, 0, inf)", "1/a^2", "1/a"),
    ("int(1/v, v, a, b)", "ln(b/a)", "ln(a/b)"),
    ("int(k(v), v, h, 0)", "-int(k(v), v, 0, h)", "int(k(v), v, 0, h)"),
    ("int(k(t - u)*I(u), u, t - h, t)", "int(k(v)*I(t - v), v, 0, h)", "int(k(h - v)*I(t - v), v, 0, h)"),
    (
        "int(int(f(v)*k(w), w, 0, h), v, 0, h)",
        "int(f(v), v, 0, h)*int(k(v), v, 0, h)",
        "h*int(f(v)*k(v), v, 0, h)",
    ),
    ("int(int(p(v, w), w, 0, 1), v, 0, 1)", "int(int(p(w, v), v, 0, 1), w, 0, 1)", "int(p(v, v), v, 0, 1)"),
    ("sqrt((a + b)^2) + ln(a*b)", "a + b + ln(a) + ln(b)", "a + b + ln(a)*ln(b)"),
    ("sqrt((-a)^2)", "a", "-a"),
]
WITH_AGE = [
    ("(int(s(t, x), x, 0, inf))'", "a*S - int(m(x)*s(t, x), x, 0, inf)", "-int(m(x)*s(t, x), x, 0, inf)"),
    (
        "(int(s(t, x), x, 0, h))'",
        "a*S - s(t, h) - int(m(x)*s(t, x), x, 0, h)",
        "a*S - int(m(x)*s(t, x), x, 0, h)",
    ),
    ("s_star(h)", "s_star(0)*exp(-int(m(x), x, 0, h))", "s_star(0)*exp(-m(h)*h)"),
    ("partial(s_star(x), x, h)", "-m(h)*s_star(h)", "0"),
    ("F", "int(k(v)*F(t - v)*S(t - v), v, 0, inf)", "F*S*int(k(v), v, 0, inf)"),
]


@pytest.mark.parametrize(("expression", "right", "wrong"), ORDINARY + WITH_AGE)
def test_an_expression_has_its_value_and_no_other(checked, expression, right, wrong):
    where = {"model": STRUCTURED} if (expression, right, wrong) in WITH_AGE else {}
    assert checked(f"at endemic; {MEAN}; claim {expression} = {right}", **where).complete
    with pytest.raises(Rejected, match="two sides differ"):
        checked(f"at endemic; {MEAN}; claim {expression} = {wrong}", **where)


@pytest.mark.parametrize(
    "expression",
    [
        *(
            "1/c",
            "1/(a - b)",
            "(a - b)/(a - b)",
            "1/(1/c)",
            "c^(-1)",
            "1/g(S)",
            "1/ln(a)",
            "1/k(a)",
            "1/f(c)",
        ),
        *("ln(c)", "ln(a - b)", "ln((a - b)^2)", "g(c)", "sqrt(a - b)", "(-a)^b", "(a - a)^c"),
        *("f(a - b)", "k(-a)", "1/int(k(v), v, 0, h)", "1/int(f(v), v, a, b)", "int(1/v, v, -a, b)"),
        *("int(ln(v - a), v, 0, b)", "(1/(S - I))'", "partial(sqrt(x), x, 0)", "partial(ln(x), x, -a)"),
    ],
)
def test_what_may_be_undefined_is_refused_even_times_zero(checked, expression):
    with pytest.raises(Rejected, match="in its domain"):
        checked(f"claim 0*({expression}) = 0")


@pytest.mark.parametrize(
    ("expression", "complaint"),
    [
        ("F'", "renewal equation"),
        ("(S(t - h))'", "past value"),
        ("(s(t, h))'", "only under an integral"),
        ("(k(S))'", "need not be differentiable"),
        ("(int(k(v)*S(t - v), v, 0, h))'", "need not be differentiable"),
        ("(int(S(t - v)*S(t - 2*v), v, 0, h))'", "past value"),
        ("(int(S(t - a*v), v, 0, h))'", "constant speed"),
        ("partial(((x*S)')^2, x, S)", "holds a variable"),
    ],
)
def test_a_derivative_that_the_model_does_not_give_is_refused(checked, expression, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(f"claim 0*({expression}) = 0", model=STRUCTURED)


@pytest.mark.parametrize(
    ("lines", "right", "wrong"),
    [
        ("let u(x, y) = x*y^2; claim forall x, y: partial(u, 1)(y, x) =", "x^2", "3*x^2"),
        ("let u(x, y) = x*y^2; claim forall x: partial(u, 1)(x, x) =", "x^2", "3*x^2"),
        ("let u(x) = int(x*y, y, 0, 1); claim forall y: u(y) =", "y/2", "1/3"),
        ("let u = a*S; claim int(u, a, 0, 1) =", "a*S", "S/2"),
        ("let u = a; claim forall a: u*a =", "a*u", "a^2"),
    ],
)
def test_a_bound_name_captures_nothing(checked, lines, right, wrong):
    assert checked(f"{lines} {right}").complete
    with pytest.raises(Rejected, match="two sides differ"):
        checked(f"{lines} {wrong}")


@pytest.mark.parametrize(
    ("expression", "assumption"),
    [
        ("(int(exp(-v)*I(t - v), v, 0, inf))'", VANISHES_AT_INFINITY),
        ("(int(k(v)*S + exp(-v)*I(t - v), v, 0, inf))'", SPLITS_AT_INFINITY),
        ("(partial(f, 1)(S))'", "f has continuous derivatives of order 2"),
        ("partial(int(k(v), v, 0, x), x, a)", "the kernel k is continuous"),
        ("(int(k(v), v, 0, S))'", "the kernel k is continuous"),
    ],
)
def test_what_a_rule_takes_for_granted_is_listed(checked, expression, assumption):
    assert assumption in checked(f"claim 0*({expression}) = 0").assumed
    assert assumption not in checked("claim 0*(int(f(S)*I(t - v), v, 0, h))' = 0").assumed


def test_a_positive_state_that_binds_the_parameters_is_listed(checked):
    model = "parameters q; S' = -S; F(t) = (1 - q)*S"
    result = checked("claim q < 1", Evident("F/S"), model=model)
    assert result.assumed == ("the formula that gives F is positive",)


def test_reading_a_state_teaches_nothing_of_the_parameters(checked):
    model = "parameters q; S' = -S; F(t) = (1 - q)*S"
    with pytest.raises(Rejected, match="not evidently"):
        checked("claim 0*F = 0, q < 1", None, Evident("1 - q"), model=model)


NO_INFLOW = "parameters nonnegative c; diff(s(t, x), t) + diff(s(t, x), x) = exp(-x) - s(t, x); s(t, 0) = 0"


@pytest.mark.parametrize("density", ["s(t, {})", "s(t - 1, {})", "s_star({})"])
def test_a_density_with_no_inflow_is_positive_only_beyond_age_zero(checked, density):
    def claim(age):
        return checked(
            f"at endemic; claim {density.format(age)} > 0", Evident(density.format(age)), model=NO_INFLOW
        )

    assert claim("1 + c").complete
    for age in ("0", "c"):
        with pytest.raises(Rejected, match="only shown weakly"):
            claim(age)
