"""How many people each shift needs. Such rules join the staff, and become *rows*."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import singledispatch
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from focusgen._support import checks
from focusgen._support.checks import Floats
from focusgen.limits import MAX_COST, MAX_STAFF
from focusgen.rosters._rules import arguments
from focusgen.rosters._rules.period import Period, Symbols

UNDER = 100
Schedules = NDArray[np.int8]  # symbols by person and day
Skills = Mapping[str, Sequence[str]]  # by name, for all of the staff in their order


@dataclass(frozen=True)
class Cover:
    """How many people some shifts need between them.

    A person counts in each Cover that has their shift and one of their skills. Each figure is a
    number, or has one for each day.

    Parameters
    ----------
    of : str or list of str
        The shifts.
    skill : str, optional
        Only people with this skill count.
    least : int
        The fewest people, which is hard.
    wanted : int, optional
        By default it is `least`.
    under, over : float
        The cost of each person fewer than `wanted`, and of each one more. An infinite one is hard.
    post : bool
        Whether these are posts. A person fills only one of the posts that have the same `of`, and
        whoever is left over fills none, so `over` is never paid.
    name : str, optional
        For reports.

    Examples
    --------
    >>> from focusgen.rosters import Cover
    >>> nurses = Cover(["E", "Long day"], skill="nurse", least=3, wanted=4, under=40, over=2)
    """

    of: str | Sequence[str]
    skill: str | None = None
    least: ArrayLike = 0
    wanted: ArrayLike | None = None
    _: KW_ONLY
    under: ArrayLike = UNDER
    over: ArrayLike = 0
    post: bool = False
    name: str | None = None

    def __post_init__(self) -> None:
        if self.skill is not None:
            arguments.check_name("skill", self.skill)
        if not isinstance(self.post, bool | np.bool_):
            raise TypeError(f"post of Cover must be True or False, not {self.post!r}")
        name = "Cover" if self.name is None else self.name
        arguments.check_name("Cover", name)
        given = vars(self) | ({"wanted": self.least} if self.wanted is None else {})
        vars(self).update(
            {x: _kept(f"{x} of Cover", given[x]) for x in ("least", "wanted", "under", "over")},
            of=arguments.shifts("Cover's `of`", self.of),
            post=bool(self.post),
            name=name,
        )


def _is_by_label(figures: Any) -> bool:
    """A dict or a Series."""
    return hasattr(figures, "items")


def _kept(name: str, figures: Any) -> Any:
    """As a number, a tuple or a dict, which can be compared."""
    if _is_by_label(figures):
        return dict(figures.items())
    values = checks.floats(name, figures)
    if values.ndim > 1:
        raise ValueError(f"{name} must be a number or a list, not of shape {values.shape}")
    return tuple(values.tolist()) if values.ndim else float(values)


def by_day(period: Period, where: str, figures: Any, counts_people: bool) -> Floats:
    n = len(period.days)
    pairs = list(figures.items()) if _is_by_label(figures) else None
    values = checks.floats(where, figures if pairs is None else [value for _, value in pairs])
    if values.shape not in ((), (n,)):
        raise ValueError(
            f"{where} must be a number or one for each of {n} days, not of shape {values.shape}"
        )
    if pairs is not None:
        days = [period.number_of(where, day) for day, _ in pairs]
        if len(set(days)) < n:
            raise ValueError(f"{where} has a day twice")
        values = values[np.argsort(days)]
    if counts_people:
        wanted = f"whole, from 0 to {MAX_STAFF:,}"
        is_good = (values >= 0) & (values <= MAX_STAFF) & (values == values.round())
    else:
        wanted = f"from 0 to {MAX_COST:,}, or inf"
        is_good = (values >= 0) & ((values <= MAX_COST) | (values == inf))
    if not is_good.all():
        day = int(np.argmin(is_good))
        on = f" on {period.name_of(day)}" if values.ndim else ""
        raise ValueError(f"{where}{on} must be {wanted}, not {values.flat[day]:g}")
    return np.broadcast_to(values, n).astype(float)


class RowFault(NamedTuple):
    day: int
    name: str
    part: str  # the figure of a `Report` that has its cost
    cost: float  # infinite for a breach
    text: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Row:
    """On each day it counts the `signs` of the people who have one of its shifts.

    Its figures are by day. A count below `least` is a breach. Each one from there to `wanted` costs
    `under`, which is finite, and each one above costs `over`.
    """

    of: Symbols
    signs: NDArray[np.int8]  # by person
    least: Floats  # -inf for none
    wanted: Floats
    under: Floats
    over: Floats
    is_post: bool = False
    label: str  # such as "N senior"
    under_name: str
    over_name: str
    person: str | None = None  # whose rule it is

    @property
    def is_cover(self) -> bool:
        return True

    def counts(self, schedules: Schedules) -> NDArray[np.int64]:
        """Where nobody has to choose between posts."""
        people = np.flatnonzero(self.signs)
        is_its_shift = np.zeros(128, bool)
        is_its_shift[list(self.of)] = True
        return self.signs[people].astype(np.int64) @ is_its_shift[schedules[people]]

    def faults(self, counts: NDArray[np.int64]) -> Iterator[RowFault]:
        for day in np.flatnonzero(counts != self.wanted).tolist():
            there = int(counts[day])
            least = self.least[day]
            wanted = self.wanted[day]
            has = f"{self.label} has {there} and"
            if there < least:
                yield RowFault(day, self.under_name, "under", inf, f"{has} needs {least:g}")
            if there < wanted and (cost := self.under[day] * (wanted - max(there, least))):
                yield RowFault(day, self.under_name, "under", cost, f"{has} needs {wanted:g}")
            if there > wanted and (cost := self.over[day] * (there - wanted)):
                yield RowFault(day, self.over_name, "over", cost, f"{has} needs {wanted:g}")


def cover_row(least: Floats, wanted: Floats, under: Floats, **others: Any) -> Row:
    """An infinite `under` becomes a least."""
    least = np.where(under == inf, wanted, least)
    under = np.where(least < wanted, under, 0)
    return Row(least=np.where(least > 0, least, -inf), wanted=wanted, under=under, **others)


@singledispatch
def rows_of(entry: object, period: Period, staff: Skills, where: str) -> list[Row]:
    """Each public rule's file registers it here. `where` begins a message about it."""
    raise TypeError(f"{where} must be such as a Cover or a Together, not {type(entry).__name__}")


