"""An encoding for Pyomo, and so for every solver behind it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from math import inf
from typing import Any

from numpy.typing import NDArray

from focusgen._constraints.families import Constraint
from focusgen._support.extras import require
from focusgen.solvers._posting import mip
from focusgen.solvers._posting.rows import Row
from focusgen.solvers._posting.scope import check_model
from focusgen.solvers._posting.terms import (
    Term,
    fixed_value,
    is_outside,
    linear_term,
    variable_term,
)

__all__ = ["post"]

_pyomo = require("pyomo.environ", "pyomo")
_standard_form = require("pyomo.repn", "pyomo").generate_standard_repn
_unique_name = require("pyomo.common.modeling", "pyomo").unique_component_name
_Block = require("pyomo.core.base.block", "pyomo").BlockData
_visitor = require("pyomo.core.expr.visitor", "pyomo")
_Numeric = require("pyomo.core.expr.numvalue", "pyomo").NumericValue
_Indexed = require("pyomo.core.base.indexed_component", "pyomo").IndexedComponent
_Set = require("pyomo.core.base.set", "pyomo").SetData
_Slice = require("pyomo.core.base.indexed_component_slice", "pyomo").IndexedComponent_slice


def _in_order(xs: Any) -> Any:
    """Pyomo iterates over a component's indices, where its values are meant."""
    if isinstance(xs, _Slice):
        xs = _pyomo.Reference(xs)
    if isinstance(xs, _Set):
        raise TypeError("xs must be a sequence of variables, not a set of their indices")
    if not isinstance(xs, _Indexed):
        return xs
    index = xs.index_set()
    if not xs.is_indexed() or xs.dim() != 1 or not index.isordered():
        raise TypeError(
            f"xs must be indexed by one ordered set, and {xs.name} is not; pass a list, such as "
            f"[x[unit, t] for t in times]"
        )
    if xs.ctype is _pyomo.Expression and len(xs) < len(index):
        raise ValueError(f"xs has no entry at some indices of {xs.name}; pass a list")
    return [xs[i] for i in index]


def _is_mutable(expression: Any) -> bool:
    return next(iter(_visitor.identify_mutable_parameters(expression)), None) is not None


def _variable(x: Any) -> Term:
    """One that is fixed now may be freed later, so only its bounds count."""
    ends = x.bounds
    is_moving = _is_mutable(x.lower) or _is_mutable(x.upper)
    if is_moving and None not in x.domain.bounds():
        ends = x.domain.bounds()
        is_moving = False
    lower = -inf if ends[0] is None else ends[0]
    upper = inf if ends[1] is None else ends[1]
    term = variable_term(x, lower, upper, x.is_integer(), id(x))
    return replace(term, moving_bounds=(x.lower, x.upper)) if is_moving else term


def _flattened(expression: Any) -> Any:
    fixed = [x for x in _visitor.identify_variables(expression) if x.fixed]
    try:
        for x in fixed:
            x.fixed = False
        return _standard_form(expression, quadratic=False)
    finally:
        for x in fixed:
            x.fixed = True


def _is_broken(row: Any) -> bool:
    """By the values that the variables hold, or by one that no solve has given a value."""
    if any(x.value is None for x in _visitor.identify_variables(row.body)):
        flat = _standard_form(row.body, quadratic=False)  # it drops those with the factor 0
        unseen = (x for x in flat.linear_vars if x.value is None)
        return (row.has_lb() or row.has_ub()) and any(
            fixed_value(x.lb, x.ub) is None for x in unseen
        )
    if not is_outside(value := _pyomo.value(row.body), row.lb, row.ub):
        return False
    flat = _standard_form(row.body, quadratic=False)
    parts = zip(flat.linear_coefs, (x.value for x in flat.linear_vars), strict=True)
    return is_outside(value, row.lb, row.ub, parts)


def _is_outside(x: Any) -> bool:
    return x.value is not None and not x.fixed and is_outside(x.value, x.lb, x.ub)


