"""Why a ward has no roster: people whose rules conflict, and cover that none can meet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from focusgen._constraints.parameters import Flags
from focusgen.rosters._one_person.feasibility import any_schedule, attempts, hard_part
from focusgen.rosters._one_person.giving_way import hard_sides
from focusgen.rosters._one_person.label_tables import Watch, label_tables
from focusgen.rosters._problem import Member, Problem
from focusgen.rosters._rules.cover import Row, disjoint_rows
from focusgen.rosters._rules.rule import Rule, SequenceRule, count
from focusgen.rosters._rules.totals import TotalLimits
from focusgen.rosters._rules.wishes import Wishes

MOST_DEMANDS = 3  # that are spelled out of the rules with one name
MOST_DAYS = 5  # that are named of one shortage


def conflict(problem: Problem, member: Member, watch: Watch) -> str:
    """Of someone who has no schedule. It names rules of which none can be left out."""

    # A schedule that keeps some of the rules often keeps others, which then need no search.
    known = [bytes(len(member.period.days))]

    def is_impossible(rules: Sequence[Rule], past: bytes) -> bool:
        tried = replace(member, rules=tuple(rules), past=past)
        if any(map(tried.keeps_hard_rules, known)):
            return False
        answer = any_schedule(tried, watch)
        if answer.schedule is not None:
            known.append(answer.schedule.tobytes())
        return answer.is_impossible

    def narrowed(rules: list[Rule], candidates: list[Rule]) -> list[Rule]:
        """Without those of the candidates that are not needed. Whole halves go at once."""
        if is_impossible(fewer := [x for x in rules if x not in candidates], member.past):
            return fewer
        if (half := len(candidates) // 2) == 0:
            return rules
        return narrowed(narrowed(rules, candidates[half:]), candidates[:half])

    rules = list(hard_sides(member))
    # Totals and single days are the easiest to read, so the others are left out first.
    needed = narrowed(rules, sorted(rules, key=lambda rule: isinstance(rule, SequenceRule)))
    for i, rule in enumerate(needed):
        if isinstance(rule, Wishes):  # only the fewest days in a row that leave no way
            wishes = sorted(rule.wishes, key=lambda wish: wish.day)
            for is_from_the_end in True, False:
                step = len(wishes)
                while step := min(step, len(wishes)) // 2:
                    while len(wishes) > step:
                        fewer = wishes[:-step] if is_from_the_end else wishes[step:]
                        needed[i] = replace(rule, wishes=tuple(fewer))
                        if not is_impossible(needed, member.past):
                            break
                        wishes = fewer
            needed[i] = replace(rule, wishes=tuple(wishes))
    parts = []
    for name in dict.fromkeys(rule.name for rule in needed):
        demands = [rule.demand(member.period) for rule in needed if rule.name == name]
        if len(demands) > MOST_DEMANDS:
            demands[MOST_DEMANDS:] = [f"and {len(demands) - MOST_DEMANDS} more"]
        parts.append(f"{problem.title_of(member.name, name)} ({', '.join(demands)})")
    if member.past and not is_impossible(needed, b""):
        last = ", ".join(member.period.names[symbol] or "off" for symbol in member.past[-7:])
        parts.append(f"{problem.title_of(member.name, 'past')} (which ends {last})")
    if len(parts) == 1:
        return f"{member.name!r} cannot keep {parts[0]} with these shifts and days"
    return f"{member.name!r} cannot keep these together: {', '.join(parts)}"


class _Need:
    """Hard rows that no one shift of one person can serve twice."""

    def __init__(self, problem: Problem, rows: Sequence[Row], allowed: Flags) -> None:
        self._problem = problem
        self._period = problem.period
        self._rows = rows
        self.least = np.sum([row.least.clip(0) for row in rows], 0)
        self.is_family = len(rows) > 1
        self._label = ", ".join(row.label for row in rows)
        # By person, symbol and day: whether that would serve.
        self._serves = np.zeros_like(allowed)
        for row in rows:
            self._serves[np.ix_(row.signs > 0, np.array([*row.of]), row.least > 0)] = True
        self._serves &= allowed

    @cached_property
    def _title(self) -> str:
        names = dict.fromkeys(self._problem.title_of(None, row.under_name) for row in self._rows)
        return ", ".join(names)

    def on_single_days(self) -> str | None:
        able = self._serves.any(1).sum(0)
        if not (days := np.flatnonzero(self.least > able).tolist()):
            return None
        several = self.is_family
        text = "; ".join(
            f"on {self._period.name_of(day)} {self._label} need{'' if several else 's'} "
            f"{self.least[day]:g}, but {able[day]} can work {'them' if several else 'it'}"
            for day in days[:MOST_DAYS]
        )
        more = f"; and so on {count(len(days) - MOST_DAYS, 'more day')}" if days[MOST_DAYS:] else ""
        return f"{self._title} is hard, and {text}{more}"

    def over_the_period(self, watch: Watch | None = None) -> str | None:
        """It reckons with the totals alone, or with a `watch` with all of each person's rules."""
        if watch:
            people = zip(self._problem.members, self._serves, strict=True)
            most = sum(
                _most_shifts(member, serves, watch) for member, serves in people if serves.any()
            )
        else:
            most = self._most_by_totals([1] * len(self._period.names))
        if most < (needed := self.least.sum()):
            return (
                f"{self._title} is hard and needs {count(needed, 'shift')} of {self._label} in "
                f"all, but the rules of those who can work them allow {most:,g}"
            )
        minutes = self._period.minutes
        needed = sum(
            row.least.clip(0).sum() * min(minutes[x] for x in row.of) for row in self._rows
        )
        most = self._most_by_totals(minutes)
        if most < needed:
            return (
                f"{self._title} is hard and needs {count(round(needed / 60, 2), 'hour')} of "
                f"{self._label} in all, but the rules of those who can work them allow "
                f"{round(most / 60, 2):,g}"
            )
        return None

    def _most_by_totals(self, sizes: Sequence[int]) -> float:
        """What all can serve, if each symbol has this size."""
        most = (self._serves * np.array(sizes, np.int16)[:, None]).max(1).sum(1).tolist()
        for i, member in enumerate(self._problem.members):
            for rule in _ceilings(member) if most[i] else ():
                symbols = np.flatnonzero(self._serves[i].any(1)).tolist()
                amounts = rule.tally.amounts
                if all(amounts[x] for x in symbols):
                    most[i] = min(most[i], max(rule.most * sizes[x] // amounts[x] for x in symbols))
        return float(sum(most))


def _ceilings(member: Member) -> Iterator[TotalLimits]:
    """The hard limits on all of their shifts of some kinds."""
    for rule in member.rules:
        if not rule.is_hard or not isinstance(rule, TotalLimits):
            continue
        if rule.most < inf and rule.tally.unit != "weekends" and rule.tally.days is None:
            yield rule


def _most_shifts(member: Member, serves: Flags, watch: Watch) -> float:
    hard = hard_part(member)
    (table,) = label_tables([hard], 1, watch)
    least = -float(serves.any(0).sum())
    for _, cost, bound in attempts(table, hard.own_costs()[0] - serves[1:], watch):
        least = max(least, bound)
        if cost - least < 0.9:
            break
    return max(np.floor(0.05 - least), 0)  # with room for rounding


def _needs(problem: Problem, allowed: Flags) -> Iterator[_Need]:
    """Each hard row, and then as many as possible of those that draw on the same people."""
    hard = [row for row in problem.rows if (row.least > 0).any()]
    yield from (_Need(problem, [row], allowed) for row in hard)
    hard.sort(key=lambda row: -row.least.clip(0).sum())
    pools = {row.signs.tobytes(): row.signs for row in hard} | {b"": np.ones(1, np.int8)}
    seen = []
    for pool in pools.values():
        family = disjoint_rows(row for row in hard if (row.signs <= pool).all())
        if len(family) > 1 and family not in seen:
            seen.append(family)
            yield _Need(problem, sorted(family, key=problem.rows.index), allowed)


def shortages(problem: Problem, watch: Watch, is_thorough: bool = False) -> list[str]:
    """Each proves that there is no roster. The quick look sees only fixed days and totals."""
    if not any((row.least > 0).any() or (row.over == inf).any() for row in problem.rows):
        return []
    allowed = np.array([~member.cell_costs()[1] for member in problem.members])
    found: list[str] = []
    for need in _needs(problem, allowed):
        watch()
        if found and need.is_family:  # it would only repeat what is known of one of its rows
            break
        if text := need.on_single_days() or need.over_the_period(watch if is_thorough else None):
            found.append(text)
    return found + list(_crowds(problem, allowed))


def _crowds(problem: Problem, allowed: Flags) -> Iterator[str]:
    """Where more people are fixed to a shift than a hard rule allows."""
    for row in problem.rows:
        if (is_hard := row.over == inf).any():
            is_its = np.isin(np.arange(allowed.shape[1]), list(row.of))
            fixed = (~allowed[row.signs > 0][:, ~is_its].any(1)).sum(0)
            offset = allowed[row.signs < 0][:, is_its].any(1).sum(0)
            if days := np.flatnonzero(is_hard & (fixed - offset > row.wanted)).tolist():
                title = problem.title_of(None, row.over_name)
                names = map(problem.period.name_of, days)
                yield (
                    f"{title} is hard, but the shifts that are fixed break it for {row.label} on "
                    f"{', '.join(list(names)[:MOST_DAYS])}"
                )
