"""Each rule of LaSalle's step accepts a true instance and rejects a false one beside it."""

from dataclasses import replace

import pytest

from symbolic.algebra.normal_form import Algebra
from symbolic.certificate import invariance as rules
from symbolic.certificate.invariance import Combination, Deduction, Invariance
from symbolic.certificate.meaning import terms_of
from symbolic.certificate.reasons import Evident
from symbolic.checker import Rejected, check
from symbolic.checker.invariance.deductions import begin_argument
from symbolic.checker.steps import begin, take
from symbolic.language import parse_expression
from symbolic.search.prover import open_workspace
from symbolic.statement.expressions import INFINITY, ONE, ZERO

SIR = "parameters L, b, m, d; S' = L - b*S*I - m*S; I' = b*S*I - d*I; theorem t; at I = 0"
DELAY = """parameters L, m, d, h; kernel k(u), w(u); assume int(k(u), u, 0, h) = 1
S' = L - S*int(k(u)*I(t - u), u, 0, h) - m*S; I' = S*I(t - h) - d*I; theorem t; at I = 0"""
AGE = """parameters L, d; function m(a), b(a)
diff(s(t, a), t) + diff(s(t, a), a) = -m(a)*s(t, a) - b(a)*I*s(t, a); s(t, 0) = L + I
I' = I*int(b(a)*s(t, a), a, 0, inf) - d*I; theorem t; at I = 0"""
NOTHING = Combination((), ())


class Desk:
    """An argument that starts from the given vanishing terms."""

    def __init__(self, theorem, terms):
        self.theorem = theorem
        judge = begin(theorem, Algebra())
        for step in open_workspace(theorem).steps:
            take(step, judge)
        self.argument = begin_argument(judge, tuple(Evident(self.read(term)) for term in terms), "a")

    def read(self, text, *variables):
        return parse_expression(text, self.theorem, ("a", *variables))

    def step(self, equality, ground):
        return Deduction(*map(self.read, equality.split(" = ")), ground)

    def accepts(self, equality, ground):
        self.argument = self.argument.after(self.step(equality, ground))

    def rejects(self, equality, ground, match="does not follow"):
        with pytest.raises(Rejected, match=match):
            self.argument.after(self.step(equality, ground))


@pytest.fixture
def desk(theorem_of):
    return lambda model, *terms: Desk(theorem_of(model), terms)


def test_a_term_gives_its_root_and_no_other(desk):
    own = desk(SIR, "m*g(S/S_star)")
    own.rejects("S = 2*S_star", rules.Term(0))
    own.rejects("S = S_star", rules.Term(1), "no such term")
    own.accepts("S = S_star", rules.Term(0))
    assert own.argument.is_steady("S")


def test_a_state_that_is_zero_at_the_equilibrium_is_no_positive_factor(desk):
    own = desk(SIR, "I*(S - S_star)^2", "S*I")
    own.rejects("S = S_star", rules.Term(0))
    own.accepts("I = 0", rules.Term(1))


def test_a_coefficient_that_may_be_zero_is_not_dropped(desk):
    desk(SIR.replace("d;", "d; parameters nonnegative c;"), "c*I").rejects("I = 0", rules.Term(0))


def test_a_term_that_is_undefined_on_the_edge_gives_nothing(desk):
    desk(SIR, "(S - S_star)^2/I").rejects("S = S_star", rules.Term(0))


def test_an_integrand_vanishes_only_where_its_kernel_does_not(desk):
    own = desk(AGE.replace("function m(a), b(a)", "kernel m(a); function b(a)"), *AGE_TERMS)
    own.rejects("s(t, a) = s_star(a)", rules.Term(0))
    own.rejects("s(t, a) = s_star(a)", rules.Term(1))
    own.accepts("s(t, a) = s_star(a)", rules.Term(2))


AGE_TERMS = (
    "int(m(a)*g(s(t, a)/s_star(a)), a, 0, inf)",
    "int(b(a)*g(s(t, a)/s_star(a)), a, 0, 1)",
    "int(b(a)*g(s(t, a)/s_star(a)), a, 0, inf)",
)


def test_an_integrand_that_changes_sign_need_not_vanish(desk):
    own = desk(AGE, "int(b(a)*(s(t, a) - s_star(a)), a, 0, inf)^2")
    own.rejects("s(t, a) = s_star(a)", rules.Term(0))


def test_a_function_vanishes_with_its_argument_but_its_derivative_need_not(desk):
    own = desk(SIR.replace("d;", "d; function f(x);"), "partial(f, 1)(I)^2", "f(I)")
    own.rejects("I = 0", rules.Term(0))
    own.accepts("I = 0", rules.Term(1))


def test_differentiating(desk):
    own = desk(SIR, "g(S/S_star)")
    own.accepts("S = S_star", rules.Term(0))
    own.rejects("I = 1", rules.Differentiate(0))
    own.rejects("I = 0", rules.Differentiate(1), "no such earlier")
    own.accepts("I = 0", rules.Differentiate(0))


