"""Each way of writing a thing gives what the clean spelling gives."""

import codecs

import pytest

from symbolic.language import load, parse, parse_expression

DECLARATIONS = """
parameters Lambda, beta, beta1, beta_h, muS, mu, mu1, gamma, epsilon, tau, h, d, n, N, R0
function f(S, I), m(a)
kernel k(s)
"""
(THEOREM,) = parse(
    DECLARATIONS
    + """
S' = Lambda - beta*S*I
I' = beta*S*I - mu*I
I1' = I - I1
diff(x(t, a), t) + diff(x(t, a), a) = -m(a)*x(t, a)
x(t, 0) = I
theorem any
  at endemic
  lyapunov V = S + I
"""
).theorems


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        ("β S I − μ₁·S × I", "beta*S*I - mu1*S*I"),
        ("µ S – μS", "mu*S - muS"),
        ("𝛽 𝑆 ∗ 𝐼", "beta*S*I"),
        ("(S - S^*)² + S⁻¹", "(S - S_star)^2 + S^-1"),
        ("S**2 + log(S)", "S^2 + ln(S)"),
        ("V’ + S′ + V'(t) + dV/dt", "V' + S' + V' + V'"),
        ("2 mu + 2mu + gamma (N - S) + gamma(N - S)", "2*mu + 2*mu + gamma*(N - S) + gamma*(N - S)"),
        ("gamma (N - S)^2", "gamma*(N - S)^2"),
        ("S^n (1 - S)^2 (1 + I)", "S^n*(1 - S)^2*(1 + I)"),
        ("mu S (1 - S/N) + S(1 - S/N)", "mu*S*(1 - S/N) + S*(1 - S/N)"),
        ("I (t - tau) S(t)", "I(t - tau)*S"),
        ("f (S, I) (1 - n) m (h)^2", "f(S, I)*(1 - n)*m(h)^2"),
        ("[S + {I + 1}] * S", "(S + (I + 1))*S"),
        ("int(k(s), s, 0, ∞)", "int(k(s), s, 0, inf)"),
        ("I_1 + I₁ + R_0 + mu_S", "I1 + I1 + R0 + muS"),
        ("S̄ + Ṡ + S⋆", "S_star + S' + S_star"),
        ("m'(h) + ½ S", "partial(m, 1)(h) + (1/2)*S"),
        ("1e-3 + .5 + 2.50E2 + 3.*S", "0.001 + 0.5 + 250 + 3*S"),
        (r"\beta S I - \mu_1S - \beta_{1} I_{1} - \beta_hS", "beta*S*I - mu1*S - beta1*I1 - beta_h*S"),
        (r"S^{*} + S^\ast + \bar S + \bar{S} + \overline{S} + S_*", " + ".join(["S_star"] * 6)),
        (r"I_1^* + I^*_1 + I_{1}^{*} + \bar{I}_1 + \bar{I_1} + \bar I_1", " + ".join(["I1_star"] * 6)),
        (r"\beta S^*I^* + S^{*2} + {S^*}^2 + S^**I", "beta*S_star*I_star + S_star^2 + S_star^2 + S_star*I"),
        (r"\frac{S}{N} I + \frac12 + \dfrac\beta\mu + \frac SN", "(S/N)*I + 1/2 + beta/mu + S/N"),
        (r"S\frac{S + I}{1 + \frac{1}{n}}", "S*((S + I)/(1 + 1/n))"),
        (r"\mu\left(2 - S\right)\cdot\Bigl[ I \Bigr] \, \left\{ S \right\}", "mu*(2 - S)*I*S"),
        (r"S - S^* \ln S - I^*\ln\frac{I}{I^*}", "S - S_star*ln(S) - I_star*ln(I/I_star)"),
        (r"g\left(\frac{S}{S^*}\right) + \log{S}", "g(S/S_star) + ln(S)"),
        (r"e^{-\mu\tau}S + \mathrm{e}^{h} + \exp(h)", "exp(-mu*tau)*S + exp(h) + exp(h)"),
        (r"\sqrt{S} + \sqrt[3]{S} + \varepsilon + \mathcal{R}_0", "sqrt(S) + S^(1/3) + epsilon + R0"),
        (r"I{\left(t - \tau \right)}", "I(t - tau)"),
        (r"\beta \int_0^h k(\theta) I(t-\theta) d\theta", "beta*int(k(theta)*I(t - theta), theta, 0, h)"),
        (r"\int_{t-\tau}^{t} S(u)\,du - d I", "int(S(u), u, t - tau, t) - d*I"),
        (r"\int^\infty_0 d I m(a) \mathrm{d}a \, S", "int(d*I*m(a), a, 0, inf)*S"),
        (r"\int_0^h k(s) \int_{t-s}^t I(u) du ds", "int(k(s)*int(I(u), u, t - s, t), s, 0, h)"),
        (r"\int_0^\infty x^*(a) + x(t, a) da", "int(x_star(a) + x(t, a), a, 0, inf)"),
        (r"\dot V + \dot{I}_1 + \frac{dV}{dt} + \frac{d}{dt}(S + I)", "V' + I1' + V' + (S + I)'"),
        (r"\int_{S^*}^S \frac{du}{m(u)} + I", "int(1/m(u), u, S_star, S) + I"),
        (r"\int_0^h \frac{d I}{1 + I} du", "int(d*I/(1 + I), u, 0, h)"),
        (r"\frac{d}{\mu} + \frac{d S}{N}", "d/mu + d*S/N"),
    ],
)
def test_expression(written, clean):
    assert parse_expression(written, THEOREM) is parse_expression(clean, THEOREM)


