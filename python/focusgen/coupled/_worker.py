"""Runs HiGHS in a process of its own, which can be ended at any moment.

It reads pickled jobs from standard input, and answers each with messages on standard output:
("solution", values) and ("bound", number) as they improve, and then ("end", status). It is run as a
script, and imports nothing of focusgen.
"""

import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np


def run(highspy: Any, job: dict[str, Any], send: Callable[[str, Any], None]) -> None:
    model, is_mip, bound = highspy.Highs(), bool(job["integrality"].any()), -np.inf
    model.silent()
    for name, value in job["options"].items():
        model.setOptionValue(name, value)
    sizes = len(job["cost"]), len(job["row_lower"]), len(job["data"])
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    parts = [
        "offset",
        "cost",
        "lower",
        "upper",
        "row_lower",
        "row_upper",
        "indptr",
        "indices",
        "data",
        "integrality",
    ]
    model.passModel(*sizes, *form, *map(job.get, parts))
    if job["hint"] is not None:
        model.setSolution(len(job["hint"][0]), *job["hint"])

    def on_progress(event: Any) -> None:
        nonlocal bound
        if bound < event.data_out.mip_dual_bound < np.inf:
            send("bound", bound := event.data_out.mip_dual_bound)

    model.cbMipInterrupt += on_progress
    model.cbMipImprovingSolution += lambda event: send(
        "solution", np.array(event.data_out.mip_solution)
    )
    model.run()
    info, status = model.getInfo(), model.getModelStatus().name
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        send("solution", np.array(model.getSolution().col_value))
    if status == "kOptimal" or (is_mip and status in ("kTimeLimit", "kObjectiveTarget")):
        send("bound", info.mip_dual_bound if is_mip else info.objective_function_value)
    send("end", status)


def main() -> None:
    jobs: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    # HiGHS prints some messages whatever its options say, so the answers get a copy of the pipe.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the caller has gone, perhaps in the middle of a job

    def send(kind: str, value: Any) -> None:
        pickle.dump((kind, value), answers)
        answers.flush()

    highspy = import_module("highspy")
    threading.Thread(target=listen, daemon=True).start()
    while True:
        run(highspy, jobs.get(), send)


if __name__ == "__main__":
    main()
