"""Common factors are cancelled before they are shown."""

import lasalle
from lasalle.reports.layout import Layout
from lasalle.transcript.gathering import cancelled
from symbolic.language import parse_expression
from symbolic.statement.expressions import Product

MODEL = """
parameters b, mu, beta, h
kernel k(tau)
assume int(k(tau), tau, 0, h) = 1
let S0 = b/mu
S' = b - mu*S - beta*S*int(k(tau)*I(t - tau), tau, 0, h)
I' = beta*S*int(k(tau)*I(t - tau), tau, 0, h) - mu*I
theorem free
  at disease-free
  assume beta*S0 <= mu
  lyapunov V = S0*g(S/S0) + I + beta*S0*int(k(tau)*int(I(u), u, t - tau, t), tau, 0, h)
"""
(THEOREM,) = lasalle.parse(MODEL).theorems


def read(text):
    return parse_expression(text, THEOREM)


def test_a_factor_cancels_across_an_integral_sign_unless_it_holds_the_variable():
    before = read("beta*S_star*int(k(tau)*S(t - tau)/S_star, tau, 0, h)")
    assert cancelled(before) is read("beta*int(k(tau)*S(t - tau), tau, 0, h)")
    bound = parse_expression("k(tau)*int(I(t - tau)/k(tau), tau, 0, h)", THEOREM, ["tau"])
    assert cancelled(bound) is bound


def test_an_equilibrium_value_that_the_file_names_goes_by_that_name(tmp_path):
    (path := tmp_path / "sir.lyap").write_text(MODEL)
    assert r"b \left(2 - \frac{S}{S_0} - \frac{S_0}{S}\right)" in lasalle.latex(path, fragment=True)


def test_the_terminal_shows_no_factor_one_over():
    show = Layout(THEOREM).expression
    assert show(Product((read("S"), read("1/h"), read("I")))) == "S/h*I"
    assert show(Product((read("b"), read("mu"), read("1/b"), read("I")))) == "mu*I"
