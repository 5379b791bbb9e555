"""In which states V is positive definite, and which other states only receive from those."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from symbolic.algebra.budget import TooLarge
from symbolic.algebra.polynomials import NIL
from symbolic.algebra.signs import NEGATIVE
from symbolic.certificate.meaning import terms_of
from symbolic.certificate.reasons import Reason
from symbolic.checker.continuity import is_continuous_in_states
from symbolic.checker.invariance.deductions import Argument, begin_argument
from symbolic.checker.rejection import Rejected
from symbolic.checker.rules import Judge
from symbolic.statement.build import subtract
from symbolic.statement.expressions import TIME, Expr, State
from symbolic.statement.model import Equation
from symbolic.statement.relations import Comparison
from symbolic.statement.trees import fresh_name, has_state, states_in, states_read, walk


def definite_states(minimum: Reason, judge: Judge) -> tuple[str, ...]:
    """The states that have their equilibrium value whenever V has its own."""
    setting, functional = judge.scope.setting, judge.scope.setting.theorem.functional
    if functional and functional.body and not is_continuous_in_states(judge.scope, functional.body):
        return ()
    argument = begin_argument(judge, terms_of(minimum), fresh_name("age", set(setting.symbol_signs)))
    roots = replace(argument.roots, at_all_times=False)
    zeros = [root for term in argument.terms for root in roots.of_reason(term)]
    for condition in setting.theorem.hypotheses:
        equalities = (
            own for own in condition.relations if isinstance(own, Comparison) and own.operator == "="
        )
        zeros += [subtract(own.left, own.right) for own in equalities if not condition.variables]
    pending = {zero: states_in(zero) for zero in zeros if has_state(zero)}
    found: set[str] = set()
    while ready := [
        (zero, min(states - found)) for zero, states in pending.items() if len(states - found) == 1
    ]:
        for zero, state in ready:
            del pending[zero]
            if state not in found and _fixes(argument, zero, state):
                found.add(state)
                argument = argument.at_present(state, argument.steady(state))
    return tuple(state for state in setting.equations if state in found)


def _fixes(argument: Argument, zero: Expr, state: str) -> bool:
    try:
        argument.require(
            [argument.orbit.value(zero)], subtract(argument.present(state), argument.steady(state))
        )
    except (ArithmeticError, Rejected):
        return False
    return True


def receivers(core: tuple[str, ...], judge: Judge) -> tuple[str, ...]:
    """The other states, if none feeds the core or itself, and each has x' = input - c*x with constant c > 0.

    Such a state stays near its equilibrium value when its input does.
    """
    equations = judge.scope.setting.equations
    others = {state: equation for state, equation in equations.items() if state not in core}
    if not others or not all(_drains(equation, judge) for equation in others.values()):
        return ()
    try:
        # A region that was solved for a state may have brought other states into an equation.
        TopologicalSorter({state: _inputs(own, judge) for state, own in others.items()}).prepare()
    except CycleError:
        return ()
    read = states_read(judge.scope.setting.theorem.model)
    return tuple(others) if all(read[state].isdisjoint(others) for state in core) else ()


def _inputs(equation: Equation, judge: Judge) -> set[str]:
    algebra = judge.scope.algebra
    return algebra.states_in(judge.scope.value(equation.right)) - {equation.state}


def _drains(equation: Equation, judge: Judge) -> bool:
    if equation.kind != "ode" or not is_continuous_in_states(judge.scope, equation.right):
        return False
    scope, algebra, present = judge.scope, judge.scope.algebra, State(equation.state, TIME, None)
    own = scope.value(present).as_atom()
    nodes = (node for node in walk(equation.right) if isinstance(node, State) and node.name == equation.state)
    if own is None or any(node is not present for node in nodes):
        return False
    try:
        powers = scope.value(equation.right).powers_of(own)
    except TooLarge:
        return False
    rate = powers.get(1, NIL)
    is_linear = set(powers) <= {0, 1} and own not in algebra.nested(*powers.values())
    return is_linear and not algebra.varies(rate) and algebra.sign(rate) is NEGATIVE
