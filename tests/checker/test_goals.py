"""The functional, each relation of a claim, and lines of working."""

from dataclasses import replace

import pytest

from symbolic.certificate.proof import Certificate, Identity, Relations, Solve, SteadyState
from symbolic.certificate.reasons import Evident, Hypothesis, Increasing, Integrate, Times
from symbolic.checker import Rejected, check
from symbolic.language import parse
from symbolic.statement.expressions import ONE, ZERO, Number, Symbol
from symbolic.statement.model import Parameter

NONE = Evident("0")
LINEAR = "parameters a, b; x' = a - b*x"
STEADY = (Solve(SteadyState("x"), "a"),)
FALL = Evident("2*b*(x - x_star)^2")
SAME_SIGN = "assume forall x: sgn(f(x) - f(a)) = sgn(x - a)"


def test_a_goal_without_a_proof_is_open(checked):
    lines = "at endemic; lyapunov V = 1 + (x - x_star)^2; claim a > 0"
    proofs = {"minimum": Evident("(x - x_star)^2"), "decrease": FALL, "claims": (Relations((Evident("a"),)),)}
    assert checked(lines, model=LINEAR, steps=STEADY, **proofs).complete
    for goal, nothing in (("minimum", None), ("decrease", None), ("claims", (None,))):
        assert not checked(lines, model=LINEAR, steps=STEADY, **{**proofs, goal: nothing}).complete


@pytest.mark.parametrize(
    ("model", "lines", "parts", "complaint"),
    [
        (LINEAR, "at endemic; lyapunov V = x", {"minimum": Evident("x")}, "differ"),
        (LINEAR, "at endemic; lyapunov V = -(x - x_star)^2", {"steps": STEADY, "decrease": FALL}, "differ"),
        (LINEAR, "at endemic; lyapunov V = (x - x_star)^2", {"decrease": FALL}, "differ"),
        (LINEAR, "at endemic; lyapunov V = 0/(x - a)", {"decrease": NONE}, "in its domain"),
        (LINEAR, "at endemic; lyapunov V = auto", {"minimum": NONE}, "no functional"),
        (LINEAR, "at endemic; unknown w; lyapunov V = w", {"minimum": NONE}, "unknown constants"),
        (LINEAR, "at x = 0; lyapunov V = x", {"minimum": Evident("x")}, "does not hold"),
        (LINEAR, "claim a > 0", {"claims": ()}, "each claim"),
        (LINEAR, "claim 0 < a < 1", {"claims": (Relations((Evident("a"),)),)}, "each relation"),
        (LINEAR, "at endemic; claim unstable", {"claims": (Relations(()),)}, "kind of claim"),
        ("x' = 1/(1 - x) - 2", "at endemic; lyapunov V = 1", {"decrease": NONE}, "in its domain"),
        ("x' = -x", "at x = 0; lyapunov V = g(x)", {"minimum": Evident("g(x)")}, "in its domain"),
        (
            "diff(s(t, x), t) + diff(s(t, x), x) = 1 - s(t, x); s(t, 0) = 0",
            "at s = 0; lyapunov V = 1",
            {"minimum": NONE},
            "does not hold",
        ),
    ],
)
def test_a_faulty_proof_of_a_goal_is_rejected(checked, model, lines, parts, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(lines, model=model, **parts)


@pytest.mark.parametrize(
    ("lines", "reasons"),
    [
        ("claim a + a = 2*a", [None]),
        ("claim 0 <= c < c + a", [Evident("c"), Evident("a")]),
        ("claim forall x: x + a > x", [Evident("a")]),
        ("claim between(a + b, a, a + b + c)", [Evident("b*c")]),
        ("claim sgn(h*(a - b)) = sgn(a - b)", [Evident("h")]),
        (f"{SAME_SIGN}; claim sgn(S - a) = sgn(f(S) - f(a))", [Hypothesis(0, arguments=("S",))]),
        ("claim sgn(ln(S) - ln(a)) = sgn(S - a)", [Increasing("x", "ln(x)", "S", "a", Evident("1/x"))]),
    ],
)
def test_a_true_relation_is_accepted(checked, lines, reasons):
    assert checked(lines, *reasons).complete


@pytest.mark.parametrize(
    ("lines", "reason", "complaint"),
    [
        ("claim a = b", None, "differ"),
        ("claim a = 0", Evident("a"), "takes no reason"),
        ("claim a >= b", None, "needs a reason"),
        ("claim a <= 0", Evident("a"), "differ"),
        ("claim c > 0", Evident("c"), "only shown weakly"),
        ("claim g(S) > 0", Evident("g(S)"), "only shown weakly"),
        ("claim f(0) > 0", Evident("f(0)"), "only shown weakly"),
        ("claim int(k(v), v, 0, h) > 0", Evident("int(k(v), v, 0, h)"), "only shown weakly"),
        ("assume a > 1; claim forall a: a > 1", Hypothesis(0), "differ"),
        ("claim between(a, a + b, a + h)", Evident("b*h"), "differ"),
        ("claim between(0, 0, 1/c)", NONE, "in its domain"),
        ("claim sgn(c*a) = sgn(a)", Evident("c"), "positive factor"),
        ("claim sgn(-a) = sgn(a)", Evident("1"), "not those of the claim"),
        (f"{SAME_SIGN}; claim sgn(f(S) - f(a)) = sgn(a - S)", Hypothesis(0, arguments=("S",)), "not those"),
        (
            "claim sgn(c*S - c*a) = sgn(S - a)",
            Increasing("x", "c*x", "S", "a", Evident("c")),
            "positive slope",
        ),
        (
            "at endemic; assume sgn(S - a) = sgn(b); claim sgn(S_star - a) = sgn(b)",
            Hypothesis(0, at_equilibrium=True),
            "edge of a region",
        ),
    ],
)
def test_a_false_relation_is_rejected(checked, lines, reason, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(lines, reason)


def test_a_line_of_working_is_checked(checked):
    assert checked("claim 0 = 0", identities=(Identity("(S + I)'", "a - h*I"),)).complete
    with pytest.raises(Rejected, match="identity 1"):
        checked("claim 0 = 0", identities=(Identity("(S + I)'", "a"),))


def certificate(reason):
    (theorem,) = parse("parameters a\ntheorem built\nclaim a >= 0").theorems
    return Certificate(theorem, claims=(Relations((reason,)),))


@pytest.mark.parametrize(
    ("reason", "complaint"),
    [
        (Times((Evident(Number(0.1234)), Evident(Symbol("a")))), "not an exact number"),
        (Evident(Symbol("z")), "not a parameter"),
        (Integrate("a", ZERO, ONE, Evident(Symbol("a"))), "hides another name"),
        (Integrate("t", ZERO, ONE, Evident(ONE)), "hides another name"),
    ],
)
def test_what_no_file_can_spell_is_rejected_too(reason, complaint):
    with pytest.raises(Rejected, match=complaint):
        check(certificate(reason))


def test_the_time_is_no_parameter():
    sound = certificate(Evident(Symbol("a")))
    model = replace(sound.theorem.model, parameters=(Parameter("a"), Parameter("t")))
    assert check(sound).complete
    with pytest.raises(Rejected, match="declared twice"):
        check(replace(sound, theorem=replace(sound.theorem, model=model)))
