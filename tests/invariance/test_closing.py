"""The invariant set closes where it is the equilibrium, and only there."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path
from random import Random

import pytest
from flint import fmpz_mat

from lasalle.invariance_steps import narrate_invariance
from symbolic.analysis.infection import resolve_equilibrium
from symbolic.certificate.reasons import Cases
from symbolic.certificate.storage import dumps, loads
from symbolic.checker import Rejected, check
from symbolic.language import load
from symbolic.search import propose
from symbolic.search.invariance.closing import find_invariance
from symbolic.search.prover import open_workspace
from symbolic.statement.expressions import Symbol

ROOT = Path(__file__).parents[2]
LIBRARY = [
    pytest.param(theorem, id=f"{path.parent.name}/{path.stem}: {theorem.name}")
    for path in sorted((ROOT / "proofs").rglob("*.lyap"))
    for theorem in load(path).theorems
    if theorem.functional and theorem.expected == "proved"
]

CLOSING = {
    "a product, with the threshold attained": """parameters L, b, m, p, c
        S' = L - b*S*I - m*S + p*I; I' = b*S*I - (m + c + p)*I
        theorem t; at I = 0; assume b*L <= m*(m + c + p); assume S <= L/m; lyapunov V = I""",
    "a product under a delay": """parameters L, b, m, p, h; kernel f(u); assume int(f(u), u, 0, h) = 1
        let force = b*int(f(u)*I(t - u), u, 0, h)
        S' = L - force*S - m*S + p*I; I' = force*S - (m + p)*I
        theorem t; at I = 0; assume b*L = m*(m + p); assume S + I <= L/m
        lyapunov V = I + b*L/m*int(f(u)*int(I(w), w, t - u, t), u, 0, h)""",
    "two states that exchange": """parameters L, m, n, p, w, b, d
        S' = L - b*S*I - (m + p)*S + w*W; W' = p*S - (n + w)*W; I' = b*S*I - d*I
        theorem t; at I = 0; assume b*S_star < d; assume S <= S_star; lyapunov V = I""",
    "a delay in the loss of susceptibles": """parameters L, b, m, d, h
        S' = L - b*S*I(t - h) - m*S; I' = b*S*I(t - h) - d*I
        theorem t; at I = 0; assume b*L <= m*d
        lyapunov V = S_star*g(S/S_star) + I + b*S_star*int(I(u), u, t - h, t)""",
    "a density that only receives": """parameters L, b, m, d; function n(a)
        S' = L - b*S*I - m*S; I' = b*S*I - d*I
        diff(r(t, a), t) + diff(r(t, a), a) = -n(a)*r(t, a); r(t, 0) = d*I
        theorem t; at endemic; lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star)""",
    "a greatest age": """parameters L, d, w; function m(a), b(a)
        diff(s(t, a), t) + diff(s(t, a), a) = -(m(a) + b(a)*I)*s(t, a); s(t, 0) = L
        I' = I*int(b(a)*s(t, a), a, 0, w) - d*I; theorem t; at endemic
        lyapunov V = int(s_star(a)*g(s(t, a)/s_star(a)), a, 0, w) + I_star*g(I/I_star)""",
    "a susceptibility that may vanish at some ages": """parameters L, d, m; kernel b(a)
        diff(s(t, a), t) + diff(s(t, a), a) = -(m + b(a)*I)*s(t, a); s(t, 0) = L
        I' = I*int(b(a)*s(t, a), a, 0, inf) - d*I; theorem t; at endemic
        lyapunov V = int(s_star(a)*g(s(t, a)/s_star(a)), a, 0, inf) + I_star*g(I/I_star)""",
    "a food chain seen from its base": """parameters r, K, a, b, c, d
        x' = x*(r - x/K - a*y); y' = y*(a*x - c - b*z); z' = z*(b*y - d)
        theorem t; at endemic; lyapunov V = x_star*g(x/x_star) + y_star*g(y/y_star) + z_star*g(z/z_star)""",
}

OPEN = {
    "predator and prey": """parameters a, b, c, d; x' = (a - b*y)*x; y' = (d*x - c)*y
        theorem t; at endemic; lyapunov V = d*x - c*ln(x) + b*y - a*ln(y)""",
    "a constant": "x' = 1 - x; theorem t; at endemic; lyapunov V = 1",
    "a cycle that V does not see": """x' = (1 - y)*x; y' = (x - 1)*y; z' = -z
        theorem t; at z = 0; lyapunov V = z + g(x) + g(y)""",
    "equally fit strains": """parameters L, m, b, d
        S' = L - m*S - b*S*(I + J); I' = b*S*I - d*I; J' = b*S*J - d*J
        theorem t; at J = 0; lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star) + J""",
    "a strain that may be equally fit": """parameters L, m, b, d, e
        S' = L - m*S - b*S*(I + J); I' = b*S*I - d*I; J' = b*S*J - e*J
        theorem t; at J = 0; assume d <= e; lyapunov V = S_star*g(S/S_star) + I_star*g(I/I_star) + J""",
    "no births": """parameters b, d, N; S' = -b*S*I; I' = b*S*I - d*I
        theorem t; at S = N, I = 0; assume b*N < d; assume S <= N; lyapunov V = I""",
    "a compartment that never drains": """parameters c; I' = -c*I; R' = c*I
        theorem t; at I = 0, R = 0; lyapunov V = I""",
    "a rate that may be zero": """parameters nonnegative c; x' = -x; y' = x - c*y
        theorem t; at x = 0, y = 0; lyapunov V = x""",
    "a logistic state beside V": "x' = x*(1 - x); y' = -y; theorem t; at y = 0; lyapunov V = y",
    "a kernel that may have no mass": """parameters h; kernel k(u)
        x' = -x*int(k(u)*x(t - u), u, 0, h); theorem t; at x = 0; lyapunov V = x""",
    "a delayed feedback that can oscillate": """parameters h; x' = -x; y' = y*(1 - y(t - h))
        theorem t; at x = 0; lyapunov V = x""",
}


