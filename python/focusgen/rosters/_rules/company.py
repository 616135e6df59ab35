"""Who works with whom."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.cover import Row, RowFault, Skills, rows_of
from focusgen.rosters._rules.period import Period, unknown


@dataclass(frozen=True)
class Together:
    """A person, such as a student, works only shifts that one of some others also works.

    Parameters
    ----------
    person : str
    others : list of str
    cost : float
        Of each shift without any of them. By default the rule is hard.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Together
    >>> with_a_mentor = Together("Student", others=["Nurse 1", "Nurse 2"], cost=15)
    """

    person: str
    others: Sequence[str]
    _: KW_ONLY
    cost: float = inf
    name: str | None = None

    def __post_init__(self) -> None:
        arguments.check_name("person", self.person)
        others = arguments.texts("others of Together", self.others, "names")
        if not others or self.person in others:
            raise ValueError(f"others of Together must name people other than {self.person!r}")
        vars(self).update(arguments.name_and_cost(self), others=others)


@dataclass(frozen=True)
class Apart:
    """No two of some people work the same shift on the same day.

    Parameters
    ----------
    people : list of str
    cost : float
        Of each of them who joins the first on a shift. By default the rule is hard.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Apart
    >>> one_student_at_a_time = Apart(["Student 1", "Student 2"])
    """

    people: Sequence[str]
    _: KW_ONLY
    cost: float = inf
    name: str | None = None

    def __post_init__(self) -> None:
        people = arguments.texts("people of Apart", self.people, "names")
        if len(people) < 2:
            raise ValueError(f"people of Apart must have two names or more, not {len(people)}")
        vars(self).update(arguments.name_and_cost(self), people=people)


@dataclass(frozen=True, eq=False, kw_only=True)
class Company(Row):
    """Of one shift. It has no least, and only a count above `wanted` is a fault."""

    text: str

    @property
    def is_cover(self) -> bool:
        return False

    def faults(self, counts: NDArray[np.int64]) -> Iterator[RowFault]:
        for day in np.flatnonzero((counts > self.wanted) & (self.over > 0)).tolist():
            cost = self.over[day] * (counts[day] - self.wanted[day])
            yield RowFault(day, self.over_name, "rules", cost, self.text)


def members_of(staff: Skills, names: Sequence[str], where: str) -> NDArray[np.int8]:
    """By person, 1 for those who are named."""
    for name in names:
        if name not in staff:
            raise ValueError(f"{where}: {unknown('person', name, staff)}")
    return np.array([name in names for name in staff], np.int8)


def _rows(
    rule: Together | Apart, period: Period, signs: NDArray[np.int8], most: int
) -> Iterator[Row]:
    zeros = np.zeros(len(period.days))
    name = str(rule.name)
    for symbol, shift in enumerate(period.names[1:], 1):
        if isinstance(rule, Together):
            person = rule.person
            text = f"works {shift} without {' or '.join(rule.others)}"
        else:
            person = None
            text = f"{shift} has more than one of {', '.join(rule.people)}"
        yield Company(
            of=frozenset([symbol]), signs=signs, least=zeros - inf, wanted=zeros + most,
            under=zeros, over=zeros + rule.cost, label=str(shift), under_name=name, over_name=name,
            person=person, text=text,
        )  # fmt: skip


@rows_of.register
def _together(rule: Together, period: Period, staff: Skills, where: str) -> list[Row]:
    signs = members_of(staff, [rule.person], where) - members_of(staff, rule.others, where)
    return list(_rows(rule, period, signs, 0))


@rows_of.register
def _apart(rule: Apart, period: Period, staff: Skills, where: str) -> list[Row]:
    return list(_rows(rule, period, members_of(staff, rule.people, where), 1))
