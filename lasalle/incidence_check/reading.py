"""From text, a SymPy expression or a Python function to a `Problem`. Text is parsed, never evaluated."""

import re
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lasalle.incidence_check.problem import COORDINATES, I, Problem, S
from symbolic.language.conditions import read_condition
from symbolic.language.grammar import parse_formula
from symbolic.language.limits import Meter
from symbolic.language.lines import Statement, expression_tokens
from symbolic.language.printing import format_expression
from symbolic.language.resolver import Resolver
from symbolic.language.scope import ELEMENTARY, Constant, Scope
from symbolic.language.source import Source
from symbolic.language.tokens import Token
from symbolic.statement import expressions as tree
from symbolic.statement.errors import InputError, Location
from symbolic.statement.expressions import Expr, Symbol
from symbolic.statement.relations import Comparison, sides
from symbolic.statement.trees import free_names, walk

FORMULA, ASSUMPTION = "<formula>", "<assumption>"
_START = Statement("", 1, 1)
_EXAMPLE = "write a function of S and I, such as S*I/(1 + c*I)"
# Taken as parameters, these would silently make a product of sin(1 + I).
_OTHER_FUNCTIONS = re.compile(
    r"(?i)(a|arc)?(sin|cos|tan|cot)h?|abs|min|max|sgn|sign|floor|ceil|erfc?|cbrt|pow|log(2|10|1p)|expm1"
    r"|heaviside|lambertw|int|partial|diff|inf|ln|log|exp|sqrt"
)
_WORDS = (*ELEMENTARY, "and", "e")
_HEADING = re.compile(r"\s*f\s*(\(\s*S\s*,\s*I\s*\))?\s*=(?!=)")
_UNSUPPORTED = (tree.Call, tree.Integral, tree.Derivative, tree.Rate, tree.Infinity)
_ASSUMPTION_WORDS = (*_WORDS, "max", "min")


def read_problem(incidence: Any, assume: Any = ()) -> Problem:
    assumed = list(assume) if isinstance(assume, Iterable) and not isinstance(assume, str) else [assume]
    if isinstance(incidence, str):
        reader = _Reader()
        problem = reader.formula(incidence)
    elif _is_sympy(incidence):
        reader = _Reader()
        problem = reader.formula(_text_of(incidence))
    elif callable(incidence):
        return _of_function(incidence, assumed)
    else:
        cause = f"an object of type {type(incidence).__name__} is not an incidence function"
        raise InputError(Location(FORMULA), cause, "give text, a SymPy expression or a function of S and I")
    assumptions = tuple(relation for each in assumed for relation in reader.assumption(each))
    named = {name for each in assumptions for side in sides(each) for name in free_names(side)}
    parameters = (*problem.parameters, *sorted(named - set(problem.parameters)))
    return replace(problem, parameters=parameters, assumptions=assumptions)


def _is_sympy(thing: Any) -> bool:
    return "sympy" in sys.modules and isinstance(thing, sys.modules["sympy"].Basic)


def _text_of(thing: Any) -> str:
    """A SymPy expression or relation in the proof language, so that it is held to the same rules."""
    import sympy

    from lasalle.sympy_bridge import from_sympy

    if isinstance(thing, sympy.Lambda) and len(thing.variables) == 2:
        thing = thing(*sympy.symbols("S I"))
    if isinstance(thing, sympy.And):
        return ", ".join(map(_text_of, thing.args))
    if isinstance(thing, sympy.Rel) and thing.rel_op != "!=":
        return f"{_text_of(thing.lhs)} {thing.rel_op.replace('==', '=')} {_text_of(thing.rhs)}"
    if thing is sympy.true or thing is sympy.false:
        return "0 < 1" if thing else "1 < 0"  # SymPy has decided it from the symbols' own assumptions
    return format_expression(from_sympy(thing))


def _of_function(function: Any, assumed: list[Any]) -> Problem:
    if assumed:
        raise InputError(Location(ASSUMPTION), "a Python function has no parameters to restrict")
    try:
        with suppress(ArithmeticError, ValueError), warnings.catch_warnings(action="ignore"):
            complex(function(1.5, 0.5) + 0)
    except TypeError as error:
        cause = f"the function must take two numbers, S and I, and return one: {error}"
        remedy = "give its parameters values first, as in lambda S, I: f(S, I, c=2)"
        raise InputError(Location(FORMULA), cause, remedy) from error
    return Problem(tree.Call("f", (S, I), ()), function=function)


