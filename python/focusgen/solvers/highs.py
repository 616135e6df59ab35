"""An encoding for HiGHS, through highspy."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from focusgen._constraints import Constraint
from focusgen._extras import require
from focusgen.encodings import Linear
from focusgen.solvers import _mip
from focusgen.solvers._rows import Row
from focusgen.solvers._scope import check_model

__all__ = ["post"]

_highspy = require("highspy", "highs")
_Type = _highspy.HighsVarType


class _Host(_mip.Host):
    def __init__(self, model: Any) -> None:
        self._model = model

    def _column(self, name: str, index: int) -> _mip.Term:
        if not 0 <= index < self._model.getNumCol():
            raise ValueError(f"{name} belongs to another model")
        _, _, _, lower, upper, _ = self._model.getCols(1, [index])
        kind, ends = self._model.getColIntegrality(index)[1], [lower[0], upper[0]]
        ends += [0] * (kind in (_Type.kSemiContinuous, _Type.kSemiInteger))
        is_integer = kind in (_Type.kInteger, _Type.kSemiInteger)
        return _mip.Term(None, float(min(ends)), float(max(ends)), is_integer, index)

    def term(self, name: str, value: Any) -> _mip.Term | None:
        is_variable = isinstance(value, _highspy.highs_var)
        if is_variable and value.highs != self._model:
            raise ValueError(f"{name} belongs to another model")
        if not (is_variable or isinstance(value, _highspy.highs_linear_expression)):
            return None
        flat = _highspy.highs_linear_expression(value)
        if flat.bounds is not None:
            return None  # a constraint
        parts = [(f, self._column(name, j)) for f, j in zip(flat.vals, flat.idxs, strict=True)]
        return _mip.linear_term(value, flat.constant or 0, parts, is_variable)

    def variables(
        self, lower: NDArray[Any], upper: NDArray[Any], integrality: NDArray[Any]
    ) -> list[Any]:
        first, count = self._model.getNumCol(), len(lower)
        self._model.addVars(count, lower, upper)
        self._model.changeColsIntegrality(count, np.arange(first, first + count), integrality)
        return [_highspy.highs_var(j, self._model) for j in range(first, first + count)]

    def add(self, row: Row) -> None:
        factors, terms, lower, upper = row
        side = self._model.qsum(f * x for f, x in zip(factors, terms, strict=True))
        self._model.addConstr(side >= lower if upper is None else side <= upper)

    def add_all(self, m: Linear, terms: Sequence[Any]) -> None:
        columns = np.array([x.index for x in terms], np.int32)[m.indices]
        rows = len(m.row_lower), m.row_lower, m.row_upper
        if (
            self._model.addRows(*rows, len(columns), m.indptr[:-1], columns, m.data)
            == _highspy.HighsStatus.kError
        ):
            raise RuntimeError("HiGHS refused the rows")

    def solution(self) -> Callable[[Any], float | None]:
        info = self._model.getInfo()
        if not info.valid or info.primal_solution_status != _highspy.kSolutionStatusFeasible:
            raise ValueError("the model has no solution")
        values = self._model.getSolution().col_value
        return lambda variable: float(values[variable.index])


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
    return _mip.post(_Host(model), encoding, constraint, xs, count, total, max_count, max_total)
