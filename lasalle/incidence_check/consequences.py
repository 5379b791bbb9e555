"""What McCluskey's theorems say of the delayed SIR model, given the verdicts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from lasalle.incidence_check.hypotheses import RELAXED
from lasalle.incidence_check.problem import S0, Problem, S
from lasalle.incidence_check.results import Answer
from symbolic.statement.build import add, divide, multiply
from symbolic.statement.expressions import ONE, ZERO, Expr, Number, Product, Quotient, Symbol
from symbolic.statement.trees import fresh_name, substitute

ASSUMED = "solutions are well posed, and the disease persists when R0 > 1, as in the paper"

# Every theorem needs (H1) too. Of the names in an inner tuple, one is enough.
_THEOREMS: tuple[tuple[str, str, str, tuple[tuple[str, ...], ...]], ...] = (
    ("4.1", "R0 < 1", "the disease-free equilibrium is locally asymptotically stable", ()),
    ("5.1", "R0 < 1", "the disease-free equilibrium is globally asymptotically stable", (("H5",), ("H6",))),
    (
        "5.1",
        "R0 = 1",
        "the disease-free equilibrium is globally attracting",
        (("H5",), ("H6",), ("H7.1", "H7.2")),
    ),
    ("3.1", "R0 > 1", "there is an endemic equilibrium", ()),
    ("6.1", "R0 > 1", "it is unique, and attracts all solutions with infection", (("H2",), ("H3",))),
    ("4.2, 6.1", "R0 > 1", "it is locally and globally asymptotically stable", (("H2",), ("H3",), ("H4",))),
)


@dataclass(frozen=True)
class Conclusion:
    """A theorem is `silent` if a hypothesis fails: that is no evidence of instability."""

    theorem: str
    case: str
    statement: str
    status: Literal["applies", "silent", "undecided"]
    missing: tuple[str, ...]  # the hypotheses that fail, or else those that are undecided


def conclusions(answers: Mapping[str, Answer], *, may_relax: bool) -> tuple[Conclusion, ...]:
    """The relaxed (H1) serves only if f(0, I) = 0 for I > 0, so that the axis S = 0 repels."""
    found, first = [], ("H1", RELAXED) if may_relax else ("H1",)
    for theorem, case, statement, needs in _THEOREMS:
        groups = [[answers[name] for name in group] for group in (first, *needs)]
        unmet = [group for group in groups if all(answer.verdict != "holds" for answer in group)]
        failed = [group for group in unmet if all(answer.verdict == "fails" for answer in group)]
        missing = tuple(each.name for group in failed or unmet for each in group if each.name != RELAXED)
        status: Literal["applies", "silent", "undecided"]
        status = "silent" if failed else "undecided" if unmet else "applies"
        found.append(Conclusion(theorem, case, statement, status, missing))
    return tuple(found)


def rates(problem: Problem) -> tuple[Expr, Expr]:
    """The transmission coefficient, which is 1 if f holds beta itself, and the rate of leaving I."""
    taken = set(problem.parameters)
    leaving = add(*(Symbol(fresh_name(name, taken)) for name in ("mu_I", "gamma")))
    return ONE if "beta" in taken else Symbol("beta"), leaving


def reproduction_number(problem: Problem, slope: Expr) -> Expr:
    transmission, leaving = rates(problem)
    at_rest = substitute(slope, {S.name: S0})
    top, bottom = (
        (at_rest.numerator, at_rest.denominator) if isinstance(at_rest, Quotient) else (at_rest, ONE)
    )
    factors = (transmission, *(top.factors if isinstance(top, Product) else (top,)))
    top = multiply(*sorted(factors, key=lambda factor: not isinstance(factor, Number)))
    return ZERO if top is ZERO else divide(top, multiply(bottom, leaving))
