"""Each local rule of the checker rejects a false instance, written out by hand."""

import pytest

from symbolic.certificate.local import (
    Characteristic,
    Crossing,
    Existence,
    Feedback,
    Hurwitz,
    Moduli,
    NegativeMinor,
    RealRoot,
    Slopes,
    Stable,
)
from symbolic.certificate.proof import Certificate, Local, Relations, Solve, SteadyState
from symbolic.certificate.reasons import Evident, Hypothesis
from symbolic.checker import Rejected, check
from symbolic.language import parse, parse_expression


class Case:
    def __init__(self, model, lines):
        text = f"parameters a, b, h; {model}; theorem t; {lines}"
        (self.theorem,) = parse(text.replace("; ", "\n")).theorems

    def __call__(self, text):
        return parse_expression(text, self.theorem, ("x", "z", "age"))

    def all(self, *texts):
        return tuple(map(self, texts))

    def evident(self, text):
        return Evident(self(text))

    def check(self, argument, *steps, outer=()):
        return check(Certificate(self.theorem, outer, claims=(Local(steps, argument),))).complete

    def rejects(self, cause, argument, *steps, outer=()):
        with pytest.raises(Rejected, match=cause):
            self.check(argument, *steps, outer=outer)

    def point(self, *values, **more):
        return Existence(("x", "age"), self.all(*values), tuple(map(self.evident, values)), **more)

    def root(self, function, start, finish, end=None):
        return Crossing(self(function), end and self(end), self.evident(start), self.evident(finish))

    def moduli(self, slack, *transforms, ratios=()):
        terms = tuple(Feedback(self(each), tuple(self.all(*pair) for pair in ratios)) for each in transforms)
        return Moduli(terms, (), self.evident(slack))

    def lag(self, rate):
        return Hurwitz((self(rate),), (self.evident(rate),))

    def stable(self, *factors, eliminated=(), scale="1"):
        return Stable("z", eliminated, (), self(scale), factors)


def test_a_closed_form_must_solve_the_equations():
    case = Case("N' = a - b*N", "at endemic; claim exists")
    assert case.check(case.point("a/b"))
    case.rejects("equation of N", case.point("a"))
    case.rejects("constant varies", case.point("N"))


def test_a_closed_form_must_be_positive():
    case = Case("N' = -a*N", "at endemic; claim exists")
    case.rejects("not shown to be positive", case.point("0"))


def test_existence_cannot_use_the_steady_state_equations():
    case = Case("N' = a - b - N", "at endemic; claim exists")
    solve = Solve(SteadyState("N"), case("a"))
    case.rejects("names no equilibrium", case.point("a - b"), solve)
    case.rejects("names no equilibrium", case.point("N_star"), outer=(solve,))
    case.rejects("not evidently", case.point("a - b"), outer=(solve,))


def test_existence_keeps_the_fixed_coordinates():
    case = Case("N' = (N - a)*(N - b)", "at N = a; claim exists")
    case.rejects("value of N", case.point("b"))


def test_a_profile_must_solve_its_transport_equation():
    case = Case("diff(n(t, s), t) + diff(n(t, s), s) = -b*n(t, s); n(t, 0) = a", "at endemic; claim exists")
    assert case.check(case.point("a*exp(-b*age)"))
    case.rejects("age profile", case.point("a*exp(-h*age)"))
    jumping = case("(a + int(age*exp(-age*u), u, 0, inf))*exp(-b*age)")
    case.rejects("jumps", Existence(("x", "age"), (jumping,), (Evident(jumping),)))


@pytest.mark.parametrize(
    ("right", "start", "finish", "end", "cause"),
    [
        ("a - b*N^3", "a", "b", None, None),
        ("a*exp(-N) - b*N", "a", "b", None, None),
        ("a + b*N", "a", "b", None, "two sides differ"),
        ("a*exp(-N)", "a", "0", None, "not shown to be positive"),
        ("a*exp(N) - N/10^9", "a", "1/10^9", None, "limit at infinity"),
        ("-N^2", "0", "1", None, "not shown to be positive"),
        ("1 - N", "1", "0", "1", "not shown to be positive"),
        ("1/(1 - N)", "1", "1", "2", "not shown to be in its domain"),
        ("1 - 2*int(N*exp(-N*s), s, 0, inf)", "1", "1", None, "jumps"),
    ],
)
def test_a_crossing_needs_both_signs_and_no_jump(right, start, finish, end, cause):
    case = Case(f"N' = {right}", "at endemic; claim exists")
    crossing = case.root(right.replace("N", "x"), start, finish, end)
    proof = case.point("x", crossing=crossing, multipliers=case.all("1"))
    if cause is None:
        assert case.check(proof)
    else:
        case.rejects(cause, proof)


