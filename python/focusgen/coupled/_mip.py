"""The MIP of what narrowing leaves. It has only the columns and the rows that are still open."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from focusgen._constraints.families import Constraint
from focusgen._constraints.parameters import Flags
from focusgen._highs.job import Job
from focusgen._schedules.cheapest import rows_by_rule
from focusgen._support.checks import Floats, Ints
from focusgen.coupled._arrays import Arrays, Marks, sparse
from focusgen.coupled._prices import Regrets
from focusgen.coupled._scaling import Scaled
from focusgen.encodings import _linear
from focusgen.limits import MAX_ENCODING_SIZE

COLUMNS_AT_ONCE = 1 << 17  # so that the arrays of a step stay in the cache
MOST_ROUNDS = 12  # of propagation; HiGHS finds the rest


class TooLarge(Exception):
    """The model would pass MAX_ENCODING_SIZE."""


class Allowed(NamedTuple):
    """As `Regrets`. Each sequence has a schedule within these."""

    high: Flags
    low: Flags
    start: Flags
    idle: Flags

    @classmethod
    def within(cls, regrets: Regrets, margin: float, kept: Sequence[Marks]) -> Self:
        """What has a regret up to the margin, and all that these schedules do."""
        allowed = [(regret <= margin) & (regret < np.inf) for regret in regrets]
        for marks in kept:
            used = marks.high, ~marks.high, marks.start, marks.covered & ~marks.high
            allowed = [a | b for a, b in zip(allowed, used, strict=True)]
        return cls(*allowed)


class Cut(NamedTuple):
    """At least one of these marks must differ from its value here."""

    places: Ints  # in the three marks, flattened
    values: Flags


def cuts_against(data: Arrays, marks: Marks) -> list[Cut]:
    """Of marks that HiGHS misjudged. The cuts keep every other solution."""
    flat = np.ravel(marks)
    cuts = []
    missed = np.sign(data.missed(marks)) * (data.penalty == np.inf)
    for row in np.flatnonzero(data.by_kind(missed)[0]):
        entries = data.shared[[row]].tocoo()
        helping = entries.col[(entries.data * missed[row] > 0) != flat[entries.col]]
        cuts.append(Cut(helping, flat[helping]))
    return cuts or [Cut(np.arange(len(flat)), flat)]


class Rows(NamedTuple):
    matrix: Any
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Mip:
    job: Job
    columns: Ints  # by mark, sequence and position; -1 where it is settled
    settled: Flags  # the marks there
    unit: float  # of its costs

    def cost_at(self, values: Floats) -> float:
        return float(self.job.offset + self.job.cost @ values) * self.unit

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
        m = _linear.rows(rule, *free, needs_costs=False, has_cover=True)
        matrix = sparse.csr_array((m.data, m.indices, m.indptr), (len(m.row_lower), len(m.lower)))
        self.linear = m
        self.entries = matrix.tocoo()
        # Entries and bounds are small integers, which these floats hold exactly.
        kind = np.float32 if n < 1 << 11 else np.float64
        self.up = matrix.maximum(0).astype(kind)
        self.down = (-matrix).maximum(0).astype(kind)

    def bounds(self, allowed: Allowed) -> tuple[Floats, Floats, Flags]:
        """By column and sequence, and which rows can still be broken.

        A row that only just holds at its columns' bounds settles them all.
        """
        m = self.linear
        up = self.up
        down = self.down
        lower, upper = (
            np.tile(x[:, None].astype(up.dtype), len(allowed.high)) for x in (m.lower, m.upper)
        )
        upper[m.covered] *= (allowed.high | allowed.idle).T
        upper[m.high] *= allowed.high.T
        upper[m.start] *= allowed.start.T
        lower[m.high] = np.maximum(lower[m.high], ~allowed.low.T)
        row_lower, row_upper = (x[:, None].astype(up.dtype) for x in (m.row_lower, m.row_upper))
        for left in range(MOST_ROUNDS, -1, -1):
            least = up @ lower - down @ upper
            most = up @ upper - down @ lower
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


def _parts(data: Arrays) -> Iterator[tuple[_Template, list[int]]]:
    for rule, members in rows_by_rule(data.rules).items():
        template = _Template(rule, data.lo.shape[1])
        size = COLUMNS_AT_ONCE // len(template.linear.lower) + 1
        for first in range(0, len(members), size):
            yield template, members[first : first + size]


def _own_rows(
    template: _Template, lower: Floats, is_open: Flags, is_live: Flags, numbers: Ints, width: int
) -> Rows:
    entries = template.entries
    m = template.linear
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


def _cut_row(cut: Cut, columns: Ints, settled: Flags, width: int) -> Rows:
    own = columns.ravel()[cut.places]
    signs = 1.0 - 2 * cut.values
    is_open = own >= 0
    differing = (settled.ravel()[cut.places] != cut.values)[~is_open].sum()
    matrix = sparse.csr_array((signs[is_open], (0 * own[is_open], own[is_open])), (1, width))
    return Rows(matrix, np.array([1.0 - differing - cut.values[is_open].sum()]), np.array([np.inf]))


def build(data: Arrays, rows: Scaled, allowed: Allowed, cuts: Sequence[Cut]) -> Mip:
    columns = np.empty((3, *data.lo.shape), np.int64)
    settled = np.empty((3, *data.lo.shape), bool)
    own = []
    lowers = []
    uppers = []
    kinds = []
    width = 0
    size = 0
    for template, members in _parts(data):
        m = template.linear
        lower, upper, is_live = template.bounds(Allowed(*(flags[members] for flags in allowed)))
        is_open = (lower < upper).T
        numbers = np.where(is_open, width + np.cumsum(is_open).reshape(is_open.shape) - 1, -1)
        width += int(is_open.sum())
        for mark, named in enumerate((m.high, m.start, m.covered)):
            columns[mark, members] = numbers[:, named]
            settled[mark, members] = lower[named].T > 0
        own.append(_own_rows(template, lower, is_open.T, is_live, numbers, width))
        lowers.append(lower.T[is_open])
        uppers.append(upper.T[is_open])
        kinds.append(np.broadcast_to(m.integrality, is_open.shape)[is_open])
        if (size := size + own[-1].matrix.nnz) > MAX_ENCODING_SIZE:
            raise TooLarge
        if data.watch:
            data.watch()

    pickers = [_picker(of_mark, width) for of_mark in columns]
    costs = [np.broadcast_to(cost, data.lo.shape).ravel() for cost in data.costs]
    sums = sparse.kron(sparse.eye(len(data.lo)), np.ones((1, data.lo.shape[1])), "csr")
    within = sparse.kron(sparse.eye(len(data.lo)), data.in_quotas, "csr")
    linking = sparse.vstack(
        [rows.shared @ pickers[0], sums @ pickers[1], sums @ pickers[2], within @ pickers[2]]
    )
    constants = replace(data, shared=rows.shared).activity(Marks(*settled))
    # A row with a penalty has a column for what it lacks, and one for what it has too much.
    sides = [
        np.flatnonzero(np.isfinite(x) & (data.penalty < np.inf)) for x in (rows.lower, rows.upper)
    ]
    signs = np.repeat([1.0, -1.0], list(map(len, sides)))
    soft = np.concatenate(sides)
    slacks = sparse.csr_array((signs, (soft, np.arange(len(soft)))), (len(constants), len(soft)))
    matrix = sparse.hstack([linking, slacks], format="csr")
    parts = [Rows(matrix, rows.lower - constants, rows.upper - constants), *own]
    parts += [_cut_row(cut, columns, settled, width) for cut in cuts]
    for part in parts:
        part.matrix.resize(part.matrix.shape[0], width + len(soft))
    matrix = sparse.vstack([part.matrix for part in parts], format="csr")
    cost = sum(cost @ picker for cost, picker in zip(costs, pickers, strict=True))
    offset = sum(cost @ flags.ravel() for cost, flags in zip(costs, settled, strict=True))
    job = Job(
        offset=(offset + rows.paid) / data.resolution,
        cost=np.append(cost, rows.penalty[soft]) / data.resolution,
        lower=np.concatenate([*lowers, np.zeros(len(soft))]),
        upper=np.concatenate([*uppers, np.full(len(soft), np.inf)]),
        row_lower=np.concatenate([part.lower for part in parts]),
        row_upper=np.concatenate([part.upper for part in parts]),
        indptr=matrix.indptr,
        indices=matrix.indices,
        data=matrix.data,
        integrality=np.concatenate([*kinds, np.zeros(len(soft), np.uint8)]),
    )
    return Mip(job, columns, settled, data.resolution)