class _Reader:
    def __init__(self) -> None:
        self.scope = Scope()
        self.scope.entries.update((name, Constant(Symbol(name))) for name in COORDINATES)

    def _resolver(self, source: Source) -> Resolver:
        meter = Meter()
        meter.allowance += source.size
        return Resolver(self.scope, source, meter)

    def formula(self, text: str) -> Problem:
        source = Source(text, FORMULA)
        tokens = expression_tokens(source)
        if _HEADING.match(text):
            tokens = tokens[[token.text for token in tokens].index("=") + 1 :]
        for token, following in zip(tokens, [*tokens[1:], None], strict=False):
            if token.type == "NAME":
                self._declare(token, following, source)
        formula = self._resolver(source).expression(parse_formula(tokens, source, _START))
        _require_elementary([formula], source)
        names = [node.name for node in walk(formula) if isinstance(node, Symbol)]
        parameters = tuple(name for name in names if name not in (S.name, I.name))
        joined = [name for name in parameters if re.fullmatch(r"[^_]*[^_\d][SI]\d?|[SI][^\W\d_]+", name)]
        doubts = tuple(f"`{name}` is read as one parameter; a product needs * or a space" for name in joined)
        if missing := [name for name in (S.name, I.name) if name not in names]:
            cause = f"the formula does not contain {' or '.join(missing)}"
            raise source.error(_START, cause, doubts[0] if doubts else _EXAMPLE)
        return Problem(formula, parameters, warnings=doubts)

    def _declare(self, token: Token, following: Token | None, source: Source) -> None:
        """Every name that is no function is a parameter."""
        name = token.text
        is_applied = following is not None and following.type == "OPEN" and not following.spaced
        if name in ELEMENTARY and (name != "g" or is_applied):
            return
        if name == "e" and following is not None and following.type == "POWER":
            return
        if _OTHER_FUNCTIONS.fullmatch(name):
            raise source.error(token, f"`{name}` is not supported", "use + - * / ^, exp, ln and sqrt")
        if name == "t":
            remedy = "write S and I with no argument, and give a parameter another name"
            raise source.error(token, "`t` is the time, on which an incidence function cannot depend", remedy)
        if is_applied and name not in COORDINATES:
            self._refuse_call(token, source)
        if not self.scope.find(name):
            self.scope.declare(token, Constant(Symbol(name)), source)

    @staticmethod
    def _refuse_call(token: Token, source: Source) -> None:
        """c(1 + I) is a product, but a(S) was meant as a function."""
        if re.match(r"\w+\(\s*[SI]\s*[,)]", source.lines[token.line - 1][token.column - 1 :]):
            remedy = f"write out its formula, or {token.text}*… for a product"
            raise source.error(token, f"`{token.text}` is not a known function", remedy)

    def assumption(self, given: Any) -> list[Comparison]:
        if not isinstance(given, str) and not _is_sympy(given):
            cause = f"an object of type {type(given).__name__} is not an assumption"
            raise InputError(Location(ASSUMPTION), cause, 'give text such as "p <= 1", or a SymPy relation')
        source = Source(given if isinstance(given, str) else _text_of(given), ASSUMPTION)
        tokens = expression_tokens(source)
        for token in tokens:
            if token.text in (S.name, I.name):
                cause = f"an assumption restricts parameters, and {token.text} is not one"
                raise source.error(token, cause, "the hypotheses are about all positive S and I")
            if (
                token.type == "NAME"
                and token.text not in _ASSUMPTION_WORDS
                and not self.scope.find(token.text)
            ):
                known = [name for name in self.scope.entries if name not in COORDINATES]
                remedy = f"its parameters are: {', '.join(known) or 'none'}"
                raise source.error(token, f"`{token.text}` is not in the formula", remedy)
        condition = read_condition(Statement("assume", 1, 1, tokens=tokens), self._resolver(source))
        comparisons = [relation for relation in condition.relations if isinstance(relation, Comparison)]
        if condition.variables or len(comparisons) < len(condition.relations):
            raise source.error(_START, "an assumption must be a comparison", "write, say, p <= 1")
        _require_elementary([side for each in comparisons for side in sides(each)], source)
        return comparisons


def _require_elementary(roots: list[Expr], source: Source) -> None:
    if any(isinstance(node, _UNSUPPORTED) or node is tree.TIME for node in walk(*roots)):
        raise source.error(_START, "only an explicit formula is supported", "use + - * / ^, exp, ln and sqrt")
