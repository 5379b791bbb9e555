"""Bad input is refused at its place, with its cause and a remedy. `»` marks the place."""

import pytest

from symbolic.language import load, parse
from symbolic.statement.errors import InputError

MODEL = "parameters beta, mu, tau\nkernel k(s)\nfunction f(x, y)\nS' = 1 - beta*S*I\n"
THEOREM = MODEL + "I' = beta*S*I - mu*I\ntheorem one\n"


def assert_refused(marked, words):
    before, after = marked.split("»")
    with pytest.raises(InputError) as caught:
        parse(before + after, "model.lyap")
    error = caught.value
    assert words in f"{error.cause} | {error.remedy}"
    lines = before.split("\n")
    assert str(error).startswith(f"model.lyap:{len(lines)}:{len(lines[-1]) + 1}: ")
    assert error.location.text == lines[-1] + after.split("\n")[0]


@pytest.mark.parametrize(
    ("right", "words"),
    [
        ("»betta*S", "did you mean beta?"),
        ("»Mu*S", "did you mean mu?"),
        ("beta*»SI", "did you mean S*I?"),
        ("»βSI", "did you mean beta*S*I?"),
        ("beta*S»* I", "S_star"),
        ("S/S»*-1", "S_star"),
        ("(S - S»*)", "S_star"),
        ("beta∗S»∗I", "S_star"),
        ("»Ѕ", "CYRILLIC"),
        ("»S/0", "division by zero"),
        ("S»**I", "S_star*I"),
        ("beta/mu »S", "a/(b*c)"),
        ("beta/mu »(S + I)", "a/(b*c)"),
        ("S »2", "no operator"),
        ("0,»5*S", "decimals with a point"),
        ("2»½", "unexpected character"),
        ("»beta(I)", "function beta(x)"),
        ("»beta(I/S)", "function beta(x)"),
        ("»S^0", "let S0"),
        ("»ln S I", "ln(x)"),
        ("»f(S)", "takes 2 arguments"),
        ("»f", "f(x, y)"),
        ("partial(»f, 3)(S, I)", "no such derivative"),
        ("partial(»k, 1)(S)", "only measurable"),
        ("»sin(S)", "not supported"),
        ("»inf", "limit of an integral"),
        ("»1/(2 - 2)", "division by zero"),
        ("beta*»(S + I", "never closed"),
        ("(S + I»]", "expected `)`"),
        ("S + I»)", "closes nothing"),
        ("S »+", "ends too early"),
        ("S + »* I", "unexpected `*`"),
        ("S »% comment", "starts with #"),
        ("»__import__", "subscript"),
        (r"»\betta S", r"did you mean \beta?"),
        (r"»\int_0^1 k(s)", "no differential"),
        (r"»\int k(s) ds", "both of its limits"),
        (r"(S + I)»^*", "must follow a name"),
        ("exp(-»t)*S", "explicit time"),
        ("»int(S(u), u, 0, t)", "explicit time"),
        ("int(k(u)*S(u), u, »t - tau, t)", "explicit time"),
        ("int(k(t)*»S, t, 0, 1)", "another name"),
        ("»S(0)", "fixed or rescaled time"),
        ("int(»S(u), u, 0, tau)", "fixed or rescaled time"),
        ("»S(t - I)", "state-dependent delay"),
        ("int(»S(t - u), u, 0, I)", "state-dependent delay"),
        ("»S(t + tau)", "advanced"),
        ("int(»S(t + u), u, 0, tau)", "advanced"),
        ("int(»S(u), u, t, inf)", "advanced"),
        ("»S' - I", "derivative on the right side"),
        ("»S_star - I", "equilibrium value"),
        ("»mu_star", "not a state"),
    ],
)
def test_right_side(right, words):
    assert_refused(f"{MODEL}I' = {right}", words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("»paramters a", "did you mean parameters?"),
        ("»# nothing but a comment", "no statements"),
        ("»R0 = 2", "let R0"),
        ("»a < 1", "no keyword"),
        ("»Some words of prose", "comment"),
        ("title A\n»- b", "no formula before it"),
        ("parameters a »= 2", "assume"),
        ("parameters a, »nonnegative b", "line of its own"),
        ("parameters real »a", "comma"),
        ("parameters »t", "the time"),
        ("parameters a, b, »a", "already declared on line 1"),
        ("parameters a1, »a_1", "as `a1`"),
        ("x' = 1\n»x' = 2", "already declared"),
        ("x' = 1\nlet »x_star = 1", "equilibrium value of x"),
        ("parameters g\nx' = »g(x/2)", "volterra(x)"),
        ("parameters e, d\nx' = e»^(-d)", "exp(…)"),
        ("E' = »2E-1", "ambiguous"),
        ("function »f", "function f(x)"),
        ("let a = »b\nlet b = a", "in terms of itself"),
        ("let gap = x - x_star\nx' = »gap", "equilibrium value"),
        ("»x'' = -x", "second derivatives"),
        (r"\frac{d^2x}{»dt^2} = -x", "second derivatives"),
        ("»2*x' = -x", "derivative of one state"),
        ("x' = -x\n»x(0) = 1", "initial values"),
        ("»diff(s(t, a), t) + 2*diff(s(t, a), a) = 0\ns(t, 0) = 1", "speed 1"),
        ("»diff(s(t, a), t) - diff(s(t, a), a) = 0\ns(t, 0) = 1", "speed 1"),
        ("»diff(u(t, x), t) = diff(u(t, x), x, 2)", "diffusion"),
        ("diff(u(t, a), t) + diff(u(t, a), a) = »diff(u(t, a), a, a)\nu(t, 0) = 1", "diffusion"),
        ("diff(»s(t, a), t) + diff(s(t, a), a) = 0", "no boundary value"),
        ("»s(t, 0) = 1", "no equation in age"),
        ("x' = -x\ninfected »y", "not a state"),
        ("x' = -x\n»at endemic", "belongs to a theorem"),
    ],
)
def test_model(text, words):
    assert_refused(text, words)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("»parameters c", "belongs to the model"),
        ("»V = S + I", "lyapunov V = …"),
        ("»L(S, I) = S + I", "lyapunov L = …"),
        ("»V' = -S", "start it with `claim`"),
        ("assume »R0 <= 1", "let R0 = …"),
        ("let R1 = mu\nassume »R_2 <= 1", "let R_2 = …"),
        ("at endemic\nclaim »globally stable", "lyapunov V = auto"),
        ("at endemic\nclaim »GAS", "lyapunov V = auto"),
        ("assume »max(beta, mu) > 1", "max(a, b) <= c"),
        ("assume »max(beta, mu) = 1", "max(a, b) <= c"),
        ("assume 0 < »max(beta, mu) < 1", "max(a, b) <= c"),
        ("assume »min(beta, mu) <= 1", "min(a, b) >= c"),
        ("assume 2*»max(beta, mu) <= 1", "whole side"),
        ("assume max(beta, »min(mu, tau)) <= 1", "whole side"),
        ("let R0 = »max(beta, mu)", "max(a, b) <= c"),
        (f"assume max({'mu, ' * 100}mu) »< min({'mu, ' * 100}mu)", "limit of 10,000"),
        ("»lyapnov V = S", "did you mean lyapunov?"),
        ("»lyapunov V = S", "needs an equilibrium"),
        ("»claim S_star > 0", "needs an equilibrium"),
        ("»claim unstable", "needs an equilibrium"),
        ("at endemic\n»at I = 0", "already given"),
        ("»at epidemic", "at endemic"),
        ("at »I > 0", "state = value"),
        ("at »(S, I) = (1, 0)", "at E = 0, I = 0"),
        ("at I = 0, »I = 1", "fixed twice"),
        ("at I = »S", "not supported in a value of `at`"),
        ("at endemic\nlyapunov »S = I", "already declared"),
        ("at endemic\n»lyapunov S + I", "needs a name"),
        ("at endemic\nlyapunov V = S - S»*\nclaim V' = 0", "S_star"),
        ("at endemic\nlyapunov V = auto\nclaim »V' <= 0", "lasalle find"),
        ("at endemic\nlyapunov V = »S'", "in a functional"),
        ("at endemic\nlyapunov V = S\nclaim »V'' = 0", "second derivatives"),
        ("unknown c\nassume »c < 1", "unknown `c`"),
        ("assume »S' < 0", "in a hypothesis"),
        ("assume »beta + mu", "not a relation"),
        ("assume »forall x f(x, x) > 0", "needs a colon"),
        ("claim »sgn(S) > 0", "sgn(a) = sgn(b)"),
        ("claim beta»' > 0", "not a state"),
        ("claim mu > 0\n»expect refutted", "did you mean refuted?"),
        ("claim mu > 0\n»theorem one", "on line 6"),
        ("claim mu > 0\n»theorem", "no name"),
        ("let c = 1\nclaim c > 0\ntheorem two\nclaim »c > 0", "unknown name"),
    ],
)
def test_theorem(lines, words):
    assert_refused(THEOREM + lines, words)


@pytest.mark.parametrize(("title", "encoding"), [("Модель", "cp1251"), ("感染症のモデル", "cp932")])
def test_another_code_page_is_not_guessed(title, encoding, tmp_path):
    path = tmp_path / "model.lyap"
    path.write_bytes(f"x' = -x  # {title}".encode(encoding))
    assert load(path).model.states == ("x",)
    path.write_bytes(f"x' = -x\ntitle {title}".encode(encoding))
    with pytest.raises(InputError, match=":2:1: the encoding"):
        load(path)


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "picture.lyap").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, words in (
        ("missing.lyap", "cannot read"),
        (".", "cannot read"),
        ("picture.lyap", "not a text file"),
    ):
        with pytest.raises(InputError, match=words):
            load(tmp_path / name)
