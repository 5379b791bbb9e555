"""Writing a weighted sum of parts as a person would."""

from collections import Counter

from symbolic.algebra.normal_form import Algebra
from symbolic.algebra.polynomials import UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE
from symbolic.search.combining import product_of
from symbolic.search.finder.parts import Part
from symbolic.search.workspace import Workspace
from symbolic.search.writing import Writer
from symbolic.statement.build import add, divide, multiply
from symbolic.statement.expressions import Expr, Quotient
from symbolic.statement.trees import length

CONVENTION_ALLOWANCE = 1.3  # how much longer V may be for its first weight to be 1
NESTING_GAIN = 1.5  # how much shorter a nested weight must be


def functional(workspace: Workspace, parts: list[Part], weights: tuple[Poly, ...]) -> Expr:
    """Scaled so that one weight is 1, the first for choice, or so that none has a sum below the line."""
    algebra, writer, states = workspace.algebra, workspace.writer, workspace.theorem.model.states
    used = [(writer.single_term(weight), part) for weight, part in zip(weights, parts, strict=True) if weight]
    used.sort(key=lambda pair: states.index(pair[1].state) if pair[1].state else len(states))
    below = Poly(dict.fromkeys([(), *(weight.first()[0] for weight, _ in used)], 1)).content()
    scales = [weight**-1 for weight, _ in used[:3]]
    scales += [UNIT, Poly({tuple(pair for pair in below if pair[0] in algebra.sums): 1}) ** -1]

    def scaled(scale: Poly) -> Expr:
        sizes = (written(writer, weight * scale * workspace.scope.value(part.scale)) for weight, part in used)
        return add(*(product_of([size, part.core]) for size, (_, part) in zip(sizes, used, strict=True)))

    def defined(scale: Poly) -> Poly:
        """No weight may divide by what can be 0, such as the mass of a kernel."""
        least = Poly.total([UNIT, *(Poly({(weight * scale).first()[0]: 1}) for weight, _ in used)]).content()
        return scale.scaled(tuple((i, -e) for i, e in least if may_vanish(algebra, i)))

    signs = ((scale, algebra.sign(scale)) for scale in dict.fromkeys(scales))
    bodies = [
        scaled(defined(scale.scaled(factor=min(sign.value)))) for scale, sign in signs if sign.is_strict
    ]
    shortest = min(bodies, key=length)
    return bodies[0] if length(bodies[0]) <= CONVENTION_ALLOWANCE * length(shortest) else shortest


def may_vanish(algebra: Algebra, index: int) -> bool:
    if algebra.atom_sign(index) is NONNEGATIVE:
        algebra.seek_sign(algebra.opened(index))
    return algebra.atom_sign(index) is NONNEGATIVE


def written(writer: Writer, weight: Poly) -> Expr:
    flat = writer.factored(weight)
    longest = max(
        weight.atoms & writer.algebra.sums, key=lambda i: len(writer.algebra.opened(i)), default=None
    )
    if len(weight) == 1 and longest is not None and dict(weight.first()[0])[longest] == 1:
        weight = weight * Poly.atom(longest, -1) * writer.algebra.opened(longest)
    nested = _nested(writer, weight)
    return nested if NESTING_GAIN * length(nested) < length(flat) else flat


def _nested(writer: Writer, poly: Poly) -> Expr:
    """Horner's form: along a chain of stages it is linear in length, where the flat form is quadratic."""
    shared = Counter(pair for monomial in poly.terms for pair in monomial)
    most = max(shared.values(), default=0)
    if most < 2:
        return writer.expanded(poly)
    first = next(pair for pair, count in shared.items() if count == most)
    inside = Poly({monomial: size for monomial, size in poly.terms.items() if first in monomial})
    common = Poly({tuple(pair for pair in inside.first()[0] if all(pair in m for m in inside.terms)): 1})
    factor, rest = writer.expanded(common), _nested(writer, inside * common**-1)
    term = (
        divide(multiply(factor.numerator, rest), factor.denominator)
        if isinstance(factor, Quotient)
        else multiply(factor, rest)
    )
    return add(_nested(writer, poly - inside), term)
