"""Curtois and Qu's public wards beside their best known costs and CP-SAT.

They are no part of the project: give the folder that has Instance1.txt and so on.
"""

import argparse
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from bench.reporting.pages import DOCS, fill, markdown
from focusgen import rosters
from focusgen.solvers import cpsat

# From the list of 2023 in the repository wssuite/NurseScheduler. The last two are not proved.
# The last is newer: it is a second-hand report of schedulingbenchmarks.org in November 2026.
BEST = [607, 828, 1001, 1716, 1143, 1950, 1056, 1300, 439, 4631, 3443, 4040, 1348, 1278, 3829, 3225]
BEST += [5746, 4459, 3149, 4769, 21133, 30241, 17428, 40439]
MOST_CELLS = 200_000  # beyond, building CP-SAT's model takes minutes and gigabytes
HEADER = "ward", "people, days, shifts", "best known", "in 1 s", "in 10 s", "bound in 30 s"


def add_person(model: cp_model.CpModel, ward: rosters.Ward, person: rosters.Person) -> np.ndarray:
    """Their variables by shift and day, under the rules that these wards have."""
    names = [shift.name for shift in ward.shifts]
    days = len(ward.days)

    def variable(name: str, day: int) -> cp_model.IntVar:
        return model.new_int_var(
            0, int(person.max_shifts[name] > 0 and day not in person.fixed), ""
        )

    on = np.array([[variable(name, day) for day in range(days)] for name in names])
    works = [model.new_bool_var("") for _ in range(days)]
    cpsat.post(model, person.blocks, works)
    for day in range(days):
        model.add(works[day] == sum(on[:, day]))
    for shift, row in zip(ward.shifts, on, strict=True):
        model.add(sum(row) <= person.max_shifts[shift.name])
        banned = on[[names.index(name) for name in shift.not_followed_by]]
        for day in range(1, days if len(banned) else 0):
            model.add_at_most_one(row[day - 1], *banned[:, day])
    minutes = sum(shift.minutes * sum(row) for shift, row in zip(ward.shifts, on, strict=True))
    model.add_linear_constraint(minutes, person.min_minutes, person.max_minutes)
    weekends = [model.new_bool_var("") for _ in range(5, days, 7)]
    for week, weekend in enumerate(weekends):
        model.add_max_equality(weekend, works[7 * week + 5 : 7 * week + 7])
    model.add(sum(weekends) <= person.max_weekends)
    return on


def by_cpsat(ward: rosters.Ward, seconds: float) -> str:
    if len(ward.staff) * ward.need.size > MOST_CELLS:
        return "not run"
    model = cp_model.CpModel()
    costs = []
    there = 0
    for person in ward.staff:
        on = add_person(model, ward, person)
        by_name = {x.name: row for x, row in zip(ward.shifts, on, strict=True)}
        there = there + on
        costs += [int(cost) * (1 - by_name[x][day]) for (day, x), cost in person.wants.items()]
        costs += [int(cost) * by_name[x][day] for (day, x), cost in person.avoids.items()]
    for cell, need in np.ndenumerate(ward.need.astype(int)):
        short = model.new_int_var(0, need, "")
        extra = model.new_int_var(0, len(ward.staff), "")
        model.add(there[cell] + short - extra == need)
        costs += [int(ward.under[cell]) * short, int(ward.over[cell]) * extra]
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = seconds
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return f"{solver.objective_value:,.0f}" if is_found else "none"


def row_of(number: int, ward: rosters.Ward, pace: float) -> list[object]:
    runs = (
        ward.solve(seconds * pace, seed, threads=1).cost for seconds in (1, 10) for seed in range(3)
    )
    medians = np.median(np.reshape([*runs], (2, 3)), axis=1)
    figures = BEST[number - 1], *medians, ward.solve(30 * pace).bound
    size = f"{len(ward.staff)}, {len(ward.days)}, {len(ward.shifts)}"
    return [number, size, *(f"{x:,.0f}" for x in figures), by_cpsat(ward, 60 * pace)]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.experiments.wards", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pace", type=float, default=1, help="multiplies every time limit")
    parser.add_argument("--docs", action="store_true", help="write into docs/experiments.md")
    options = parser.parse_args(arguments)
    paths = {n: options.folder / f"Instance{n}.txt" for n in range(1, len(BEST) + 1)}
    rows = [
        row_of(n, rosters.read(path), options.pace) for n, path in paths.items() if path.exists()
    ]
    table = markdown([*HEADER, "CP-SAT in 60 s"], rows)
    fill(DOCS / "experiments.md", "wards", table) if options.docs else print(table)


if __name__ == "__main__":
    main()
