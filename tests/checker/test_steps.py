"""Solve and Lemma teach the algebra only what is true."""

import pytest

from symbolic.certificate.proof import Lemma, Solve, SteadyState
from symbolic.certificate.reasons import Cases, Evident, Hypothesis, Supposed, Times
from symbolic.checker import Rejected

UNDEFINED = "in its domain"
KNOWN = Lemma(Hypothesis(0))
FOR_ALL = Lemma(Hypothesis(0, arguments=("x",)), ("x",))


def solved(unknown, **where):
    return Solve(Hypothesis(0, **where), unknown)


@pytest.mark.parametrize(
    ("lines", "steps"),
    [
        ("at endemic; claim S_star = h/b", [Solve(SteadyState("I"), "S_star")]),
        ("at endemic; claim h*I_star = a", [Solve(SteadyState("S"), "a"), Solve(SteadyState("I"), "h")]),
        ("at S = h/b; claim h*I_star = a", [Solve(SteadyState("S"), "a")]),
        ("assume a = 2*b; claim f(a) + ln(a/b) = f(2*b) + ln(2)", [solved("a")]),
        ("assume S + I = a; claim S^2 = (a - I)^2", [solved("S")]),
        ("assume int(k(v), v, 0, h) = 1; claim int(S*k(u), u, 0, h) = S", [solved("int(k(v), v, 0, h)")]),
        ("assume forall x: f(x) = x; claim f(S) = S", [solved("f(S)", arguments=("S",))]),
        ("assume a > b; claim ln((a - b)^2) = 2*ln(a - b)", [KNOWN]),
        ("assume c*(a - b) > 0; claim c/c = 1", [KNOWN]),
        ("assume forall x: p(x, 0) = 0; claim p(S, 0) + partial(p, 1)(S, 0) = 0", [FOR_ALL]),
        ("assume forall x: partial(f, 1)(x) > 0; claim 0/partial(f, 1)(S) = 0", [FOR_ALL]),
    ],
)
def test_what_a_step_teaches_is_needed_and_enough(checked, lines, steps):
    assert checked(lines, steps=tuple(steps)).complete
    with pytest.raises(Rejected):
        checked(lines)


@pytest.mark.parametrize(
    ("lines", "steps", "complaint"),
    [
        ("assume a <= b; claim a = b", [solved("a")], "only an equality"),
        ("assume sgn(a - 1) = sgn(b - 1); claim a = 1", [solved("a")], "only an equality"),
        ("assume c*a = c*b; claim a = b", [solved("a")], "not linear|domain"),
        ("assume (a - 1)*(b - 1) = 0; claim a = 1", [solved("a")], UNDEFINED),
        ("assume a^2 + 2 = 3*a; claim a = 1", [solved("a")], "not linear"),
        ("assume a = f(a); claim a = f(b)", [solved("a")], "not linear"),
        ("assume a = b; claim h = 0", [solved("h")], "not linear"),
        ("assume a = b; claim a = b", [solved("a + b")], "single unknown"),
        ("assume a = b; claim a = b", [solved("t")], "single unknown"),
        ("assume S + I = a; claim (a + S)' = 2*S' + I'", [solved("a")], "in terms of a state"),
        ("assume S + I = a; claim S' + I' = 0", [solved("S")], "differ"),
        ("assume S + I = a; claim S(t - h) + I = a", [solved("S")], "differ"),
        ("assume forall x: f(x) = x; claim f(I) = I", [solved("f(S)", arguments=("S",))], "differ"),
        ("at endemic; claim S = h/b", [Solve(SteadyState("I"), "S_star")], "differ"),
        ("at endemic; claim a = 0", [Solve(SteadyState("R"), "a")], "not a state"),
        ("claim a = b", [Solve(SteadyState("S"), "a")], "no equilibrium"),
        ("at S = 1, I = 1; claim a = b", [Solve(SteadyState("S"), "a")], "binds the parameters"),
        ("claim 0/(a - b) = 0", [Lemma(Evident("a - b"))], "not evidently"),
        ("assume a >= b; claim 0/(a - b) = 0", [KNOWN], UNDEFINED),
        ("assume (a - 1)*(b - 1) > 0; claim 0*ln(a - 1) = 0", [KNOWN], UNDEFINED),
        ("assume c*(a - b) >= 0; claim 0*f(a - b) = 0", [KNOWN], UNDEFINED),
        ("assume S > a; claim 0*ln(I - a) = 0", [KNOWN], UNDEFINED),
        (
            "claim 0/(a - b) = 0",
            [Lemma(Cases("a - b", Times((Supposed("a - b"),) * 2), Times((Supposed("b - a"),) * 2)))],
            UNDEFINED,
        ),
        ("assume forall x: p(x, 0) = 0; claim p(0, S) = 0", [FOR_ALL], "differ"),
        ("assume forall x: p(x, 0) = 0; claim partial(p, 2)(S, 0) = 0", [FOR_ALL], "differ"),
        ("assume forall x: partial(f, 1)(x) > 0; claim 0/partial(f, 1)(c) = 0", [FOR_ALL], UNDEFINED),
        ("assume forall x: k(x) = 0; claim k(0) = 0", [FOR_ALL], "continuous function"),
        ("assume forall x: partial(p, 1)(x, x) = 0; claim partial(p, 1)(a, b) = 0", [FOR_ALL], "repeats"),
        ("assume forall x: partial(f, 1)(x + 1) = 0; claim partial(f, 1)(a) = 0", [FOR_ALL], "nests"),
        ("assume forall x: f(x) >= x; claim f(a) = a", [FOR_ALL], "sign of one function"),
    ],
)
def test_a_step_teaches_nothing_false(checked, lines, steps, complaint):
    with pytest.raises(Rejected, match=complaint):
        checked(lines, steps=tuple(steps))


