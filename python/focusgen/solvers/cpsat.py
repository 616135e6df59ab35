"""An encoding for OR-Tools CP-SAT, which takes no custom propagator."""

from collections.abc import Iterable
from hashlib import sha256
from math import inf
from time import monotonic
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import rule_numbers
from focusgen._support import checks
from focusgen._support.checks import Ints
from focusgen._support.extras import require
from focusgen.encodings import Linear
from focusgen.encodings._choice import binding_lows, check_encoding
from focusgen.solvers._posting.pareto import Frontier, Point, deadline_after
from focusgen.solvers._posting.rows import BaseCover, Reliance, encode, integer_terms, rows_of
from focusgen.solvers._posting.scope import check_model, constant, read_scope

__all__ = ["Cover", "pareto", "post"]

_cp = require("ortools.sat.python.cp_model", "cpsat")
_LARGEST = 2**62  # no expression of a valid model is further from 0
_LONGEST_RUNNING = 100  # the running counts grow with the square of n
# The frontier's edges bound the total at once. But a relaxation that starts at its own optimal
# value is degenerate, and on a longer sequence CP-SAT takes twice as long to solve it.
_LONGEST_WITH_EDGES = 400
# On fewer variables CP-SAT soon solves the relaxation of a flow, which is the tightest. On more it
# needs the smaller model of the stretches. bench/experiments/stretches.py tries other shapes.
_SHORTEST_LONG = 2000
_confirmed: WeakKeyDictionary[Any, bytes] = WeakKeyDictionary()


class Cover(BaseCover):
    """The intervals that the solver chooses."""

    def __init__(self, *parts: Any, model: Any, switch: Any) -> None:
        """Where the `switch` is false, there is no cover."""
        super().__init__(*parts)
        self._model = model
        self._switch = switch

    def intervals(self, solver: Any) -> Ints:
        """Rows of [start, stop), from a CpSolver that found a solution, or inside a callback.

        They are the solver's own, as in `start` and `covered`. Where nothing in the model prefers
        fewer or shorter ones, `constraint.cover(values, values)` gives the tidiest.

        Parameters
        ----------
        solver : CpSolver or CpSolverSolutionCallback

        Returns
        -------
        ndarray

        Raises
        ------
        ValueError
            If the solver has no solution of the model as it is now, or a domain that the rows rest
            on has been widened.

        Examples
        --------
        >>> import focusgen as fg
        >>> from focusgen.solvers.cpsat import post
        >>> from ortools.sat.python import cp_model
        >>> model, solver = cp_model.CpModel(), cp_model.CpSolver()
        >>> x = model.new_bool_var("x")
        >>> cover = post(model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
        >>> _ = solver.solve(model)
        >>> cover.intervals(solver).tolist()
        [[0, 3]]
        """
        if not isinstance(solver, _cp.CpSolver | _cp.CpSolverSolutionCallback):
            raise TypeError(f"solver must be a CpSolver, not {type(solver).__name__}")
        try:
            response = solver.response_proto
        except RuntimeError:
            raise ValueError("solver has no solution: it has solved nothing yet") from None
        if not len(response.solution):
            raise ValueError(f"solver has no solution: {response.status.name}")
        if isinstance(solver, _cp.CpSolver):  # during a search, the model cannot have changed
            self._check_bounds(lambda _, term: (_range(term)[0], _range(term)[-1]))
            is_inside = (solver.value(x) in _range(x) for _, x, _, _ in self._relied)
            if not (_still_holds(self._model, response.solution) and all(is_inside)):
                raise ValueError("solver has no solution of the model as it is now; solve it again")
        elif len(response.solution) < len(self._model.proto.variables):
            raise ValueError("solver has no solution of this model")
        if not solver.boolean_value(self._switch):
            return np.zeros((0, 2), np.int64)
        return self._intervals(lambda term: solver.value(term) == 1)


def _still_holds(model: Any, values: Any) -> bool:
    """The last verdict is kept, as a model may have hundreds of covers to read."""
    size = len(model.proto.variables)
    judge = _cp.CpSolver()
    if len(values) < size:
        return False
    values = list(values)[:size]  # a clone may have more
    # Any part of a model can be changed in place, and its text shows them all.
    question = sha256(f"{model.proto}{values}".encode()).digest()
    if _confirmed.get(model) != question:
        fixed = model.clone()
        fixed.clear_objective()
        fixed.clear_hints()
        fixed.proto.solution_hint.vars.extend(range(size))
        fixed.proto.solution_hint.values.extend(values)
        judge.parameters.fix_variables_to_their_hinted_value = True
        judge.parameters.num_workers = 1
        if judge.solve(fixed) != _cp.OPTIMAL:
            return False
        _confirmed[model] = question
    return True


