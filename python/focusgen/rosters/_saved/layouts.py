"""Where the people and the days are in a roster's sheet.

The days may run across or down, in one stretch or in several below each other. The other direction
has the people, or the shifts with the people's names in the cells. Titles, a row of weekdays,
counts and columns such as a grade may stand around them.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from focusgen.rosters._files.cells import Cell, at, folded
from focusgen.rosters._saved.day_headings import Heading, is_day, is_weekday, is_whole

Line = list[Cell]
IsEntry = Callable[[Cell], bool]


class Layout(NamedTuple):
    headings: list[Heading]
    people: list[tuple[Cell, dict[int, Cell]]]  # a name, and entries by the place of their heading


@dataclass
class _Stretch:
    """A row of days with the rows below it."""

    places: list[int]  # of the days in a line
    headings: list[Heading]
    rows: list[tuple[Cell, Line]] = field(default_factory=list)
    labels: set[str] = field(default_factory=set)


def _turned(lines: Sequence[Line]) -> list[Line]:
    """Each cell keeps its address."""
    columns = sorted({cell.column for line in lines for cell in line if cell.text})
    return [[at(line, column) for line in lines] for column in columns]


def _cell(line: Line, place: int) -> Cell:
    return line[place] if place < len(line) else at(line, place)


def _stretch_under(lines: Sequence[Line], label: int) -> _Stretch | None:
    """From the lines above a first row of entries. The one with most days is its header."""

    def places_of(line: Line) -> list[int]:
        return [i for i, cell in enumerate(line) if i != label and is_day(cell)]

    def size(line: Line) -> tuple[int, bool]:
        days = [line[i] for i in places_of(line)]
        return len({cell.text for cell in days}), bool(days) and all(map(is_whole, days))

    header = max(reversed(lines), key=size, default=None)
    if (
        header is None
        or not (places := places_of(header))
        or (is_day(_cell(header, label)) and is_whole(header[label]))
    ):
        return None
    others = [line for line in lines if line is not header]
    weekdays = [x for x in others if all(is_weekday(_cell(x, i).text) for i in places)]
    above = " ".join(dict.fromkeys(x.text for line in lines[: lines.index(header)] for x in line))
    headings = [Heading(header[i], weekdays[-1][i].text if weekdays else "", above) for i in places]
    return _Stretch(places, headings)


def _stretches(lines: Sequence[Line], labels: Collection[str], is_entry: IsEntry) -> list[_Stretch]:
    """`labels` are folded. A row with another label counts only if it has an entry."""
    times = Counter(
        i for line in lines for i, x in enumerate(line) if x.text and folded(x.text) in labels
    )
    if not times:
        return []
    label = max(sorted(times), key=times.__getitem__)
    found: list[_Stretch] = []
    between: list[Line] = []

    def take_strangers(stretch: _Stretch, others: Sequence[Line]) -> None:
        for line in others:
            entries = [_cell(line, i) for i in stretch.places]
            is_heading = (
                all(is_weekday(x.text) for x in entries) and len({x.text for x in entries}) > 1
            )
            if (
                any(map(is_entry, entries))
                and not is_heading
                and (stretch.rows or _cell(line, label))
            ):
                stretch.rows.append((_cell(line, label), entries))

    for line in lines:
        if (key := folded(_cell(line, label).text)) not in labels:
            between.append(line)
            continue
        new = _stretch_under(between, label)
        is_dated = new and all(is_whole(x.cell) for x in new.headings)
        if new and (not found or is_dated or key in found[-1].labels):
            top = next(i for i, x in enumerate(between) if new.headings[0].cell in x)
            if found:
                take_strangers(found[-1], between[:top])
            found.append(new)
            between = between[top + 1 :]
        if not found:
            return []
        take_strangers(found[-1], between)
        found[-1].rows.append((line[label], [_cell(line, i) for i in found[-1].places]))
        found[-1].labels.add(key)
        between = []
    take_strangers(found[-1], between)
    return found


def _rows(stretches: Sequence[_Stretch]) -> Iterator[tuple[Cell, dict[int, Cell]]]:
    first = 0
    for stretch in stretches:
        yield from ((label, dict(enumerate(row, first))) for label, row in stretch.rows)
        first += len(stretch.places)


def _by_person(
    stretches: Sequence[_Stretch], names: Collection[str]
) -> Iterator[tuple[Cell, dict[int, Cell]]]:
    """From rows of shifts. Whoever is not named on a day has it off."""
    given: dict[str, tuple[Cell, dict[int, Cell]]] = {}
    for shift, entries in _rows(stretches):
        for place, entry in entries.items():
            for name in [entry] if folded(entry.text) in map(folded, names) else entry.parts():
                own = given.setdefault(folded(name.text), (name, {}))[1]
                if own.setdefault(place, name._replace(text=shift.text)).text != shift.text:
                    raise name.error(f"{name.text.strip()!r} has two shifts on this day")
    for person in names:
        given.setdefault(folded(person), (Cell("", 0, 0, person), {}))
    nothing = dict.fromkeys(range(sum(len(x.places) for x in stretches)), Cell("", 0, 0, ""))
    return ((name, nothing | own) for name, own in given.values())


def layout_of(
    lines: Sequence[Line], names: Collection[str], shifts: Collection[str], is_entry: IsEntry
) -> Layout:
    """`is_entry` tells a shift or a code from a count or a remark."""
    people = set(map(folded, names))
    kinds = set(map(folded, shifts))
    ways = (lines, _turned(lines))

    def is_name(cell: Cell) -> bool:
        return any(folded(part.text) in people for part in cell.parts())

    def fullest(labels: Collection[str], is_its_entry: IsEntry) -> list[_Stretch]:
        found = (_stretches(way, labels, is_its_entry) for way in ways)
        return max(found, key=lambda own: sum(len(x.labels) * len(x.places) for x in own))

    if stretches := fullest(people, is_entry):
        rows = _rows(stretches)
    elif not any(is_name(cell) for line in lines for cell in line):
        raise ValueError("it has none of this ward's staff")
    elif stretches := fullest(kinds, is_name):
        rows = _by_person(stretches, names)
    else:
        raise ValueError(
            "its layout is not known: it needs a row of days above a row for each person or shift, "
            "or a column of days beside a column for each"
        )
    return Layout([x for stretch in stretches for x in stretch.headings], list(rows))