def test_a_crossing_must_be_that_of_the_equation():
    case = Case("N' = a + N", "at endemic; claim exists")
    crossing = case.root("a - x", "a", "1")
    case.rejects("equation of N", case.point("x", crossing=crossing, multipliers=case.all("1")))
    case.rejects("domain", case.point("x", crossing=crossing, multipliers=case.all("(a + x)/(a - x)")))


def test_the_characteristic_factor_is_a_nonzero_constant():
    case = Case("N' = -a*N(t - h)", "at N = 0; claim characteristic(z) = 2*z + 2*a*exp(-z*h)")
    assert case.check(Characteristic(case("1/2")))
    case.rejects("not this product", Characteristic(case("1")))
    wrong = Case("N' = -a*N", "at N = 0; claim characteristic(z) = z + b")
    wrong.rejects("constant varies", Characteristic(wrong("(z + a)/(z + b)")))


def test_the_point_must_be_an_equilibrium():
    case = Case("N' = 1 - a*N", "at N = 0; claim locally stable")
    case.rejects("equation of N", case.stable(eliminated=("N",)))


def test_only_a_positive_rate_is_eliminated():
    case = Case("N' = (a - b)*N", "at N = 0; claim locally stable")
    case.rejects("may have a root", case.stable(eliminated=("N",)))


def test_positive_coefficients_are_not_enough_for_hurwitz():
    case = Case("u' = -u - 9*w; v' = u - v; w' = v - w", "at u = 0, v = 0, w = 0; claim locally stable")
    minors = tuple(map(case.evident, ("3", "1", "10")))
    case.rejects("Hurwitz minor", case.stable(Hurwitz(case.all("3", "3", "10"), minors)))


def test_the_moduli_must_sum_to_less_than_one():
    def attempt(size, slack):
        case = Case(f"N' = -N - {size}*N(t - h)", "at N = 0; claim locally stable")
        return case, case.stable(case.lag("1"), case.moduli(slack, f"{size}*exp(-z*h)/(z + 1)"))

    case, proof = attempt("(1/2)", "1/2")
    assert case.check(proof)
    case, proof = attempt("2", "1")
    case.rejects("sum of the moduli", proof)
    case, proof = attempt("1", "0")
    case.rejects("less than 1", proof)


@pytest.mark.parametrize(
    ("transform", "ratios", "cause"),
    [
        ("z", (), "not a Laplace transform"),
        ("exp(z*h)/2", (), "may grow"),
        ("1/(z^2 + 2)", (), "denominator may be small"),
        ("(-2)*exp(-z*h)", (), "domain"),
        ("int(exp(-z*s), s, 1/2, 0)", (), "limits"),
        ("1/2", (("2", "-1"),), "domain"),
    ],
)
def test_a_feedback_must_be_greatest_at_zero(transform, ratios, cause):
    case = Case("N' = -N", "at N = 0; claim locally stable")
    case.rejects(cause, case.stable(case.moduli("1/2", transform, ratios=ratios)))


def test_stability_is_of_the_characteristic_function():
    case = Case("N' = a*N", "at N = 0; claim locally stable")
    case.rejects("not this product", case.stable(case.lag("a")))
    case.rejects("constant varies", case.stable(case.lag("a"), scale="(z - a)/(z + a)"))


@pytest.mark.parametrize(
    ("model", "state", "cause"),
    [
        ("diff(n(t, s), t) + diff(n(t, s), s) = b*n(t, s); n(t, 0) = a", "n", "cohort of n"),
        ("diff(n(t, s), t) + diff(n(t, s), s) = 0; n(t, 0) = a", "n", "cohort of n"),
        ("F(t) = a + F(t - h)/2", "F", "neutral type"),
        ("N' = a - N; F(t) = N(t - h) + F(t - h)/2", "F", "neutral type"),
    ],
)
def test_stability_is_refused_where_roots_do_not_settle_it(model, state, cause):
    case = Case(model, "at endemic; claim locally stable")
    case.rejects(cause, case.stable(eliminated=(state,)))


