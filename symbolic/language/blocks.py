"""The statements of the model and of each theorem, put together."""

from collections.abc import Callable
from typing import TypeVar, get_args

from symbolic.language.conditions import read_claim, read_condition
from symbolic.language.declarations import (
    declare_abbreviation,
    declare_functions,
    declare_parameters,
    names_in,
    resolve_in_order,
)
from symbolic.language.equations import WrittenEquation, misplaced_equation, read_left_side
from symbolic.language.grammar import parse_chains, parse_formula
from symbolic.language.limits import Meter
from symbolic.language.lines import Statement
from symbolic.language.resolver import Resolver
from symbolic.language.scope import Abbreviation, Compartment, Constant, Scope
from symbolic.language.source import Source, excerpt
from symbolic.language.suggestions import closest
from symbolic.language.syntax import Syntax, call_of, first_token, name_of
from symbolic.language.tokens import Token
from symbolic.language.validation import Role, Validator, refuse_equilibrium_values
from symbolic.statement.expressions import ZERO, Expr, Symbol
from symbolic.statement.model import Equation, Equilibrium, Functional, Model, Theorem, Verdict
from symbolic.statement.relations import Claim, expressions_of

_Stated = TypeVar("_Stated", bound=Claim)
_ANYWHERE = ("let", "assume")
_IN_THEOREM = ("theorem", "at", "unknown", "lyapunov", "claim", "expect")
_ONCE = ("title", "infected", "at", "lyapunov", "expect")


def check_order(group: list[Statement], source: Source) -> None:
    in_theorem = bool(group) and group[0].keyword == "theorem"
    seen: dict[str, int] = {}
    for statement in group:
        keyword = statement.keyword
        if keyword not in _ANYWHERE and (keyword in _IN_THEOREM) != in_theorem:
            if keyword == "equation":
                raise misplaced_equation(statement, source)
            if in_theorem:
                raise source.error(
                    statement, f"`{keyword}` belongs to the model", "move it above the first theorem"
                )
            raise source.error(statement, f"`{keyword}` belongs to a theorem", "put `theorem name` above it")
        if keyword in _ONCE and keyword in seen:
            remedy = "keep one, or start a new theorem" if in_theorem else "keep one"
            raise source.error(statement, f"`{keyword}` is already given on line {seen[keyword]}", remedy)
        seen[keyword] = statement.line


class _Block:
    def __init__(self, statements: list[Statement], scope: Scope, source: Source, meter: Meter) -> None:
        self.statements = statements
        self.scope = scope
        self.source = source
        self.meter = meter
        self.validator = Validator(scope, source)

    def each(self, *keywords: str) -> list[Statement]:
        return [statement for statement in self.statements if statement.keyword in keywords]

    def resolver(self) -> Resolver:
        return Resolver(self.scope, self.source, self.meter)

    def abbreviations(self, keyword: str) -> list[Abbreviation]:
        return [declare_abbreviation(each, self.scope, self.source) for each in self.each(keyword)]

    def stated(
        self, keyword: str, read: Callable[[Statement, Resolver], _Stated], role: Role
    ) -> tuple[_Stated, ...]:
        """The hypotheses or the claims, read and validated."""
        found = []
        for statement in self.each(keyword):
            names = self.resolver()
            found.append(read(statement, names))
            self.validator.check(expressions_of(found[-1]), role, statement, names.places)
        return tuple(found)

    def compartment(self, token: Token) -> Compartment:
        entry = self.resolver().entry(token.text)[0]
        if isinstance(entry, Compartment):
            return entry
        states = [name for name, entry in self.scope.entries.items() if isinstance(entry, Compartment)]
        guess = closest(token.text, states)
        remedy = f"did you mean {guess}?" if guess else f"the states are: {', '.join(states[:20]) or 'none'}"
        raise self.source.error(token, f"`{token.text}` is not a state", remedy)


class ModelBlock(_Block):
    def __init__(self, statements: list[Statement], source: Source, meter: Meter) -> None:
        super().__init__(statements, Scope(), source, meter)
        scope = self.scope
        parameters = [p for each in self.each("parameters") for p in declare_parameters(each, scope, source)]
        functions = [
            f for each in self.each("function", "kernel") for f in declare_functions(each, scope, source)
        ]
        written = self._declare_states()
        abbreviations = self.abbreviations("let")
        self.model = Model(
            parameters=tuple(parameters),
            functions=tuple(functions),
            definitions=resolve_in_order(abbreviations, self.resolver()),
            equations=tuple(self._equation(*pair) for pair in written),
            hypotheses=self.stated("assume", read_condition, "hypothesis"),
            infected=self._infected(),
            title="".join(each.text for each in self.each("title")),
            source="; ".join(each.text for each in self.each("source")),
        )

    def _declare_states(self) -> list[tuple[WrittenEquation, WrittenEquation | None]]:
        """Each equation, with its boundary value if it needs one."""
        written = [read_left_side(statement, self.source) for statement in self.each("equation")]
        boundaries: dict[str, WrittenEquation] = {}
        for each in written:
            if each.kind == "boundary" and boundaries.setdefault(each.state.text, each) is not each:
                raise self.source.error(
                    each.state, f"`{each.state.text}` has two boundary values", "keep one"
                )
        pairs = []
        for each in (each for each in written if each.kind != "boundary"):
            name, boundary = each.state.text, None
            self.scope.declare(each.state, Compartment(name), self.source)
            if each.kind == "transport":
                boundary = boundaries.pop(name, None)
                if boundary is None or each.age_first not in (None, boundary.age_first):
                    remedy = f"add {name}({'0, t' if each.age_first else 't, 0'}) = …"
                    raise self.source.error(each.state, f"`{name}` has no boundary value at age 0", remedy)
                self.scope.entries[name] = Compartment(name, True, bool(boundary.age_first))
            pairs.append((each, boundary))
        for name, each in boundaries.items():
            remedy = f"add diff({name}(t, a), t) + diff({name}(t, a), a) = …"
            raise self.source.error(
                each.state, f"`{name}` has a boundary value but no equation in age", remedy
            )
        return pairs

    def _equation(self, written: WrittenEquation, boundary: WrittenEquation | None) -> Equation:
        assert written.kind != "boundary"
        right, age = self._right_side(written)
        value = self._right_side(boundary)[0] if boundary else None
        return Equation(
            written.state.text, written.kind, right, age, value, self.source.locate(written.statement)
        )

    def _right_side(self, written: WrittenEquation) -> tuple[Expr, str | None]:
        names = self.resolver()
        with names.binding([written.age] if written.age else []) as ages:
            names.age = Symbol(ages[0]) if ages else None
            right = names.expression(parse_formula(written.right, self.source, written.statement))
        self.validator.check((right,), "equation", written.statement, names.places)
        return right, ages[0] if ages else None

    def _infected(self) -> tuple[str, ...]:
        tokens = [name for each in self.each("infected") for name in names_in(each.tokens, self.source, each)]
        return tuple(dict.fromkeys(self.compartment(token).name for token in tokens))


