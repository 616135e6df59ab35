"""The text files of INRC-II, the second international nurse rostering competition.

The weights are those of Ceschia, Dang, De Causmaecker, Haspeslagh and Schaerf, "The Second
International Nurse Rostering Competition", Annals of Operations Research, 2019. All weeks are known
at once, so the limits of a contract hold over the weeks that are given.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from focusgen._support import checks
from focusgen.limits import MAX_DAYS
from focusgen.rosters._rules.cover import Cover
from focusgen.rosters._rules.patterns import Pattern
from focusgen.rosters._rules.period import WEEKDAYS, unknown
from focusgen.rosters._rules.runs import Runs
from focusgen.rosters._rules.totals import Total
from focusgen.rosters._staff import Person, PersonalRule, Shift

SECTIONS = {
    "SCENARIO": (
        "WEEKS",
        "SKILLS",
        "SHIFT_TYPES",
        "FORBIDDEN_SHIFT_TYPES_SUCCESSIONS",
        "CONTRACTS",
        "NURSES",
    ),
    "HISTORY": ("NURSE_HISTORY",),
    "WEEK_DATA": ("REQUIREMENTS", "SHIFT_OFF_REQUESTS"),
}
COVER = 30
SAME_SHIFT = 15
IN_A_ROW = 30
REQUEST = 10
WHOLE_WEEKEND = 30
SHIFTS = 20
WEEKENDS = 30
DAYS = [name[:3] for name in WEEKDAYS]


class Line(NamedTuple):
    place: str
    words: list[str]

    @contextmanager
    def reading(self, count: int | None = None) -> Iterator[list[str]]:
        """An error says where it is. `count` is that of the words."""
        try:
            if count not in (None, len(self.words)):
                raise ValueError(f"it must have {count} entries, not {len(self.words)}")
            yield self.words
        except ValueError as error:
            raise ValueError(f"{self.place}: {error}") from None


class File:
    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.sections = dict[str, list[Line]]()
        self.heads: dict[str, Line] = {}
        lines = (
            Line(f"{path}: line {number}", re.findall(r"[^\s(),=]+", line))
            for number, line in enumerate(text.splitlines(), 1)
        )
        self.kind = ""
        section = ""
        for line in (x for x in lines if x.words):
            self.kind = self.kind or line.words[0]
            if not section or line.words[0] in SECTIONS.get(self.kind, ()):
                section = line.words[0]
                if self.heads.setdefault(section, line) is not line:
                    raise ValueError(f"{line.place}: {section} comes twice")
                self.sections[section] = []
            else:
                self.sections[section].append(line)

    def lines(self, section: str) -> list[Line]:
        """As many as its heading says, so that a file that was cut short is noticed."""
        if section not in self.sections:
            raise ValueError(f"{self.path}: it has no {section}")
        with self.heads[section].reading() as words:
            if words[1:] and words[1] != str(count := len(self.sections[section])):
                raise ValueError(f"{section} has {count} lines, not {words[1]}")
        return self.sections[section]


def _numbers(words: Sequence[str]) -> list[int]:
    for word in words:
        if not word.isdecimal() or len(word) > 6:
            raise ValueError(f"{word!r} is no whole number below a million")
    return list(map(int, words))


def _known(what: str, name: str, known: Any) -> str:
    if name not in known:
        raise ValueError(unknown(what, name, known))
    return name


def _counted(words: Sequence[str]) -> Sequence[str]:
    """They come after their number."""
    if _numbers(words[:1]) != [len(words) - 1]:
        raise ValueError("its list must come after the number of its entries")
    return words[1:]


class _Reader:
    def __init__(self, scenario: File) -> None:
        self.skills = [line.words[0] for line in scenario.lines("SKILLS")]
        self.work = [line.words[0] for line in scenario.lines("SHIFT_TYPES")]
        common = list(self._rules_of_shifts(scenario))
        contracts = {x.words[0]: common + self._contract(x) for x in scenario.lines("CONTRACTS")}
        self.staff: dict[str, dict[str, Any]] = {}
        for line in scenario.lines("NURSES"):
            with line.reading() as words:
                skills = [_known("skill", x, self.skills) for x in _counted(words[2:])]
                rules = contracts[_known("contract", words[1], contracts)]
                if words[0] in self.staff:
                    raise ValueError(f"{words[0]!r} comes twice")
                self.staff[words[0]] = {"skills": skills, "rules": rules, "avoids": {}}
        self.needs = {(x, skill): list[int]() for x in self.work for skill in self.skills}

    def _rules_of_shifts(self, scenario: File) -> Iterator[PersonalRule]:
        for line in scenario.lines("SHIFT_TYPES"):
            with line.reading(3) as (shift, *limits):
                least, most = _numbers(limits)
                yield Runs(shift, least, most, cost=SAME_SHIFT, name="the same shift in a row")
        for line in scenario.lines("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS"):
            with line.reading() as words:
                shift, *banned = (
                    _known("shift", x, self.work) for x in (words[0], *_counted(words[1:]))
                )
                if banned:
                    yield Pattern([shift, banned], name="successions")

    def _contract(self, line: Line) -> list[PersonalRule]:
        with line.reading(9) as words:
            work = self.work
            figures = _numbers(words[1:])
            rules: list[PersonalRule] = [
                Total(work, figures[0], figures[1], cost=SHIFTS, name="shifts"),
                Runs(work, figures[2], figures[3], cost=IN_A_ROW, name="days in a row"),
                Runs(None, figures[4], figures[5], cost=IN_A_ROW, name="days off in a row"),
                Total(work, 0, figures[6], unit="weekends", cost=WEEKENDS, name="weekends"),
            ]
        for halves in ([work, None], [None, work]) if figures[7] else ():
            rules.append(Pattern(halves, starts_on=5, cost=WHOLE_WEEKEND, name="whole weekends"))
        return rules

    def take_history(self, history: File) -> None:
        for line in history.lines("NURSE_HISTORY"):
            with line.reading(7) as (name, shifts, weekends, last, *runs):
                if any(_numbers([shifts, weekends])):
                    raise ValueError("the history must be that before the first week")
                same, at_work, off = (
                    checks.integer("a run", x, 0, MAX_DAYS) for x in _numbers(runs)
                )
                # The files give only the lengths of the last runs. Any other shift ends them.
                other = next((x for x in self.work if x != last), None)
                past = [other, *[None] * off]
                if at_work:
                    last = _known("shift", last, self.work)
                    past = [None, *[other] * (at_work - same), *[last] * same]
                self.staff[_known("nurse", name, self.staff)]["past"] = past
        for name, person in self.staff.items():
            if "past" not in person:
                raise ValueError(f"{history.path}: it has no line for {name!r}")

    def take_week(self, week: File, number: int) -> None:
        for line in week.lines("REQUIREMENTS"):
            with line.reading(16) as (shift, skill, *figures):
                key = _known("shift", shift, self.work), _known("skill", skill, self.skills)
                self.needs[key] += _numbers(figures)
        for (shift, skill), own in self.needs.items():
            if len(own) != 14 * (number + 1):
                raise ValueError(f"{week.path}: REQUIREMENTS must have {shift} {skill} once")
        for line in week.lines("SHIFT_OFF_REQUESTS"):
            with line.reading(3) as (name, shift, weekday):
                day = 7 * number + DAYS.index(_known("day", weekday, DAYS))
                shifts = self.work if shift == "Any" else [_known("shift", shift, self.work)]
                avoids = self.staff[_known("nurse", name, self.staff)]["avoids"]
                avoids |= {(day, x): REQUEST for x in shifts}


def arguments_in(files: Sequence[File]) -> dict[str, Any]:
    """Of a Ward, from a scenario, a history and each of the scenario's weeks."""
    for file, kind in zip(
        files, ["SCENARIO", "HISTORY", *["WEEK_DATA"] * len(files)], strict=False
    ):
        if file.kind != kind:
            raise ValueError(
                f"{file.path}: it must begin with {kind}; give a scenario, a history and the weeks"
            )
    scenario = files[0]
    weeks = files[2:]
    wanted = scenario.heads["WEEKS"].words[-1] if "WEEKS" in scenario.heads else "its"
    if wanted != str(len(weeks)) or not weeks:
        raise ValueError(
            f"{scenario.path}: it needs a history and {wanted} weeks, not {len(weeks)}"
        )
    reader = _Reader(scenario)
    reader.take_history(files[1])
    for number, week in enumerate(weeks):
        reader.take_week(week, number)
    return {
        "shifts": list(map(Shift, reader.work)),
        "staff": [Person(name, **person) for name, person in reader.staff.items()],
        "days": 7 * len(weeks),
        "cover": [
            Cover(shift, skill, figures[::2], figures[1::2], under=COVER, post=True, name="cover")
            for (shift, skill), figures in reader.needs.items()
        ],
    }
