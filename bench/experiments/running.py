"""Runs jobs, here or on a Dask cluster, and keeps each result as soon as it arrives."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from tqdm import tqdm

from bench.experiments.grid import PROBLEMS, Job
from bench.experiments.methods import METHODS
from bench.experiments.problems.model import Problem
from bench.experiments.problems.roster import Roster

LONGEST_FOR_REFERENCE = 200


class Outcome(NamedTuple):
    points: list[list[int]]
    complete: bool
    failures: int
    seconds: float  # to build the model and solve it
    compiling: float  # not part of `seconds`


Results = dict[Job, Outcome]


@cache
def _compile(problem: str, method: str) -> None:
    for setting in (0, 1) if method != "D1" else (0,):
        METHODS[method](PROBLEMS[problem](8, setting, 0), 0.5)


@lru_cache(maxsize=1)
def _instance(problem: str, size: int, setting: int, seed: int) -> Problem | Roster:
    return PROBLEMS[problem](size, setting, seed)


def solve(job: Job) -> tuple[Job, Outcome]:
    instance = _instance(*job[:4])
    before = perf_counter()
    _compile(job.problem, job.method)
    start = perf_counter()
    frontier = METHODS[job.method](instance, job.seconds)
    seconds = perf_counter() - start
    for point in frontier.points:
        if isinstance(instance, Roster):
            continue  # working out its cost has checked it
        xs = instance.check(point.solution)
        engine = "reference" if len(xs) <= LONGEST_FOR_REFERENCE else "auto"
        assert instance.rule.propagate(xs, xs, point.count, point.total, engine), job
    points = [[point.count, point.total] for point in frontier.points]
    return job, Outcome(points, frontier.complete, frontier.failures, seconds, start - before)


def _solve_all(jobs: Sequence[Job], scheduler: str | None) -> Iterator[tuple[Job, Outcome]]:
    if scheduler is None:
        yield from map(solve, jobs)
        return
    from dask.distributed import Client, as_completed  # slow to import

    with Client(scheduler) as client:
        for future in as_completed(client.map(solve, jobs, pure=False)):
            yield future.result()


def run(jobs: Sequence[Job], log: Path, scheduler: str | None) -> Results:
    """Runs the jobs that are not in the log yet, which has one line of JSON for each."""
    log.parent.mkdir(parents=True, exist_ok=True)
    text = log.read_text() if log.exists() else ""
    results = {}
    for line in text.splitlines():
        with suppress(json.JSONDecodeError):  # a line cut short by a stop; that job runs again
            job, outcome = json.loads(line)
            results[Job(*job)] = Outcome(*outcome)
    waiting = [job for job in dict.fromkeys(jobs) if job not in results]
    with log.open("a") as file:
        file.write("\n" if text and not text.endswith("\n") else "")
        for job, outcome in tqdm(_solve_all(waiting, scheduler), total=len(waiting), disable=None):
            print(json.dumps([job, outcome]), file=file, flush=True)
            results[job] = outcome
    return {job: results[job] for job in jobs}


def disagreements(results: Results) -> Iterator[str]:
    """Whatever one method proved must agree with all that the others found."""
    instances: dict[tuple[object, ...], Results] = {}
    for job, outcome in results.items():
        instances.setdefault(job[:4], {})[job] = outcome
    for rivals in instances.values():
        for job, proof in rivals.items():
            for rival, other in rivals.items():
                beaten = any(
                    all(count < q or total < t for q, t in proof.points)
                    for count, total in other.points
                )
                if proof.complete and (beaten or (other.complete and other.points != proof.points)):
                    yield f"{job} proved {proof.points}, but {rival.method} found {other.points}"
