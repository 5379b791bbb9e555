"""LaSalle's step, and the proofs of claims about the dynamics."""

from collections.abc import Iterator

from lasalle.invariance_steps import narrate_invariance
from lasalle.transcript.blocks import Block, Lead, Piece, Row, equal, go_on, relate, say, show
from lasalle.transcript.context import Context
from lasalle.transcript.grounds import because
from symbolic.certificate import local
from symbolic.certificate.meaning import expression_of
from symbolic.certificate.proof import Barrier
from symbolic.statement.build import add, divide, multiply, negate, power, subtract
from symbolic.statement.expressions import ONE, ZERO, Expr, Rate, Steady, Symbol
from symbolic.statement.relations import Property


def invariance_blocks(context: Context) -> Iterator[Block]:
    for index, paragraph in enumerate(narrate_invariance(context.certificate)):
        yield say() if index else say(Lead("The invariant set."))
        for sentence in paragraph:
            equality = [equal(*sentence.equality)] if sentence.equality else []
            yield go_on(*context.worded(sentence.words), *equality, ".")


def barrier_blocks(claim: Property, proof: Barrier, context: Context) -> Iterator[Block]:
    theorem = context.theorem
    left, right = claim.expressions
    spare = ZERO if proof.spare is None else expression_of(proof.spare, theorem)
    margin = subtract(subtract(right, left), spare)
    growth = add(Rate(margin), multiply(proof.rate, margin))
    if proof.reason is None:
        yield go_on("Indeed,")
        yield show(Row(equal(growth, ZERO), derived=True))
    else:
        yield go_on("Indeed, ", *because(proof.reason, context), ",")
        yield show(Row(equal(growth, expression_of(proof.reason, theorem), then=(">=", ZERO)), derived=True))
    yield go_on("The claim follows by Gronwall’s inequality.")


def argument_blocks(argument: local.Argument, context: Context) -> Iterator[Block]:
    """The quantities on which the argument turns. The certificate has the proofs of their signs."""
    match argument:
        case local.Existence():
            yield from _existence(argument, context)
        case local.Characteristic(factor):
            times: list[Piece] = [] if factor is ONE else [factor, " times "]
            yield go_on("The determinant of the characteristic matrix is ", *times, "its left side.")
        case local.Stable(variable, _, _, _, factors):
            yield from _stable(Symbol(variable), factors)
        case local.Dominant():
            yield from _dominant(argument)
        case local.RealRoot(variable, _, _, crossing):
            yield go_on("The characteristic function has the factor")
            yield from _crossing(crossing, Symbol(variable))
        case local.NegativeMinor(variable, _, _, _, coefficients, _):
            yield go_on("The characteristic function has the factor")
            yield show(Row(_monic(Symbol(variable), coefficients)), ending=",")
            yield go_on(
                "which has a root of positive real part, as a coefficient or a Hurwitz minor is negative."
            )


def _existence(argument: local.Existence, context: Context) -> Iterator[Block]:
    unknown, age = map(Symbol, argument.variables)
    pairs = zip(context.theorem.model.equations, argument.point, strict=True)
    rows = [
        Row(equal(Steady(equation.state, age if equation.age else None), value)) for equation, value in pairs
    ]
    yield go_on("The steady-state equations are solved by")
    yield show(*rows, ending="," if argument.crossing else ".")
    if argument.crossing is not None:
        yield go_on("where ", unknown, " is a zero of")
        yield from _crossing(argument.crossing, unknown)


def _crossing(crossing: local.Crossing, variable: Expr) -> Iterator[Block]:
    yield show(Row(crossing.function))
    end: list[Piece] = (
        ["for large ", variable] if crossing.end is None else ["near ", equal(variable, crossing.end)]
    )
    yield go_on("This is positive for small ", relate(variable, ">", ZERO), " and negative ", *end)
    yield go_on("and so has a zero in between.")


def _stable(z: Expr, factors: tuple[local.Hurwitz | local.Moduli, ...]) -> Iterator[Block]:
    if not factors:
        yield go_on(
            "The characteristic function is a product of factors whose roots have negative real part."
        )
        return
    yield go_on(
        "A root ", z, " of nonnegative real part would be a root of", " one of" if len(factors) > 1 else ""
    )
    trees = (_monic(z, f.coefficients) if isinstance(f, local.Hurwitz) else _feedbacks(z, f) for f in factors)
    yield show(*map(Row, trees))
    if any(isinstance(factor, local.Hurwitz) for factor in factors):
        yield go_on("A polynomial whose Hurwitz minors are positive, as here, has no such root.")
    if any(isinstance(factor, local.Moduli) for factor in factors):
        yield go_on("For such ", z, " the moduli of the terms after the leading 1 add up to less than 1.")


def _dominant(argument: local.Dominant) -> Iterator[Block]:
    z = Symbol(argument.variable)
    yield go_on("Eliminate the states that allow it from the characteristic matrix. Weight the others by")
    yield show(*(Row(row.weight) for row in argument.rows), ending=",")
    yield go_on("and divide each row by its loss. The entries of the rows then add up to")
    yield show(*(Row(_feedbacks(z, row.terms)) for row in argument.rows))
    yield go_on("For ", z, " of nonnegative real part, the moduli of the terms after the 1 total at most 1.")
    yield go_on("Each row has a smaller sum or draws on an earlier row, so the matrix is not singular.")


def _monic(z: Expr, coefficients: tuple[Expr, ...]) -> Expr:
    degree = len(coefficients)
    pairs = zip((ONE, *coefficients), range(degree, -1, -1), strict=True)
    return add(*(multiply(coefficient, power(z, n) if n else ONE) for coefficient, n in pairs))


def _feedbacks(z: Expr, factor: local.Moduli) -> Expr:
    def tree(feedback: local.Feedback) -> Expr:
        return multiply(*(divide(add(z, b), add(z, b, c)) for b, c in feedback.ratios), feedback.transform)

    return add(ONE, *map(tree, factor.added), *(negate(tree(each)) for each in factor.subtracted))
