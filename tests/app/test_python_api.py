import pytest
import sympy
from sympy import Eq, Function, Integral, Rational, exp, log, oo, sqrt

import lasalle
from lasalle.sympy_bridge import from_sympy, to_sympy
from symbolic.language import parse_expression

S, Y, S_star, Y_star = sympy.symbols("S I S_star I_star")
Lambda, beta, mu, gamma, tau, h, t = sympy.symbols("Lambda beta mu gamma tau h t")
SIR = {S: Lambda - beta * S * Y - mu * S, Y: beta * S * Y - (gamma + mu) * Y}
f = Function("f")


def volterra(x, star):
    return x - star - star * log(x / star)


def test_every_kind_of_source(sir_file, sir_text):
    path = sir_file("endemic")
    for source in (path, str(path), path.parent, sir_text("endemic"), lasalle.load(path)):
        assert [result.verdict for result in lasalle.prove(source)] == ["proved"]
    assert lasalle.prove(lasalle.load(path).theorems[0]).verdict == "proved"


def test_a_report_is_indexed_by_position_and_by_name(sir_text):
    report = lasalle.prove(sir_text("endemic", "wrong"))
    assert report["wrong"] is report[1]
    assert (len(report), report.passed, report.exit_status) == (2, False, 1)
    with pytest.raises(KeyError):
        report["absent"]


def test_bad_input_raises(sir_text):
    with pytest.raises(lasalle.InputError):
        lasalle.prove(sir_text("nowhere"))
    with pytest.raises(TypeError, match="not int"):
        lasalle.prove(3)
    with pytest.raises(ValueError, match="timeout"):
        lasalle.prove(sir_text("endemic"), timeout=0)


def test_the_derivative_agrees_with_sympys_own(sir_theorem):
    result = lasalle.prove(sir_theorem("endemic"))
    direct = sum(result.functional.diff(state) * rate for state, rate in SIR.items())
    steady = {Lambda: beta * S_star * Y_star + mu * S_star, gamma: beta * S_star - mu}
    assert sympy.simplify(sympy.expand_log((direct - result.derivative).subs(steady), force=True)) == 0
    assert sympy.expand(result.derivative + sum(result.terms)) == 0


def test_a_sympy_model_is_answered_in_its_own_symbols():
    x, star = sympy.symbols("x x^*", positive=True)
    r, K = sympy.symbols(r"\rho K_{1}", positive=True)
    (result,) = lasalle.prove(lasalle.model({x: r * x * (1 - x / K)}, lyapunov=volterra(x, star)))
    assert result.verdict == "proved"
    assert sympy.simplify((result.derivative + r * (x - star) ** 2 / K).subs(star, K)) == 0


def test_a_sympy_model_with_a_threshold():
    options = {"at": {Y: 0}, "lyapunov": volterra(S, S_star) + Y, "claims": [Eq(S_star, Lambda / mu)]}
    assert lasalle.prove(lasalle.model(SIR, **options))[0].verdict == "refuted"
    assert lasalle.prove(lasalle.model(SIR, assume=[beta * S_star <= gamma + mu], **options)).passed


def test_a_sympy_model_declares_its_names():
    c = sympy.Symbol("c", nonnegative=True)
    memory = Integral(Function("k")(tau) * f(S, Function("S")(t - tau)), (tau, 0, h))
    model = lasalle.model({S: c - memory}, kernels=[Function("k")]).model
    assert {each.name: each.may_be_zero for each in model.parameters} == {"h": False, "c": True}
    assert {each.name: each.is_kernel for each in model.functions} == {"k": True, "f": False}


@pytest.mark.parametrize(
    "options",
    [
        {"lyapunov": "__import__('os')"},
        {"lyapunov": sympy.sin(S)},
        {"lyapunov": sympy.I * S},
        {"lyapunov": float("nan")},
        {"lyapunov": sympy.Symbol("a + b")},
        {"lyapunov": S + sympy.Symbol("S", positive=True)},
        {"lyapunov": S, "at": "endemic\nexpect refuted"},
        {"lyapunov": S, "assume": [True]},
    ],
)
def test_what_cannot_be_read_faithfully_is_refused(options):
    with pytest.raises(lasalle.InputError):
        lasalle.model(SIR, **options)


@pytest.mark.parametrize(
    "expression",
    [
        -beta * S * Y / (1 + Y**2) + Rational(2, 3) * sqrt(S) - 1 / sqrt(mu),
        exp(-mu * tau) * S**beta * log(S / S_star) + sympy.E,
        Integral(f(tau) * Function("I")(t - tau), (tau, 0, oo)),
        f(S, Y).diff(Y),
        f(S, Y).diff(Y).subs(Y, 0),
    ],
)
def test_round_trip(expression):
    assert to_sympy(from_sympy(expression, states=["S", "I"])) == expression


def test_a_float_is_the_decimal_that_it_prints_as():
    assert to_sympy(from_sympy(0.1 * S + 1e-20)) == S / 10 + Rational(1, 10**20)


def test_a_rate_sees_the_states_as_functions_of_time(sir_theorem):
    rate = to_sympy(parse_expression("(S^2)'", sir_theorem("endemic")))
    state = Function("S")(t)
    assert rate.doit() == 2 * state * state.diff(t)


def test_results_render_in_a_notebook(sir_text):
    report = lasalle.prove(sir_text("endemic"))
    assert "S^*" in report._repr_latex_().replace("{", "")
    assert "S^*" in report[0]._repr_latex_().replace("{", "")


def test_a_list_of_sources_is_each_of_them(sir_text):
    theorems = lasalle.parse(sir_text("endemic", "wrong")).theorems
    assert [result.verdict for result in lasalle.prove(theorems)] == ["proved", "refuted"]
    assert len(lasalle.prove([])) == 0


def test_bare_sympy_equations_are_a_source_and_a_maximum_is_a_hypothesis():
    x, y, a, b = sympy.symbols("x y a b")
    assert lasalle.analyse({x: a - b * x}).to_json()["endemic"] == {"x": "a/b"}
    rates = {x: (a - 1) * x, y: (b - 1) * y}
    file = lasalle.model(rates, at={x: 0, y: 0}, lyapunov=x + y, assume=[sympy.Max(a, b) <= 1])
    assert lasalle.prove(file).passed
