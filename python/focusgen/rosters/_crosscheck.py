"""The two kernels for one person against their twin in `reference`, and so against each other."""

from collections.abc import Iterator
from math import inf

import numpy as np

from focus_core.shifts.calls import BlockRules, BlockSolver, LabelRules, LabelSolver
from focusgen._support.checks import Floats
from focusgen.reference.shifts import least_cost
from focusgen.rosters._check import charges
from focusgen.rosters._one_person.block_limits import block_limits
from focusgen.rosters._one_person.block_tables import Blocks
from focusgen.rosters._one_person.label_tables import label_tables
from focusgen.rosters._problem import Member, Problem
from focusgen.rosters._random_wards import random_ward, random_ward_with_rules
from focusgen.rosters._rules.cover import Schedules
from focusgen.rosters._ward import data_of

WIDE = 1 << 14  # these two are widths of the beam
NARROW = 2
TOLERANCE = 0.05  # the kernels add in single precision, and the costs are whole


def _tables(member: Member) -> tuple[BlockRules | None, LabelRules]:
    """The block table cannot state all rules."""
    labels = label_tables([member], 1, lambda: None)[0].rules
    if limits := block_limits(member):
        return Blocks(member, limits, member.cell_costs()[1][0]).fullest().rules, labels
    return None, labels


def _answers(
    blocks: BlockRules | None,
    labels: LabelRules,
    costs: Floats,
    rng: np.random.Generator,
    solver: LabelSolver,
) -> Iterator[tuple[str, Schedules | None, float, float]]:
    """A kernel's name, its schedule, the cost of that, and its bound."""
    single = costs.astype(np.float32)
    if blocks is not None:
        cost, schedule = BlockSolver().cheapest(blocks, single)
        yield "the block table", schedule, cost, cost
    for name, width in ("labelling", WIDE), ("a narrow beam", NARROW):
        multipliers = (rng.integers(-8, 9, labels.totals) / 64).astype(np.float32)
        schedule, cost, bound, _ = solver.search(labels, single, multipliers, width, 10)
        yield name, schedule, cost, bound


def _paid(member: Member, prices: Floats, schedule: Schedules) -> float:
    """By the definitions, and without the wishes that have a cost."""
    found = charges(Problem(member.period, [member], []), schedule[None])
    days = np.flatnonzero(schedule)
    rules = sum(charge.cost for charge in found if charge.part == "rules")
    return float(prices[schedule[days] - 1, days].sum() + rules)


def differences(cases: int, seed: int, most_days: int = 16) -> Iterator[str]:
    """Every other case has rules with costs."""
    rng = np.random.default_rng(seed)
    solver = LabelSolver()
    for case in range(cases):
        draw = random_ward_with_rules if case % 2 else random_ward
        ward = draw(rng, 1, int(rng.integers(1, most_days + 1)), int(rng.integers(1, 4)))
        data = data_of(ward)
        (person,) = ward.staff
        (member,) = data.problem.members
        prices = rng.integers(-9, 7, ward.need.shape).astype(float)
        by_day = [dict(zip(map(str, data.names[1:]), x, strict=True)) for x in prices.T.tolist()]
        want = least_cost(
            ward.shifts, person, by_day, data.weekday(0), ward.weekend, ward.weekend_eve
        )
        of_rules = Member(
            data, "", b"", tuple(x for x in member.rules if x.is_hard or x.part == "rules")
        )
        own, base = of_rules.own_costs()
        for name, schedule, cost, bound in _answers(*_tables(member), own + prices, rng, solver):
            paid = inf if schedule is None else _paid(member, prices, schedule)
            is_exact = name == "a narrow beam" or (
                paid == want and bound + base >= want - TOLERANCE
            )
            is_true = bound + base <= want + TOLERANCE and np.isclose(
                cost + base, paid, 0, TOLERANCE
            )
            if not (is_exact and is_true):
                yield (
                    f"{name} gives {cost + base} by {schedule} and the bound {bound + base}, not "
                    f"{want}, for {person} with {ward.shifts} from {ward.days[0]}, the weekend "
                    f"{ward.weekend} after {ward.weekend_eve}, at {by_day}"
                )
