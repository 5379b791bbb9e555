"""Names, expressions and free text as LaTeX."""

import random
from fractions import Fraction

import pytest

import lasalle
from lasalle.transcript.blocks import Heading, Label, Quoted, Row, equal, say, show
from lasalle.transcript.document import Section, as_document, as_fragment
from lasalle.transcript.notation import latex_expression, latex_name
from lasalle.transcript.text import escape, math_text
from symbolic.language import parse_expression
from symbolic.statement import expressions as nodes

(THEOREM,) = lasalle.parse("""
parameters beta, h, e
function f(S, I), m(a)
let R0 = beta/h
S' = -beta*S*I
I' = beta*S*I
theorem scope
  at endemic
  claim beta > 0
""").theorems


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        ("mu1", r"\mu_1"),
        ("beta12", r"\beta_{12}"),
        ("muS", r"\mu_S"),
        ("Lambda_h", r"\Lambda_h"),
        ("Iv", "I_v"),
        ("R0", r"\mathcal{R}_0"),
        ("V_plus", "V_+"),
        ("y_tau", r"y_{\tau}"),
        ("I1_star", "I_1^*"),
        ("S_bar", r"\bar{S}"),
        ("pi", r"\pi"),
        ("force", r"\mathrm{force}"),
        ("death_speed", r"\mathrm{death\_speed}"),
    ],
)
def test_names(name, tex):
    assert latex_name(name) == tex


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("S*I*beta*2", r"2 \beta S I"),
        ("R0*S_star", r"\mathcal{R}_0 S^*"),
        ("S - (I - h)", "S - (I - h)"),
        ("S*(-I)", "-S I"),
        ("-(S + I)*h", "-h (S + I)"),
        ("(-S)^2 - S_star^2", "(-S)^2 - (S^*)^2"),
        ("(S^2)^h", "(S^2)^h"),
        ("2*3^h", r"2 \cdot 3^h"),
        ("2*(1/h)", r"2 \cdot \frac{1}{h}"),
        ("0.25*S^(1/2)", r"\frac{1}{4} S^{1/2}"),
        ("0.031*S", "0.031 S"),
        ("exp(-h*beta)", r"e^{-h \beta}"),
        ("e*exp(h)", r"e\,\exp(h)"),
        ("ln(S)*ln(I)", r"\ln(S)\,\ln I"),
        ("ln(S)^2", r"(\ln S)^2"),
        ("S*I_star/(I*S_star)", r"\frac{S}{S^*} \frac{I^*}{I}"),
        ("g(S/S_star)/h", r"\frac{1}{h}\,g\!\left(\frac{S}{S^*}\right)"),
        (
            "int(m(a)/int(m(a), a, 0, a), a, 0, h)",
            r"\int_0^h \frac{m(a)}{\int_0^a m(a_1)\,\mathrm{d}a_1}\,\mathrm{d}a",
        ),
        ("partial(f, 2)(S, 0)", r"\partial_2f(S, 0)"),
        ("int(m(a)*I(t - a) + 1, a, 0, inf)", r"\int_0^{\infty} (m(a) I(t - a) + 1)\,\mathrm{d}a"),
    ],
)
def test_expressions(text, tex):
    assert latex_expression(parse_expression(text, THEOREM)) == tex


def test_different_names_never_look_alike():
    first, second = latex_expression(nodes.Sum((nodes.Symbol("mu1"), nodes.Symbol("mu_1")))).split(" + ")
    assert first != second


def test_the_volterra_function_yields_to_a_g_of_the_file():
    assert latex_expression(nodes.Apply("g", nodes.Symbol("g"))) == "G(g)"


def test_text_stays_text():
    assert escape(r"\input{x} 5% é β") == r"\(\backslash\)input\(\{\)x\(\}\) 5\(\%\) \'{e} \(\beta\)"
    assert math_text("a_b $") == r"\text{a}{\_}\text{b }{\$}"


NAMES = ["M", "W", "m", "Lambda", "mu12", "omega", "incidence", "N_total", "x" * 70, "größe"]


def random_tree(generator, depth):
    def child():
        return random_tree(generator, depth - generator.choice((1, 1, 2)))

    def children():
        return tuple(child() for _ in range(generator.choice((2, 3, 6))))

    name = generator.choice(NAMES[: generator.choice((7, 7, 7, 10))])
    leaves = [
        lambda: nodes.Symbol(name),
        lambda: nodes.Steady(name, None),
        lambda: nodes.Number(Fraction(generator.choice((2, 17, 10**40 + 1)), generator.choice((1, 3)))),
    ]
    branches = [
        lambda: nodes.Sum(children()),
        lambda: nodes.Product(children()),
        lambda: nodes.Negation(child()),
        lambda: nodes.Quotient(child(), child()),
        lambda: nodes.Power(child(), child()),
        lambda: nodes.Apply(generator.choice(("g", "ln", "exp", "sqrt")), child()),
        lambda: nodes.Integral(child(), "tau", nodes.ZERO, nodes.Symbol("h")),
        lambda: nodes.Call("f", (child(), child()), ()),
    ]
    return generator.choice(branches if depth > 0 else leaves)()


def test_no_formula_or_title_passes_the_margin(flaws_of):
    generator = random.Random(0)
    awkward = r"100% _ & $ \ # { } ~ ^ < > β₁ ≤ Müller 中 \end{document} " + "W" * 150
    blocks = [Heading(awkward, 0), Heading(awkward, 1), say(Quoted(awkward))]
    for index in range(150):
        left, right = random_tree(generator, index % 3), random_tree(generator, 4)
        label = Label(str(index), "H_1%" if index % 4 == 1 else None) if index % 2 else None
        blocks += [say("Take ", left), show(Row(equal(left, right), label))]
    sections = [Section(key, tuple(blocks), ()) for key in "ab"]
    assert flaws_of(as_document(sections)) == []
    manuscript = r"\documentclass[12pt]{article}\usepackage{amsmath}\begin{document}"
    assert flaws_of(f"{manuscript}\n{as_fragment(sections[:1])}\\end{{document}}") == []