class TheoremBlock(_Block):
    def __init__(self, statements: list[Statement], outer: ModelBlock) -> None:
        super().__init__(statements, Scope(outer.scope), outer.source, outer.meter)
        self.model = outer.model

    def theorem(self) -> Theorem:
        unknowns = [
            name for each in self.each("unknown") for name in names_in(each.tokens, self.source, each)
        ]
        for name in unknowns:
            self.scope.declare(name, Constant(Symbol(name.text), is_unknown=True), self.source)
        abbreviations, functionals = self.abbreviations("let"), self.abbreviations("lyapunov")
        heading = self.statements[0]
        theorem = Theorem(
            name=heading.text,
            model=self.model,
            own_definitions=resolve_in_order(abbreviations, self.resolver()),
            equilibrium=next(map(self._equilibrium, self.each("at")), None),
            functional=next(map(self._functional, functionals), None),
            own_hypotheses=self.stated("assume", read_condition, "hypothesis"),
            claims=self.stated("claim", read_claim, "claim"),
            unknowns=tuple(name.text for name in unknowns),
            expected=next(map(self._verdict, self.each("expect")), "proved"),
            location=self.source.locate(heading),
        )
        if theorem.equilibrium is None:
            refuse_equilibrium_values(theorem)
        return theorem

    def _functional(self, entry: Abbreviation) -> Functional:
        (statement,) = self.each("lyapunov")
        body = None
        if entry.syntax is not None:
            body = self.resolver().definition(entry, statement.tokens[0]).body
            self.validator.check((body,), "functional", statement, entry.places)
        return Functional(entry.name, body, self.source.locate(statement))

    def _verdict(self, statement: Statement) -> Verdict:
        verdicts: tuple[Verdict, ...] = get_args(Verdict)
        for verdict in verdicts:
            if statement.text.lower().rstrip(".") == verdict:
                return verdict
        guess = closest(statement.text[:40], verdicts)
        remedy = f"did you mean {guess}?" if guess else "write proved, refuted or undecided"
        raise self.source.error(statement, f"{excerpt(statement.text)} is not a verdict", remedy)

    def _equilibrium(self, statement: Statement) -> Equilibrium:
        location = self.source.locate(statement)
        if not self.model.equations:
            raise self.source.error(statement, "the model has no equations, so it has no equilibrium")
        if all(token.type != "RELATION" for token in statement.tokens):
            word = "".join(token.text for token in statement.tokens).lower().replace("-", "").replace("_", "")
            if word not in ("endemic", "diseasefree", "infectionfree"):
                remedy = "write `at endemic`, `at disease-free`, or coordinates as in `at E = 0, I = 0`"
                raise self.source.error(statement, "`at` does not name an equilibrium", remedy)
            return Equilibrium((), word != "endemic", location)
        fixed: dict[str, Expr] = {}
        for chain in parse_chains(statement.tokens, self.source, statement):
            *coordinates, last = chain.sides
            if {operator.text for operator in chain.operators} != {"="}:
                remedy = (
                    "write `at E = 0, I = 0`; the other states are positive, and `assume` takes inequalities"
                )
                raise self.source.error(
                    first_token(chain.sides[0]), "`at` takes only `state = value`", remedy
                )
            states = [(first_token(each), self._coordinate(each)) for each in coordinates]
            names = self.resolver()
            value = names.expression(last)
            self.validator.check((value,), "coordinate", statement, names.places)
            for token, state in states:
                self._fix(token, state, value, fixed)
        return Equilibrium(tuple(fixed.items()), False, location)

    def _coordinate(self, coordinate: Syntax) -> Compartment:
        token = first_token(coordinate)
        name, items = call_of(coordinate)
        if not name_of(coordinate) and not (name and all(map(name_of, items))):
            raise self.source.error(token, "`at` takes only `state = value`", "write `at E = 0, I = 0`")
        return self.compartment(token)

    def _fix(self, token: Token, state: Compartment, value: Expr, fixed: dict[str, Expr]) -> None:
        if state.name in fixed:
            raise self.source.error(token, f"`{state.name}` is fixed twice", "keep one value")
        if state.has_age and value is not ZERO:
            cause = "fixing an age-structured state at anything but 0 is not supported"
            raise self.source.error(token, cause, f"leave it out: {state.name}_star(a) is its steady profile")
        fixed[state.name] = value
