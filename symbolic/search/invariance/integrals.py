"""The moves that take an integral off an equality, or put one on."""

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONPOSITIVE, POSITIVE
from symbolic.certificate import invariance as rules
from symbolic.search.invariance.notebook import Notebook
from symbolic.statement.expressions import ONE, ZERO
from symbolic.statement.trees import fresh_name


def remember(book: Notebook, place: int, core: Poly) -> bool:
    """An integral over the past that is always zero. The normal form may have split it into several."""
    algebra, parts = book.algebra, _integrals(book, core)
    if not parts or book.argument.supposed is not None:
        return False
    wanted, low, high = algebra.bound_by(min(parts))
    name = fresh_name(wanted, {*book.workspace.writer.taken, book.argument.orbit.age})
    variable = algebra.variable(name, low, high)
    integrand = Poly.total(size * algebra.open_integral(index, variable) for index, size in parts.items())
    factor = weight = past = UNIT
    for atom, exponent in (algebra.factored(integrand) or UNIT).first()[0]:
        if algebra.atom_sign(atom) is POSITIVE:
            factor *= Poly.atom(atom, exponent)
        elif atom in algebra.varying:
            past *= Poly.atom(atom, exponent)
        else:
            weight *= Poly.atom(atom, exponent)
    present = algebra.substitute(past, {variable: NIL})
    if not algebra.varies(present) or not book.is_new(core, present):
        return False
    ground = rules.Memory(place, name, *map(book.tree, (low, high, weight, factor)))
    nonnegative = -present if algebra.sign(present).within(NONPOSITIVE) else present
    return book.take(book.tree(nonnegative), ZERO, ground)


def _integrals(book: Notebook, poly: Poly) -> dict[int, Poly]:
    """Their constant coefficients, if it is a sum of integrals between the same limits."""
    algebra, found = book.algebra, {}
    for key, size in poly.collect(algebra.varying.__contains__).items():
        index = Poly({key: 1}).as_atom()
        if index is None or algebra.atoms[index].kind != "integral":
            return {}
        found[index] = size
    return found if len({algebra.bound_by(index)[1:] for index in found}) == 1 else {}


def integrate_over_ages(book: Notebook) -> bool:
    """A kernel may vanish at any one age, but the equilibrium often gives it a positive integral."""
    argument, equations = book.argument, book.workspace.theorem.model.equations
    weights = [*(argument.steady(own.state) for own in equations if own.age), ONE]
    places = [place for place, _ in _pointwise(book)]
    return any(book.derive(rules.OverAges(place, weight)) for place in places for weight in weights)


def clear_integrals(book: Notebook) -> bool:
    """An integral over all ages is zero if its integrand is a multiple of what vanishes at each age."""
    algebra, (age,) = book.algebra, book.argument.orbit.known.any_age.atoms
    held = {index for _, poly in book.equalities() for index in poly.atoms & algebra.varying}
    integrals = [index for index in sorted(held) if algebra.atoms[index].kind == "integral"]
    found = False
    for place, poly in _pointwise(book):
        for index in integrals if len(poly) == 1 else ():
            if algebra.bound_by(index)[1:] == (NIL, algebra.infinity):
                weight = algebra.open_integral(index, age) * poly**-1
                if all(e > 0 or algebra.atom_sign(atom).is_strict for atom, e in weight.first()[0]):
                    found |= book.derive(rules.OverAges(place, book.tree(weight)))
    return found


def _pointwise(book: Notebook) -> list[tuple[int, Poly]]:
    """The equalities that hold at almost every age."""
    age = book.argument.orbit.known.any_age.atoms
    return [(place, poly) for place, poly in book.equalities() if age <= book.algebra.nested(poly)]
