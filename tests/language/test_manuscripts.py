"""Hypotheses and claims as manuscripts write them: read as the clean spelling is, or refused."""

import pytest

from symbolic.language import parse
from symbolic.statement.errors import InputError

HEAD = """parameters beta, mu, h
kernel k(s)
function f(x, y), F(S, I), G(x)
S' = 1 - beta*S*I
I' = beta*S*I - mu*I
theorem one
at endemic
claim mu > 0
"""


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        (r"let \Re_0 = beta", "let R0 = beta"),
        (r"let \mathfrak{R}_{0} = beta", "let R0 = beta"),
        (r"assume \forall x > 0, G''(x) \le 0", "assume forall x: G''(x) <= 0"),
        ("assume ∀ x, y > 0, f(x, y) > x and x > 0", "assume forall x, y: f(x, y) > x, x > 0"),
        ("assume for all S > 0, I > 0, F(S, I) > 0", "assume forall S, I: F(S, I) > 0"),
        ("assume H: G'(x) > 0, G(x) < x for all x > 0.", "assume H: forall x: G'(x) > 0, G(x) < x"),
        (r"claim f(x, y) > 0, \quad \text{ for all } x > 0, y > 0", "claim forall x, y: f(x, y) > 0"),
        ("assume F(S, I) < S ∀ S, I > 0", "assume forall S, I: F(S, I) < S"),
        (r"assume beta \in (0,1)", "assume 0 < beta < 1"),
        (r"assume \beta \in \left(0, \frac{1}{h}\right]", "assume 0 < beta <= 1/h"),
        ("assume h < 1, beta, mu ∈ [h,\n(h + 1))", "assume h < 1, h <= beta < h + 1, h <= mu < h + 1"),
        ("claim beta*S_star ∈ [0, 1] and mu ∈ (1, 2)", "claim 0 <= beta*S_star <= 1, 1 < mu < 2"),
        (r"assume beta \in [1, +\infty)", "assume 1 <= beta"),
        (r"assume \int_0^h k(s)\,{\rm d}s = 1", "assume int(k(s), s, 0, h) = 1"),
        (r"claim \frac{{\rm d}S}{{\rm d}t} < 1", "claim S' < 1"),
        ("assume ∫₀^∞ k(s) ds = ∫₁² k(s) ds", "assume int(k(s), s, 0, inf) = int(k(s), s, 1, 2)"),
        (r"assume 0 < \int_0^\infty k(s)ds < \infty", "assume 0 < int(k(s), s, 0, inf)"),
        ("assume int(G(s), s, 0, inf) < inf", "assume int(G(s), s, 0, inf) < int(G(s), s, 0, inf) + 1"),
        (r"claim \limsup_{t\to\infty} (S + I) \le h", "claim limsup S + I <= h"),
        (r"claim \limsup\limits_{t \rightarrow +\infty} S(t) \le h", "claim limsup S <= h"),
        (r"claim ∀x, y: \frac{\partial f(x,y)}{\partial x} > 0", "claim ∀x, y: partial(f, 1)(x, y) > 0"),
        (r"claim ∀u: \frac{\partial}{\partial u} f(h, u) > 0", "claim ∀u: partial(f, 2)(h, u) > 0"),
        (r"claim ∀S, I: ∂F(S, I)/∂I > 0", "claim ∀S, I: partial(F, 2)(S, I) > 0"),
        (r"claim \frac{\partial F(S^*, 0)}{\partial I} > 0", "claim partial(F, 2)(S_star, 0) > 0"),
        (r"claim \frac{\partial F}{\partial S}(S^*, I^*) > 0", "claim partial(F, 1)(S_star, I_star) > 0"),
    ],
)
def test_one_meaning(written, clean):
    assert parse(HEAD + written).theorems == parse(HEAD + clean).theorems


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("let S»^0 = 1", "`S0`"),
        ("let R0»^{v} = 1", "`R0_v`"),
        (r"claim »\Re(S) > 0", "not supported"),
        (r"let m = »\min\{mu, h\}", "new parameter"),
        ("claim forall x: (G(x)/x)»' <= 0", "partial(…, x, x)"),
        ("let slope(x) = (G(x)/x)»'", "partial(…, x, x)"),
        ("claim forall x: ∂»(G(x)/x)/∂x <= 0", "partial(…, x, x)"),
        ("claim forall x, y: ∂»f(y, x)/∂x > 0", "ambiguous which derivative"),
        ("claim forall x, y: ∂»f(2x, y)/∂x > 0", "ambiguous which derivative"),
        ("claim ∂»F(1 - I, I)/∂I > 0", "ambiguous which derivative"),
        ("claim ∂»F(S, I)/∂h > 0", "ambiguous which derivative"),
        ("claim ∂»f/∂x > 0", "at no point"),
        ("claim forall s: ∂»k(s)/∂s > 0", "only measurable"),
        ("assume forall x »>= 0: G(x) > 0", "positive reals"),
        ("assume ∀ x »> 1, G(x) > 0", "positive reals"),
        ("assume G(x) > 0 for all x »∈ (0, 1)", "positive reals"),
        ("claim x^3 > 0 »for all x", "or `> 0`"),
        ("assume »∀ x > 0, x < 1, G(x) > 1", "how far"),
        ("assume »∀ x > 0, mu > 0, G(x) > mu", "how far"),
        ("assume h < 1, G(h) > 1 »for all h > 0", "how far"),
        (r"assume beta »\in \{0, 1\}", "one interval"),
        ("assume beta »∈ (0,1,5)", "one interval"),
        ("assume 1 < beta »∈ (0, 2)", "one interval"),
        ("assume h < 0,»5, beta ∈ (0, 9)", "not a relation"),
        ("assume h »∈ (0, ∞]", "can be infinite"),
        ("assume h »<= inf", "can be infinite"),
        ("claim int(k(s), s, 0, inf) »< inf", "cannot be claimed"),
        (r"claim \lim»_{t\to\infty} S = 1", "only limit in time"),
        (r"claim \left.\frac{dS}{dt}\right»|_{(1)} \le 1", "always along the model"),
    ],
)
def test_no_single_meaning(marked, words):
    with pytest.raises(InputError) as caught:
        parse(HEAD + marked.replace("»", ""))
    assert words in f"{caught.value.cause} | {caught.value.remedy}"
    assert caught.value.location.column == marked.index("»") + 1