def test_a_slope_that_is_zero_does_not_reach_infinity(checked):
    integral = "int(exp(-v^2)*(c*v + a - b), v, -inf, inf)"
    with pytest.raises(Rejected, match="not evidently"):
        checked(f"assume c = 0; claim {integral} >= 0", Evident(integral), steps=(KNOWN,))


@pytest.mark.parametrize(
    ("hypothesis", "true", "false"),
    [
        ("a^2 + 2 = 3*a", "a^3 = 7*a - 6", "a = 1"),
        ("(h - 1)*(a^2 - b^3) = 0", "(h - 1)*(a^4 - b^6) = 0", "a^2 = b^3"),
        ("a^2 = a + 1", "S/a = S*(a - 1)", "S/a = I*(a - 1)"),
    ],
)
def test_an_equation_kept_unsolved_gives_its_consequences_alone(checked, hypothesis, true, false):
    assert checked(f"assume {hypothesis}; claim {true}", steps=(solved(None),)).complete
    with pytest.raises(Rejected, match="differ"):
        checked(f"assume {hypothesis}; claim {false}", steps=(solved(None),))


def test_a_region_is_not_kept_unsolved(checked):
    with pytest.raises(Rejected, match="among constants"):
        checked("assume S^2 + I^2 = 1; claim 0 = 0", steps=(solved(None),))


@pytest.mark.parametrize(("larger", "smaller"), [("3", "sqrt(5) + ln(2)"), ("exp(1)", "2.718281828")])
def test_pure_numbers_are_ordered_rigorously(checked, larger, smaller):
    assert checked(f"claim {larger} > {smaller}", Evident(f"{larger} - ({smaller})")).complete
    with pytest.raises(Rejected, match="not evidently"):
        checked(f"claim {smaller} >= {larger}", Evident(f"{smaller} - {larger}"))


def test_a_named_point_cannot_bind_a_kernel(checked):
    mass = "int(k(v), v, 0, 1)"
    with pytest.raises(Rejected, match="binds the parameters"):
        checked(
            f"at x = 1; claim {mass} = 1",
            model=f"kernel k(v); x' = {mass} - x",
            steps=(Solve(SteadyState("x"), mass),),
        )
