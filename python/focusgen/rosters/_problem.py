"""A ward as nothing but rules and rows. It is all that the check and the solver know."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from focusgen._constraints.parameters import Flags
from focusgen._support.checks import Floats
from focusgen.rosters._rules.cover import Row
from focusgen.rosters._rules.period import Period
from focusgen.rosters._rules.rule import History, Rule
from focusgen.rosters._rules.shares import Account

# By a person, or None for everyone, and a rule's name: what the ward's file calls that rule.
Wording = Mapping[tuple[str | None, str], str]


@dataclass(frozen=True, eq=False)
class Member:
    """One person of a ward."""

    period: Period
    name: str
    past: bytes  # symbols
    rules: tuple[Rule, ...]

    def history(self, row: bytes) -> History:
        return History(self.period, self.past + row, len(self.past))

    def keeps_hard_rules(self, row: bytes) -> bool:
        history = self.history(row)
        hard = (rule for rule in self.rules if rule.is_hard)
        return not any(rule.charge(fault) for rule in hard for fault in rule.faults(history))

    def cell_costs(self) -> tuple[Floats, Flags]:
        """By symbol and day: what the wishes cost, and what is forbidden."""
        shape = len(self.period.names), len(self.period.days)
        costs = np.zeros(shape)
        forbidden = np.zeros(shape, bool)
        for rule in self.rules:
            rule.add_cell_costs(costs, forbidden)
        return costs, forbidden

    def own_costs(self) -> tuple[Floats, float]:
        """By shift and day against a day off, and what the wishes cost with every day off."""
        costs, forbidden = self.cell_costs()
        return np.where(forbidden[1:], np.inf, costs[1:] - costs[0]), float(costs[0].sum())


@dataclass(frozen=True, eq=False)
class Problem:
    period: Period
    members: Sequence[Member]
    rows: Sequence[Row]
    wording: Wording = field(default_factory=dict)
    accounts: Sequence[Account] = ()

    def title_of(self, person: str | None, name: str) -> str:
        """Of a rule."""
        return self.wording.get((person, name)) or self.wording.get((None, name), name)
