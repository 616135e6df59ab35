"""A roster in a few sentences."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any

from focusgen.rosters._reports.facts import Facts
from focusgen.rosters._rules.rule import count

MOST_GAPS = 25


def figure(cost: float) -> str:
    return f"{round(cost, 2) if cost >= 0.01 else cost:,.10g}"


def _on(facts: Facts, day: Any) -> str:
    return "the whole period" if day is None else facts.ward.name_of(facts.ward.days.index(day))


def _hard_rules(facts: Facts) -> Iterator[str]:
    if facts.found and facts.found.cause:
        yield "No roster that keeps every hard rule was found, so this is the nearest one:"
        yield from (f"  {line}" for line in facts.found.cause.splitlines())
    if not (broken := facts.breaches()[1:]):
        yield "No rule is broken."
        return
    yield f"{count(len(broken), 'rule')} broken:"
    for name, day, _, text, source in broken:
        yield f"  {name or 'cover'}, {_on(facts, day)}: {text} ({source})"


def _changes(facts: Facts) -> Iterator[str]:
    if changes := facts.changes()[1:]:
        people = len({name for name, *_ in changes})
        yield f"{count(len(changes), 'change')}, for {people} of {len(facts.rows)} people:"
        for name, day, was, now in changes:
            yield f"  {name}, {_on(facts, day)}: {was} becomes {now}"


def _gaps(facts: Facts) -> Iterator[str]:
    if not (short := facts.short()[1:]):
        yield "Every shift has the people that it needs."
        return
    yield f"{count(len(short), 'shift')} short of people, the worst first:"
    for day, label, there, wanted in short[:MOST_GAPS]:
        yield f"  {_on(facts, day)}: {label} has {there} of {wanted}"
    if short[MOST_GAPS:]:
        yield f"  and {len(short) - MOST_GAPS:,} more"


def _soft_rules(facts: Facts) -> Iterator[str]:
    by_rule: dict[str, list[Sequence[Any]]] = {}
    for row in facts.bent()[1:]:
        by_rule.setdefault(row[2], []).append(row)
    if by_rule:
        yield "Rules with a cost that were bent:"
    for rule, rows in sorted(by_rule.items(), key=lambda item: -sum(row[4] for row in item[1])):
        name, day, _, text, _ = rows[0]
        example = " ".join(filter(None, [name, text])) + (
            "" if day is None else f" ({_on(facts, day)})"
        )
        yield f"  {rule}: {count(len(rows), 'time')}{'; such as' if rows[1:] else ';'} {example}"


def _wishes(facts: Facts) -> str:
    costs = [
        x for person in facts.ward.staff for x in (*person.wants.values(), *person.avoids.values())
    ]
    wishes = sum(cost < inf for cost in costs)
    extra = sum(int((there - row.wanted).clip(0)[row.over > 0].sum()) for row, there in facts.cover)
    met = wishes - len(facts.unmet()[1:])
    return f"Wishes met: {met:,} of {wishes:,}. Shifts worked beyond the need: {extra:,}."


def _costs(facts: Facts) -> Iterator[str]:
    report = facts.report
    found = facts.found
    parts = {
        "people short": report.under,
        "people extra": report.over,
        "wishes": report.wants + report.avoids,
    }
    if report.rules:
        parts["rules bent"] = report.rules
    if found and found.changes:
        parts["changes"] = found.cost - report.cost
    shares = ", ".join(f"{figure(cost)} for {name}" for name, cost in parts.items())
    yield f"Cost {figure((found or report).cost)}: {shares}."
    if found and found.proved:
        yield "No roster costs less."
    elif found and not found.cause:
        gap = found.cost - found.bound
        dearest = max((row.under.max() for row, _ in facts.cover), default=0)
        scale = ", which is less than one person short on one shift" if gap < dearest else ""
        yield f"More time could save at most {figure(gap)}{scale}."


def summary(facts: Facts) -> list[str]:
    return [
        *_hard_rules(facts), *_changes(facts), *_gaps(facts), *_soft_rules(facts), _wishes(facts),
        *_costs(facts),
    ]  # fmt: skip
