"""Instances of the second nurse rostering competition, INRC-II, beside their best known costs.

They are no part of the project: give the folder that has n030w4 and the other scenarios.
"""

import argparse
from pathlib import Path

import numpy as np

from bench.reporting.pages import DOCS, fill, markdown
from focusgen import rosters

# An instance is named by its scenario, its history and its weeks.
BEST = {
    "n030w4_1_6-2-9-1": 1670,
    "n030w4_1_6-7-5-3": 1815,
    "n040w4_0_2-0-6-1": 1565,
    "n040w4_2_6-1-0-6": 1750,
    "n060w4_1_6-1-1-5": 2450,
    "n060w4_1_9-6-3-8": 2675,
    "n080w4_2_4-3-3-3": 3300,
    "n080w4_2_6-0-4-8": 3190,
    "n110w4_0_1-4-2-8": 2330,
    "n110w4_0_1-9-3-5": 2455,
    "n030w8_1_2-7-0-9-3-6-0-6": 2010,
    "n030w8_1_6-7-5-3-5-6-2-9": 1720,
    "n040w8_0_0-6-8-9-2-6-6-4": 2510,
    "n040w8_2_5-0-4-8-7-1-7-2": 2315,
    "n060w8_0_6-2-9-9-0-8-1-3": 2135,
    "n060w8_2_1-0-3-4-0-3-9-1": 2420,
    "n080w8_1_4-4-9-9-3-6-0-5": 3970,
    "n080w8_2_0-4-0-9-1-9-6-2": 4305,
    "n110w8_0_2-1-1-7-2-6-4-7": 3990,
    "n110w8_0_3-2-4-9-4-1-3-7": 3440,
}
HEADER = "instance", "best known", "in 1 s", "in 10 s", "bound in 30 s"


def read(folder: Path, name: str) -> rosters.Ward:
    scenario, history, weeks = name.split("_")
    files = [f"Sc-{scenario}", f"H0-{scenario}-{history}"]
    files += [f"WD-{scenario}-{week}" for week in weeks.split("-")]
    return rosters.read(*(folder / scenario / f"{file}.txt" for file in files))


def row_of(name: str, ward: rosters.Ward, pace: float) -> list[str]:
    costs = [
        np.median([ward.solve(seconds * pace, seed, threads=1).cost for seed in range(3)])
        for seconds in (1, 10)
    ]
    return [name, *(f"{x:,.0f}" for x in (BEST[name], *costs, ward.solve(30 * pace).bound))]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m bench.experiments.competition", description=__doc__
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pace", type=float, default=1, help="multiplies every time limit")
    parser.add_argument("--docs", action="store_true", help="write into docs/experiments.md")
    options = parser.parse_args(arguments)
    names = [name for name in BEST if (options.folder / name.split("_")[0]).exists()]
    table = markdown(HEADER, [row_of(x, read(options.folder, x), options.pace) for x in names])
    fill(DOCS / "experiments.md", "competition", table) if options.docs else print(table)


if __name__ == "__main__":
    main()
