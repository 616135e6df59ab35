"""Runs a profile, prints its tables, and fails if the methods disagree."""

import argparse
import sys
from pathlib import Path

from bench.experiments.grid import PROFILES
from bench.experiments.running import disagreements, run
from bench.reporting.experiments import draw_frontiers, draw_solved, table
from bench.reporting.pages import DOCS, fill, machine


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.experiments", description=__doc__)
    parser.add_argument("--profile", choices=PROFILES, default="hour")
    parser.add_argument("--results", type=Path, default=Path("results"), help="a folder")
    parser.add_argument("--dask", metavar="ADDRESS", help="a scheduler to send the instances to")
    parser.add_argument("--docs", action="store_true", help="write into docs/experiments.md")
    options = parser.parse_args(arguments)
    studies = PROFILES[options.profile]
    jobs = [job for study in studies for job in study.jobs()]
    results = run(jobs, options.results / f"{options.profile}.jsonl", options.dask)
    if faults := list(disagreements(results)):
        sys.exit("\n".join(faults))

    compiling = sum(outcome.compiling for outcome in results.values())
    sections = {study.name: table(study, results) for study in studies}
    where = f"{machine()}. Compiling and warming up took {compiling:.0f} s more."
    is_extra = options.profile == "wdeg"  # one table, from another Python than the rest
    sections |= {"wdeg": f"{where} {sections['wdeg']}"} if is_extra else {"machine": where}
    for name, text in sections.items():
        if options.docs:
            fill(DOCS / "experiments.md", name, text)
        else:
            print(f"{name}: {text}\n")
    if not is_extra:
        folder = DOCS if options.docs else options.results
        draw_solved(studies, results, folder / "solved.png")
        draw_frontiers(results, folder / "frontiers.png")


if __name__ == "__main__":
    main()
