"""False theorems get counterexamples that a reader can check, and true ones never do."""

from dataclasses import replace
from fractions import Fraction

import pytest

from numeric_checks import refute
from symbolic.language.printing import format_expression
from symbolic.statement.build import add, multiply, number
from symbolic.statement.trees import summands
from tests.numeric import examples
from tests.numeric.by_hand import check_by_hand
from tests.numeric.examples import DELAY, SIR, cases, chain, theorem_of, without_hypothesis

PROVED = cases("proved")
BEYOND_FLOATS = "sir: weight wrong in the thirtieth digit"
REFUTED = {name: theorem for name, theorem in cases("refuted").items() if name != BEYOND_FLOATS}
VOLTERRA = "S_star*g(S/S_star) + I_star*g(I/I_star)"

FALSE = {
    "a claim far out": ("", "claim forall x: ln(x) < 20"),
    "a claim in a small disc": ("", "claim forall x, y: (x - 7)^2 + (y - 31)^2 >= 1/1000"),
    "signs": ("", "claim forall x: sgn(x - 1) = sgn(ln(x) - 1/10)"),
    "between": ("", "claim forall x: between(x^2, 1, x)"),
    "an integral with no closed form": ("", "claim int(exp(-x^2), x, 0, inf) < 0.88"),
    "the second link of a chain": (SIR, "at endemic", "claim 1 < R0 < 50"),
    "an irrational equilibrium": (
        examples.QUADRATIC_EQUILIBRIUM,
        "at endemic",
        "lyapunov V = g(S/S_star) + 20*g(I/I_star)",
    ),
    "a fixed delay": (
        "parameters p, d, tau\nN' = p*N(t - tau)*exp(-N(t - tau)) - d*N",
        "at N = ln(p/d)",
        "lyapunov V = (N - N_star)^2",
    ),
    "an equality along the history": (
        "parameters b, c, N, h\nS' = c*I - b*S*I(t - h)\nI' = b*S*I(t - h) - c*I",
        "at endemic",
        "assume S + I = N",
        "lyapunov V = g(I/I_star)",
    ),
    "memory over past time": (
        examples.RENEWAL_OVER_PAST_TIME,
        "at endemic",
        "lyapunov V = 2*S_star*g(S/S_star) + memory",
    ),
    "age of infection": (examples.INFECTION_AGE, "at endemic", "lyapunov V = S_star*g(S/S_star) + 2*entropy"),
    "coupled age profiles": (examples.TWO_PROFILES, "at endemic", "lyapunov V = int(i(t, a), a, 0, inf)"),
    "a profile that must not be monotone": (
        "parameters Lambda, m\ndiff(x(t, a), t) + diff(x(t, a), a) = -m*x(t, a)\nx(t, 0) = Lambda",
        "at endemic",
        "lyapunov V = int((1 + a)*x_star(a)*g(x(t, a)/x_star(a)), a, 0, inf)",
    ),
    "a threshold under a square root": (
        "parameters a, b, c, h\nS' = a - S*Y - S\nI' = b*exp(-h)*S(t - h)*Y(t - h) - I\nY' = c*I - Y",
        "at I = 0, Y = 0",
        "assume sqrt(a*b*c*exp(-h)) <= 1.001",
        "lyapunov V = a*g(S/a) + exp(h)/b*I + int(S(u)*Y(u), u, t - h, t) + a*Y",
    ),
    "a strict hypothesis that must be all but tight": (
        "parameters r, s, a, b, c, d\nx' = x*(r - a*x - b*y)\ny' = y*(s - c*x - d*y)",
        "at endemic",
        "assume a*d > b*c",
        "lyapunov V = 1.01*c*x_star*g(x/x_star) + b*y_star*g(y/y_star)",
    ),
    "a slope that is bounded on one side only": (
        "parameters d, L, h\nfunction f(x)\nx' = f(x(t - h)) - d*x\nassume L < d",
        "at endemic",
        "assume forall s: f'(s) <= L",
        "lyapunov V = (x - x_star)^2 + d*int((x(s) - x_star)^2, s, t - h, t)",
    ),
    "constants, states and a history that must all be tuned": (
        "parameters B, mu, b, c, w, h\nS' = B - mu*S - b*S*I(t - h) + w*R\n"
        "I' = b*S*I(t - h) - (mu + c)*I\nR' = c*I - (mu + w)*R",
        "at endemic",
        f"lyapunov V = {VOLTERRA} + b*S_star*I_star*int(g(I(u)/I_star), u, t - h, t)"
        " + w/(2*c*S_star)*(R - R_star)^2 + w/(8*mu*S_star)*(S + I + R - B/mu)^2",
    ),
}

