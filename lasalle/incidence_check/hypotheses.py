"""What each hypothesis says, and what would violate it.

Source: McCluskey, Global stability of an SIR epidemic model with delay and general nonlinear incidence.
"""

from dataclasses import dataclass

from lasalle.incidence_check.problem import I_STAR, S0, S_STAR, I, Problem, S
from numeric_checks.incidence.violations import Violation
from symbolic.statement.build import subtract
from symbolic.statement.expressions import ONE, ZERO, Expr, Product, Quotient, Symbol
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import substitute


@dataclass(frozen=True)
class Hypothesis:
    meaning: str
    coordinates: tuple[Symbol, ...]  # those that a witness gives


RELAXED = "H1 relaxed"
HYPOTHESES = {
    "H1": Hypothesis("f is differentiable for S, I >= 0, and positive just where both are", (S, I)),
    "H2": Hypothesis("f(S, I_star) - f(S_star, I_star) has the sign of S - S_star", (S, S_STAR, I_STAR)),
    "H3": Hypothesis("f(S, I)/f(S, I_star) lies between 1 and I/I_star", (S, I, I_STAR)),
    "H4": Hypothesis("f_1 > 0 or f_2 < f/I at (S_star, I_star)", (S_STAR, I_STAR)),
    "H5": Hypothesis("(S - S0)*(f_2(S, 0) - f_2(S0, 0)) >= 0", (S, S0)),
    "H6": Hypothesis("f(S, I) <= I*f_2(S, 0)", (S, I)),
    "H7.1": Hypothesis("H5, with equality only at S = S0", (S, S0)),
    "H7.2": Hypothesis("f(S, I) < I*f_2(S, 0)", (S, I)),
    RELAXED: Hypothesis("f is C^1 for S > 0, I >= 0, and positive just where I is", (S, I)),
}
ABOUT_SLOPE = ("H5", "H6", "H7.1", "H7.2")
ABOUT_DERIVATIVES = ("H4", *ABOUT_SLOPE)


def violations(problem: Problem, slope: Expr) -> dict[str, list[Violation]]:
    """`slope` is f_2(S, 0)."""
    f = problem.f
    ratio = Quotient(f(S, I), f(S, I_STAR))
    wedge = Product((subtract(ratio, ONE), subtract(Quotient(I, I_STAR), ratio)))
    in_s = Product((subtract(S, S_STAR), subtract(f(S, I_STAR), f(S_STAR, I_STAR))))
    in_slope = Product((subtract(S, S0), subtract(slope, substitute(slope, {S.name: S0}))))
    flat = Comparison(problem.partial(S, S_STAR, I_STAR), "<=", ZERO)
    linear = Comparison(problem.partial(I, S_STAR, I_STAR), ">=", Quotient(f(S_STAR, I_STAR), I_STAR))
    relaxed = [Violation((Comparison(f(S, I), "<=", ZERO),)), _nonzero_at(problem, I)]
    return {
        "H1": [*relaxed, _nonzero_at(problem, S), _nonzero_at(problem, S, I)],
        "H2": [Violation((_nonzero(subtract(S, S_STAR)), Comparison(in_s, "<=", ZERO)))],
        "H3": [Violation((Comparison(wedge, "<", ZERO),))],
        "H4": [Violation((flat, linear))],
        "H5": [Violation((Comparison(in_slope, "<", ZERO),))],
        "H6": [Violation((Comparison(f(S, I), ">", Product((I, slope))),))],
        "H7.1": [Violation((_nonzero(subtract(S, S0)), Comparison(in_slope, "<=", ZERO)))],
        "H7.2": [Violation((Comparison(f(S, I), ">=", Product((I, slope))),))],
        RELAXED: relaxed,
    }


def _nonzero(value: Expr) -> Comparison:
    return Comparison(Product((value, value)), ">", ZERO)


def _nonzero_at(problem: Problem, *zeros: Symbol) -> Violation:
    names = tuple(symbol.name for symbol in zeros)
    return Violation((_nonzero(substitute(problem.formula, dict.fromkeys(names, ZERO))),), names)


def evidence(name: str, problem: Problem, slope: Expr) -> dict[str, Expr]:
    """The quantities to compare at a witness."""
    f = problem.f
    if name == "H2":
        return {"f(S, I_star)": f(S, I_STAR), "f(S_star, I_star)": f(S_STAR, I_STAR)}
    if name == "H3":
        return {"f(S, I)/f(S, I_star)": Quotient(f(S, I), f(S, I_STAR)), "I/I_star": Quotient(I, I_STAR)}
    if name == "H4":
        partials = {f"f_{place}": problem.partial(x, S_STAR, I_STAR) for place, x in enumerate((S, I), 1)}
        return partials | {"f/I": Quotient(f(S_STAR, I_STAR), I_STAR)}
    if name in ("H5", "H7.1"):
        return {"f_2(S, 0)": slope, "f_2(S0, 0)": substitute(slope, {S.name: S0})}
    if name in ("H6", "H7.2"):
        return {"f(S, I)": f(S, I), "I*f_2(S, 0)": Product((I, slope))}
    return {"f(S, I)": f(S, I)}
