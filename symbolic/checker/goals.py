"""What a certificate must show."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from symbolic.algebra.budget import TooLarge, budget
from symbolic.algebra.normal_form import Algebra
from symbolic.certificate.local import Argument
from symbolic.certificate.meaning import residual
from symbolic.certificate.proof import Barrier, Certificate, ClaimProof, Local, Relations, SteadyState
from symbolic.checker.derivative import NotDifferentiable
from symbolic.checker.invariance.bounds import Place, check_bound_claim, check_bounds
from symbolic.checker.invariance.deductions import check_invariance
from symbolic.checker.invariance.definiteness import definite_states, receivers
from symbolic.checker.rejection import PastLimit, Rejected, demand
from symbolic.checker.rules import Judge
from symbolic.checker.steps import begin, take
from symbolic.statement.build import add, negate, subtract
from symbolic.statement.expressions import TIME, ZERO, Expr, Rate, Symbol
from symbolic.statement.model import Equation, Theorem
from symbolic.statement.relations import Claim, Condition, Relation, map_sides
from symbolic.statement.trees import at_equilibrium, free_names, fresh_name, substitute, summands


@dataclass(frozen=True)
class Checked:
    """Which goals the certificate settles. The theorem is proved if it is `complete`."""

    minimum: bool
    decrease: bool
    claims: tuple[bool, ...]
    assumed: tuple[str, ...]
    invariant_set: bool = False  # the largest invariant set in {V' = 0} is the equilibrium
    definite: tuple[str, ...] = ()  # the states in which V is positive definite
    receivers: tuple[str, ...] = ()  # all the others, if they only receive and drain
    kept: tuple[Place, ...] = ()  # the assumed regions that are forward invariant
    bounded: tuple[str, ...] = ()  # the states that are bounded on every positive solution

    @property
    def complete(self) -> bool:
        return self.minimum and self.decrease and all(self.claims)


def check(certificate: Certificate) -> Checked:
    """Raises Rejected, as PastLimit if the certificate is too large to be judged."""
    with budget.limited(len(certificate.theorem.model.equations)):
        return _check(certificate)


def _check(certificate: Certificate) -> Checked:
    theorem = certificate.theorem
    with _step("the statement"):
        demand(not theorem.unknowns, "it has unknown constants")
        demand(len(certificate.claims) == len(theorem.claims), "each claim needs one entry")
        judge = begin(theorem, Algebra())
    for place, step in enumerate(certificate.steps, 1):
        with _step(f"step {place}"):
            take(step, judge)
    return _with_dynamics(check_goals(certificate, judge), certificate, judge)


def _with_dynamics(checked: Checked, certificate: Certificate, judge: Judge) -> Checked:
    """Add what the certificate shows of the solutions."""
    assumed = judge.scope.setting.assumed
    if certificate.invariance is not None:
        with _step("the invariant set"):
            if certificate.decrease is None:
                raise Rejected("it rests on V' <= 0, which is open")
            check_invariance(certificate.invariance, certificate.decrease, judge)
    if certificate.minimum is not None and certificate.decrease is not None:
        with _step("definiteness"):
            core = definite_states(certificate.minimum, judge)
            checked = replace(checked, definite=core, receivers=receivers(core, judge))
    if certificate.bounds is not None:
        with _step("the bounds"):
            kept, bounded = check_bounds(certificate.bounds, certificate.theorem, assumed)
            checked = replace(checked, kept=kept, bounded=bounded)
    return replace(checked, invariant_set=certificate.invariance is not None, assumed=tuple(sorted(assumed)))


def check_goals(certificate: Certificate, judge: Judge) -> Checked:
    """Check all that follows the steps."""
    theorem = certificate.theorem
    has_functional = theorem.functional is not None
    if certificate.minimum is not None or certificate.decrease is not None:
        with _step("the functional"):
            functional = _functional(judge)
        if certificate.minimum is not None:
            with _step("V >= V(equilibrium)"):
                judge.shows(excess(functional, judge), certificate.minimum, "the sum of the terms")
        if certificate.decrease is not None:
            with _step("V' <= 0"):
                judge.shows(negate(Rate(functional)), certificate.decrease, "the sum of the terms")
    for place, (claim, proof) in enumerate(zip(theorem.claims, certificate.claims, strict=True), 1):
        if proof is not None:
            with _step(f"claim {claim.label or place}"):
                _check_claim(claim, proof, judge)
    for place, identity in enumerate(certificate.identities, 1):
        with _step(f"identity {place}"):
            judge.equal(identity.left, identity.right, "a line of working")
    return Checked(
        minimum=not has_functional or certificate.minimum is not None,
        decrease=not has_functional or certificate.decrease is not None,
        claims=tuple(proof is not None for proof in certificate.claims),
        assumed=tuple(sorted(judge.scope.setting.assumed)),
    )


def _functional(judge: Judge) -> Expr:
    """V, once the equations are known to be defined at every positive state and the point to be steady."""
    scope, theorem = judge.scope, judge.scope.setting.theorem
    if theorem.functional is None or theorem.functional.body is None or theorem.equilibrium is None:
        raise Rejected("the theorem has no functional, or no equilibrium")
    require_model_defined(judge)
    for state in scope.setting.fixed:
        lefts = [scope.value(residual(SteadyState(state), theorem))]
        if (equation := scope.setting.equations[state]).age is not None:
            inner, right = _at_any_age(equation, judge)
            lefts.append(inner.scope.value(at_equilibrium(right)))
        demand(
            all(map(scope.algebra.is_zero, lefts)),
            f"the equation of {state} does not hold at the equilibrium",
        )
    return theorem.functional.body


def require_model_defined(judge: Judge) -> None:
    for equation in judge.scope.setting.equations.values():
        inner, right = _at_any_age(equation, judge)
        inner.scope.require_defined(right)
        judge.scope.require_defined(equation.boundary or ZERO)


def _at_any_age(equation: Equation, judge: Judge) -> tuple[Judge, Expr]:
    """The right side of an equation, and a judge in whose scope it has a meaning."""
    if equation.age is None:
        return judge, equation.right
    age = fresh_name(equation.age, free_names(equation.right) | set(judge.scope.setting.symbol_signs))
    return judge.for_all(age), substitute(equation.right, {equation.age: Symbol(age)})


def excess(functional: Expr, judge: Judge) -> Expr:
    """V - V(equilibrium). It is V itself if each part vanishes there, which spares multiplying V out."""
    parts = [at_equilibrium(part) for part in summands(functional)]
    left = [part for part in parts if not judge.scope.algebra.is_zero(judge.scope.value(part))]
    return subtract(functional, add(*left)) if left else functional


def claim_scope(claim: Condition, judge: Judge) -> tuple[Judge, list[Relation]]:
    """The judge and the relations of a claim, whose variables are renamed if they hide a parameter."""
    taken = {TIME.name, *judge.scope.setting.symbol_signs}
    names = {n: fresh_name(n, taken | set(claim.variables)) if n in taken else n for n in claim.variables}
    renaming: dict[str, Expr] = {old: Symbol(new) for old, new in names.items()}
    relations = [map_sides(relation, lambda side: substitute(side, renaming)) for relation in claim.relations]
    return judge.for_all(*names.values()) if names else judge, relations


def _check_claim(claim: Claim, proof: ClaimProof, judge: Judge) -> None:
    if isinstance(proof, Barrier):
        check_bound_claim(claim, proof, judge.scope.setting.theorem, judge.scope.setting.assumed)
        return
    if isinstance(proof, Local):
        from symbolic.checker.local.premises import local_judge

        check_local(claim, proof.argument, judge.scope.setting.theorem, local_judge(claim, proof, judge))
        return
    if not isinstance(claim, Condition):
        raise Rejected("the proof is not of this kind of claim")
    demand(len(proof.reasons) == len(claim.relations), "each relation needs one entry")
    inner, relations = claim_scope(claim, judge)
    for relation, reason in zip(relations, proof.reasons, strict=True):
        inner.holds(relation, reason)


def check_local(claim: Claim, argument: Argument | Relations, theorem: Theorem, judge: Judge) -> None:
    from symbolic.checker.local.claims import check_argument  # most proofs do without these rules

    if isinstance(argument, Relations):
        _check_claim(claim, argument, judge)
    else:
        check_argument(claim, argument, theorem, judge)


@contextmanager
def _step(name: str) -> Iterator[None]:
    try:
        yield
    except TooLarge as error:
        raise PastLimit(f"{name}: {error}") from error
    except RecursionError:
        raise PastLimit(f"{name}: the algebra is nested deeper than its limit") from None
    except (Rejected, ArithmeticError, NotDifferentiable) as error:
        raise Rejected(f"{name}: {error}") from error
