"""What a theorem mentions, read off its statement once."""

from functools import cached_property

from symbolic.statement.expressions import TIME, ZERO, Call, Expr, Infinity, Integral, Rate, State, Steady
from symbolic.statement.model import Theorem
from symbolic.statement.relations import Comparison, Condition, expressions_of
from symbolic.statement.trees import free_names, has_state, states_in, walk


def _is_constant(expression: Expr) -> bool:
    """An abbreviation such as R0 should have a value even in a theorem that does not use it."""
    return not any(isinstance(node, State | Steady) for node in walk(expression))


class Survey:
    """With a `boundary`, the present state is on it, and the history is in the region that it bounds."""

    def __init__(self, theorem: Theorem, boundary: Comparison | None = None) -> None:
        self.theorem, self.boundary = theorem, boundary
        roots = [side for e in theorem.model.equations for side in (e.right, e.boundary) if side is not None]
        for condition in (*theorem.hypotheses, *theorem.claims):
            roots += expressions_of(condition) if isinstance(condition, Condition) else []
        if theorem.functional and theorem.functional.body:
            roots.append(theorem.functional.body)
        roots += [each.body for each in theorem.definitions if not each.variables and _is_constant(each.body)]
        self._nodes = [node for node in walk(*roots) if type(node) in (State, Call, Integral, Infinity, Rate)]

    @cached_property
    def has_infinity(self) -> bool:
        return any(isinstance(node, Infinity) for node in self._nodes)

    @cached_property
    def remembered(self) -> set[str]:
        """The states whose past matters, and those that a region ties to them."""
        names = {node.name for node in self._nodes if isinstance(node, State) and node.time is not TIME}
        regions = [states_in(*expressions_of(each)) for each in self.theorem.hypotheses] if names else []
        while tied := [region for region in regions if region & names and region - names]:
            names = names.union(*tied)
        return names

    @cached_property
    def has_profiles_or_histories(self) -> bool:
        return bool(self.remembered) or any(equation.age for equation in self.theorem.model.equations)

    @cached_property
    def past_profiles(self) -> set[str]:
        """The age-structured states that are read in the past, other than at age 0."""
        past = [node for node in self._nodes if isinstance(node, State) and node.time is not TIME]
        return {node.name for node in past if node.age not in (None, ZERO)}

    @cached_property
    def integrals(self) -> list[Integral]:
        """Those that are numbers, not functions of a bound variable."""
        integrals = [node for node in self._nodes if isinstance(node, Integral)]
        known = {TIME.name, *(parameter.name for parameter in self.theorem.model.parameters)}
        return [integral for integral in integrals if free_names(integral) <= known]

    @cached_property
    def improper_integrals(self) -> list[Integral]:
        return [each for each in self.integrals if any(isinstance(node, Infinity) for node in walk(each))]

    @cached_property
    def age_arguments(self) -> set[tuple[str, int]]:
        """The arguments of functions that take an age or a delay, and never a state."""
        equations = self.theorem.model.equations
        ages = {node.variable for node in self._nodes if isinstance(node, Integral)}
        ages |= {equation.age for equation in equations if equation.age}
        of_age, of_state = set(), set()
        for call in (node for node in self._nodes if isinstance(node, Call)):
            for position, argument in enumerate(call.arguments):
                if has_state(argument) or isinstance(argument, Steady):
                    of_state.add((call.name, position))
                elif free_names(argument) & ages:
                    of_age.add((call.name, position))
        return of_age - of_state

    @cached_property
    def responses(self) -> list[tuple[str, int]]:
        """The other arguments of functions that are not kernels, each function's last one first."""
        functions = [function for function in self.theorem.model.functions if not function.is_kernel]
        places = [(f.name, position) for f in functions for position in reversed(range(len(f.variables)))]
        return [place for place in places if place not in self.age_arguments]

    @cached_property
    def rates(self) -> list[tuple[str, int]]:
        """The age arguments of functions that are not kernels."""
        kernels = {function.name for function in self.theorem.model.functions if function.is_kernel}
        return sorted(place for place in self.age_arguments if place[0] not in kernels)

    def functions_in(self, *expressions: Expr) -> frozenset[str]:
        """The unspecified functions on which these depend. An age profile may depend on any."""
        everything = frozenset(function.name for function in self.theorem.model.functions)
        nodes = list(walk(*expressions)) if everything else []
        if any(isinstance(node, State | Steady) and node.age for node in nodes):
            return everything
        return frozenset(node.name for node in nodes if isinstance(node, Call))
