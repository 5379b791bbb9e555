"""The ways to a new equality. Each move says whether it found one."""

from collections.abc import Iterable

from symbolic.algebra.polynomials import NIL, UNIT, Poly
from symbolic.algebra.signs import NONNEGATIVE, NONPOSITIVE
from symbolic.certificate import invariance as rules
from symbolic.certificate.invariance import Combination
from symbolic.search.invariance.integrals import remember
from symbolic.search.invariance.notebook import MAX_TERMS, Notebook
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import add, subtract
from symbolic.statement.expressions import ONE, TIME, ZERO, Expr, State, Steady
from symbolic.statement.relations import sides
from symbolic.statement.trees import has_state, walk

NOTHING = Combination((), ())
MANY_TERMS = 16
LEMMA_EFFORT = 30
LAST_RESORT_EFFORT = 25


def _from(place: int) -> Combination:
    return Combination((place,), (ONE,))


def simplify(book: Notebook) -> bool:
    """Read each equality again, now that more states are replaced."""
    found = False
    for place, core in book.cores():
        if core == UNIT:
            return book.take(ONE, ZERO, _from(place))
        found |= (
            book.solve(core, _from(place), longest=1)
            or _split(book, place)
            or _shift(book, place, core)
            or remember(book, place, core)
        )
    return found


def solve_sums(book: Notebook) -> bool:
    return any(book.solve(core, _from(place), longest=MAX_TERMS) for place, core in book.cores())


def _split(book: Notebook, place: int) -> bool:
    argument = book.argument
    parts = argument.parts(argument.orbit.value(argument.zeros[place]), NONNEGATIVE, NONPOSITIVE)
    return len(parts) > 1 and sum(book.record(part, rules.Part(place)) for part in parts) > 0


def _shift(book: Notebook, place: int, core: Poly) -> bool:
    """Bring to the present an equality whose states all have one delay."""
    algebra = book.algebra
    atoms = [algebra.atoms[index] for index in algebra.nested(core) & algebra.varying]
    times = {atom.parts[0] for atom in atoms if atom.kind == "state"}
    if len(times) != 1 or algebra.time in times or book.argument.supposed is not None:
        return False
    ground = rules.Shift(place, book.tree(algebra.time.scaled(factor=2) - times.pop()))
    return book.derive(ground)


def read_terms(book: Notebook) -> bool:
    """In a large model, once one state is left, the many other terms wait: most would say 0 = 0."""
    states, found = len(book.workspace.theorem.model.equations), False
    while book.unread:
        found |= book.derive(rules.Term(book.unread.pop(0)))
        if found and len(book.replacing) >= states - 1 and len(book.unread) > MANY_TERMS:
            break
    return found


def read_regions(book: Notebook) -> bool:
    found = False
    for index, condition in enumerate(book.workspace.theorem.hypotheses):
        for part, relation in enumerate(() if condition.variables else condition.relations):
            found |= any(map(has_state, sides(relation))) and book.derive(rules.Region(index, part))
    return found


def differentiate_replacements(book: Notebook) -> bool:
    """A replaced state still obeys its equation. Constants come first, as they give the simplest ones."""
    places = [place for place in book.replacing if place not in book.differentiated]
    return _differentiate(book, sorted(places, key=lambda place: has_state(book.steps[place].right)))


def differentiate_others(book: Notebook) -> bool:
    """The last resort, which could go on for ever."""
    if not book.effort.spend(LAST_RESORT_EFFORT):
        return False
    return _differentiate(book, [place for place, _ in book.equalities() if place not in book.differentiated])


def _differentiate(book: Notebook, places: list[int]) -> bool:
    for place in places:
        book.differentiated.add(place)
        if not _is_settled(book, place) and book.derive(rules.Differentiate(place)):
            return True
    return False


def differentiate_factors(book: Notebook) -> bool:
    """A polynomial in one state has finitely many roots: the state rests, or the coefficients vanish."""
    for place, core in book.cores():
        moving = core.atoms & book.algebra.varying
        if len(moving) == 1 and not _awkward(book, core) and book.is_new("factor", core):
            alone = book.take(book.tree(core), ZERO, _from(place))
            if alone and _differentiate(book, [len(book.steps) - 1]):
                return True
    return False


