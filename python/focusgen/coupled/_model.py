"""The MIP of what narrowing leaves. It has only the columns and the rows that are still open."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from focusgen._cheapest import rows_by_rule
from focusgen._checks import Floats, Ints
from focusgen._constraints import Constraint
from focusgen._rules import Flags
from focusgen.coupled._data import Data, Marks, sparse
from focusgen.encodings import _linear
from focusgen.limits import MAX_ENCODING_SIZE

COLUMNS_AT_ONCE = 1 << 17  # so that the arrays of a step stay in the cache
MOST_ROUNDS = 12  # of propagation; HiGHS finds the rest


class TooLarge(Exception):
    """The model would pass MAX_ENCODING_SIZE, or its time has run out."""


class Allowed(NamedTuple):
    """As `Regrets`. Each sequence has a schedule within these."""

    high: Flags
    low: Flags
    start: Flags
    idle: Flags


class Rows(NamedTuple):
    matrix: Any
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Model:
    arrays: dict[str, Any]  # as the worker takes them
    columns: Ints  # by mark, sequence and position; -1 where it is settled
    settled: Flags  # the marks there

    def marks(self, values: Floats) -> Marks:
        return Marks(*(np.append(values > 0.5, False)[self.columns] | self.settled))

    def values(self, marks: Marks) -> tuple[Ints, Floats]:
        """The columns of the marks, and their values."""
        is_open = self.columns >= 0
        columns, firsts = np.unique(self.columns[is_open], return_index=True)
        return columns, np.array(marks)[is_open][firsts].astype(float)


class _Template:
    """The rows of one rule, for a sequence with nothing settled."""

    def __init__(self, rule: Constraint, n: int) -> None:
        free = np.full(n, rule.threshold), np.full(n, min(rule.threshold + 1, 2**63 - 1))
        m = _linear.rows(rule, *free, needs_costs=False)
        matrix = sparse.csr_array((m.data, m.indices, m.indptr), (len(m.row_lower), len(m.lower)))
        self.linear, self.entries = m, matrix.tocoo()
        # Entries and bounds are small integers, which these floats hold exactly.
        kind = np.float32 if n < 1 << 11 else np.float64
        self.up, self.down = matrix.maximum(0).astype(kind), (-matrix).maximum(0).astype(kind)

    def bounds(self, allowed: Allowed) -> tuple[Floats, Floats, Flags]:
        """By column and sequence, and which rows can still be broken.

        A row that only just holds at its columns' bounds settles them all.
        """
        m, up, down = self.linear, self.up, self.down
        lower, upper = (
            np.tile(x[:, None].astype(up.dtype), len(allowed.high)) for x in (m.lower, m.upper)
        )
        upper[m.covered] *= (allowed.high | allowed.idle).T
        upper[m.high] *= allowed.high.T
        upper[m.start] *= allowed.start.T
        lower[m.high] = np.maximum(lower[m.high], ~allowed.low.T)
        row_lower, row_upper = (x[:, None].astype(up.dtype) for x in (m.row_lower, m.row_upper))
        for left in range(MOST_ROUNDS, -1, -1):
            least, most = up @ lower - down @ upper, up @ upper - down @ lower
            at_upper, at_lower = (
                x.astype(up.dtype) for x in (least == row_upper, most == row_lower)
            )
            is_open = lower < upper
            falls = is_open & (up.T @ at_upper + down.T @ at_lower > 0)
            rises = is_open & (up.T @ at_lower + down.T @ at_upper > 0)
            if not (left and (falls.any() or rises.any())):
                break
            lower, upper = np.where(rises, upper, lower), np.where(falls, lower, upper)
        return lower, upper, (least < row_lower) | (most > row_upper)


def _parts(data: Data) -> Iterator[tuple[_Template, list[int]]]:
    for rule, members in rows_by_rule(data.rules).items():
        template = _Template(rule, data.lo.shape[1])
        size = COLUMNS_AT_ONCE // len(template.linear.lower) + 1
        for first in range(0, len(members), size):
            yield template, members[first : first + size]


def _own_rows(
    template: _Template, lower: Floats, is_open: Flags, is_live: Flags, numbers: Ints, width: int
) -> Rows:
    entries, m = template.entries, template.linear
    constants = entries @ (lower * ~is_open)
    sequence, row = np.nonzero(is_live.T)
    row_numbers = np.cumsum(is_live.T).reshape(is_live.T.shape) - 1
    entry, owner = np.nonzero(is_live[entries.row] & is_open[entries.col])
    places = row_numbers[owner, entries.row[entry]], numbers[owner, entries.col[entry]]
    matrix = sparse.csr_array((entries.data[entry], places), (len(row), width))
    return Rows(matrix, *(x[row] - constants[row, sequence] for x in (m.row_lower, m.row_upper)))


def _picker(columns: Ints, width: int) -> Any:
    """The matrix that takes values of the columns to the open marks of one kind."""
    places = np.flatnonzero(columns >= 0)
    return sparse.csr_array(
        (np.ones(len(places)), (places, columns.ravel()[places])), (columns.size, width)
    )


def build(data: Data, allowed: Allowed, cuts: Sequence[Rows], goes_on: Callable[[], bool]) -> Model:
    """Costs are in units of `data.unit`. `cuts` are more rows over the highs."""
    columns, settled = np.empty((3, *data.lo.shape), np.int64), np.empty((3, *data.lo.shape), bool)
    own, lowers, uppers, kinds, width, size = [], [], [], [], 0, 0
    for template, members in _parts(data):
        m = template.linear
        lower, upper, is_live = template.bounds(Allowed(*(flags[members] for flags in allowed)))
        is_open = (lower < upper).T
        numbers = np.where(is_open, width + np.cumsum(is_open).reshape(is_open.shape) - 1, -1)
        width += int(is_open.sum())
        for mark, named in enumerate((m.high, m.start, m.covered)):
            columns[mark, members], settled[mark, members] = numbers[:, named], lower[named].T > 0
        own.append(_own_rows(template, lower, is_open.T, is_live, numbers, width))
        lowers.append(lower.T[is_open])
        uppers.append(upper.T[is_open])
        kinds.append(np.broadcast_to(m.integrality, is_open.shape)[is_open])
        if (size := size + own[-1].matrix.nnz) > MAX_ENCODING_SIZE or not goes_on():
            raise TooLarge

    pickers = [_picker(of_mark, width) for of_mark in columns]
    costs = [np.broadcast_to(cost, data.lo.shape).ravel() for cost in data.costs]
    sums = sparse.kron(sparse.eye(len(data.lo)), np.ones((1, data.lo.shape[1])), "csr")
    linking = sparse.vstack([data.shared @ pickers[0], sums @ pickers[1], sums @ pickers[2]])
    constants, scales = data.activity(Marks(*settled)), 2 ** np.floor(np.log2(data.largest_factors))
    # A row with a penalty has a column for what it lacks, and one for what it has too much.
    soft = [
        np.flatnonzero(np.isfinite(x) & (data.penalty < np.inf)) for x in (data.lower, data.upper)
    ]
    signs, rows = np.repeat([1.0, -1.0], list(map(len, soft))), np.concatenate(soft)
    slacks = sparse.csr_array((signs, (rows, np.arange(len(rows)))), (len(scales), len(rows)))
    matrix = sparse.hstack([sparse.diags(1 / scales) @ linking, slacks], format="csr")
    parts = [
        Rows(matrix, (data.lower - constants) / scales, (data.upper - constants) / scales),
        *own,
    ]
    for cut in cuts:
        constants = cut.matrix @ settled[0].ravel()
        parts.append(Rows(cut.matrix @ pickers[0], cut.lower - constants, cut.upper - constants))
    for part in parts:
        part.matrix.resize(part.matrix.shape[0], width + len(rows))
    matrix = sparse.vstack([part.matrix for part in parts], format="csr")
    cost = sum(cost @ picker for cost, picker in zip(costs, pickers, strict=True))
    offset = sum(cost @ flags.ravel() for cost, flags in zip(costs, settled, strict=True))
    arrays = {
        "offset": offset / data.unit,
        "cost": np.append(cost, (data.penalty * scales)[rows]) / data.unit,
        "lower": np.concatenate([*lowers, np.zeros(len(rows))]),
        "upper": np.concatenate([*uppers, np.full(len(rows), np.inf)]),
        "row_lower": np.concatenate([part.lower for part in parts]),
        "row_upper": np.concatenate([part.upper for part in parts]),
        "indptr": matrix.indptr,
        "indices": matrix.indices,
        "data": matrix.data,
        "integrality": np.concatenate([*kinds, np.zeros(len(rows), np.uint8)]),
    }
    return Model(arrays, columns, settled)
