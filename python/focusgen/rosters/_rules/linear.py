"""One person's schedule as columns of a MIP, to which each rule adds its rows."""

from collections.abc import Iterable, Sequence
from math import inf

from focusgen._highs.job import JobBuilder
from focusgen.rosters._rules.period import Period, Symbols

Sum = list[tuple[int, float]]  # columns and their factors; joining two lists adds the sums


def times(factor: float, terms: Sum) -> Sum:
    return [(column, factor * x) for column, x in terms]


class Cells:
    """`columns[day][symbol]` is -1 where that is forbidden. The column `one` is fixed at 1."""

    def __init__(
        self,
        builder: JobBuilder,
        period: Period,
        columns: Sequence[Sequence[int]],
        past: bytes,
        one: int,
        unit: float,
    ) -> None:
        self.period = period
        self.days = len(columns)
        self.past = len(past)
        self._builder = builder
        self._columns = columns
        self._past = past
        self._one = one
        self._unit = unit

    def constant(self, value: float) -> Sum:
        return [(self._one, value)]

    def amount(self, day: int, amounts: Sequence[float]) -> Sum:
        """That of the day's symbol. A day that is not known has none."""
        if day < 0:
            return self.constant(amounts[self._past[day]]) if day >= -self.past else []
        return [
            (x, amount) for x, amount in zip(self._columns[day], amounts, strict=True) if amount
        ]

    def has(self, day: int, symbols: Symbols) -> Sum:
        return self.amount(day, [x in symbols for x in range(len(self.period.names))])

    def above(self, sums: Iterable[Sum], cost: float = 0) -> Sum:
        """A new column that is at least 0, and at least each of these."""
        column = self._builder.add_columns([cost / self._unit], inf)[0]
        for terms in sums:
            self._builder.add_row([*terms, (column, -1)], most=0)
        return [(column, 1)]

    def either(self, sums: Sequence[Sum]) -> Sum:
        """The greatest of sums that are each 0 or 1."""
        found = self.above(sums)
        self.charge(found, 1, inf)
        self.charge(found + [term for terms in sums for term in times(-1, terms)], 0, inf)
        return found

    def charge(self, terms: Sum, limit: float, cost: float) -> None:
        """For each unit by which the sum is above the limit."""
        if cost == inf:
            self._builder.add_row(terms, most=limit)
        elif limit < inf:
            self.above([terms + self.constant(-limit)], cost)