def test_combining(desk):
    own = desk(SIR, "(S + I - 3)^2", "(S - I - 1)^2")
    own.accepts("S + I = 3", rules.Term(0))
    own.accepts("S - I = 1", rules.Term(1))
    own.rejects("S = 1", Combination((0, 1), (ONE, ONE)))
    own.rejects("S = 2", Combination((0, 1), (ONE,)), "one multiplier")
    own.rejects("1 = 0", NOTHING)
    own.accepts("S = 2", Combination((0, 1), (ONE, ONE)))


def test_parts_must_have_one_sign(desk):
    own = desk(DELAY, "(I - I(t - h))^2", "(2*I - I + I(t - h))^2")
    own.accepts("I - I(t - h) = 0", rules.Term(0))
    own.accepts("I + I(t - h) = 0", rules.Term(1))
    own.rejects("I = 0", rules.Part(0))
    own.accepts("I = 0", rules.Part(1))


def test_a_region_gives_an_equality_only_when_it_is_tight(desk):
    own = desk(f"{SIR}; assume S + I <= S_star", "g(S/S_star)")
    own.rejects("S + I = S_star", rules.Region(0, 0))
    own.rejects("I = 0", rules.Region(0, 1), "no such region")
    own.accepts("S = S_star", rules.Term(0))
    own.accepts("I = 0", rules.Region(0, 0))


def test_a_strict_region_is_not_strict_on_the_orbit(theorem_of, certificate_of):
    text = f"{SIR}; assume S < S_star; assume b*S_star <= d; lyapunov V = I"
    certificate = certificate_of(text)
    places = range(len(terms_of(certificate.decrease)))
    assert check(certificate).invariant_set
    for place in places:
        step = Desk(theorem_of(text), ()).step("I = 0", rules.Term(place))
        with pytest.raises(Rejected, match="does not follow"):
            check(replace(certificate, invariance=Invariance("a", ((step,),))))


def test_a_boundary_condition_is_given_but_an_ordinary_equation_is_not(desk):
    own = desk(AGE)
    own.rejects("s(t, 0) = L", rules.Given("s"))
    own.rejects("I = 0", rules.Given("I"), "no renewal equation")
    own.accepts("s(t, 0) = L + I", rules.Given("s"))


def test_integrating_over_ages_needs_a_kernel_with_mass(desk):
    model = AGE.replace("b(a)\n", "b(a); kernel k(a), w(a); assume int(k(a), a, 0, inf) = 1\n")
    own = desk(
        model, "int(k(a)*(s(t, a) - I)^2, a, 0, inf)", "int(w(a)*I, a, 0, inf)", "int(k(a)*I, a, 0, inf)"
    )
    own.accepts("w(a)*I = 0", rules.Term(1))
    own.accepts("k(a)*I = 0", rules.Term(2))
    own.rejects("I = 0", rules.OverAges(0, ONE))
    own.accepts("I = 0", rules.OverAges(1, ONE))


def test_a_finite_range_of_ages_gives_its_middle_if_the_integrand_is_continuous(desk):
    term = "int(b(a)*g(s(t, a)/s_star(a)), a, 0, 2)"
    own = desk(AGE, term)
    own.rejects("s(t, 3) = s_star(3)", rules.Term(0))
    own.accepts("s(t, 1) = s_star(1)", rules.Term(0))
    own = desk(AGE.replace("m(a), b(a)", "m(a); kernel b(a)"), term)
    own.rejects("b(1)*s(t, 1) = b(1)*s_star(1)", rules.Term(0))


def test_shifting(desk):
    own = desk(DELAY, "I(t - h)")
    own.accepts("I(t - h) = 0", rules.Term(0))
    own.rejects("I = 0", rules.Shift(0, own.read("t + 2*h")))
    own.accepts("I = 0", rules.Shift(0, own.read("t + h")))


@pytest.mark.parametrize(
    ("integrand", "weight", "factor", "equality", "complaint"),
    [
        ("k(u)*I(t - u)", "k(u)", "1", "I = 0", None),
        ("w(u)*I(t - u)", "w(u)", "1", "I = 0", "no mass"),
        ("k(u)*I(t - u)", "k(u)", "1", "S = 0", "does not follow"),
        ("k(u)*I*I(t - u)", "k(u)*I", "1", "I = 0", "not fixed"),
        ("k(u)*w(u)*I(t - u)", "k(u)", "w(u)", "I = 0", "domain"),
        ("k(u)*(I(t - u) - 1)", "k(u)", "1", "I = 1", "domain"),
    ],
)
def test_memory(desk, integrand, weight, factor, equality, complaint):
    integral = f"int({integrand}, u, 0, h)"
    own = desk(DELAY, f"{integral}^2")
    own.accepts(f"{integral} = 0", rules.Term(0))
    ground = rules.Memory(0, "u", ZERO, own.read("h"), own.read(weight, "u"), own.read(factor, "u"))
    if complaint is None:
        own.accepts(equality, ground)
    else:
        with pytest.raises((Rejected, ArithmeticError), match=complaint):
            own.accepts(equality, ground)