@pytest.mark.parametrize(
    "left",
    [
        *(
            "dS/dt",
            "dS / dt",
            "dS(t)/dt",
            "d S/d t",
            "d/dt S",
            "S'(t)",
            "S’",
            "S′",
            "Ṡ",
            "diff(S, t)",
            "(dS)/(dt)",
        ),
        *(
            r"\dot S",
            r"\dot{S}(t)",
            r"\frac{dS}{dt}",
            r"\frac{d S(t)}{d t}",
            r"\frac{d}{dt} S",
            r"S^{\prime}",
        ),
        r"\frac{\mathrm{d}S}{\mathrm{d}t} &",
    ],
)
def test_left_side_of_an_ordinary_equation(left):
    assert parse(f"parameters d\n{left} = 1 - d*S").model == parse("parameters d\nS' = 1 - d*S").model


@pytest.mark.parametrize(
    "equations",
    [
        "diff(x(t, a), a) + diff(x(t, a), t) = -m(a)*x(t, a)\nx(t, 0) = 1",
        "x(0, t) = 1\ndiff(x(a, t), t) + diff(x(a, t), a) = -m(a)*x(a, t)",
        "diff(x, t) + diff(x, a) = -m(a)*x\nx(t, 0) = 1",
        "∂x/∂t + ∂x/∂a = -m(a) x(t, a)\nx(t, 0) = 1",
        r"\partial_t x(t, a) + \partial_a x(t, a) = -m(a) x(t, a)" "\nx(t, 0) = 1",
        r"\frac{\partial x(t,a)}{\partial t} + \frac{\partial x(t,a)}{\partial a} = -m(a)x(t,a)"
        "\nx(t,0) = 1",
        r"\left(\frac{\partial}{\partial t} + \frac{\partial}{\partial a}\right)x(t,a) = -m(a)x(t,a)"
        "\nx(t,0)=1",
        r"(\partial_t + \partial_a) x = -m(a) x" "\nx(t, 0) = 1",
    ],
)
def test_transport_equation(equations):
    clean = "diff(x(t, a), t) + diff(x(t, a), a) = -m(a)*x(t, a)\nx(t, 0) = 1"
    assert parse(f"function m(a)\n{equations}").model == parse(f"function m(a)\n{clean}").model


