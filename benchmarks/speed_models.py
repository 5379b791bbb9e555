"""The staged model, as a proof file and as a script for each peer.

    S' = L - J - mu*S,   I1' = J - d1*I1,   Ii' = k(i-1)*I(i-1) - di*Ii,   J = sum(bi*S*Ii)

The weight of stage i is the equilibrium incidence caused by that stage and the later ones, over di.

    python benchmarks/speed_models.py lyap 5      prints the proof file
    python benchmarks/speed_models.py sympy 5     confirms the given g-form with diff, subs and expand
    python benchmarks/speed_models.py z3 3        asks z3 for the sign of V'
"""

import sys
from math import prod


def proof_file(n):
    stages = range(1, n + 1)
    names = [
        "L",
        "mu",
        *(f"b{i}" for i in stages),
        *(f"d{i}" for i in stages),
        *(f"k{i}" for i in stages[:-1]),
    ]
    return "\n".join(
        [
            f"title Progression through {n} stages",
            f"parameters {', '.join(names)}",
            f"let J = {' + '.join(f'b{i}*S*I{i}' for i in stages)}",
            "S' = L - J - mu*S",
            "I1' = J - d1*I1",
            *(f"I{i}' = k{i - 1}*I{i - 1} - d{i}*I{i}" for i in stages[1:]),
            "theorem endemic",
            "at endemic",
            "lyapunov V = S_star*g(S/S_star) + I1_star*g(I1/I1_star)",
            *(f"  + {_weight(i, n)}*g(I{i}/I{i}_star)" for i in stages[1:]),
            "",
        ]
    )


def _weight(i, n):
    later = " + ".join(f"b{j}*I{j}_star" for j in range(i, n + 1))
    return f"S_star*({later})/d{i}"


def confirm_with_sympy(n):
    """What a careful user would write once the g-form is known: it searches for nothing."""
    import sympy

    L, mu, S, S0 = sympy.symbols("L mu S S_star", positive=True)
    b, d, k, x, x0 = (sympy.symbols(f"{name}1:{n + 1}", positive=True) for name in ("b", "d", "k", "I", "J"))

    def g(ratio):
        return ratio - 1 - sympy.log(ratio)

    flux = [b[i] * S0 * x0[i] for i in range(n)]
    later = [sympy.Add(*flux[i:]) for i in range(n)]
    incidence = sympy.Add(*(b[i] * S * x[i] for i in range(n)))
    flow = {S: L - incidence - mu * S, x[0]: incidence - d[0] * x[0]}
    flow |= {x[i]: k[i - 1] * x[i - 1] - d[i] * x[i] for i in range(1, n)}
    V = S0 * g(S / S0) + x0[0] * g(x[0] / x0[0])
    V += sympy.Add(*(later[i] / d[i] * g(x[i] / x0[i]) for i in range(1, n)))
    steady = {L: later[0] + mu * S0, d[0]: later[0] / x0[0]}
    steady |= {d[i]: k[i - 1] * x0[i - 1] / x0[i] for i in range(1, n)}

    derivative = sympy.Add(*(V.diff(state) * rate for state, rate in flow.items())).subs(steady)
    terms = [mu * S0 * g(S / S0), (mu * S0 + later[0]) * g(S0 / S)]
    terms += [flux[i] * g(S * x[i] * x0[0] / (S0 * x0[i] * x[0])) for i in range(n)]
    terms += [later[i] * g(x[i - 1] * x0[i] / (x0[i - 1] * x[i])) for i in range(1, n)]
    return sympy.expand(derivative + sympy.Add(*terms)) == 0


def decide_with_z3(n):
    """V' is rational, so its sign is a question in nonlinear real arithmetic.

    z3 is given the form that suits it: states divided by their equilibrium values, the steady-state
    equations already used, which leaves only the fluxes as parameters, and denominators cleared.
    """
    import z3

    deaths, s = z3.Reals("deaths s")
    flux, y = ([z3.Real(f"{name}{i}") for i in range(n)] for name in ("flux", "y"))
    total, incidence = z3.Sum(flux), z3.Sum([flux[i] * s * y[i] for i in range(n)])
    states = [s, *y]
    rates = [total + deaths - incidence - deaths * s, incidence - total * y[0]]
    rates += [z3.Sum(flux[i:]) * (y[i - 1] - y[i]) for i in range(1, n)]
    cleared = [(states[i] - 1) * rates[i] * prod(states[:i] + states[i + 1 :]) for i in range(n + 1)]
    solver = z3.SolverFor("QF_NRA")
    solver.add(*(each > 0 for each in [deaths, *states, *flux]), z3.Sum(cleared) > 0)
    return solver.check() == z3.unsat


if __name__ == "__main__":
    kind, size = sys.argv[1], int(sys.argv[2])
    if kind == "lyap":
        print(proof_file(size), end="")
    else:
        sys.exit(0 if {"sympy": confirm_with_sympy, "z3": decide_with_z3}[kind](size) else 1)