class _Host(mip.Host):
    def __init__(self, model: Any) -> None:
        self._model = model
        self._block = _pyomo.Block(concrete=True)

    def term(self, name: str, value: Any) -> Term | None:
        if not isinstance(value, _Numeric):
            return None
        if value.is_variable_type():
            return _variable(value)
        flat = _flattened(value)
        if not flat.is_linear():
            raise TypeError(f"{name} must be linear, not {value}")
        parts = list(zip(flat.linear_coefs, map(_variable, flat.linear_vars), strict=True))
        term = linear_term(name, value, flat.constant, parts)
        if name in ("count", "total"):  # our row follows whatever becomes of it
            return replace(term, upper=inf)
        if name.startswith("xs") and (_is_mutable(value) or any(x.moving_bounds for _, x in parts)):
            raise ValueError(
                f"{name} depends on a mutable Param, which may change after it is read; post a "
                f"variable with fixed bounds that equals it"
            )
        return term

    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]:
        self._block.rows = _pyomo.ConstraintList()
        self._block.columns = _pyomo.Var(range(len(lower)))  # no rule, so that it pickles
        columns = list(self._block.columns.values())
        ends = zip(lower.tolist(), upper.tolist(), strict=True)
        for x, bounds, is_integer in zip(columns, ends, integrality, strict=True):
            x.bounds = bounds
            x.domain = _pyomo.Integers if is_integer else _pyomo.Reals
        return columns

    def add(self, row: Row) -> None:
        factors, terms, lower, upper = row
        self._block.rows.add(
            (lower, _pyomo.quicksum(f * x for f, x in zip(factors, terms, strict=True)), upper)
        )

    def finish(self, succeeded: bool) -> None:
        if succeeded:
            self._model.add_component(_unique_name(self._model, "focus"), self._block)

    def solution(self) -> Callable[[Any], float | None]:
        # Pyomo keeps no status, and a solve that fails leaves the values of the one before. If the
        # model has no solution now, those values break something in it.
        whole = self._model.model()
        if not self._block.active:
            raise ValueError("the model has no solution for a block that is not active")
        rows = whole.component_data_objects(_pyomo.Constraint, active=True)
        variables = whole.component_data_objects(_pyomo.Var, active=True)
        for part in chain(filter(_is_broken, rows), filter(_is_outside, variables)):
            raise ValueError(f"the model has no solution: its values break {part.name}")
        return lambda x: fixed_value(x.lb, x.ub) if x.value is None else x.value


def post(
    model: Any,
    constraint: Constraint,
    xs: Iterable[Any],
    *,
    count: Any = None,
    total: Any = None,
    max_count: int | None = None,
    max_total: int | None = None,
    encoding: str = "auto",
    margin: float | None = None,
) -> mip.Cover:
    """Adds the constraint to the model.

    Parameters
    ----------
    model : a concrete Pyomo model or block
    constraint : Constraint
    xs : iterable
        Variables, linear expressions or integers. Their bounds are read now, and must be finite
        where both sides of the threshold are open. A component or a slice over one ordered set
        stands for its values.
    count, total : optional
        Of the same kind as the entries of `xs`, or a mutable Param.
    max_count, max_total : int, optional
        Constant limits.
    encoding : {"auto", "flow", "counter", "running"}
    margin : float, optional
        A high value is at least threshold + margin, and no value lies between. A continuous
        variable that can be both low and high needs it.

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
    >>> from focusgen.solvers.pyomo import post
    >>> import pyomo.environ as pyo
    >>> model = pyo.ConcreteModel()
    >>> model.x = x = pyo.Var(domain=pyo.Binary)
    >>> model.least = pyo.Objective(expr=x)
    >>> cover = post(model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    >>> _ = pyo.SolverFactory("highs").solve(model)
    >>> cover.intervals().tolist()
    [[0, 3]]
    """
    check_model("model", model, _Block)
    costs = count, total, max_count, max_total
    return mip.post(_Host(model), constraint, _in_order(xs), *costs, encoding, margin)
