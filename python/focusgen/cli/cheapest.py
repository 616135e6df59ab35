"""`focusgen cheapest`: from a file of prices to the slots to use."""

import argparse
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import focusgen as fg
from focusgen._constraints.parameters import Flags
from focusgen._schedules.causes import Words
from focusgen._schedules.cheapest import cause_in
from focusgen._support.checks import BadArgument, Floats
from focusgen.cli import amounts
from focusgen.cli.options import Commands, add_rules, as_option, print_table, tell, whole_number
from focusgen.cli.plan_output import as_csv
from focusgen.cli.plan_values import decimal_number, number_for, rows_or_duration
from focusgen.cli.saving import check_outputs, save, save_picture
from focusgen.cli.series import add_series_options, read_series
from focusgen.cli.slot_times import Day, SlotTimes
from focusgen.planning import Load
from focusgen.planning._load import series_of
from focusgen.planning._plot import draw_slots
from focusgen.planning._timeline import timeline_of

OPTIONS = {"max_count": "--count", "min_total": "--total", "max_total": "--total"}


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "cheapest",
        help="pick the cheapest slots from a column of prices",
        description="Each row is a slot, and slots that are used together form a block. A length "
        "is a number of slots, or a duration such as 3h or 90min. An amount is a length, an energy "
        "such as 28kWh, or a range such as 3h..7h, 3h.. or ..7h.",
    )
    add = parser.add_argument
    add("file", help="CSV, TSV, JSON, one value a line or .xlsx; - for standard input")
    add(
        "--total",
        type=amounts.amount_range,
        metavar="AMOUNT",
        help="exactly so many slots, or within a range (default: as many as pay)",
    )
    add("--per-day", type=amounts.amount_range, metavar="AMOUNT", help="the same for each day")
    add(
        "--done",
        type=amounts.amount,
        metavar="AMOUNT",
        help="what has run already on the first day of --per-day",
    )
    add("--day-starts", metavar="TIME", help="when a day of --per-day starts (default: 00:00)")
    add("--count", type=whole_number(0), metavar="N", help="most blocks")
    add("--max-length", type=rows_or_duration(1), metavar="LENGTH", help="longest block")
    add("--from", dest="start", metavar="TIME", help="such as 22:00 or '2027-01-31 22:00'")
    add("--until", metavar="TIME", help="the same; the last block ends by then")
    add("--blocked", metavar="NAME", help="a column that marks the slots that cannot be used")
    add("--max-price", type=decimal_number, metavar="PRICE", help="dearer slots cannot be used")
    add("--dearest", action="store_true", help="pick the dearest slots, for selling")
    add("--start-cost", type=decimal_number, default="0", metavar="COST", help="of each block")
    add("--power", type=amounts.watts, help="such as 3.7kW; costs are then money")
    add(
        "--price-per",
        type=amounts.energy_unit,
        metavar="UNIT",
        help="kWh or MWh, if the column of prices does not say",
    )
    add("--json", action="store_true")
    add("--output", metavar="FILE.csv", help="write the blocks")
    add("--plot", metavar="FILE", help="draw a .png or .svg")
    add_rules(parser, rows_or_duration, amounts.signed_length, rest=1)
    add_series_options(parser).add_argument(
        "--missing",
        choices=["error", "blocked"],
        default="error",
        help="what a slot with no price counts as (default: error)",
    )
    parser.set_defaults(run=run)


@dataclass(frozen=True)
class Request:
    """The options, for the slots of the window."""

    window: range
    rule: fg.Focus
    usable: Flags
    forced: Flags
    paid: Floats  # for each slot
    start_cost: float
    sign: int  # -1 for selling
    limits: dict[str, Any]
    days: list[Day]
    per_day: list[tuple[int, int | None]]  # the least and the most of each day
    currency: str
    watt_hours: float | None  # of a slot

    def solve(self, **given: Any) -> fg.Schedule:
        return fg.cheapest(self.rule, self.forced, self.usable, **given)


class Block(NamedTuple):
    """`length` and `cost` are those of its slots within the window. The CSV has these columns."""

    first: object
    last: object
    length: int
    start: int
    stop: int
    cost: str
    on: str | int
    off: str | int