def test_a_real_root_must_be_one_of_the_characteristic_function():
    growing = Case("N' = a*N", "at N = 0; claim unstable")
    assert growing.check(RealRoot("z", (), growing("-1"), growing.root("a - z", "a", "1")))
    case = Case("N' = -a*N", "at N = 0; claim unstable")
    case.rejects("not this product", RealRoot("z", (), case("-1"), case.root("a - z", "a", "1")))
    case.rejects("domain", RealRoot("z", (), case("(z + a)/(a - z)"), case.root("a - z", "a", "1")))


def _growing_in(region):
    case = Case("u' = -u; v' = v - 1", f"assume {region}; at u = 0, v = 1; claim unstable")
    return case, RealRoot("z", ("u",), case("-1"), case.root("1 - z", "1", "1"))


@pytest.mark.parametrize(
    "region",
    [
        "v = 1",
        "forall s: s*v = s",
        "1 <= v <= 1",
        "v <= 1; assume a*v >= a",
        "between(v, 1, 1)",
        "(v - 1)^2 <= 0",
    ],
)
def test_a_growing_mode_may_leave_a_surface(region):
    case, root = _growing_in(region)
    case.rejects("confined", root)


@pytest.mark.parametrize("region", ["v <= 1", "1 <= v <= 2", "between(v, 1, 2)", "v <= 1, u + v <= 1"])
def test_a_region_with_an_interior_holds_solutions_that_leave(region):
    case, root = _growing_in(region)
    assert case.check(root)


def test_a_negative_minor_must_be_one():
    def attempt(gain, constant, cofactor="1"):
        case = Case(f"u' = -u - {gain}*w; v' = u - v; w' = v - w", "at u = 0, v = 0, w = 0; claim unstable")
        return case, NegativeMinor(
            "z", (), (), case(cofactor), case.all("3", "3", constant), case.evident("1")
        )

    case, proof = attempt(9, "10")
    assert case.check(proof)
    case, proof = attempt(7, "8")
    case.rejects("no coefficient or minor", proof)
    case, proof = attempt(7, "10", "((z + 1)^3 + 7)/((z + 1)^3 + 9)")
    case.rejects("not a polynomial", proof)


def test_slopes_need_two_functions_that_vanish_together():
    lines = "at endemic; assume forall y: (f(y) - f(a))*(y - a) >= 0; claim partial(f, 1)({}) >= 0"
    derived = Relations((Hypothesis(1),))
    case = Case("function f(y); N' = a - N", lines.format("a"))
    product = Hypothesis(0, 0, case.all("x"))
    assert case.check(derived, Slopes("x", *case.all("f(x) - f(a)", "x - a", "a"), product))
    case.rejects("two sides differ", derived, Slopes("x", *case.all("f(a) - f(x)", "x - a", "a"), product))
    elsewhere = Case("function f(y); N' = a - N", lines.format("b"))
    elsewhere.rejects(
        "does not vanish", derived, Slopes("x", *case.all("f(x) - f(a)", "x - a", "b"), product)
    )


def test_an_argument_proves_only_its_own_kind_of_claim():
    case = Case("N' = -a*N", "at N = 0; claim unstable")
    case.rejects("not of this kind", case.stable(eliminated=("N",)))
    case.rejects("not of this kind", Relations(()))


@pytest.mark.parametrize(("source", "is_stable"), [("2*exp(-s)*int(n(t, u), u, 0, inf)", False), ("0", True)])
def test_a_density_may_grow_with_no_change_at_age_zero(source, is_stable):
    model = f"diff(n(t, s), t) + diff(n(t, s), s) = {source} - n(t, s); n(t, 0) = 0"
    case = Case(model, "at n = 0; claim locally stable")
    if is_stable:
        assert case.check(case.stable(eliminated=("n",)))
    else:
        case.rejects("at other ages", case.stable(eliminated=("n",)))
