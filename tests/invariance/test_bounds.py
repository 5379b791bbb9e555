"""Forward invariant regions, upper limits and bounded totals."""

from dataclasses import replace

import pytest

from symbolic.certificate.invariance import Total
from symbolic.certificate.proof import Barrier, Bounds
from symbolic.certificate.reasons import Evident, Hypothesis
from symbolic.certificate.storage import dumps, loads
from symbolic.checker import Rejected, check
from symbolic.checker.invariance.bounds import check_bound_claim, check_bounds
from symbolic.language import parse_expression
from symbolic.search.invariance.bounds import find_bounds
from symbolic.statement.expressions import ONE, ZERO

SIR = "parameters L, b, m, c; S' = L - b*S*I - m*S; I' = b*S*I - (m + c)*I; theorem t"
LOGISTIC = "parameters r, K; x' = r*x*(1 - x/K); theorem t"
MALARIA = "parameters a, b, r, m; x' = a*y*(1 - x) - r*x; y' = b*x*(1 - y) - m*y; theorem t"
CLOSED = "parameters b, c, N; S' = c*I - b*S*I; I' = b*S*I - c*I; theorem t"
AGES = """parameters L, m; function n(a)
diff(s(t, a), t) + diff(s(t, a), a) = -(m + n(a))*s(t, a); s(t, 0) = L; theorem t"""


@pytest.mark.parametrize(
    ("model", "claim", "holds"),
    [
        (SIR, "invariant S + I <= L/m", True),
        (SIR, "invariant S + I <= 2*L/m", True),
        (SIR, "invariant S + I <= L/(m + c)", False),
        (SIR, "invariant I <= L/m", False),
        (SIR, "limsup I <= L/m", True),
        (SIR, "limsup S + I <= L/m", True),
        (SIR, "limsup S <= L/(2*m)", False),
        (LOGISTIC, "invariant x <= K", True),
        (LOGISTIC, "limsup x <= K", True),
        (LOGISTIC, "invariant x <= K/2", False),
        (MALARIA, "invariant x <= 1", True),
        (CLOSED, "invariant S + I <= N", True),
        (CLOSED, "limsup S + I <= N", False),
        (AGES, "limsup int(s(t, a), a, 0, inf) <= L/m", True),
    ],
)
def test_claims(certificate_of, model, claim, holds):
    (stored,) = loads(dumps([certificate_of(f"{model}; claim {claim}")]), "stored")
    assert check(stored).claims == (holds,)


@pytest.mark.parametrize(
    ("text", "rate", "reason", "complaint"),
    [
        (f"{SIR}; claim invariant S <= L/(2*m)", "m", "b*S*I", "differ"),
        (f"{CLOSED}; claim limsup S + I <= N", "0", "0", "domain"),
        ("x' = x*y*(1 - x); y' = -y; theorem t; claim limsup x <= 1", "x*y", "0", "constants"),
        ("x' = 1; theorem t; assume x < 1; claim invariant x <= 1", "1/(1 - x)", "0", "domain"),
    ],
)
def test_a_false_barrier_is_rejected(theorem_of, text, rate, reason, complaint):
    theorem = theorem_of(text)
    proof = Barrier((), parse_expression(rate, theorem), Evident(parse_expression(reason, theorem)))
    with pytest.raises((Rejected, ArithmeticError), match=complaint):
        check_bound_claim(theorem.claims[0], proof, theorem, set())


def test_a_spare_must_be_nonnegative_and_serves_only_a_limit(theorem_of, certificate_of):
    certificate = certificate_of(f"{SIR}; claim limsup I <= L/m")
    (proof,) = certificate.claims
    theorem = theorem_of(f"{SIR}; claim invariant I <= L/m")
    with pytest.raises(Rejected, match="nothing to spare"):
        check_bound_claim(theorem.claims[0], proof, theorem, set())
    theorem = theorem_of(f"{SIR}; claim limsup S + I + 1 <= L/m")
    with pytest.raises(Rejected, match="not evidently"):
        check_bound_claim(
            theorem.claims[0], replace(proof, spare=Evident(parse_expression("-1", theorem))), theorem, set()
        )


def test_a_region_may_not_lean_on_one_that_is_only_assumed(theorem_of):
    theorem = theorem_of("x' = y - x; y' = 1; theorem t; assume x <= 1; assume y <= 1")
    with pytest.raises(Rejected, match="differ"):
        check_bounds(Bounds(((0, 0, Barrier((), ONE, Hypothesis(1))),), (), ()), theorem, set())


@pytest.mark.parametrize(
    ("text", "kept", "bounded"),
    [
        (SIR, 0, "S I"),
        (LOGISTIC, 0, "x"),
        (CLOSED, 0, "S I"),
        (AGES, 0, "s"),
        (MALARIA, 0, ""),
        (f"{MALARIA}; assume x < 1, y < 1", 2, "x y"),
        (f"{CLOSED}; assume S + I = N", 1, "S I"),
        (f"{CLOSED}; assume S = N", 0, "S I"),
        ("x' = y - x; y' = 1 - y; theorem t; assume x <= 1; assume y <= 1", 2, "x y"),
        ("x' = x; theorem t; assume x >= 1", 1, ""),
        ("x' = 1 - x; y' = x*y - y; z' = x - z; theorem t", 0, "x z"),
        ("parameters k, c; T' = 1 - T - T*V; I' = T*V - I; V' = k*I - c*V; theorem t", 0, "T I V"),
        ("parameters e; x' = x*(1 - x - y); y' = y*(e*x - 1); theorem t", 0, "x y"),
        ("x' = x*(1 - y); y' = y*(x - 1); theorem t", 0, ""),
    ],
)
def test_what_is_shown_unasked(theorem_of, text, kept, bounded):
    theorem = theorem_of(text)
    regions, states = check_bounds(find_bounds(theorem), theorem, set())
    assert (len(regions), states) == (kept, tuple(bounded.split()))


@pytest.mark.parametrize(
    ("right", "weight", "rate", "inflow", "complaint"),
    [
        ("1", "1", "0", "1", "domain"),
        ("1", "1", "1", "1 + x", "unbounded"),
        ("1", "1", "1/x", "2", "not constant"),
        ("x", "0", "1", "0", "domain"),
        ("x", "1", "1", "0", "differ"),
    ],
)
def test_a_false_total_is_rejected(theorem_of, right, weight, rate, inflow, complaint):
    theorem = theorem_of(f"x' = {right}; theorem t")
    weight, rate, inflow = (parse_expression(text, theorem) for text in (weight, rate, inflow))
    with pytest.raises((Rejected, ArithmeticError), match=complaint):
        check_bounds(
            Bounds((), (), (Total(("x",), (weight,), (rate,), inflow, Evident(ZERO)),)), theorem, set()
        )
