"""An encoding for HiGHS, through highspy."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen._constraints.families import Constraint
from focusgen._support.extras import require
from focusgen.encodings import Linear
from focusgen.solvers._posting import mip
from focusgen.solvers._posting.rows import Row
from focusgen.solvers._posting.scope import check_model
from focusgen.solvers._posting.terms import Term, linear_term, variable_term

__all__ = ["post"]

_highspy = require("highspy", "highs")
_Type = _highspy.HighsVarType


class _Host(mip.Host):
    def __init__(self, model: Any) -> None:
        self._model = model
        self._columns = model.getNumCol()
        self._rows = model.getNumRow()
        self._tolerance = model.getOptionValue("mip_feasibility_tolerance")[1]

    def _column(self, name: str, index: int, variable: Any = None) -> Term:
        if not 0 <= index < self._columns:
            raise ValueError(f"{name} belongs to another model")
        _, _, _, lower, upper, _ = self._model.getCols(1, [index])
        kind = self._model.getColIntegrality(index)[1]
        lower = lower[0]
        upper = upper[0]
        hole = None
        if kind in (_Type.kSemiContinuous, _Type.kSemiInteger):
            hole = (0, float(lower)) if lower > 0 else None
            lower = min(lower, 0)
            upper = max(upper, 0)
        is_integer = kind in (_Type.kInteger, _Type.kSemiInteger)
        ends = float(lower), float(upper)
        return replace(
            variable_term(variable, *ends, is_integer, index, self._tolerance), hole=hole
        )

    def term(self, name: str, value: Any) -> Term | None:
        if isinstance(value, _highspy.highs_var):
            if value.highs != self._model:
                raise ValueError(f"{name} belongs to another model")
            return self._column(name, value.index, value)
        is_linear = isinstance(value, _highspy.highs_linear_expression)
        if isinstance(value, _highspy.highs_cons) or (is_linear and value.bounds is not None):
            raise TypeError(f"{name} must be a variable or an expression, not a constraint")
        if not is_linear:
            return None
        parts = [(f, self._column(name, j)) for f, j in zip(value.vals, value.idxs, strict=True)]
        return linear_term(name, value, value.constant or 0, parts)

    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]:
        count = len(lower)
        columns = range(self._columns, self._columns + len(lower))
        _check(self._model.addVars(count, lower, upper))
        self._model.changeColsIntegrality(count, np.array(columns), integrality.astype(np.uint8))
        # Deleting a column renumbers those after it, which the name of our last one then shows.
        self._last = columns[-1]
        self._name = f"focus_{self._rows}_{columns[-1]}"
        self._model.passColName(self._last, self._name)
        return [_highspy.highs_var(j, self._model) for j in columns]

    def add(self, row: Row) -> None:
        factors, terms, lower, upper = row
        side = self._model.qsum(f * x for f, x in zip(factors, terms, strict=True))
        columns, values = side.unique_elements()
        offset = side.constant or 0
        ends = -inf if lower is None else lower - offset, inf if upper is None else upper - offset
        _check(self._model.addRow(*ends, len(columns), columns, values))

    def add_all(self, m: Linear, terms: Sequence[Any]) -> None:
        columns = np.array([x.index for x in terms], np.int32)[m.indices]
        rows = len(m.row_lower), m.row_lower, m.row_upper
        _check(self._model.addRows(*rows, len(columns), m.indptr[:-1], columns, m.data))

    def finish(self, succeeded: bool) -> None:
        if not succeeded:
            rows = np.arange(self._rows, self._model.getNumRow())
            columns = np.arange(self._columns, self._model.getNumCol())
            self._model.deleteRows(len(rows), rows)
            self._model.deleteCols(len(columns), columns)

    def _check_numbering(self) -> None:
        model = self._model
        if self._last >= model.getNumCol() or model.getColName(self._last)[1] != self._name:
            raise ValueError("a variable was deleted after this post, which renumbered the cover's")

    def range_now(self, name: str, value: Any) -> tuple[float, float]:
        self._check_numbering()
        return super().range_now(name, value)

    def solution(self) -> Callable[[Any], float | None]:
        model = self._model
        self._check_numbering()
        info = model.getInfo()
        if not info.valid or info.primal_solution_status != _highspy.kSolutionStatusFeasible:
            raise ValueError("the model has no solution")
        values = model.getSolution().col_value
        return lambda variable: float(values[variable.index])


def _check(status: Any) -> None:
    if status == _highspy.HighsStatus.kError:
        raise ValueError("xs, count or total has a factor or a bound that HiGHS refuses")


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
    model : highspy.Highs
    constraint : Constraint
    xs : iterable
        Variables, linear expressions or integers. Their bounds are read now, and must be finite
        where both sides of the threshold are open.
    count, total : optional
        Of the same kind as the entries of `xs`.
    max_count, max_total : int, optional
        Constant limits.
    encoding : {"auto", "flow", "counter", "running"}
    margin : float, optional
        A high value is at least threshold + margin, and no value lies between. A continuous
        variable that can be both low and high needs it, unless it is semi-continuous and
        the threshold lies in its gap.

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
    >>> from focusgen.solvers.highs import post
    >>> import highspy
    >>> model = highspy.Highs()
    >>> model.silent()
    >>> x = model.addBinary()
    >>> cover = post(model, fg.Focus(max_length=3), [1, x, 1], max_count=1)
    >>> _ = model.run()
    >>> cover.intervals().tolist()
    [[0, 3]]
    """
    check_model("model", model, _highspy.Highs)
    costs = count, total, max_count, max_total
    return mip.post(_Host(model), constraint, xs, *costs, encoding, margin)