def rule_of(options: argparse.Namespace, slots: amounts.Slots) -> fg.Focus:
    """So that each most is kept, it is rounded down, and the time that has passed is rounded up."""
    lengths: dict[str, Any] = {
        name: slots.of(name, given, int(name == "max_length"), math.floor)
        for name in ("max_length", "max_rest")
        if (given := vars(options)[name]) is not None
    }
    lengths["rest"] = slots.of("rest", options.rest)
    before = slots.exactly("before", options.before)
    lengths["before"] = math.ceil(before) if before > 0 else math.floor(before)
    min_length = slots.of("min_length", options.min_length, 1)
    for lesser, greater, length in (
        ("min_length", "max_length", min_length),
        ("rest", "max_rest", lengths["rest"]),
    ):
        if length > lengths.get(greater, length):
            most = f"{as_option(greater)}, {lengths[greater]:,}"
            raise BadArgument(lesser, f"must be at most {most} slots, not {length:,}")
    return fg.Focus(**lengths, min_length=min_length, ends=options.ends)


def slots_owed(options: argparse.Namespace, slots: amounts.Slots, rule: fg.Focus) -> int:
    """How long the running block or pause must go on, where `rule.before` counts too much time."""
    passed = abs(slots.exactly("before", options.before))
    if passed == abs(rule.before):
        return 0
    least, most = ("min_length", "max_length") if rule.before > 0 else ("rest", "max_rest")
    owed = max(math.ceil(round(slots.exactly(least, vars(options)[least]) - passed, 9)), 0)
    if owed and getattr(rule, most) is not None and abs(rule.before) + owed > getattr(rule, most):
        limits = f"{as_option(least)} and {as_option(most)}"
        raise BadArgument("before", f"{options.before} leaves no whole slots between {limits}")
    return owed


def read_days(
    options: argparse.Namespace, slots: amounts.Slots, times: SlotTimes, window: range
) -> tuple[list[Day], list[tuple[int, int | None]]]:
    """The days of --per-day, and the amounts that they still need."""
    if options.per_day is None:
        for name in "done", "day_starts":
            if vars(options)[name] is not None:
                raise BadArgument(name, "needs --per-day")
        return [], []
    days = times.days(window, options.day_starts)
    per_day = [slots.range_of("per_day", options.per_day)] * len(days)
    if options.done is not None:
        per_day[0] = slots.left_of("per_day", options.per_day, options.done)
    elif days[0].is_cut:
        raise BadArgument(
            "from", f"cuts off the start of {days[0].name}; say with --done what has run on it"
        )
    return days, per_day


def read_request(options: argparse.Namespace, load: Load, times: SlotTimes) -> Request:
    slots = amounts.Slots(times.timeline, options.power)
    window = times.window(options.start, options.until)
    if options.start or options.until:
        tell(f"note: planning from {times.start_of(window[0])} to {times.end_of(window[-1])}")
    within = slice(window.start, window.stop)
    column = [series_of(load).column]
    prices = load.values[within]
    usable = ~np.isnan(prices)
    if missing := int((~usable).sum()):
        tell(f"note: slots with no price, which are not used: {missing:,}")
    if options.blocked is not None:
        usable &= ~load.flags(options.blocked)[within]
    if options.max_price is not None:
        usable &= prices <= number_for(load, "max-price", options.max_price, column)
    currency = ""
    watt_hours = None
    factor = 1.0
    if options.power is not None:
        currency, per = amounts.price_unit(load, options.price_per)
        watt_hours = slots.energy("power")
        factor = watt_hours / per
    elif options.price_per is not None:
        raise BadArgument("price_per", "needs --power")
    least, most = slots.range_of("total", options.total or amounts.Range())
    rule = rule_of(options, slots)
    forced = np.zeros_like(usable)
    owed = slice(slots_owed(options, slots, rule))
    if rule.before < 0:
        usable[owed] = False
    elif usable[owed].all():
        forced[owed] = True
    else:
        raise BadArgument("before", "cannot reach --min-length, as a slot cannot be used")
    return Request(
        window,
        rule,
        usable,
        forced,
        np.nan_to_num(prices) * factor,
        number_for(load, "start-cost", options.start_cost, column, options.power is not None),
        -1 if options.dearest else 1,
        {"max_count": options.count, "min_total": least, "max_total": most},
        *read_days(options, slots, times, window),
        currency,
        watt_hours,
    )