FALSE_BY_NOTHING = {
    "a strict mean inequality": ("", "claim forall x, y: x/y + y/x > 2"),
    "a square": ("", "claim forall x: (x - 7)^2 > 0"),
    "the threshold itself": (SIR, "at I = 0", "assume R0 <= 1", "claim R0 < 1"),
    "strict decrease": (SIR, "at endemic", f"claim ({VOLTERRA})' < 0"),
    "a parameter that may be zero": ("parameters nonnegative c", "claim c > 0"),
    "saturation that may be zero": (
        "parameters L, b, m\nparameters nonnegative c\n"
        "S' = L - m*S - b*S*I/(1 + c*I)\nI' = b*S*I/(1 + c*I) - m*I",
        "at endemic",
        "claim b*S_star > m",
    ),
}

FALSE_IN_A_LATE_DIGIT = {
    "a threshold": (SIR, "at I = 0", "assume R0 <= 1 + 1/10^30", "lyapunov V = S_star*g(S/S_star) + I"),
    "an identity": (SIR, "at endemic", "claim S_star = (1 + 1/10^40)*Lambda/mu/R0"),
    "a constant": ("", "claim exp(1) < 2.71828182845904523536"),
    "a delay model": (DELAY, "at endemic", f"lyapunov V = {VOLTERRA}*(1 + 1/10^30) + memory"),
}

NOT_REFUTABLE = {
    "true on the region only": (SIR, "at I = 0", "assume S <= Lambda/mu", "assume R0 <= 1", "lyapunov V = I"),
    "true of every history in the region": (DELAY, "assume I <= 1", "claim force <= beta"),
    "true by the renewal equation": (
        examples.RENEWAL_OVER_PAST_TIME,
        "at endemic",
        "claim F = int(A(s)*F(t - s)*S(t - s), s, 0, inf)",
    ),
    "true by the boundary value": (examples.INFECTION_AGE, "at endemic", "claim i(t, 0) = incidence"),
    "true by a hypothesis for all x": (
        "function f(x)",
        "assume forall x: f(x) <= x",
        "claim f(10^9) <= 10^9",
    ),
    "vacuous": (SIR, "at endemic", "assume R0 <= 1", "claim S = I"),
    "a divergent integral": ("", "claim int(1/(1 + x), x, 0, inf) < 1"),
    "a weight that is still unknown": (SIR, "at endemic", "unknown c", f"lyapunov V = c*{VOLTERRA}"),
}


def first_goal(theorem):
    return 0 if theorem.claims else "decrease"


def counterexample_to(theorem, seed=0):
    goals = [*range(len(theorem.claims)), *(("decrease", "minimum") if theorem.functional else ())]
    return next(filter(None, (refute(theorem, goal, seed=seed).counterexample for goal in goals)), None)


@pytest.mark.parametrize("theorem", REFUTED.values(), ids=REFUTED)
@pytest.mark.parametrize("seed", [0, 1])
def test_each_refuted_case_checks_by_hand(theorem, seed):
    check_by_hand(theorem, counterexample_to(theorem, seed))


@pytest.mark.parametrize("lines", FALSE.values(), ids=FALSE)
def test_a_false_theorem_checks_by_hand(lines):
    theorem = theorem_of(*lines)
    check_by_hand(theorem, refute(theorem, first_goal(theorem)).counterexample)


@pytest.mark.parametrize("lines", FALSE_BY_NOTHING.values(), ids=FALSE_BY_NOTHING)
def test_a_strict_claim_fails_where_its_sides_are_equal(lines):
    theorem = theorem_of(*lines)
    found = refute(theorem, 0).counterexample
    assert found.value == "0"
    check_by_hand(theorem, found)


@pytest.mark.parametrize("lines", FALSE_IN_A_LATE_DIGIT.values(), ids=FALSE_IN_A_LATE_DIGIT)
def test_an_error_that_floats_cannot_see_is_refuted(lines):
    theorem = theorem_of(*lines)
    assert float(refute(theorem, first_goal(theorem)).counterexample.value) != 0


