"""An encoding for Pyomo, and so for every solver behind it."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from numpy.typing import NDArray

from focusgen._constraints import Constraint
from focusgen._extras import require
from focusgen.solvers import _mip
from focusgen.solvers._rows import Row
from focusgen.solvers._scope import check_model

__all__ = ["post"]

_pyomo = require("pyomo.environ", "pyomo")
_standard_form = require("pyomo.repn", "pyomo").generate_standard_repn
_unique_name = require("pyomo.common.modeling", "pyomo").unique_component_name
_Block = require("pyomo.core.base.block", "pyomo").BlockData
_variables_in = require("pyomo.core.expr.visitor", "pyomo").identify_variables
_Numeric = require("pyomo.core.expr.numvalue", "pyomo").NumericValue


def _variable(x: Any) -> _mip.Term:
    lower, upper = -inf if x.lb is None else x.lb, inf if x.ub is None else x.ub
    return _mip.Term(x, lower, upper, x.is_integer(), id(x))


class _Host(_mip.Host):
    def __init__(self, model: Any) -> None:
        self._model, self._block = model, _pyomo.Block(concrete=True)

    def term(self, name: str, value: Any) -> _mip.Term | None:
        if not isinstance(value, _Numeric):
            return None
        # A variable that is fixed now may be freed later, so only its bounds count.
        if value.is_variable_type():
            return _mip.linear_term(value, 0, [(1, _variable(value))], True)
        fixed = [x for x in _variables_in(value) if x.fixed]
        try:
            for x in fixed:
                x.fixed = False
            flat = _standard_form(value, quadratic=False)
        finally:
            for x in fixed:
                x.fixed = True
        if not flat.is_linear():
            raise TypeError(f"{name} must be linear, not {value}")
        parts = zip(flat.linear_coefs, map(_variable, flat.linear_vars), strict=True)
        return _mip.linear_term(value, flat.constant, parts, False)

    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]:
        self._model.add_component(_unique_name(self._model, "focus"), self._block)
        self._block.rows = _pyomo.ConstraintList()
        self._block.columns = _pyomo.Var(
            range(len(lower)),
            bounds=lambda _, j: (float(lower[j]), float(upper[j])),
            domain=lambda _, j: _pyomo.Integers if integrality[j] else _pyomo.Reals,
        )
        return list(self._block.columns.values())

    def add(self, row: Row) -> None:
        factors, terms, lower, upper = row
        self._block.rows.add(
            (lower, _pyomo.quicksum(f * x for f, x in zip(factors, terms, strict=True)), upper)
        )

    def solution(self) -> Callable[[Any], float | None]:
        # A variable that its bounds fix is in no row, so the solver never sees it.
        return lambda x: x.lb if x.lb == x.ub else x.value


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
) -> _mip.Cover:
    """Adds the constraint to the model.

    Parameters
    ----------
    model : a concrete Pyomo model or block
    constraint : Constraint
    xs : iterable
        Variables, linear expressions or integers. Their bounds are read now, and must be finite
        where both sides of the threshold are open.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    encoding : {"auto", "flow", "counter", "running"}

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
    return _mip.post(_Host(model), encoding, constraint, xs, count, total, max_count, max_total)