def quotas_of(request: Request) -> list[tuple[int, int, int, int | None]]:
    """A day that is only partly there needs no more than the rules and the other days allow."""
    days = list(zip(request.days, request.per_day, strict=True))
    quotas = [(day.start, day.stop, least * day.is_whole, most) for day, (least, most) in days]
    for i, (day, (least, most)) in enumerate(days):
        if least and not day.is_whole:
            counted = np.zeros(len(request.usable))
            counted[day.start : day.stop] = -1
            fits = -request.solve(high_cost=counted, quotas=quotas).cost
            quotas[i] = day.start, day.stop, int(min(max(fits, 0), least)), most
    return quotas


def blocks_of(best: fg.Schedule, request: Request, load: Load, times: SlotTimes) -> list[Block]:
    n = len(request.window)
    offset = request.window.start
    blocks = []
    names: Sequence[object] = range(len(load.values)) if load.labels is None else load.labels
    for start, stop in best.intervals.tolist():
        if slots := [i % n for i in range(max(start, 0), stop)]:
            cost = request.paid[slots].sum() + request.sign * request.start_cost * (start >= 0)
            first = slots[0] + offset
            last = slots[-1] + offset
            places = len(slots), start + offset, stop + offset
            switching = times.start_of(first), times.end_of(last)
            blocks.append(Block(names[first], names[last], *places, f"{cost:.12g}", *switching))
    return blocks


def why_none(best: fg.Schedule, request: Request, times: SlotTimes) -> str | None:
    words = Words(
        lambda name: OPTIONS.get(name, as_option(name)),
        lambda slot: str(times.start_of(request.window[slot])),
        lambda index: f"--per-day on {request.days[index].name}",
        "slot",
        "the slots that cannot be used",
    )
    return cause_in(words, best)


def as_json(cost: float, best: fg.Schedule, request: Request, blocks: list[Block]) -> str:
    def iso(time: str | int) -> str | int:
        return time if isinstance(time, int) else time.replace(" UTC", "+00:00")

    entries = [
        {"on": iso(x.on), "off": iso(x.off), "length": x.length, "cost": float(x.cost)}
        for x in blocks
    ]
    intervals = (best.intervals + request.window.start).tolist()
    return json.dumps({"cost": cost, "intervals": intervals, "blocks": entries})


def summary_of(cost: float, slots: int, request: Request, blocks: list[Block]) -> str:
    energy = "" if request.watt_hours is None else f", {slots * request.watt_hours / 1e3:.6g} kWh"
    return (
        f"blocks {len(blocks)}, slots {slots}{energy}, cost {cost:.12g} {request.currency}".strip()
    )


def draw(name: str, best: fg.Schedule, request: Request, load: Load, title: str) -> None:
    within = slice(request.window.start, request.window.stop)
    index = timeline_of(load).index
    moments = None if index is None else np.asarray(index)[within]
    picture = draw_slots(load.values[within], moments, load.name, best.high, ~request.usable, title)
    save_picture(name, picture)


def run(options: argparse.Namespace) -> int:
    check_outputs(options)
    load = read_series(options, [] if options.blocked is None else [options.blocked])
    times = SlotTimes(load, options.time_zone)
    try:
        request = read_request(options, load, times)
    except BadArgument as error:
        raise ValueError(f"{as_option(error.name)} {error.cause}") from None
    costs = {"high_cost": request.sign * request.paid, "start_cost": request.start_cost}
    best = request.solve(**costs, **request.limits, quotas=quotas_of(request))
    if cause := why_none(best, request, times):
        tell(f"there is no schedule: {cause}")
        if options.json:
            print(json.dumps({"cost": None, "intervals": None, "blocks": None, "cause": cause}))
        return 1
    if not (options.total or options.per_day or best.high.any()):
        tell("note: no block pays for itself; say how many slots you need with --total")
    if request.rule.before > 0 and best.intervals[0, 1] == 0:
        tell("note: the running block stops at once")

    cost = request.sign * best.cost + 0.0
    blocks = blocks_of(best, request, load, times)
    summary = summary_of(cost, int(best.high.sum()), request, blocks)
    if options.plot is not None:
        draw(options.plot, best, request, load, f"B{summary[1:]}")
    if options.output is not None:
        save(options.output, as_csv([Block._fields, *blocks]))
    if options.json:
        print(as_json(cost, best, request, blocks))
    else:
        rows = [(x.on, x.off, x.length, x.cost) for x in blocks]
        print_table([("on", "off", "length", "cost"), *rows])
        print(summary)
    return 0
