"""The statements that papers make for all parameters: stability, existence, inequalities, thresholds."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

import sympy as sp

from .algebra import Ring, coefficient_sign, evident_sign
from .calculus import names, substitute
from .certificate import Certificate
from .conditions import R0, Alternatives, all_of, bind_r0, lower, satisfied, signs
from .disease_free import disease_free_state, evaluate_disease_free, linearisation, place_disease_free
from .endemic import endemic_equilibria, endemic_points
from .equilibrium import Equilibrium
from .errors import DoesNotExist, MissingValue, TooHard
from .exact import Values, evaluate, holds
from .matrices import leading_minors, submatrix
from .memory import remembered
from .model import Model
from .positivity import Constraint
from .proof import Failures, Outcome, Statement, exclude_each
from .reproduction import linear_parts
from .spectrum import classify, numeric_eigenvalues
from .stability import (
    disease_free_steady_state,
    endemic_steady_states,
    jacobian,
    neutral_directions,
    stability_conditions,
)

OPPOSITE = {"stable": "unstable", "unstable": "stable"}


def _feasible(state: Equilibrium) -> Alternatives:
    return [[(value, ">") for value in state.point.values() if evident_sign(value) not in (0, 1)]]


@remembered
def feasible_disease_free(model: Model) -> sp.Basic:
    """The condition under which the disease-free state is a population."""
    with suppress(TooHard):
        return sp.And(*(value > 0 for value, _ in _feasible(disease_free_state(model))[0]))
    return sp.true


def _prove_stability(
    statement: Statement, given: Alternatives, matrix: sp.MatrixBase, neutral: int, claimed: str
) -> Certificate | None:
    prover = statement.prover([*matrix, *(e for alternative in given for e, _ in alternative)])
    conditions = stability_conditions(prover.ring, prover.ring.matrix(matrix), neutral)
    if claimed == "stable":
        return exclude_each(prover, given, ([Constraint(-c, ">=", label, True)] for label, c in conditions))
    return exclude_each(
        prover,
        given,
        [[Constraint(c, ">=", f"minus {label}".removeprefix("minus minus "), True) for label, c in conditions]],
    )


def disease_free_stability(model: Model, when: sp.Basic, claimed: str, states: Sequence[str] = ()) -> Outcome:
    """Is the disease-free state stable (or unstable) wherever `when` holds and it is a population?"""
    rows = [model.states.index(state) for state in states or model.states]
    block = linearisation(model).extract(rows, rows)
    with suppress(TooHard):
        when = substitute(when, disease_free_state(model).point)
    feasible = feasible_disease_free(model)

    def fails(values: Values) -> bool:
        if states:
            found = classify(numeric_eigenvalues(evaluate_disease_free(model, block, values)))
        else:
            state = disease_free_steady_state(model, values)
            found = state.stability if state.feasible else ""
        return found == OPPOSITE[claimed] and holds(feasible, values)

    def given() -> Alternatives:
        return all_of([statement.hypotheses(), lower(model, feasible)])

    def prove() -> Certificate | None:
        neutral = 0 if states else neutral_directions(model, "disease-free")
        routes: list[Callable[[], Certificate | None]] = [
            lambda: _prove_stability(statement, given(), place_disease_free(model, block), neutral, claimed)
        ]
        if not states:  # the direct proof reads better, but grows fast with the number of infected classes
            routes.insert(len(model.infected) <= 5, partial(_by_threshold_theorem, statement, feasible, claimed))
        with suppress(TooHard):
            if (certificate := routes[0]()) is not None:
                return certificate
        return routes[1]() if routes[1:] else None

    statement = Statement(model, when, fails)
    return statement.decide(prove)


def _m_matrix_failures(V: sp.MatrixBase) -> Failures:
    ring = Ring(V)
    minors = map(ring.factored, leading_minors(ring.matrix(V), ring.one))
    crossing = [V[i, j] for i, j in itertools.permutations(range(V.rows), 2)]
    yield "minus an off-diagonal entry of V", [[(entry, ">")] for entry in crossing if entry != 0]
    yield "a leading minor of V", [[(-minor, ">=")] for minor in minors]


def _prove_assumptions(statement: Statement, given: Alternatives, at_rest: bool) -> Certificate | None:
    """F >= 0 and V is an M-matrix; with `at_rest`, the disease-free state also attracts without infection."""
    model = statement.model
    empty = {name: value for name, value in disease_free_state(model).point.items() if value == 0}
    F, V = (substitute(matrix, empty) for matrix in linear_parts(model))
    gains = ("an entry of F", [[(-entry, ">")] for entry in F if entry != 0])
    parts = [statement.exclude(given, [gains, *_m_matrix_failures(V)])]
    if at_rest and (rows := [model.states.index(state) for state in model.uninfected]):
        block = place_disease_free(model, linearisation(model).extract(rows, rows))
        parts.append(_prove_stability(statement, given, block, neutral_directions(model, "disease-free"), "stable"))
    return _joined(parts)


def threshold_assumptions(
    model: Model, when: sp.Basic, fails: Callable[[Values], bool], V: sp.MatrixBase | None
) -> Outcome:
    """Is `V` a non-singular M-matrix? With None: do all the assumptions of the threshold theorem hold?"""
    statement = Statement(model, when, fails, list(V or ()))
    if V is None:
        return statement.decide(lambda: _prove_assumptions(statement, statement.hypotheses(), True))
    return statement.decide(lambda: statement.exclude(statement.hypotheses(), _m_matrix_failures(V)))


def _by_threshold_theorem(statement: Statement, feasible: sp.Basic, claimed: str) -> Certificate | None:
    """Theorem 2 of van den Driessche and Watmough: check its assumptions, and R0 decides."""
    model, side = statement.model, R0 < 1 if claimed == "stable" else R0 > 1
    plain = [part for part in sp.And.make_args(statement.when) if R0.name not in names(part)]
    admissible = all_of(lower(model, condition) for condition in (*statement.assume, feasible, *plain))
    try:
        linear_parts(model)
    except (MissingValue, DoesNotExist):
        return None
    parts = [_prove_assumptions(statement, admissible, claimed == "stable")]
    if not {side, side.reversed} & set(sp.And.make_args(statement.when)):
        given = all_of([statement.hypotheses(), lower(model, feasible)])
        parts.append(statement.exclude(given, [("the distance of R0 from 1", lower(model, side, negated=True))]))
    return _joined(parts)


def candidate_equilibria(model: Model) -> list[Equilibrium]:
    """The endemic formulas that are not negative on their face."""
    found = endemic_equilibria(model)
    if any(state.open for state in found):
        raise TooHard("The endemic states form a continuum.")
    return [state for state in found if not any(evident_sign(value) == -1 for value in state.point.values())]


def _is_single_formula(model: Model) -> bool:
    with suppress(TooHard):
        return [state.root for state in candidate_equilibria(model)] == [None]
    return False


def endemic_stability(
    model: Model, when: sp.Basic, claimed: str, if_exists: bool = False, states: Sequence[str] = ()
) -> Outcome:
    """Is there an endemic point that is stable (or unstable) wherever `when` holds?

    A single closed formula is judged as it stands, feasible or not, unless `if_exists`.
    """
    if_exists = if_exists or not names(when).isdisjoint(model.states)
    as_algebra = not if_exists and _is_single_formula(model)
    rows = [model.states.index(state) for state in states or model.states]

    def fails(values: Values) -> bool:
        found = [state for state in endemic_steady_states(model, values) if state.feasible or as_algebra]
        found = [state for state in found if satisfied(model, when, {**values, **state.point})]
        if not endemic_points(model, values).complete and not found:
            return False
        if not found:
            return claimed == "stable" and not if_exists and not as_algebra
        kinds = {classify(numeric_eigenvalues(submatrix(s.jacobian, rows))) if states else s.stability for s in found}
        return kinds == {OPPOSITE[claimed]}

    def on_branch(state: Equilibrium) -> Certificate | None:
        if state.root is None:
            given = all_of([statement.hypotheses(dict(state.point)), [[]] if as_algebra else _feasible(state)])
            matrix = jacobian(model, state)
        else:  # no closed form: let the states be the variables, and the equations fix parameters instead
            empty = {name: value for name, value in state.point.items() if value == 0}
            rates = (substitute(model.equations[name], empty) for name in model.active)
            given = all_of([statement.hypotheses(empty), [[(rate, "==") for rate in rates]]])
            matrix = substitute(model.jacobian, empty)
        neutral = 0 if states else neutral_directions(model, "endemic")
        return _prove_stability(statement, given, matrix.extract(rows, rows), neutral, claimed)

    def prove() -> Certificate | None:
        branches = candidate_equilibria(model)
        if not branches:
            raise DoesNotExist("The model has no endemic point for any parameter values.")
        if len(branches) > 1 and claimed == "stable" and not if_exists:
            _prove_exists(statement, branches)  # quick, and it finds the counterexample if no point exists at all
        proofs = [(state, on_branch(state)) for state in branches]
        proved = [state for state, certificate in proofs if certificate is not None]
        parts = [certificate for _, certificate in proofs if certificate is not None]
        if as_algebra or if_exists or claimed == "unstable":
            return _joined(parts) if len(proved) == len(branches) else None
        return _joined([_prove_exists(statement, proved), *parts]) if proved else None

    statement = Statement(model, when, fails)
    return statement.decide(prove)


def _joined(parts: Sequence[Certificate | None]) -> Certificate | None:
    return None if any(part is None for part in parts) else tuple(itertools.chain(*filter(None, parts)))


def _on_root(state: Equilibrium) -> Alternatives:
    return [[(state.polynomial, "==")]] if state.root else [[]]


def _prove_exists(statement: Statement, branches: Sequence[Equilibrium]) -> Certificate | None:
    given = statement.hypotheses()
    lemmas, absent = [], []
    for state in branches:
        negative = [[(-value, ">=")] for value, _ in _feasible(state)[0]]
        if state.root is None:
            absent.append(negative)
            continue
        lemmas.append(statement.exclude(all_of([given, _on_root(state)]), [("a state, at a positive root", negative)]))
        first, *middle, last = state.coefficients
        no_root = [[(first * last, ">=")]]
        if len(middle) == 1:
            no_root = all_of([no_root, [[(first * middle[0], ">=")], [(4 * first * last - middle[0] ** 2, ">")]]])
        absent.append(no_root)
    label = "minus the product of the outer coefficients" if branches[0].root else "a component of the endemic point"
    return _joined([*lemmas, statement.exclude(given, [(label, all_of(absent))])])


def _prove_absent(statement: Statement, state: Equilibrium) -> Certificate | None:
    given = all_of([statement.hypotheses(), _on_root(state)])
    return statement.exclude(given, [("minus a component of the endemic point", _feasible(state))])


def _second_root(state: Equilibrium) -> Alternatives:
    """Descartes: a second positive root needs a second change of sign."""
    triples = itertools.combinations(state.coefficients, 3)
    return [[(s * a, ">"), (-s * b, ">"), (s * c, ">")] for a, b, c in triples for s in (1, -1)]


def count_matches(count: int, claimed: str) -> bool:
    return {"none": count == 0, "unique": count == 1, "exists": count >= 1}[claimed]


def endemic_existence(model: Model, when: sp.Basic, claimed: str) -> Outcome:
    """Is the number of feasible endemic points `none`, `unique` or at least one (`exists`)?"""

    def fails(values: Values) -> bool:
        found = endemic_points(model, values)
        count = sum(min(point.values()) >= 0 for point in found.points)
        return not count_matches(count, claimed) and (found.complete or count > (claimed != "none"))

    def prove() -> Certificate | None:
        branches = candidate_equilibria(model)
        if claimed == "none":
            return _joined([_prove_absent(statement, state) for state in branches])
        if claimed == "exists":
            return _prove_exists(statement, branches) if branches else None
        for state in branches:
            if (exists := _prove_exists(statement, [state])) is not None:
                single = statement.exclude(
                    statement.hypotheses(), [("a coefficient that would change sign again", _second_root(state))]
                )
                return _joined([exists, single, *(_prove_absent(statement, s) for s in branches if s is not state)])
        return None

    statement = Statement(model, when, fails)
    return statement.decide(prove)


def _is_false(model: Model, condition: sp.Basic, values: Values) -> bool:
    return not evaluate(condition, bind_r0(model, condition, values))


def implication(model: Model, when: sp.Basic, then: sp.Basic, vacuous: bool = False) -> Outcome:
    """Does `then` hold wherever `when` does? Unless `vacuous`, `when` must be able to hold."""
    statement = Statement(model, when, partial(_is_false, model, then), [then])
    failure = [("the margin by which it holds", lower(model, then, negated=True))]
    return statement.decide(lambda: statement.exclude(statement.hypotheses(), failure), vacuous)


def _margin(number: sp.Expr) -> sp.Expr:
    """Positive below the threshold. A type reproduction number a / (1 - b) is above it once b > 1."""
    ring = Ring([number])
    value = ring(number)
    sign = coefficient_sign(value.num)
    if sign and coefficient_sign(value.den) is None and not ring.unsigned:
        return sign * (ring.expanded(value.den) - ring.expanded(value.num))
    return 1 - number


def same_threshold(model: Model, number: sp.Expr, when: sp.Basic) -> Outcome:
    """Is `number` below, at and above 1 exactly where R0 is?"""
    margin = _margin(number)

    def fails(values: Values) -> bool:
        gap, true_gap = evaluate(margin, values), 1 - bind_r0(model, R0, values)[R0.name]
        return bool(gap * true_gap < 0 or (gap == 0) != (true_gap == 0))

    def sides() -> Iterator[Certificate | None]:
        for relation, truth in ((">", R0 < 1), ("<", R0 > 1), ("==", sp.Eq(R0, 1))):
            given = all_of([statement.hypotheses(), signs(model, margin, relation)])
            yield statement.exclude(given, [("the distance of R0 from 1", lower(model, truth, negated=True))])

    statement = Statement(model, when, fails, [number, R0])
    return statement.decide(lambda: _joined(list(sides())))
