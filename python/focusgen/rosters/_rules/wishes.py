"""What a person wants, avoids or must have on single days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from focusgen.rosters._rules.linear import Cells
from focusgen.rosters._rules.period import Period, Symbols
from focusgen.rosters._rules.rule import FIRMNESS_OF_A_DAY, Fault, History, Rule, count

MOST_NAMED = 3  # stretches of days, in a demand


class Wish(NamedTuple):
    day: int
    of: Symbols
    weight: float  # times the rule's cost


@dataclass(frozen=True)
class Wishes(Rule):
    """They need no automaton and no rows, as each is a cost of some cells."""

    wishes: tuple[Wish, ...]
    is_wanted: bool

    def faults(self, history: History) -> Iterator[Fault]:
        period = history.period
        row = history.row
        for day, of, weight in self.wishes:
            if (row[day] in of) != self.is_wanted and weight:
                has = period.names[row[day]] or "a day off"
                if self.is_wanted:
                    wanted = period.words_for(of)
                    text = f"has {has}, but {'must have' if self.is_hard else 'wants'} {wanted}"
                else:
                    text = f"must not have {has}" if self.is_hard else f"has {has}, but avoids it"
                yield Fault(day, [day], weight, text)

    def add_cell_costs(self, costs: NDArray[np.float64], forbidden: NDArray[np.bool_]) -> None:
        everything = frozenset(range(len(costs)))
        for day, of, weight in self.wishes:
            if weight > self._excused.get(day, 0):
                for symbol in everything - of if self.is_wanted else of:
                    if self.is_hard:
                        forbidden[symbol, day] = True
                    else:
                        costs[symbol, day] += self.cost * weight

    def add_rows(self, cells: Cells) -> None:
        return None

    def demand(self, period: Period) -> str:
        stretches: list[tuple[Symbols, int, int]] = []
        for day, of, _ in sorted(self.wishes, key=lambda x: (sorted(x.of), x.day)):
            if stretches and stretches[-1][::2] == (of, day - 1):
                stretches[-1] = of, stretches[-1][1], day
            else:
                stretches.append((of, day, day))
        stretches.sort(key=lambda stretch: stretch[1])
        words = [
            f"{'' if self.is_wanted else 'not '}{period.words_for(of)} "
            + (f"on {period.name_of(first)}" if first == last else
               f"from {period.name_of(first)} to {period.name_of(last)}")
            for of, first, last in stretches[-MOST_NAMED:]
        ]  # fmt: skip
        if earlier := sum(last + 1 - first for _, first, last in stretches[:-MOST_NAMED]):
            words.append(f"and {count(earlier, 'earlier day')}")
        return ", ".join(words)

    def worst(self, days: int) -> float:
        return sum(wish.weight for wish in self.wishes)

    def can_bind(self, days: int) -> bool:
        return self.cost > 0 and bool(self.wishes)

    @property
    def weights(self) -> Sequence[float]:
        return [self.cost * wish.weight for wish in self.wishes]

    @property
    def firmness(self) -> float:
        return FIRMNESS_OF_A_DAY