def _is_settled(book: Notebook, place: int) -> bool:
    """Whether only steady states enter the derivative, so that it can say nothing."""
    if place not in book.replacing or has_state(book.steps[place].right) or book.argument.supposed:
        return False
    right = book.argument.orbit.setting.equations[book.replacing[place]].right
    return all(is_steady(book, node.name) for node in walk(right) if isinstance(node, State))


def is_steady(book: Notebook, state: str) -> bool:
    try:
        return book.argument.orbit.is_replaced(state) and book.argument.is_steady(state)
    except FAILURES:
        return False


def _open_states(book: Notebook, kind: str) -> list[str]:
    equations = book.workspace.theorem.model.equations
    return [
        own.state for own in equations if own.kind == kind and not book.argument.orbit.is_replaced(own.state)
    ]


def decay_states(book: Notebook) -> bool:
    return sum(_decay(book, [state]) for state in _open_states(book, "ode")) > 0


def decay_totals(book: Notebook) -> bool:
    everyone = [own.state for own in book.workspace.theorem.model.equations if own.kind == "ode"]
    return any(len(states) > 1 and _decay(book, states) for states in (_open_states(book, "ode"), everyone))


def drain_together(book: Notebook) -> bool:
    states = tuple(_open_states(book, "ode"))
    return len(states) > 1 and book.derive(rules.Exchange(states))


def _decay(book: Notebook, states: list[str]) -> bool:
    algebra, equations = book.algebra, book.argument.orbit.setting.equations
    left, right = add(*map(book.argument.present, states)), add(*(_level(book, state) for state in states))
    gap, rise = (
        book.value(subtract(left, right)),
        book.value(add(*(equations[state].right for state in states))),
    )
    own = next((index for index in sorted(gap.atoms) if book.state_of(index)), None) if gap else None
    if gap is None or rise is None or own is None or len(gap.powers_of(own).get(1, NIL)) != 1:
        return False
    slope = gap.powers_of(own)[1]
    if not algebra.sign(slope).is_strict:
        return False
    rate = -rise.powers_of(own).get(1, NIL) * slope**-1
    rest = _as_multiple(book, rise + rate * gap, book.equalities()) if rate else None
    if rest is None and algebra.states_in(rise) == {algebra.atoms[own].name}:
        # A nonlinear equation in one state has the distance from its equilibrium as a factor.
        rate, rest = -algebra.factored(rise) * algebra.factored(gap) ** -1, NOTHING
    if rest is None or not rate or not book.is_new(gap.primitive()[1], rate):
        return False
    floor = algebra.unfolded(rate).collect(algebra.varying.__contains__).get((), NIL)
    if floor and not algebra.sign(floor).is_strict:
        algebra.seek_sign(floor)
    return book.take(left, right, rules.Decay(book.factored(rate), rest))


def _level(book: Notebook, state: str) -> Expr:
    return ZERO if book.argument.orbit.setting.fixed.get(state) is ZERO else Steady(state, None)


def _as_multiple(book: Notebook, poly: Poly, equalities: Iterable[tuple[int, Poly]]) -> Combination | None:
    algebra = book.algebra
    if algebra.is_zero(poly):
        return NOTHING
    for place, known in equalities:
        if known.atoms & algebra.varying <= poly.atoms:
            quotient = algebra.factored(poly) * algebra.factored(known) ** -1
            if all(e > 0 or algebra.atom_sign(index).is_strict for index, e in quotient.first()[0]):
                return Combination((place,), (book.tree(quotient),))
    return None


def follow_cohorts(book: Notebook) -> bool:
    for state in _open_states(book, "transport"):
        newborn = book.value(State(state, TIME, ZERO)) or NIL
        left, right = book.argument.present(state), book.argument.steady(state)
        sources = [
            place for place, poly in book.equalities() if poly.atoms & book.algebra.varying == newborn.atoms
        ]
        fresh = (place for place in sources if book.is_new(state, place, len(book.replacing)))
        if any(book.take(left, right, rules.Cohorts(state, place)) for place in fresh):
            return True
    return False