def test_the_thirtieth_digit_checks_in_fractions():
    found = refute(cases("refuted")[BEYOND_FLOATS], "decrease").counterexample
    at = {name: Fraction(format_expression(value)) for name, value in found.values.items()}

    def field(susceptible, infected):
        incidence = at["beta"] * susceptible * infected
        return at["Lambda"] - incidence - at["mu"] * susceptible, incidence - (
            at["gamma"] + at["mu"]
        ) * infected

    first, second = field(at["S"], at["I"])
    rate = (1 - at["S_star"] / at["S"]) * first + (1 + Fraction(1, 10**30)) * (
        1 - at["I_star"] / at["I"]
    ) * second
    assert field(at["S_star"], at["I_star"]) == (0, 0)
    assert min(at.values()) > 0
    assert rate > 0
    assert float(found.value) == pytest.approx(float(rate), rel=1e-3, abs=0)


@pytest.mark.parametrize(
    "stem", ["renewal", "seir_age", "seir_delay", "sir_general", "sir_latent", "staged_hiv"]
)
def test_a_wrong_weight_is_refuted(stem):
    theorem = PROVED[f"{stem}: endemic"]
    *others, last = summands(theorem.functional.body)
    body = add(*others, multiply(number(Fraction(9, 10)), last))
    wrong = replace(theorem, claims=(), functional=replace(theorem.functional, body=body))
    check_by_hand(wrong, refute(wrong, "decrease").counterexample)


@pytest.mark.parametrize(
    "name", ["renewal: infection-free", "seir_age: disease-free", "sir_general: disease-free"]
)
def test_a_dropped_threshold_is_refuted(name):
    theorem = without_hypothesis(PROVED[name], 0)
    check_by_hand(theorem, refute(theorem, "decrease").counterexample)


def test_one_wrong_weight_among_many_is_refuted():
    theorem = chain(25, wrong_stage=9)
    check_by_hand(theorem, refute(theorem, "decrease").counterexample)


@pytest.mark.parametrize("name", [name for name in PROVED if "disease-free" not in name])
def test_a_true_theorem_is_sampled_and_not_refuted(name):
    refutation = refute(PROVED[name], "decrease")
    assert refutation.counterexample is None
    assert refutation.samples > 500


@pytest.mark.parametrize("lines", NOT_REFUTABLE.values(), ids=NOT_REFUTABLE)
def test_no_counterexample_breaks_the_rules(lines):
    theorem = theorem_of(*lines)
    assert refute(theorem, first_goal(theorem)).counterexample is None


def test_an_unused_abbreviation_need_not_be_defined():
    theorem = theorem_of(DELAY, "at I = 0", "lyapunov V = I")  # its memory term divides by I_star
    check_by_hand(theorem, refute(theorem, "decrease").counterexample)


def test_open_terms_are_only_a_hint():
    theorem = REFUTED["sir: wrong weight"]
    hints = summands(theorem.functional.body)
    check_by_hand(theorem, refute(theorem, "decrease", open_terms=hints).counterexample)


def test_a_seed_repeats_the_search():
    theorem = REFUTED["seir_delay: without the memory term"]
    assert refute(theorem, "decrease", seed=5) == refute(theorem, "decrease", seed=5)


def test_an_equilibrium_with_no_closed_form_is_rounded():
    theorem = theorem_of("x' = 1 - x - x^3", "at endemic", "lyapunov V = (x - 2*x_star)^2")
    found = refute(theorem, "decrease").counterexample
    rest, x = (Fraction(format_expression(found.values[name])) for name in ("x_star", "x"))
    assert found.is_rounded
    assert abs(1 - rest - rest**3) < 1e-19
    assert float(2 * (x - 2 * rest) * (1 - x - x**3)) == pytest.approx(float(found.value), rel=1e-3)
    assert float(found.value) > 0


@pytest.mark.parametrize("claim", ["x_star + x_star^3 = 1", "x_star^3 <= 1 - x_star", "x_star > 0.68"])
def test_rounding_refutes_nothing_that_is_true(claim):
    assert refute(theorem_of("x' = 1 - x - x^3", "at endemic", f"claim {claim}"), 0).counterexample is None