def test_memory_over_the_whole_past(desk):
    own = desk(DELAY, "int(exp(-u)*I(t - u), u, 0, inf)")
    own.accepts("int(exp(-u)*I(t - u), u, 0, inf) = 0", rules.Term(0))
    own.accepts("I = 0", rules.Memory(0, "u", ZERO, INFINITY, own.read("exp(-u)", "u"), ONE))


def test_decay_needs_its_equation(desk):
    own = desk(SIR, "I")
    own.rejects("S = S_star", rules.Decay(own.read("m"), NOTHING), "equation of decay")
    own.accepts("I = 0", rules.Term(0))
    own.rejects("S = 2*S_star", rules.Decay(own.read("m"), NOTHING), "equation of decay")
    own.accepts("S = S_star", rules.Decay(own.read("m"), NOTHING))


def test_decay_needs_a_rate_that_stays_away_from_zero(desk):
    """The logistic equation has a bounded solution that runs from 0 to 1."""
    own = desk("x' = x*(1 - x); theorem t; at endemic")
    own.rejects("x = 1", rules.Decay(own.read("x"), NOTHING), "near 0")
    own.rejects("1/x = 1", rules.Decay(ONE, NOTHING), "polynomial")


@pytest.mark.parametrize(
    ("first", "second", "complaint"),
    [
        ("1 - 2*x + y", "x - 2*y", None),
        ("y - x", "x - y", "lose no members"),
        ("1 - x + 5*y", "x/10 - y", "lose no members"),
        ("2 - x - y", "2 - x - y", "negative"),
        ("1 - 2*x + y + z", "x - 2*y", "other inputs"),
        ("1 - 2*x*z", "x - 2*y", "not constant"),
    ],
)
def test_exchange(desk, first, second, complaint):
    own = desk(f"x' = {first}; y' = {second}; z' = 1 - z; theorem t; at endemic")
    if complaint is None:
        own.accepts("x = x_star", rules.Exchange(("x", "y")))
    else:
        own.rejects("x = x_star", rules.Exchange(("x", "y")), complaint)


def test_cohorts_need_steady_rates_and_a_steady_boundary_value(desk):
    own = desk(AGE, "(s(t, 0) - L)^2", "I")
    own.accepts("s(t, 0) = L + I", rules.Given("s"))
    own.rejects("s(t, a) = s_star(a)", rules.Cohorts("s", 0))
    own.accepts("s(t, 0) = L", rules.Term(0))
    own.rejects("s(t, a) = s_star(a)", rules.Cohorts("s", 1), "not steady")
    own.rejects("I = 0", rules.Cohorts("I", 1), "not a density")
    own.accepts("I = 0", rules.Term(1))
    own.accepts("s(t, a) = s_star(a)", rules.Cohorts("s", 1))


def test_cohorts_need_the_rates_of_the_equilibrium(desk):
    own = desk(AGE, "(s(t, 0) - L)^2", "(I - 1)^2")
    own.accepts("s(t, 0) = L", rules.Term(0))
    own.accepts("I = 1", rules.Term(1))
    own.rejects("s(t, a) = s_star(a)", rules.Cohorts("s", 0), "not those of the equilibrium")


def test_a_supposition_must_end_in_an_absurdity_and_is_then_forgotten(desk):
    own = desk(SIR, "I*(S - S_star)^2")
    steps = own.step("S = S_star", rules.Term(0)), own.step("1 = 0", rules.Differentiate(0))
    own.rejects("I = 0", rules.Suppose(steps[:1]), "no absurdity")
    own.accepts("I = 0", rules.Suppose(steps))
    assert not own.argument.is_steady("S")
    own.rejects("1 = 0", Combination((1,), (ONE,)), "no such earlier")


def test_a_supposition_says_nothing_of_other_times(desk):
    own = desk(DELAY, "I*(S - S_star)^2")
    now = own.step("S = S_star", rules.Term(0))
    past = own.step("S(t - h) = S_star", NOTHING)
    own.rejects("I = 0", rules.Suppose((now, past)))
    own.rejects(
        "I = 0", rules.Suppose((now, replace(past, ground=rules.Shift(0, own.read("t - h"))))), "all times"
    )


def test_a_state_is_not_replaced_by_its_own_past(desk):
    own = desk(DELAY, "(I - I(t - h))^2")
    own.accepts("I = I(t - h)", rules.Term(0))
    assert not own.argument.orbit.is_replaced("I")


def test_every_state_must_be_reached_in_every_case(certificate_of):
    certificate = certificate_of(f"{SIR}; assume b*S_star <= d; lyapunov V = S_star*g(S/S_star) + I")
    (steps,) = certificate.invariance.arguments
    for arguments, complaint in [
        ((steps[:1],), "I is not shown"),
        ((), "no argument"),
        ((steps, steps), "more"),
    ]:
        with pytest.raises(Rejected, match=complaint):
            check(replace(certificate, invariance=Invariance("a", arguments)))
    with pytest.raises(Rejected, match="which is open"):
        check(replace(certificate, decrease=None))