def _own(model: Any, name: str, x: Any) -> Any:
    """The model's variable for x, which may be that of the model it was cloned from."""
    if x.model_proto is model.proto:
        return x
    if x.index < len(model.proto.variables):
        twin = model.get_int_var_from_proto_index(x.index)
        is_within = twin.domain.intersection_with(x.domain.complement()).is_empty()
        if twin.name == x.name and (x.name or is_within):
            return twin
    raise ValueError(f"{name} belongs to another model")


def _expression(model: Any, name: str, value: Any) -> Any:
    if not isinstance(value, _cp.LinearExpr):
        return constant(name, value, "a variable or an integer", _LARGEST)
    if not value.is_integer():
        raise TypeError(f"{name} must be an integer expression, not {value}")
    flat = _cp.FlatIntExpr(value)
    if all(x.model_proto is model.proto for x in flat.vars):
        return value
    variables = [_own(model, name, x) for x in flat.vars]
    return _cp.LinearExpr.weighted_sum(variables, flat.coeffs) + flat.offset


def _range(expression: Any) -> range:
    if isinstance(expression, int):
        return range(expression, expression + 1)
    flat = _cp.FlatIntExpr(expression)
    least = most = flat.offset
    for x, factor in zip(flat.vars, flat.coeffs, strict=True):
        ends = factor * x.domain.min(), factor * x.domain.max()
        least = least + min(ends)
        most = most + max(ends)
    return range(least, most + 1)


def _label(x: Any, threshold: int) -> int | None:
    values = _range(x)
    return 1 if values.start > threshold else 0 if values.stop <= threshold + 1 else None


def _is_high(model: Any, name: str, x: Any, threshold: int, relied: list[Reliance]) -> Any:
    """Where it rests on the domain it says so in a row, so that no widening breaks the rule."""
    label = _label(x, threshold)
    if isinstance(x, int):
        return label
    if label is not None or _range(x) == range(threshold, threshold + 2):
        least = -_LARGEST if label == 0 else max(threshold + (label == 1), -_LARGEST)
        most = _LARGEST if label == 1 else min(threshold + (label is None), _LARGEST)
        model.add_linear_constraint(x, least, most)
        relied.append(Reliance(name, x, least, most))
        return label if label is not None else x - threshold if threshold else x
    high = model.new_bool_var("")
    model.add(x > threshold).only_enforce_if(high)
    model.add(x <= threshold).only_enforce_if(~high)
    return high


def _is_long_and_settled(labels: list[int | None]) -> bool:
    return len(labels) >= _SHORTEST_LONG and 10 * labels.count(1) > len(labels)


def _choose(constraint: Constraint, n: int, encoding: str, has_highs: bool) -> str:
    check_encoding(encoding)
    if encoding == "auto" and has_highs and binding_lows(constraint, n):
        # The model is hard through its sums of highs. Running counts let CP-SAT learn about those,
        # and where they are too large, the smallest encoding leaves it most time to search.
        return "running" if n <= _LONGEST_RUNNING else "counter"
    return encoding


def _encode(
    constraint: Constraint, labels: list[int | None], encoding: str, **options: Any
) -> Linear:
    return encode(
        constraint,
        labels,
        encoding,
        edges="always" if len(labels) <= _LONGEST_WITH_EDGES else "never",
        no_slack=True,
        prefer_stretches=encoding == "auto" and _is_long_and_settled(labels),
        **options,
    )