@rows_of.register
def _(cover: Cover, period: Period, staff: Skills, where: str) -> list[Row]:
    least, wanted, under, over = (
        by_day(period, f"{name} of {where}", getattr(cover, name), name in ("least", "wanted"))
        for name in ("least", "wanted", "under", "over")
    )
    if (wanted < least).any():
        day = int(np.argmax(wanted < least))
        raise ValueError(
            f"wanted of {where} on {period.name_of(day)} is {wanted[day]:g}, "
            f"which is below its least, {least[day]:g}"
        )
    of = period.symbols_of(where, cover.of, may_be_off=False)
    signs = np.array([cover.skill in (None, *skills) for skills in staff.values()], np.int8)
    label = " or ".join(cover.of) + (f" ({cover.skill})" if cover.skill else "")
    return [
        cover_row(
            least, wanted, under, of=of, signs=signs, over=0 * wanted if cover.post else over,
            is_post=cover.post, label=label, under_name=cover.name, over_name=cover.name,
        )
    ]  # fmt: skip


def disjoint_rows(rows: Iterable[Row], may_overlap: bool = False) -> list[Row]:
    """Greedily, those of which one shift of one person serves at most one.

    If they `may_overlap`, it is enough that each has a shift which the other lacks.
    """

    def are_apart(first: Row, second: Row) -> bool:
        if first.is_post and second.is_post and first.of == second.of:
            return True
        if may_overlap and first.of - second.of and second.of - first.of:
            return True
        return not first.of & second.of or not (first.signs * second.signs).any()

    family: list[Row] = []
    for row in rows:
        if all(are_apart(row, other) for other in family):
            family.append(row)
    return family


def post_groups(rows: Sequence[Row]) -> list[list[int]]:
    """The places of the posts between which a person has to choose."""
    groups: dict[Symbols, list[int]] = {}
    for i, row in enumerate(rows):
        if row.is_post:
            groups.setdefault(row.of, []).append(i)
    return list(groups.values())


def counts_in(rows: Sequence[Row], schedules: Schedules) -> NDArray[np.int64]:
    """By row and day, with the posts filled in the cheapest way."""
    counts = np.zeros((len(rows), schedules.shape[1]), np.int64)
    for i, row in enumerate(rows):
        if not row.is_post:
            counts[i] = row.counts(schedules)
    for group in post_groups(rows):
        posts = [rows[i] for i in group]
        able = [tuple(np.flatnonzero(x).tolist()) for x in np.transpose([x.signs for x in posts])]
        for day, is_there in enumerate(np.isin(schedules, list(posts[0].of)).T):
            there = Counter(able[i] for i in np.flatnonzero(is_there).tolist())
            counts[group, day] = _filled(posts, day, there)
    return counts


def _filled(posts: Sequence[Row], day: int, free: Counter[tuple[int, ...]]) -> list[int]:
    """`free` counts the people by the posts that they can fill.

    The sets of places that can be filled together form a matroid. So it is best to try the dearest
    place first, and to move people on to make room, as in a bipartite matching.
    """
    holders: list[list[tuple[int, ...]]] = [[] for _ in posts]

    def fill(post: int) -> bool:
        """Breadth first. `needs[p]` is the post that one of p's holders would move on to."""
        needs: dict[int, tuple[int, tuple[int, ...]] | None] = {post: None}
        queue = [post]
        for vacant in queue:
            if kind := next((x for x, n in free.items() if n and vacant in x), None):
                free[kind] -= 1
                holders[vacant].append(kind)
                while move := needs[vacant]:
                    holders[vacant].remove(move[1])
                    vacant = move[0]
                    holders[vacant].append(move[1])
                return True
            for other, own in enumerate(holders):
                if other not in needs and (kind := next((x for x in own if vacant in x), None)):
                    needs[other] = vacant, kind
                    queue.append(other)
        return False

    places = [(-inf, i, max(x.least[day], 0)) for i, x in enumerate(posts)]
    places += sorted((-x.under[day], i, x.wanted[day]) for i, x in enumerate(posts))
    for _, post, number in places:
        while len(holders[post]) < number and fill(post):
            pass
    return [len(own) for own in holders]
