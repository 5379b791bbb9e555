"""The wider kinds of piece: squares, convexity, multiples of hypotheses, and monotonicity of g."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, islice

from symbolic.algebra.polynomials import UNIT, Monomial, Poly, Rational, over, raised, times
from symbolic.certificate.reasons import Convexity, Evident, Monotone, Reason
from symbolic.search.candidates import Pool
from symbolic.search.instances import instances
from symbolic.search.pieces import signed_constant
from symbolic.search.situation import Effort, Situation
from symbolic.search.workspace import FAILURES, Fact
from symbolic.statement.build import number, power, subtract
from symbolic.statement.expressions import Apply, Expr, Power, Quotient
from symbolic.statement.trees import at_equilibrium, free_names, has_state, walk

MAX_SUPPORT = 400  # past this, the kinds that look at pairs of monomials are left out
MAX_FACTORED_RATES = 8
MAX_TRIPLES = 20_000
MAX_COMPARISONS = 40


def widenings(pool: Pool, trees: list[Expr]) -> Iterator[None]:
    """Add one kind of piece at a time, the plainest first, as a small pool gives short amounts.

    `trees` are the expressions that the goal came from; they suggest which sums to square.
    """
    yield
    for _, situation, atoms in pool.by_measure(sorted({i for poly in pool.polys for i in poly.atoms})):
        regions = [fact for fact in situation.facts if not situation.is_constant(fact.value)]
        for fact in (*regions, *instances(situation, atoms)):
            _add_multiples(pool, fact)
    _add_comparisons(pool)
    yield
    if pool.situation.workspace.theorem.equilibrium is not None:
        for index in pool.variables:
            if pool.algebra.atoms[index].kind != "sum" and pool.lifting.steady(index):
                _add_squares(pool, pool.situation.writer.tree(index))
        yield
        for base in dict.fromkeys(_aggregates(pool, trees)):
            _add_squares(pool, base)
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
        if inner is not None and has_state(inner) and free_names(inner) <= known:
            yield inner
    equations = scope.setting.equations.values()
    for equation in equations if len(equations) <= MAX_FACTORED_RATES else ():
        if equation.kind == "ode":
            for index, exponent in writer.single_term(scope.value(equation.right) or UNIT).first()[0]:
                if exponent > 0 and index in algebra.sums & algebra.varying:
                    yield writer.tree(index)


def _add_squares(pool: Pool, base: Expr) -> None:
    lifting = pool.lifting
    for measure in (None, *lifting.measures):
        scope = lifting.scope_of(measure)
        try:
            tree = (
                base
                if pool.algebra.is_zero(scope.value(at_equilibrium(base)))
                else subtract(base, at_equilibrium(base))
            )
            (value,) = lifting.lift(scope.value(tree))
        except FAILURES:
            continue
        if value == scope.value(tree) and 1 < len(keys := lifting.rows(value)) <= 12:
            square = value * value
            for multiplier in pool.multipliers(square, missing=1 if len(keys) < 4 else 2):
                pool.add_multiple(multiplier, square, partial(Evident, power(tree, 2)), cost=0.5)
        if measure is None and not free_names(base) & {other.name for other in lifting.measures}:
            return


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


def _add_multiples(pool: Pool, fact: Fact) -> None:
    algebra = pool.algebra
    if pool.lifting.lift(fact.value) != [fact.value] or pool.situation.is_constant(fact.value):
        return
    for value, scale in dict.fromkeys([(fact.value, ()), _cleared(pool, fact.value)]):
        size = len(pool.lifting.rows(value))
        # What a region takes away need not be cancelled: it is a nonnegative term of its own.
        is_region = all(algebra.atoms[index].kind != "call" for index in algebra.nested(value))
        for multiplier in pool.multipliers(value, missing=size - 2 if is_region else min((size - 1) // 2, 2)):
            whole = times(multiplier, scale)
            pool.add_multiple(whole, fact.value, lambda: fact.reason, cost=1.0)
            for monomial in pool.lifting.rows(algebra.unfolded(fact.value.scaled(whole))):
                pool.add_g(monomial)


def _cleared(pool: Pool, value: Poly) -> tuple[Poly, Monomial]:
    below = tuple(pair for pair in value.content() if pair[0] in pool.algebra.sums & pool.algebra.varying)
    return pool.algebra.unfolded(value.scaled(raised(below, -1))), raised(below, -1)


def _add_comparisons(pool: Pool) -> None:
    """For a nonlinear rate F(x, y): g(y) >= g(F(x, y)/F(x, 1)) if F rises and saturates in y, and
    (x - 1)*(1 - 1/F(x, 1)) >= 0 if it rises in x. Each is offered only once it is proved."""
    lifting = pool.lifting
    for rate in islice(_nonlinear_rates(pool), MAX_COMPARISONS):
        measures = lifting.measures_of(index for index, _ in rate)
        if len(measures) > 1:
            continue
        situation = pool.situation.within(lifting.scope_of(next(iter(measures), None)))
        pool.add_g(rate)
        leaves = _leaves(pool, rate)
        for leaf in leaves:
            own: Monomial = ((leaf, 1),)
            others = [other for other in leaves if other != leaf]
            without, alone = _frozen(pool, rate, [leaf]), _frozen(pool, rate, others)
            for part in dict.fromkeys([over(rate, without), alone]):
                _add_monotone(pool, situation, part, own)
            for monomial in (raised(without, -1), raised(alone, -1), over(rate, own), over(without, rate)):
                pool.add_g(monomial)
            for state in pool.variables:
                if times(rate, ((state, -1),)) not in pool.support and _is_divisor(pool, rate, state):
                    pool.add_g(over(rate, ((state, 1),)))
            if alone != own and alone:
                value = (lifting.ratio(own) - UNIT) * (UNIT - lifting.ratio(raised(alone, -1)))
                if reason := _shown(situation, value):
                    pool.add(pool.algebra.unfolded(value), partial(_same, reason), cost=0.5)


def _same(reason: Reason) -> Reason:
    return reason


def _is_divisor(pool: Pool, rate: Monomial, state: int) -> bool:
    """Whether rate/state, multiplied out, lies on the support."""
    if not pool.lifting.steady(state):
        return False
    quotient = pool.algebra.unfolded(Poly({over(rate, ((state, 1),)): 1}))
    return all(key in pool.support for key in pool.lifting.rows(quotient))


def _add_monotone(pool: Pool, situation: Situation, inner: Monomial, outer: Monomial) -> None:
    lifting, writer = pool.lifting, situation.writer
    if inner and inner != outer:
        low, high = lifting.ratio(inner), lifting.ratio(outer)
        if between := _shown(situation, (low - UNIT) * (high - low)):
            reason = partial(Monotone, writer.ratio(inner), writer.ratio(outer), between)
            pool.add(lifting.g(outer) - lifting.g(inner), reason, cost=0.5)
            pool.add_g(inner)
            pool.add_g(outer)


def _shown(situation: Situation, value: Poly) -> Reason | None:
    key = (value, situation.supposed)
    if key not in situation.workspace.shown:
        situation.workspace.shown[key] = signed_constant(replace(situation, effort=Effort(80)), value)
    return situation.workspace.shown[key]


def _leaves(pool: Pool, monomial: Monomial) -> list[int]:
    algebra = pool.algebra
    nested = sorted(algebra.nested(Poly({monomial: 1})))
    plain = [i for i in nested if algebra.atoms[i].kind == "state" or i in pool.lifting.kept]
    return [index for index in plain if pool.lifting.steady(index)]


def _frozen(pool: Pool, monomial: Monomial, leaves: list[int]) -> Monomial:
    """The monomial with some variables at their equilibrium values, less its constants."""
    algebra = pool.algebra
    values = {leaf: algebra.unfolded(pool.lifting.steady(leaf)) for leaf in leaves}
    term = algebra.factored(algebra.substitute(Poly({monomial: 1}), values))
    return next(iter(pool.lifting.rows(term)))


def _nonlinear_rates(pool: Pool) -> Iterator[Monomial]:
    """The terms of the model's equations that are more than products of states, factored."""
    algebra, lifting = pool.algebra, pool.lifting
    seen: set[Monomial] = set()
    for rate in lifting.rates():
        terms = [Poly({key: 1}) for key in lifting.rows(rate)]
        for term in (pool.situation.writer.single_term(rate), *terms):
            (key,) = lifting.rows(term)
            is_plain = all(algebra.atoms[i].kind in ("state", "integral") and e == 1 for i, e in key)
            if not is_plain and key not in seen and not lifting.split(key)[0]:
                seen.add(key)
                yield key