def test_aligned_equations_from_a_manuscript():
    pasted = r"""
    parameters \Lambda, \beta, \mu_1
    \begin{align}
    \frac{dS}{dt} &= \Lambda - \beta S I \\
      &\quad - \mu_1 S, \label{eq:S} \\
    \dot{I} &= \beta S I - \mu_1 I.
    \end{align}
    """
    clean = "parameters Lambda, beta, mu1\nS' = Lambda - beta*S*I - mu1*S\nI' = beta*S*I - mu1*I"
    assert parse(pasted).model == parse(clean).model


CLEAN = """title Café model
parameters Lambda, mu  # naïve – µ
S' = Lambda - mu*S
theorem the only one
  at endemic
  assume H7.1: mu <= 1
  lyapunov V = (S - S_star)^2
  expect proved
"""


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.replace("mu", "µ").replace("'", "’").replace(" - ", " – ").encode("cp1252"),
        CLEAN.replace("mu", "μ").encode().replace("naïve".encode(), "naïve".encode("cp1252")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("parameters", "\x1b[1;32mparameters\x1b[0m").encode(),
        CLEAN.replace("\n", "\r").encode() + b"\x1a",
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.replace(" ", "\t").replace("Lambda", "Lam\u200bbda").encode(),
        CLEAN.replace("é", "e\u0301").replace("<=", "≤").encode(),
        CLEAN.replace("title", "Title:")
        .replace("at endemic", "AT Endemic")
        .replace("theorem", "Theorem")
        .encode(),
        CLEAN.replace("parameters", "PARAMETERS").replace("expect proved", "Expect PROVED").encode(),
        CLEAN.replace("Lambda - mu*S", "Lambda -  # note\n\n mu*\nS")
        .replace("Lambda, mu", "Lambda,\nmu")
        .encode(),
        CLEAN.replace("Lambda - mu*S", "Lambda\n# note\n- mu*S")
        .replace("(S - S_star)", "(\nS - S_star\n)")
        .encode(),
    ],
    ids=lambda data: str(len(data)),
)
def test_file(data, tmp_path):
    path = tmp_path / "model.lyap"
    path.write_bytes(data)
    assert load(path).theorems == parse(CLEAN).theorems


def test_control_characters_do_not_survive():
    text = CLEAN.replace("Café", "\x1b[2J\u202e").replace("only", "\x07\x9b").replace("H7.1", "\x1b]0;")
    (theorem,) = parse(text).theorems
    hypothesis = theorem.hypotheses[0]
    for shown in (theorem.name, theorem.model.title, hypothesis.label, hypothesis.location.text):
        assert shown.isprintable()
        assert "\ufffd" in shown


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        ("max(a, b) <= 1", "a <= 1, b <= 1"),
        ("1 > (max(a, max(b, c)))", "1 > a, 1 > b, 1 > c"),
        ("min(a, b) > 1", "a > 1, b > 1"),
        ("max(a, b) < 1 <= min(c, 2)", "a < 1, b < 1, 1 <= c, 1 <= 2"),
        ("max(a, b) <= min(c, 2)", "a <= c, a <= 2, b <= c, b <= 2"),
        (r"\max\{a, b\} \le 1", "a <= 1, b <= 1"),
    ],
)
def test_a_bound_on_an_extreme_is_a_bound_on_each_member(written, clean):
    assert parse(f"parameters a, b, c\nassume {written}") == parse(f"parameters a, b, c\nassume {clean}")


def test_a_declared_max_is_an_ordinary_function():
    (hypothesis,) = parse("function max(x, y)\nassume max(1, 2) <= 1").model.hypotheses
    assert len(hypothesis.relations) == 1


def test_two_primes_are_the_second_derivative_of_a_function():
    assert parse_expression("m''(h)", THEOREM) == parse_expression("partial(partial(m, 1), 1)(h)", THEOREM)