def eliminate(book: Notebook) -> bool:
    """Cancel what cannot be replaced between two equalities: an integral, a past value, a parameter."""
    single = {place for place, _ in book.cores()}
    shortest = sorted(book.equalities(), key=lambda pair: len(pair[1]))
    for first, known in (pair for pair in shortest if pair[0] in single):
        is_constant = book.algebra.varying.isdisjoint(book.argument.suspects(known) or ())
        pivots = known.atoms - book.algebra.varying if is_constant else _awkward(book, known)
        for second, other in shortest:
            for pivot in sorted(pivots & other.atoms) if second != first else ():
                if book.is_new(known, other, pivot) and _cancel(book, pivot, (first, known), (second, other)):
                    return True
    return False


def _cancel(book: Notebook, pivot: int, known: tuple[int, Poly], other: tuple[int, Poly]) -> bool:
    own, theirs = known[1].powers_of(pivot), other[1].powers_of(pivot)
    powers = set(own) - {0}
    if len(powers) != 1 or powers != set(theirs) - {0} or not book.effort.spend():
        return False
    ours, given = own[min(powers)], theirs[min(powers)]
    rest = ours * other[1] - given * known[1]
    if not book.is_simple(rest) or _burden(book, rest) >= _burden(book, other[1]):
        return False
    return book.record(rest, Combination((other[0], known[0]), (book.factored(ours), book.factored(-given))))


def drop_coefficients(book: Notebook) -> bool:
    """Where a constant is found to be zero, so are the parts of an equality that it multiplies."""
    algebra = book.algebra
    constants = [(place, poly) for place, poly in book.equalities() if not algebra.varies(poly)]
    for place, poly in book.equalities() if constants else ():
        for key, size in poly.collect(algebra.varying.__contains__).items():
            if key and (rest := _as_multiple(book, -size.scaled(key), constants)):
                ground = Combination((place, *rest.sources), (ONE, *rest.multipliers))
                if book.record(poly - size.scaled(key), ground):
                    return True
    return False


def _awkward(book: Notebook, poly: Poly) -> frozenset[int]:
    def is_plain(index: int) -> bool:
        return bool(book.state_of(index)) and all(e.denominator == 1 for e in poly.powers_of(index))

    return frozenset(index for index in poly.atoms & book.algebra.varying if not is_plain(index))


def _burden(book: Notebook, poly: Poly) -> tuple[int, int]:
    cores = [book.algebra.opened(index) for index in book.argument.suspects(poly) or ()]
    return sum(len(_awkward(book, core)) for core in cores), len(cores)


def seek_signs(book: Notebook) -> bool:
    """Ask for lemmas about the constant factors and coefficients that stand in the way."""
    algebra, before = book.algebra, len(book.workspace.steps)
    for _, poly in book.equalities():
        cores = [algebra.opened(index) for index in sorted(book.argument.suspects(poly) or ())]
        for part in (part for core in cores for part in core.collect(algebra.is_moving).values()):
            is_open = not algebra.sign(part).is_strict and book.is_new(part.primitive()[1])
            if is_open and book.effort.spend(LEMMA_EFFORT):
                algebra.seek_sign(part)
    return len(book.workspace.steps) > before


def suppositions(book: Notebook) -> list[Expr]:
    """The factors of a product that vanishes, where it is not known which one does."""
    products = [book.argument.suspects(poly) or set() for _, poly in book.equalities()]
    known = {min(suspects) for suspects in products if len(suspects) == 1}
    open_ = (suspects for suspects in products if known.isdisjoint(suspects))
    found = [index for suspects in open_ for index in sorted(suspects & book.algebra.varying)]
    ordered = sorted(
        dict.fromkeys(found), key=lambda index: (index in book.algebra.sums, -found.count(index))
    )
    return [book.tree(book.algebra.opened(index)) for index in ordered]