def post(
    model: Any,
    constraint: Constraint,
    xs: Iterable[Any],
    *,
    count: Any = None,
    total: Any = None,
    max_count: int | None = None,
    max_total: int | None = None,
    only_if: Any = True,
    encoding: str = "auto",
    highs: Any = None,
) -> Cover:
    """Adds the constraint to the model.

    One solution can have several covers, so an enumeration of all solutions repeats some.

    Parameters
    ----------
    model : CpModel
    constraint : Constraint
    xs : iterable
        Variables, integer linear expressions or integers. Their domains are read now.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    only_if : literal
        The limits and the rules hold only where it is true. Elsewhere a constraint with rules has
        no intervals, and the terms of its cover mean nothing.
    encoding : {"auto", "flow", "counter", "running"}
    highs : optional
        The model's own count of the high values, if it has one. It is made equal to that count, and
        sharing it helps the solver.

    Returns
    -------
    Cover

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The model is then unchanged.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.cpsat import post
    >>> from ortools.sat.python import cp_model
    >>> model, solver = cp_model.CpModel(), cp_model.CpSolver()
    >>> x = model.new_bool_var("x")
    >>> cover = post(model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    >>> _ = solver.solve(model)
    >>> cover.intervals(solver).tolist()
    [[0, 3]]
    """
    check_model("model", model, _cp.CpModel)
    scope = read_scope(
        lambda name, value: _expression(model, name, value),
        constraint, xs, count, total, max_count, max_total,
    )  # fmt: skip
    if not isinstance(only_if, bool | np.bool_):
        is_literal = isinstance(only_if, _cp.IntVar | _cp.NotBooleanVariable)
        values = _range(_expression(model, "only_if", only_if)) if is_literal else range(-1, 0)
        if values.start < 0 or values.stop > 2:
            raise TypeError(f"only_if must be a Boolean literal, not {only_if!r}")

    highs = None if highs is None else _expression(model, "highs", highs)

    labels = [_label(x, constraint.threshold) for x in scope.xs]
    # Only running counts grow with a cost's maximum, so only they rest on a variable's domain.
    encoding = _choose(constraint, len(labels), encoding, highs is not None)
    is_sized = encoding == "running" and only_if is True
    limits = (
        scope.limits(lambda cost: _range(cost)[-1] if is_sized else inf) if only_if is True else {}
    )
    relied = [
        Reliance(name, cost.variable, -inf, _range(cost.variable)[-1])
        for name, cost in zip(("count", "total"), scope.costs, strict=True)
        if is_sized and cost.variable is not None and _range(cost.variable)[-1] < len(labels)
    ]
    needs_costs = scope.has_costs or highs is not None
    m = _encode(constraint, labels, encoding, needs_costs=needs_costs, **limits)
    high = [
        _is_high(model, f"xs[{i}]", x, constraint.threshold, relied) for i, x in enumerate(scope.xs)
    ]
    # Without rules every sequence has a cover, so only the limits need to be switched off.
    switch = only_if if rule_numbers(constraint) else True

    def new_variable(least: int, most: int) -> Any:
        variable = model.new_int_var(least, most, "")
        if switch is not True and least < most:  # or an enumeration would list all its values
            off = not switch if isinstance(switch, bool | np.bool_) else ~switch
            model.add(variable == least).only_enforce_if(off)
        return variable

    def enforce(row: Any) -> None:
        if switch is not True:
            row.only_enforce_if(switch)

    terms = integer_terms(m, high, new_variable)
    for factors, entries, least, most in rows_of(m, terms):
        ends = _cp.INT_MIN if least is None else least, _cp.INT_MAX if most is None else most
        enforce(model.add_linear_constraint(_cp.LinearExpr.weighted_sum(entries, factors), *ends))
    if highs is not None:
        model.add(highs == sum(high))
        enforce(model.add(highs + sum(terms[j] for j in m.idle.tolist()) <= terms[m.total]))
    for column, cost in zip((m.count, m.total), scope.costs, strict=True):
        if column >= 0:
            model.add(terms[column] <= cost.term).only_enforce_if(only_if)
    return Cover(constraint, m, terms, relied, model=model, switch=switch)


def pareto(
    model: Any, count: Any, total: Any, *, time_limit: float | None = None, workers: int = 8
) -> Frontier:
    """Every best trade of `count` against `total`. Each solution is a CpSolver that found it.

    The model is left unchanged, and its objective is ignored.

    Parameters
    ----------
    model : CpModel
    count, total : variables or integer linear expressions
    time_limit : float, optional
        In seconds.
    workers : int

    Returns
    -------
    Frontier

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> import focusgen as fg
    >>> from focusgen.solvers.cpsat import pareto
    >>> from focusgen.solvers.cpsat import post
    >>> from ortools.sat.python import cp_model
    >>> model = cp_model.CpModel()
    >>> x = model.new_bool_var("x")
    >>> y, z = model.new_int_var(0, 3, "y"), model.new_int_var(0, 3, "z")
    >>> _ = post(model, fg.WeightedFocus(max_length=3), [1, x, 1], count=y, total=z)
    >>> [(point.count, point.total) for point in pareto(model, y, z).points]
    [(1, 3), (2, 2)]
    """
    check_model("model", model, _cp.CpModel)
    count = _expression(model, "count", count)
    total = _expression(model, "total", total)
    workers = checks.integer("workers", workers, 1, 1024)
    deadline = deadline_after(time_limit)
    totals = _range(total)
    model = model.clone()
    model.clear_objective()
    model.minimize(count * (totals.stop - totals.start) + total)  # count first, then total
    if problem := model.validate():
        raise ValueError(f"model is invalid, or count and total are too wide: {problem}")

    points: list[Point] = []
    failures = 0
    status = _cp.OPTIMAL
    while status == _cp.OPTIMAL:
        solver = _cp.CpSolver()
        solver.parameters.num_workers = workers
        solver.parameters.absolute_gap_limit = 0  # any other is tested in doubles, which round
        solver.parameters.max_time_in_seconds = max(deadline - monotonic(), 0)
        status = solver.solve(model)
        failures += solver.num_conflicts
        if status in (_cp.OPTIMAL, _cp.FEASIBLE):
            points.append(Point(solver.value(count), solver.value(total), solver))
            model.add(count > points[-1].count)
            model.add(total < points[-1].total)
    return Frontier(points, status == _cp.INFEASIBLE, failures)
