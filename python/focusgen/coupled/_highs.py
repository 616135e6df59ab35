"""The caller's side of `_worker`.

HiGHS looks at the clock and at Ctrl-C only now and then, and on a large model not for minutes. A
process can be ended at once. It also keeps HiGHS apart from the copy that OR-Tools loads.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from focusgen._extras import require

LARGEST_KEPT = 200_000  # entries; a worker that has had more is ended, to give its memory back
_idle: queue.SimpleQueue["Worker"] = queue.SimpleQueue()


class Worker:
    def __init__(self) -> None:
        if not find_spec("highspy"):
            require("highspy", "coupled")
        self.owner, self.is_busy, self.largest = os.getpid(), False, 0
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._jobs: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is the caller's to handle
        )
        threading.Thread(target=self._converse, daemon=True).start()

    def _converse(self) -> None:
        """In a thread, as a pipe has no timeout."""
        jobs, answers = self.process.stdin, self.process.stdout
        assert jobs and answers
        with suppress(OSError, EOFError, pickle.UnpicklingError), jobs, answers:
            for job in iter(self._jobs.get, None):
                pickle.dump(job, jobs, pickle.HIGHEST_PROTOCOL)
                jobs.flush()
                kind = ""
                while kind != "end":
                    kind, value = pickle.load(answers)
                    self._messages.put((kind, value))
        self._messages.put(("lost", None))

    def run(self, job: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        """The worker's messages, and ("waiting", None) several times a second."""
        self.is_busy, self.largest = True, max(self.largest, len(job["data"]))
        self._jobs.put(job)
        while self.is_busy:
            try:
                kind, value = self._messages.get(timeout=0.05)
            except queue.Empty:
                kind, value = "waiting", None
            if kind == "lost":
                raise RuntimeError(f"HiGHS's process ended with the status {self.process.wait()}")
            self.is_busy = kind != "end"
            yield kind, value

    def close(self) -> None:
        if self.owner == os.getpid():
            self.process.kill()
            self.process.wait()
            self._jobs.put(None)


@atexit.register
def _close_idle() -> None:
    while not _idle.empty():
        _idle.get().close()


@contextmanager
def worker() -> Iterator[Worker]:
    """Starting one takes longer than a small problem does, so it is kept for the next call."""
    try:
        found = _idle.get_nowait()
    except queue.Empty:
        found = Worker()
    if found.owner != os.getpid() or found.process.poll() is not None:
        found.close()
        found = Worker()
    try:
        yield found
    finally:
        if found.is_busy or found.largest > LARGEST_KEPT or not _idle.empty():
            found.close()
        else:
            _idle.put(found)