@pytest.mark.parametrize("theorem", LIBRARY)
def test_the_library_closes(theorem):
    certificate = propose(theorem).certificate
    assert check(certificate).invariant_set
    assert narrate_invariance(certificate)


@pytest.mark.parametrize("name", CLOSING)
def test_it_closes_and_survives_storage(certificate_of, name):
    (stored,) = loads(dumps([certificate_of(CLOSING[name])]), "stored")
    assert check(stored).invariant_set
    (paragraph,) = narrate_invariance(stored)
    assert any(sentence.equality for sentence in paragraph)


@pytest.mark.parametrize("name", OPEN)
def test_it_stays_open(checked, name):
    assert not checked(OPEN[name]).invariant_set


def test_each_case_of_the_parameters_gets_its_own_argument(certificate_of):
    certificate = certificate_of(CLOSING["a food chain seen from its base"])
    split = Cases(Symbol("a"), certificate.decrease, certificate.decrease)
    invariance = find_invariance(open_workspace(certificate.theorem), split)
    assert len(invariance.arguments) == 2
    both = replace(certificate, decrease=split, invariance=invariance)
    assert check(both).invariant_set
    assert len(narrate_invariance(both)) == 2
    with pytest.raises(Rejected, match="a case has no argument"):
        check(replace(both, invariance=certificate.invariance))


@pytest.mark.parametrize("seed", range(40))
def test_a_line_of_equilibria_never_closes(checked, seed):
    """In x' = x*A*(x - 1), with A antisymmetric less a damping, the kernel of A is such a line."""
    generator = Random(seed)
    size = generator.randint(2, 5)
    matrix = [[0] * size for _ in range(size)]
    for i, j in combinations(range(size), 2):
        matrix[i][j] = generator.choice([0, 0, 1, -1, 2])
        matrix[j][i] = -matrix[i][j]
    matrix[0][0] = -1
    rows = (" + ".join(f"({a})*(x{j} - 1)" for j, a in enumerate(row)) for row in matrix)
    equations = "; ".join(f"x{i}' = x{i}*({row})" for i, row in enumerate(rows))
    point = ", ".join(f"x{i} = 1" for i in range(size))
    functional = " + ".join(f"g(x{i})" for i in range(size))
    closes = checked(f"{equations}; theorem t; at {point}; lyapunov V = {functional}").invariant_set
    assert not (closes and fmpz_mat(matrix).det() == 0)
    if all(matrix[i][j] == 0 for i, j in combinations(range(size), 2) if j > i + 1):
        assert closes == all(matrix[i][i + 1] for i in range(size - 1))


def test_a_long_chain_takes_one_step_for_each_stage(certificate_of):
    stages = range(1, 31)
    chain = "; ".join(f"I{i}' = k*I{i - 1} - k*I{i}" for i in stages)
    zeros = ", ".join(f"I{i} = 0" for i in (0, *stages))
    total = " + ".join(f"I{i}" for i in (0, *stages))
    certificate = certificate_of(f"""parameters L, m, b, k
        S' = L - m*S - b*S*I30; I0' = b*S*I30 - k*I0; {chain}
        theorem t; at {zeros}; assume b*L <= m*k; lyapunov V = S_star*g(S/S_star) + {total}""")
    assert [len(steps) for steps in certificate.invariance.arguments] == [32]


@pytest.mark.parametrize(
    "name", ["virus_latent_cells_delays", "discounted_latency", "beverton_holt_renewal", "general_slopes"]
)
def test_the_set_closes_in_a_further_model(name):
    for theorem in load(ROOT / "tests" / "models" / f"{name}.lyap").theorems:
        if theorem.functional and theorem.expected == "proved":
            assert check(propose(resolve_equilibrium(theorem)).certificate).invariant_set, theorem.name
