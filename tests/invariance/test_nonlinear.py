"""LaSalle's step through nonlinear functions: it closes just where the hypotheses leave one point."""

from dataclasses import replace

import pytest

from lasalle.invariance_steps import narrate_invariance
from symbolic.certificate.invariance import Tight
from symbolic.certificate.storage import dumps, loads
from symbolic.checker import Rejected, check

GAUSE = """parameters r, c, d; function q(x); assume forall u: q'(u) {} 0
    x' = x*(r - x - q(y)); y' = q(y)*(c*x - d); theorem t; at endemic
    lyapunov V = c*x_star*g(x/x_star) + int(1 - q(y_star)/q(s), s, y_star, y)"""
BIRTHS = """parameters h; function b(x), d(x); x' = b(x(t - h)) - d(x); theorem t; at endemic
    assume forall s: between(b(s)/b(x_star), 1, d(s)/d(x_star)), sgn(d(s) - d(x_star)) = sgn(s - x_star)
    {}
    lyapunov V = int(1 - d(x_star)/d(s), s, x_star, x) + b(x_star)*int(g(b(x(s))/b(x_star)), s, t - h, t)"""
BLOWFLIES = """parameters p, d, h; parameters {} a; x' = p*x(t - h)*exp(-a*x(t - h)) - d*x
    theorem t; at x = 0; assume p <= d; lyapunov V = x + p*int(x(s), s, t - h, t)"""
SUPERINFECTION = """parameters L, m, b, c, d, e; parameters {} k
    S' = L - b*S*I - c*S*J - m*S; I' = I*(b*S - d + k*J); J' = J*(c*S - e - k*I)
    theorem t; at endemic; lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star) + J_star*g(J/J_star)"""
CELLS = """parameters r, K, b, d; parameters {} s; T' = s + r*T*(1 - T/K) - b*T*I; I' = b*T*I - d*I
    theorem t; at I = 0; assume T <= T_star, b*T_star < d; lyapunov V = I"""
RECOVERED = (
    "parameters a; parameters {} m; I' = -I; R' = I - m*R - {}; theorem t; at I = 0, R = 0; lyapunov V = I"
)

CLOSING = {
    "an exponential of a past state": BLOWFLIES.format(""),
    "an exponential under an integral": """parameters p, d, h; kernel k(u); assume int(k(u), u, 0, h) = 1
        x' = p*int(k(u)*x(t - u)*exp(-x(t - u)), u, 0, h) - d*x; theorem t; at x = 0; assume p <= d
        lyapunov V = x + p*int(k(u)*int(x(s), s, t - u, t), u, 0, h)""",
    "an exponential of an integral": """kernel k(a); let Q = int(k(a)*B(t - a), a, 0, inf); B(t) = Q*exp(-Q)
        theorem t; at B = 0; assume int(k(a), a, 0, inf) <= 1
        lyapunov V = int(int(k(s), s, a, inf)*B(t - a), a, 0, inf)""",
    "a logarithm": "parameters K; x' = x*ln(K/x); theorem t; at x = K; lyapunov V = ln(x/K)^2",
    "a function with a positive slope": GAUSE.format(">"),
    "births that cross the deaths once": BIRTHS.format("assume forall s: sgn(d(s) - b(s)) = sgn(s - x_star)"),
    "two strains, of which one takes hosts from the other": SUPERINFECTION.format(""),
    "logistic growth with a source": CELLS.format(""),
    "a removal that saturates": RECOVERED.format("nonnegative", "a*R/(1 + R)"),
    "a saturating renewal equation whose kernel may be zero": """parameters L, m, p, s; kernel A(u)
        let force(u) = F(u)/(1 + F(u)); let new(u) = force(u)*(S(u) + s*W(u))
        F(t) = int(A(u)*new(t - u), u, 0, inf); S' = L - (m + p + force(t))*S; W' = p*S - (m + s*force(t))*W
        let mass = int(A(u), u, 0, inf); theorem t; at F = 0; assume (S_star + s*W_star)*mass < 1
        lyapunov V = mass*(S_star*g(S/S_star) + W_star*g(W/W_star))
            + int(int(A(w), w, u, inf)*new(t - u), u, 0, inf)""",
}

# In each, some allowed case has a second bounded solution on which V' = 0.
LARGER = {
    "a line of equilibria if a = 0 and p = d": BLOWFLIES.format("nonnegative"),
    "a line of equilibria if q is constant": GAUSE.format(">="),
    "a line of equilibria if births equal deaths": BIRTHS.format(""),
    "a line of equilibria if k = 0": SUPERINFECTION.format("nonnegative"),
    "a conserved quantity": """function q(x); assume forall u: q'(u) > 0; x' = q(y) - q(x); y' = q(x) - q(y)
        theorem t; at x = 1, y = 1; lyapunov V = (x - 1)^2 + (y - 1)^2""",
    "a kernel that may be zero": """parameters h; kernel k(u)
        x' = -x*int(k(u)*(exp(x(t - u)) - 1), u, 0, h); theorem t; at x = 0; lyapunov V = x""",
    "a second root of a curve that turns": """x' = (2 - x)*(x*exp(-x) - 2*exp(-2))^2
        theorem t; at x = 2; lyapunov V = (x - 2)^2""",
    "a solution that leaves the boundary if s = 0": CELLS.format("nonnegative"),
    "an equilibrium on the edge of the region": """parameters K, A; assume A < K; x' = x*(K - x)*(x - A)
        theorem t; at x = K; assume x > A; lyapunov V = g(x/K)""",
    "a second equilibrium of a state that V does not see": RECOVERED.format(
        "nonnegative", "R*(R - a)^2/(1 + R)"
    ),
}


@pytest.mark.parametrize("name", CLOSING)
def test_it_closes_and_survives_storage(certificate_of, name):
    (stored,) = loads(dumps([certificate_of(CLOSING[name])]), "stored")
    assert check(stored).invariant_set
    assert narrate_invariance(stored)


@pytest.mark.parametrize("name", LARGER)
def test_a_larger_set_stays_open(checked, name):
    assert not checked(LARGER[name]).invariant_set


def test_an_inversion_is_told_with_its_slope(certificate_of):
    (paragraph,) = narrate_invariance(certificate_of(GAUSE.format(">")))
    assert sum(" increases with " in sentence.words for sentence in paragraph) == 1


def test_an_inversion_does_not_carry_over_to_a_weak_slope(certificate_of):
    certificate = certificate_of(GAUSE.format(">"))
    (steps,) = certificate.invariance.arguments
    assert any(isinstance(step.ground, Tight) for step in steps)
    weak = replace(certificate_of(GAUSE.format(">=")), invariance=certificate.invariance)
    with pytest.raises(Rejected, match=r"the invariant set.*does not follow"):
        check(weak)
