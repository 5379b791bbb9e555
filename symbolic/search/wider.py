"""The wider kinds of piece: the order in which they are added; squares and convexity."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, islice

from symbolic.algebra.polynomials import UNIT, Monomial, Poly, Rational, over, times
from symbolic.certificate.reasons import Convexity, Evident, Reason
from symbolic.search.candidates import FULL_EFFORT, LIGHT_EFFORT, Pool
from symbolic.search.comparisons import add_comparisons, add_inhibitions, add_multiples
from symbolic.search.instances import instances
from symbolic.search.responses import add_responses
from symbolic.search.workspace import FAILURES
from symbolic.statement.build import add, number, power, subtract
from symbolic.statement.expressions import Apply, Expr, Power, Quotient
from symbolic.statement.trees import at_equilibrium, free_names, has_state, length, summands, walk

MAX_SUPPORT = 400  # past this, the kinds that look at pairs of monomials are left out
MAX_FACTORED_RATES = 8
MAX_SPLIT_SUM = 5
MAX_SQUARED_TERMS = 12
MAX_TRIPLES = 20_000


def widenings(pool: Pool, trees: list[Expr]) -> Iterator[None]:
    """Add one kind of piece at a time, the plainest first, as a small pool gives short amounts.

    `trees` are the expressions that the goal came from; they suggest which sums to square.
    """
    yield
    for _, situation, atoms in pool.by_measure(sorted({i for poly in pool.polys for i in poly.atoms})):
        regions = [fact for fact in situation.facts if not situation.is_constant(fact.value)]
        for fact in (*regions, *instances(situation, atoms)):
            add_multiples(pool, fact)
    for effort in (LIGHT_EFFORT, FULL_EFFORT):
        pool.effort = effort
        add_comparisons(pool)
        yield
    if pool.situation.workspace.theorem.equilibrium is not None:
        for index in pool.variables:
            if pool.algebra.atoms[index].kind != "sum" and pool.lifting.steady(index):
                _add_squares(pool, pool.situation.writer.tree(index))
        yield
        for base in dict.fromkeys(_aggregates(pool, trees)):
            _add_squares(pool, base)
        yield
        for base in dict.fromkeys(
            part for whole in _aggregates(pool, trees) for part in _partial_sums(whole)
        ):
            _add_squares(pool, base)
        for base in _pairs(pool):
            _add_squares(pool, base)
        yield
        add_inhibitions(pool)
        add_responses(pool)
        yield
    if len(pool.support) <= MAX_SUPPORT:
        _add_convexity(pool)
        yield


def _aggregates(pool: Pool, trees: list[Expr]) -> Iterator[Expr]:
    """Each sum that V squares or puts into g, and each factor of a growth rate."""
    algebra, writer, scope = pool.algebra, pool.situation.writer, pool.situation.scope
    known = {"t", *scope.setting.symbol_signs}
    for node in walk(*trees):
        inner = node.base if isinstance(node, Power) else node.argument if isinstance(node, Apply) else None
        if isinstance(inner, Quotient) and not has_state(inner.denominator):
            inner = inner.numerator
        if inner is not None and len(summands(inner)) > 1 and has_state(inner) and free_names(inner) <= known:
            yield inner
    equations = scope.setting.equations.values()
    for equation in equations if len(equations) <= MAX_FACTORED_RATES else ():
        if equation.kind == "ode":
            for index, exponent in writer.single_term(scope.value(equation.right) or UNIT).first()[0]:
                if exponent > 0 and index in algebra.sums & algebra.varying:
                    yield writer.tree(index)


def _partial_sums(whole: Expr) -> Iterator[Expr]:
    """When cross terms with one state cancel, what is left of a square is that of the other states."""
    terms = [term for term in summands(whole) if has_state(term)]
    for size in range(2, len(terms)) if len(terms) <= MAX_SPLIT_SUM else ():
        yield from (add(*chosen) for chosen in combinations(terms, size))


def _pairs(pool: Pool) -> Iterator[Expr]:
    """x + x(t - tau) and x - x(t - tau), where the product of the two occurs."""
    atoms, tree = pool.algebra.atoms, pool.situation.writer.tree
    for key in pool.support:
        if [e for _, e in key] == [1, 1] and len({(atoms[i].kind, atoms[i].name) for i, _ in key}) == 1:
            first, second = (tree(index) for index, _ in key)
            yield from (add(first, second), subtract(first, second))


def _add_squares(pool: Pool, base: Expr) -> None:
    lifting = pool.lifting
    for measure in (None, *lifting.measures):
        try:
            value = lifting.scope_of(measure).value(subtract(base, at_equilibrium(base)))
        except FAILURES:
            continue
        if lifting.lift(value) == [value] and 1 < len(keys := lifting.rows(value)) <= MAX_SQUARED_TERMS:
            square, root = value * value, partial(_deviation, pool, base, value)
            for multiplier in pool.multipliers(square, missing=1 if len(keys) < 4 else 2):
                pool.add_multiple(multiplier, square, partial(_squared, root), cost=0.5)
        if measure is None:
            return


def _deviation(pool: Pool, base: Expr, value: Poly) -> Expr:
    """An equilibrium value that was eliminated is shorter by its name."""
    return min(pool.situation.writer.expanded(value), subtract(base, at_equilibrium(base)), key=length)


def _squared(root: Callable[[], Expr]) -> Reason:
    return Evident(power(root(), 2))


def _add_convexity(pool: Pool) -> None:
    """A monomial that is a geometric mean of two or three others (1 among them) is at most their mean."""
    families: dict[Monomial, list[Monomial]] = {}
    for monomial in pool.support:
        prefix, scalable = pool.lifting.split(monomial)
        families.setdefault(prefix, [()]).append(scalable)
    for prefix, members in families.items():
        members = list(dict.fromkeys(members))
        for middle in members[1:]:
            if not _may_be_negative(pool, times(prefix, middle)):
                continue
            steps = {member: dict(over(member, middle)) for member in members if member != middle}
            groups = (*combinations(steps, 2), *islice(combinations(steps, 3), MAX_TRIPLES // len(members)))
            for group in groups:
                if weights := _balance([steps[member] for member in group]):
                    _add_mean(pool, prefix, middle, {m: w for m, w in zip(group, weights, strict=True) if m})


def _may_be_negative(pool: Pool, monomial: Monomial) -> bool:
    parts = [rows[monomial] for rows in pool.rows if monomial in rows]
    return any(size < 0 for part in parts for size in part.terms.values())


def _balance(steps: list[dict[int, Rational]]) -> list[Fraction] | None:
    """Positive weights that add up to 1 and make two or three vectors add up to 0."""
    axes = sorted({axis for step in steps for axis in step})
    rows = [[step.get(axis, 0) for step in steps] for axis in axes]
    if any(max(row) <= 0 or min(row) >= 0 for row in rows):
        return None
    first = rows[0]
    normals: list[list[Rational]] = [[first[1], -first[0]]] if len(steps) == 2 else []
    for row in rows[1:] if len(steps) == 3 else ():
        normals.append(
            [first[(k + 1) % 3] * row[(k + 2) % 3] - first[(k + 2) % 3] * row[(k + 1) % 3] for k in range(3)]
        )
    normal = next((normal for normal in normals if sum(normal)), None)
    if normal is None or any(sum(w * x for w, x in zip(normal, row, strict=True)) for row in rows):
        return None
    weights = [Fraction(w, 1) / sum(normal) for w in normal]
    return weights if min(weights) > 0 else None


def _add_mean(pool: Pool, prefix: Monomial, middle: Monomial, weights: dict[Monomial, Fraction]) -> None:
    lifting, writer = pool.lifting, pool.situation.writer

    def reason() -> Reason:
        slack = Evident(number(1 - sum(weights.values())))
        return Convexity(
            tuple(map(number, weights.values())),
            tuple(map(writer.ratio, weights)),
            writer.ratio(middle),
            slack,
        )

    mean = Poly.total(lifting.g(monomial).scaled(factor=weight) for monomial, weight in weights.items())
    pool.add_multiple(prefix, mean - lifting.g(middle), reason, cost=1.0)
