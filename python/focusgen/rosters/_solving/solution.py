"""A roster; or the causes of there being none, and the nearest one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf

from focusgen._support.clock import OutOfTime
from focusgen.rosters._check import charges
from focusgen.rosters._one_person.feasibility import any_schedule
from focusgen.rosters._one_person.giving_way import given_way
from focusgen.rosters._one_person.label_tables import Watch
from focusgen.rosters._problem import Problem
from focusgen.rosters._rules.cover import Schedules
from focusgen.rosters._solving.causes import conflict, shortages
from focusgen.rosters._solving.search import Effort, Search


@dataclass
class Solution:
    """Where `cost` is infinite, `schedules` are the nearest ones, or None."""

    cost: float = inf
    bound: float = 0
    is_proved: bool = False
    schedules: Schedules | None = None
    causes: list[str] = field(default_factory=list)
    was_interrupted: bool = False


def solve(
    prepare: Callable[[Watch], Problem], effort: Effort, start: Schedules | None = None
) -> Solution:
    """The time for `prepare` is within the limit. The result is no worse than a valid `start`."""
    found = Solution()
    try:
        with suppress(OutOfTime):
            _fill(found, prepare(effort.clock.check), effort, start)
    except KeyboardInterrupt:
        found.was_interrupted = True
    if found.bound == inf:
        found.is_proved = True
    elif found.cost == inf:
        found.causes.insert(0, "none was found, though there may be one; allow more time")
    return found


def _fill(found: Solution, problem: Problem, effort: Effort, start: Schedules | None) -> None:
    """It may be cut off at any point."""
    search = Search(problem, effort)
    watch = effort.clock.check
    if start is not None:
        search.start_with(start)
    found.causes = shortages(problem, watch) if search.cost == inf else []
    if found.causes:
        found.bound = inf
        search.run(wants_bound=False)
    else:
        search.run()
        found.cost = search.cost
        found.bound = search.bound
        found.is_proved = search.is_proved
    found.schedules = search.best
    found.was_interrupted = search.was_interrupted
    if search.stuck is not None:
        _with_rules_given_way(found, problem, effort, search.stuck)
    elif found.cost == inf and not found.causes and found.schedules is not None:
        first = next(x for x in charges(problem, found.schedules) if x.cost == inf)
        nearest = f"in the nearest roster, on {problem.period.name_of(first.day or 0)} "
        nearest += " ".join(filter(None, [first.person, first.text]))
        found.causes = [
            f"the hard cover cannot all be met; {nearest}" if found.bound == inf else nearest
        ]
        if not found.was_interrupted and (sums := shortages(problem, watch, is_thorough=True)):
            found.bound = inf
            found.causes = sums


def _with_rules_given_way(found: Solution, problem: Problem, effort: Effort, stuck: int) -> None:
    watch = effort.clock.check
    members = list(problem.members)
    found.causes.append(f"{members[stuck].name!r} has no schedule that keeps their hard rules")
    known = len(found.causes) - 1
    for i, member in enumerate(problem.members):
        if i == stuck or any_schedule(member, watch).is_impossible:
            # The first person's general line stands last, until its turn has come.
            found.causes[known : known + (i == stuck)] = [conflict(problem, member, watch)]
            members[i] = given_way(member, watch)
            known = known + 1
    search = Search(replace(problem, members=members), effort)
    search.run(wants_bound=False)
    found.schedules = search.best
    found.was_interrupted = search.was_interrupted
