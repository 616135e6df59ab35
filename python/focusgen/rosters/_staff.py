"""A kind of shift, and a person with their rules and wishes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import inf
from typing import Any

from focusgen._constraints.families import Constraint, Focus
from focusgen._stored import restore
from focusgen._support import checks
from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.arguments import check_name, listed, texts
from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._rules.period import Day
from focusgen.rosters._rules.runs import Runs
from focusgen.rosters._rules.totals import Total
from focusgen.rosters._rules.windows import Window

MINUTES_A_DAY = 1440
LEAVE, SICK, STUDY = ABSENCES = "leave", "sick", "study"
PersonalRule = Runs | Pattern | Window | Total


def _limit(name: str, value: Any, least: int = 0) -> int | None:
    return None if value is None else checks.integer(name, value, least)


def _mapping(name: str, values: Any) -> dict[Any, Any]:
    if not hasattr(values, "items"):
        raise TypeError(f"{name} must be a dict, not {type(values).__name__}")
    return dict(values.items())


@dataclass(frozen=True)
class Shift:
    """A kind of shift.

    Parameters
    ----------
    name : str
    minutes : int
        What it counts toward a person's minutes.
    not_followed_by : list of str
        The shifts that may not come the day after.
    max_in_a_row : int, optional
        The most days running on this shift.
    """

    name: str
    minutes: int = 480
    _: KW_ONLY
    not_followed_by: Sequence[str] = ()
    max_in_a_row: int | None = None

    def __post_init__(self) -> None:
        check_name("shift", self.name)
        of = f"of shift {self.name!r}"
        vars(self).update(
            minutes=checks.integer(f"minutes {of}", self.minutes, 0, 2 * MINUTES_A_DAY),
            not_followed_by=tuple(
                sorted(texts(f"not_followed_by {of}", self.not_followed_by, "shifts"))
            ),
            max_in_a_row=_limit(f"max_in_a_row {of}", self.max_in_a_row, 1),
        )


@dataclass(frozen=True)
class Absence:
    """Days on which a person works no shift, but which count toward their contract.

    Parameters
    ----------
    days : list of int or date
    kind : {"leave", "sick", "study"}
    minutes : int, optional
        What each day is credited with. By default that is a seventh of the contract. In a revision,
        a new absence is credited with the shifts that the person would have worked.

    Examples
    --------
    >>> from focusgen.rosters import Absence
    >>> a_week_of_leave = Absence(range(7, 14))
    """

    days: Iterable[Day]
    kind: str = LEAVE
    minutes: int | None = None

    def __post_init__(self) -> None:
        arguments.choice("kind of Absence", self.kind, ABSENCES)
        vars(self).update(
            days=arguments.days("days of Absence", listed("days of Absence", self.days, "days"))
        )
        if self.minutes is not None:
            vars(self).update(
                minutes=checks.integer("minutes of Absence", self.minutes, 0, 2 * MINUTES_A_DAY)
            )


@dataclass(frozen=True)
class Person:
    """One who works at most one shift a day. A day is its number or date; None is a day off.

    Parameters
    ----------
    name : str
    skills : list of str
        Those by which a `Cover` counts them.
    rules : list of Runs, Pattern, Window and Total
        Each is hard or has a cost.
    contract : int, optional
        Their minutes a week, on average over the roster.
    contract_cost : float
        By default the minutes worked and credited must be within one longest shift of the contract.
        With a cost, half of that shift is free, and the shifts beyond it are squared and paid for.
    absences : list of Absence
    carried : dict
        How far ahead they are from earlier rosters: for "contract" in minutes, and for the name of
        a `Share` in its unit. `Ward.after` fills it in.
    blocks : Focus
        This and the next four are shorthand for hard rules. It is the rule for the days worked. Its
        blocks never touch, it is closed or open, and it has no `before`.
    min_minutes, max_minutes, max_weekends : int
        Over this roster's days. A weekend is worked if any of its days is.
    max_shifts : dict
        For a shift, the most times that it is worked.
    fixed : dict
        For a day, its shift.
    wants, avoids : dict
        For (day, shift), the cost of not giving it, and of giving it. An infinite one is hard.
    past : list
        The last shifts before this roster, the latest last. A run that fills all of it is taken to
        start with it. It may have broken the rules.
    """

    name: str
    _: KW_ONLY
    skills: Sequence[str] = ()
    rules: Sequence[PersonalRule] = ()
    contract: int | None = None
    contract_cost: float = inf
    absences: Sequence[Absence] = ()
    carried: Mapping[str, float] = field(default_factory=dict)
    blocks: Constraint = field(default_factory=Focus)
    min_minutes: int = 0
    max_minutes: int | None = None
    max_weekends: int | None = None
    max_shifts: Mapping[str, int] = field(default_factory=dict)
    fixed: Mapping[Day, str | None] = field(default_factory=dict)
    wants: Mapping[tuple[Day, str | None], float] = field(default_factory=dict)
    avoids: Mapping[tuple[Day, str | None], float] = field(default_factory=dict)
    past: Sequence[str | None] = ()

    __setstate__ = restore

    def __post_init__(self) -> None:
        check_name("person", self.name)
        of = f"of {self.name!r}"
        rule = self.blocks
        if not isinstance(rule, Constraint) or rule.max_lows or rule.threshold:
            raise TypeError(f"blocks {of} must be a Focus with the threshold 0, not {rule!r}")
        if rule.before or rule.ends == "cyclic":
            raise ValueError(f"blocks {of} must be closed or open, with no before; give a past")
        limits = _mapping(f"max_shifts {of}", self.max_shifts).items()
        rules = listed(f"rules {of}", self.rules, "rules")
        for i, entry in enumerate(rules):
            if not isinstance(entry, PersonalRule):
                kind = type(entry).__name__
                raise TypeError(f"rules[{i}] {of} must be a rule on one person, not a {kind}")
        absences = listed(f"absences {of}", self.absences, "Absence")
        for i, entry in enumerate(absences):
            if not isinstance(entry, Absence):
                raise TypeError(
                    f"absences[{i}] {of} must be an Absence, not {type(entry).__name__}"
                )
        if self.contract is not None:
            vars(self).update(
                contract=checks.integer(f"contract {of}", self.contract, 0, 7 * MINUTES_A_DAY)
            )
        carried = _mapping(f"carried {of}", self.carried).items()
        vars(self).update(
            contract_cost=arguments.weight_or_hard(f"contract_cost {of}", self.contract_cost),
            absences=absences,
            carried={x: arguments.balance(f"carried[{x!r}] {of}", n) for x, n in carried},
            skills=texts(f"skills {of}", self.skills, "skills"),
            rules=rules,
            min_minutes=checks.integer(f"min_minutes {of}", self.min_minutes, 0),
            max_minutes=_limit(f"max_minutes {of}", self.max_minutes),
            max_weekends=_limit(f"max_weekends {of}", self.max_weekends),
            max_shifts={
                x: checks.integer(f"max_shifts[{x!r}] {of}", n, 0)
                for x, n in limits
                if n is not None
            },
            fixed=_mapping(f"fixed {of}", self.fixed),
            wants=_mapping(f"wants {of}", self.wants),
            avoids=_mapping(f"avoids {of}", self.avoids),
            past=listed(f"past {of}", self.past, "shifts"),
        )
