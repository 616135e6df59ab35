"""Spreads the rows of a batch over threads."""

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

Worker = TypeVar("Worker")


def spread(
    task: Callable[[Worker, int, int], None], workers: Sequence[Worker], rows: int, chunk: int
) -> None:
    """Calls task(worker, start, stop) on each chunk of rows, with one thread for each worker.

    The calling thread is one of them, so it sees Ctrl-C between chunks. Chunks are handed out in
    order and none after an error, so the error raised is that of the first bad row.
    """
    starts = iter(range(0, rows, chunk))
    errors: dict[int, BaseException] = {}

    def work(worker: Worker) -> None:
        start = -1
        try:
            while not errors and (start := next(starts, rows)) < rows:
                task(worker, start, min(start + chunk, rows))
        except BaseException as error:
            errors[start] = error

    helpers = []
    try:
        for worker in workers[1:]:
            helper = threading.Thread(target=work, args=(worker,))
            try:
                helper.start()
            except RuntimeError:  # the system has no more threads; those that run do the rest
                break
            helpers.append(helper)
        work(workers[0])
    except BaseException as error:
        errors[-1] = error
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[min(errors)]
