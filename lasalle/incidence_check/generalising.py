"""Long constants in exponents, replaced by parameters.

To the algebra exp(0.105*I) is the 21st power of exp(I/200), so fitted values make polynomials of high
degree. What is proved for all parameters that stand in the same order holds for these values too.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from lasalle.incidence_check.problem import Problem
from symbolic.statement.expressions import ONE, Apply, Expr, Negation, Number, Power, Quotient, Symbol
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import fresh_name, rebuild, substitute

LONGEST_PLAIN = 4  # numerator or denominator
LONGEST_MODERATE = 100


@dataclass(frozen=True)
class General:
    problem: Problem
    constants: dict[str, Number]  # the value of each new parameter

    @property
    def is_moderate(self) -> bool:
        """Whether the algebra can also take the constants as they are."""
        return all(_height(number.value) <= LONGEST_MODERATE for number in self.constants.values())

    def restored(self, node: Expr) -> Expr:
        return substitute(node, self.constants)


def generalised(problem: Problem) -> General:
    symbols: dict[Fraction, Symbol] = {}

    def visit(node: Expr, is_exposed: bool) -> Expr:
        value = _value(node)
        if value is not None:
            if not is_exposed or _height(value) <= LONGEST_PLAIN:
                return node
            name = fresh_name("constant", {*problem.parameters, *(each.name for each in symbols.values())})
            return symbols.setdefault(value, Symbol(name))
        if isinstance(node, Power) and _is_whole(node.exponent):
            return Power(visit(node.base, is_exposed), node.exponent)
        exposes = isinstance(node, Power) or (isinstance(node, Apply) and node.function == "exp")
        return rebuild(node, lambda child: visit(child, is_exposed or exposes))

    formula = visit(problem.formula, False)
    ladder = {Fraction(1): ONE, **symbols}
    order = [Comparison(ladder[low], "<", ladder[high]) for low, high in pairwise(sorted(ladder))]
    constants = {symbol.name: Number(value) for value, symbol in symbols.items()}
    general = replace(problem, formula=formula, parameters=(*problem.parameters, *constants))
    return General(general.assuming(*order), constants)


def _height(value: Fraction) -> int:
    return max(value.numerator, value.denominator)


def _value(node: Expr) -> Fraction | None:
    """Of a number, or a fraction of two."""
    match node:
        case Number(value):
            return value
        case Quotient(Number(top), Number(bottom)) if bottom:
            return top / bottom
    return None


def _is_whole(exponent: Expr) -> bool:
    value = _value(exponent.operand if isinstance(exponent, Negation) else exponent)
    return value is not None and value.denominator == 1
