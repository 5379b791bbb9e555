"""The model, and what a theorem says."""

import re
from collections.abc import Iterator, Sequence

from lasalle.transcript.blocks import (
    Block,
    Heading,
    Label,
    Lead,
    Piece,
    Quoted,
    Row,
    equal,
    go_on,
    relate,
    say,
    series,
    show,
)
from lasalle.transcript.context import Context, hypothesis_label
from symbolic.statement.build import add, negate
from symbolic.statement.expressions import (
    ONE,
    TIME,
    ZERO,
    Apply,
    Call,
    Derivative,
    Expr,
    Named,
    Rate,
    State,
    Steady,
    Symbol,
)
from symbolic.statement.model import Definition, Equation, Function, Model
from symbolic.statement.relations import Condition, sides
from symbolic.statement.trees import has_state

_MOST_LISTED = 30
_TITLED = re.compile("theorem|lemma|proposition|corollary|example|section", re.IGNORECASE)


def model_blocks(model: Model, untitled: str) -> Iterator[Block]:
    yield Heading(model.title or untitled, 0)
    if model.source:
        yield say("Source: ", Quoted(model.source.rstrip(".")), ".")
    yield say("The model is")
    rows = [row for equation in model.equations for row in _equation_rows(equation)]
    yield from _with_definitions(rows, model.definitions)
    if declared := list(_declarations(model)):
        yield go_on(*declared)
    labels = [hypothesis_label(condition, f"h{index}") for index, condition in enumerate(model.hypotheses)]
    yield from _hypotheses("Throughout, we assume", model.hypotheses, labels)


def _equation_rows(equation: Equation) -> Iterator[Row]:
    name = equation.state
    if equation.age is None:
        state = State(name, TIME, None)
        left = Rate(state) if equation.kind == "ode" else Named(name, (TIME,), state)
        yield Row(equal(left, equation.right))
        return
    state = State(name, TIME, Symbol(equation.age))
    slopes = (Derivative(state, variable, Symbol(variable)) for variable in (TIME.name, equation.age))
    yield Row(equal(add(*slopes), equation.right))
    yield Row(equal(State(name, TIME, ZERO), equation.boundary or ZERO))


def _with_definitions(rows: Sequence[Row], definitions: Sequence[Definition]) -> Iterator[Block]:
    yield show(*rows, ending="," if definitions else ".")
    if definitions:
        yield go_on("and we write")
        yield show(*map(_definition_row, definitions))


def _definition_row(definition: Definition) -> Row:
    name = Named(definition.name, tuple(map(Symbol, definition.variables)), definition.body)
    return Row(equal(name, definition.body))


def _declarations(model: Model) -> Iterator[Piece]:
    if nonnegative := [Symbol(p.name) for p in model.parameters if p.may_be_zero]:
        yield from _predicate("The parameter", nonnegative, "nonnegative")
        yield ", and any other is positive. " if len(nonnegative) < len(model.parameters) else ". "
    elif len(model.parameters) > _MOST_LISTED:
        yield "All parameters are positive. "
    elif model.parameters:
        yield from (
            *_predicate("The parameter", [Symbol(p.name) for p in model.parameters], "positive"),
            ". ",
        )
    if functions := [_applied(f) for f in model.functions if not f.is_kernel]:
        yield from _predicate("The function", functions, "continuously differentiable")
        yield ", and positive for positive arguments. "
    if kernels := [_applied(f) for f in model.functions if f.is_kernel]:
        yield from _predicate("The kernel", kernels, "nonnegative and measurable")
        yield ", and every integral that is written is taken to be finite. "


def _applied(function: Function) -> Expr:
    return Call(function.name, tuple(map(Symbol, function.variables)), ())


def _predicate(noun: str, subjects: Sequence[Expr], quality: str) -> list[Piece]:
    several = len(subjects) > 1
    return [f"{noun}{'s' if several else ''} ", *series(subjects), f" {'are' if several else 'is'} {quality}"]


def _hypotheses(opening: str, conditions: Sequence[Condition], labels: Sequence[Label]) -> Iterator[Block]:
    if not conditions:
        return
    pairs = list(zip(conditions, labels, strict=True))
    yield go_on(opening)
    yield show(*(Row(condition, label) for condition, label in pairs))
    for condition, label in pairs:
        if condition.label and not label.tag:
            yield go_on("Hypothesis ", label, " is labelled “", Quoted(condition.label), "”.")
    if regions := [label for condition, label in pairs if _is_region(condition)]:
        yield go_on("Only solutions that satisfy ", *series(regions), " at all times are considered.")


def _is_region(condition: Condition) -> bool:
    return any(has_state(side) for relation in condition.relations for side in sides(relation))


def theorem_statement(context: Context) -> Iterator[Block]:
    theorem, result = context.theorem, context.result
    yield Heading(theorem.name if _TITLED.match(theorem.name) else f"Theorem: {theorem.name}", 1)
    yield say(Lead(f"Statement, {result.verdict}."), *_equilibrium(context))
    if theorem.own_definitions:
        yield go_on("Write")
        yield show(*map(_definition_row, theorem.own_definitions))
    labels = context.hypothesis_labels[len(theorem.model.hypotheses) :]
    yield from _hypotheses("Assume", theorem.own_hypotheses, labels)
    claims = "the claims below hold" if len(theorem.claims) > 1 else "the claim below holds"
    if result.functional_tree is None:
        yield go_on(
            "A Lyapunov functional is sought." if theorem.functional else f"The statement is that {claims}."
        )
        return
    yield go_on("Let")
    yield show(Row(equal(context.functional, result.functional_tree)))
    minimum, decrease = (
        relate(context.functional, ">=", context.resting),
        relate(Rate(context.functional), "<=", ZERO),
    )
    yield go_on(
        *(
            "Then " if result.verdict == "proved" else "The statement is that ",
            minimum,
            ", its value at the ",
        ),
        *("equilibrium, and ", decrease, " along every positive solution"),
        f", and {claims}." if theorem.claims else ".",
    )
    if result.found and result.found.constants:
        values = [equal(Symbol(name), value) for name, value in result.found.constants]
        yield go_on("A search chose ", *series(values), ".")
    elif result.found:
        yield go_on(f"A search found this functional ({result.found.family}).")


def _equilibrium(context: Context) -> Iterator[Piece]:
    equilibrium, model = context.theorem.equilibrium, context.theorem.model
    if equilibrium is None:
        return
    ages = {equation.state: Symbol(equation.age) if equation.age else None for equation in model.equations}
    fixed = [equal(Steady(name, ages[name]), value) for name, value in equilibrium.fixed]
    free = [Steady(name, ages[name]) for name in model.states if name not in dict(equilibrium.fixed)]
    if equilibrium.to_infer:
        yield "Consider the disease-free equilibrium. "
        return
    yield "Consider an equilibrium with "
    yield from series(fixed)
    if free:
        yield ", and with " if fixed else ""
        yield from (
            series(free) if len(free) <= _MOST_LISTED else ["every other state" if fixed else "every state"]
        )
        yield " positive"
    yield ". "


def volterra_definition(variable: str) -> Block:
    x = Symbol(variable)
    definition = equal(Apply("g", x), add(x, negate(ONE), negate(Apply("ln", x))))
    return go_on("We write ", definition, ", which is nonnegative and vanishes only at ", equal(x, ONE), ".")
