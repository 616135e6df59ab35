"""Whether the block table can state a person's rules. It is the faster kernel where it can."""

from dataclasses import dataclass
from math import inf

import numpy as np

from focusgen._constraints.parameters import Flags
from focusgen.limits import MAX_BLOCK
from focusgen.rosters._problem import Member
from focusgen.rosters._rules.patterns import Unwanted
from focusgen.rosters._rules.period import OFF, Period
from focusgen.rosters._rules.rule import Rule
from focusgen.rosters._rules.runs import LongestRun, ShortestRun
from focusgen.rosters._rules.totals import TotalLimits
from focusgen.rosters._rules.wishes import Wishes

NO_LIMIT = 1 << 30


@dataclass
class BlockLimits:
    """A *block* is a run of days at work, and a *pause* one of days off."""

    bans: Flags  # [shift][that of the day before]
    most_in_a_row: list[int]  # these two by shift
    most_times: list[int]
    shortest: int = 1
    longest: int = NO_LIMIT
    is_open: bool = True  # a block that the first day or the last one cuts off may be short
    shortest_pause: int = 1
    longest_pause: int = NO_LIMIT
    least_minutes: float = 0
    most_minutes: float = inf
    most_weekends: float = inf

    def take(self, period: Period, rule: Rule) -> bool:
        """Of a hard rule. It gives whether these limits now say all that the rule does."""
        match rule:
            case ShortestRun(of=period.work) if self.shortest == 1:
                self.shortest = rule.least
                self.is_open = not rule.is_closed
            case ShortestRun(is_closed=False) if rule.of == OFF:
                self.shortest_pause = max(self.shortest_pause, rule.least)
            case LongestRun(of=period.work) if rule.most:
                self.longest = min(self.longest, rule.most)
            case LongestRun() if rule.of == OFF:
                self.longest_pause = min(self.longest_pause, rule.most)
            case LongestRun() if len(rule.of) == 1 and rule.most:
                shift = min(rule.of) - 1
                self.most_in_a_row[shift] = min(self.most_in_a_row[shift], rule.most)
            case Unwanted(steps=[first, then], starts_on=None, days=None) if 0 not in first | then:
                for symbol in first:
                    self.bans[[x - 1 for x in then], symbol - 1] = True
            case TotalLimits() if rule.tally.days is None:
                return self._take_total(period, rule)
            case _:
                return False
        return True

    def _take_total(self, period: Period, rule: TotalLimits) -> bool:
        of = rule.tally.of
        unit = rule.tally.unit
        if unit == "minutes" and of == period.work:
            self.least_minutes = max(self.least_minutes, rule.least)
            self.most_minutes = min(self.most_minutes, rule.most)
        elif unit == "weekends" and of == period.work and not rule.least:
            self.most_weekends = min(self.most_weekends, rule.most)
            return len(period.weekend) <= 2 and not period.eve  # so that one block has all of it
        elif unit == "shifts" and len(of) == 1 and of != OFF and not rule.least:
            self.most_times[min(of) - 1] = int(min(self.most_times[min(of) - 1], rule.most))
        else:
            return False
        return True


def block_limits(member: Member) -> BlockLimits | None:
    shifts = len(member.period.work)
    days = len(member.period.days)
    limits = BlockLimits(np.zeros((shifts, shifts), bool), [NO_LIMIT] * shifts, [days] * shifts)
    for rule in member.rules:
        if isinstance(rule, Wishes):
            continue
        if not rule.is_hard or rule.excused or not limits.take(member.period, rule):
            return None
    is_sound = limits.shortest <= limits.longest and limits.shortest_pause <= limits.longest_pause
    return limits if is_sound and min(limits.longest, days) <= MAX_BLOCK else None
