"""The child process that runs HiGHS. It is a script, and imports nothing of focusgen.

Its standard input is a two-way connection, on which it first sends ("ready", None). A job is a dict
of the fields of job.py's `Job`. It answers
with ("solution", values) and ("bound", number) as they improve, for an LP with ("duals", values),
and then with ("end", the name of HiGHS's status). If HiGHS refuses a job, the process ends.
"""

import os
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from math import inf
from multiprocessing import connection
from queue import SimpleQueue
from typing import Any

MODEL = ["offset", "cost", "lower", "upper", "row_lower", "row_upper"]
MODEL += ["indptr", "indices", "data", "integrality"]
HINT_NODES = 500  # as HiGHS's own mip_max_start_nodes


def load(highspy: Any, job: dict[str, Any]) -> Any:
    """A warning counts too: it says that HiGHS dropped a small factor, or changed a bound."""

    def check(status: Any, what: str) -> None:
        if status != highspy.HighsStatus.kOk:
            sys.exit(f"HiGHS answered {status.name} to {what}")

    model = highspy.Highs()
    for name, value in ({"output_flag": False} | job["options"]).items():
        check(model.setOptionValue(name, value), f"the option {name} = {value}")
    sizes = len(job["cost"]), len(job["row_lower"]), len(job["data"])
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    check(model.passModel(*sizes, *form, *map(job.get, MODEL)), "the model")
    return model


def completed_hint(highspy: Any, job: dict[str, Any]) -> Any:
    """A whole solution that agrees with the hint, or None.

    HiGHS would complete it by a MIP with those columns fixed, and report that MIP's bounds as if
    they held for the model.
    """
    columns, values = job["hint"]
    lower = job["lower"].astype(float)
    upper = job["upper"].astype(float)
    if (values < lower[columns]).any() or (values > upper[columns]).any():
        return None
    lower[columns] = upper[columns] = values
    options = job["options"] | {"mip_max_nodes": HINT_NODES}
    model = load(highspy, job | {"lower": lower, "upper": upper, "options": options})
    model.run()
    is_found = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return model.getSolution() if is_found else None


def solve(job: dict[str, Any], send: Callable[[tuple[str, Any]], None]) -> None:
    highspy = import_module("highspy")
    array = import_module("numpy").array
    # The first run in a process fixes the number of threads, and one that asks for another fails.
    highspy.Highs.resetGlobalScheduler(True)
    model = load(highspy, job)
    is_mip = bool(job["integrality"].any())
    bound = -inf
    if job["hint"] is not None and (start := completed_hint(highspy, job)):
        send(("solution", array(start.col_value)))
        model.setSolution(start)

    def on_progress(event: Any) -> None:
        nonlocal bound
        if bound < event.data_out.mip_dual_bound < inf:
            send(("bound", bound := event.data_out.mip_dual_bound))

    def on_solution(event: Any) -> None:
        send(("solution", array(event.data_out.mip_solution)))

    model.cbMipInterrupt += on_progress
    model.cbMipImprovingSolution += on_solution
    has_failed = model.run() == highspy.HighsStatus.kError
    info = model.getInfo()
    solution = model.getSolution()
    status = "kSolveError" if has_failed else model.getModelStatus().name
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        send(("solution", array(solution.col_value)))
    if solution.dual_valid and not is_mip:
        send(("duals", array(solution.row_dual)))
    if status == "kOptimal" or (is_mip and status in ("kTimeLimit", "kObjectiveTarget")):
        send(("bound", info.mip_dual_bound if is_mip else info.objective_function_value))
    send(("end", status))


def main() -> None:
    if sys.platform == "win32":
        caller = connection.PipeConnection(import_module("msvcrt").get_osfhandle(0))
    else:
        caller = connection.Connection(os.dup(0))
    jobs: SimpleQueue[dict[str, Any]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(caller.recv())
        finally:
            os._exit(0)  # the caller has gone, perhaps in the middle of a job

    sys.path[:0] = sys.argv[1:]
    import_module("highspy")
    threading.Thread(target=listen, daemon=True).start()
    caller.send(("ready", None))
    while True:
        solve(jobs.get(), caller.send)


if __name__ == "__main__":
    main()
