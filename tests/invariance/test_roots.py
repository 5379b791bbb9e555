"""What is read off a term that rests on a hypothesis, on calculus or on convexity."""

import pytest

from symbolic.algebra.normal_form import Algebra
from symbolic.certificate import reasons
from symbolic.certificate.invariance import Deduction, Term, Tight
from symbolic.certificate.proof import Lemma
from symbolic.certificate.reasons import Evident, Hypothesis
from symbolic.checker import Rejected
from symbolic.checker.invariance.deductions import begin_argument
from symbolic.checker.steps import begin, take
from symbolic.language import parse_expression

MODEL = """parameters c; parameters nonnegative e; function f(x)
x' = 1 - x; y' = 1 - y; z' = -z; theorem t; at z = 0
assume forall u: sgn(f(u) - f(c)) = sgn(u - c)
assume forall u: (u - c)*(f(u) - f(c)) >= 0
assume forall u: f(u) < u
assume forall u: f(u) <= u
assume between(x, 1, y)
"""


def _terms(read):
    u = read("u", "u")
    half, x, y, c = map(read, ("1/2", "x", "y", "c"))
    return {
        "equal signs": Hypothesis(0, 0, (x,)),
        "equal signs on the edge": Hypothesis(0, 0, (read("z"),)),
        "a weak product": Hypothesis(1, 0, (x,)),
        "strict": Hypothesis(2, 0, (read("z"),)),
        "weak": Hypothesis(3, 0, (read("z"),)),
        "monotone": reasons.Monotone(x, y, Hypothesis(4)),
        "convex": reasons.Convexity((half, half), (x, y), read("sqrt(x)*sqrt(y)"), Evident(read("0"))),
        "rising": reasons.Increasing("u", read("exp(u)", "u"), x, c, Evident(read("exp(u)", "u"))),
        "not falling": reasons.Increasing("u", read("e*exp(u)", "u"), x, c, Evident(read("e*exp(u)", "u"))),
        "least": reasons.Minimum("u", read("g(u/c)", "u"), x, c, Evident(read("(u - c)^2/(c*u)", "u"))),
        "one side": reasons.SameSide(
            "u", (read("f(u)", "u"), u), x, c, (Hypothesis(0, 0, (u,)), Evident(read("(u - c)^2", "u")))
        ),
        "one side, weakly": reasons.SameSide(
            "u", (read("f(u)", "u"), u), x, c, (Hypothesis(1, 0, (u,)), Evident(read("(u - c)^2", "u")))
        ),
    }


@pytest.mark.parametrize(
    ("term", "equality", "follows"),
    [
        ("equal signs", "x = c", True),
        ("equal signs on the edge", "z = c", False),
        ("a weak product", "x = c", False),
        ("strict", "z = 0", True),
        ("weak", "z = 0", False),
        ("monotone", "x = y", True),
        ("monotone", "x = 1", False),
        ("convex", "sqrt(x) = sqrt(y)", True),
        ("convex", "x = 1", False),
        ("rising", "x = c", True),
        ("not falling", "x = c", False),
        ("least", "x = c", True),
        ("least", "x = 1", False),
        ("one side", "x = c", True),
        ("one side, weakly", "x = c", False),
    ],
)
def test_roots(theorem_of, term, equality, follows):
    theorem = theorem_of(MODEL)

    def read(text, *variables):
        return parse_expression(text, theorem, variables)

    judge, reason = begin(theorem, Algebra()), _terms(read)[term]
    judge.sign(reason)
    step = Deduction(*map(read, equality.split(" = ")), Term(0))
    argument = begin_argument(judge, (reason,), "a")
    if follows:
        assert argument.after(step).zeros
    else:
        with pytest.raises(Rejected, match="does not follow"):
            argument.after(step)


@pytest.mark.parametrize(
    ("zero", "term", "equality", "complaint"),
    [
        ("exp(x) - exp(c)", "rising", "x = c", None),
        ("f(x) - f(c)", "equal signs", "x = c", None),
        ("f(z) - z", "strict", "z = 0", None),
        ("exp(x) - exp(c)", "rising", "x = 1", "does not follow"),
        ("exp(y) - exp(c)", "rising", "x = c", "does not follow"),
        ("z*(exp(x) - exp(c))", "rising", "x = c", "does not follow"),
        ("e*(exp(x) - exp(c))", "not falling", "x = c", "does not follow"),
        ("f(x) - f(c)", "a weak product", "x = c", "does not follow"),
        ("f(z) - f(c)", "equal signs on the edge", "z = c", "does not follow"),
        ("f(x) - f(c)", "a slope that nothing shows", "x = c", "the two sides differ"),
    ],
)
def test_an_inequality_that_is_tight(theorem_of, zero, term, equality, complaint):
    theorem = theorem_of(MODEL)

    def read(text, *variables):
        return parse_expression(text, theorem, variables)

    unproved = reasons.Increasing("u", read("f(u)", "u"), read("x"), read("c"), Evident(read("1")))
    argument = begin_argument(begin(theorem, Algebra()), (Evident(read(f"({zero})^2")),), "a")
    argument = argument.after(Deduction(read(zero), read("0"), Term(0)))
    step = Deduction(*map(read, equality.split(" = ")), Tight(0, _terms(read).get(term, unproved)))
    if complaint is None:
        assert argument.after(step).orbit.is_replaced(step.left.name)
    else:
        with pytest.raises(Rejected, match=complaint):
            argument.after(step)


@pytest.mark.parametrize(("kind", "follows"), [("function", True), ("kernel", False)])
def test_a_slope_vanishes_at_a_point_only_if_it_is_continuous(theorem_of, kind, follows):
    """A kernel that is 1 at h and 0 elsewhere has no mass, and then y never moves."""
    theorem = theorem_of(
        f"parameters h; {kind} k(u); assume k(h) > 0; y' = -y*int(k(u), u, 0, h); theorem t; at y = 0"
    )
    y, h, zero, mass, slope = (
        parse_expression(text, theorem, ("v",)) for text in ("y", "h", "0", "y*int(k(u), u, 0, v)", "y*k(v)")
    )
    judge, term = begin(theorem, Algebra()), reasons.Increasing("v", mass, h, zero, Evident(slope))
    take(Lemma(Hypothesis(0)), judge)
    judge.sign(term)
    argument, step = begin_argument(judge, (term,), "a"), Deduction(y, zero, Term(0))
    if follows:
        assert argument.after(step).is_steady("y")
    else:
        with pytest.raises(Rejected, match="does not follow"):
            argument.after(step)
