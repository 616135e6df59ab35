"""Runs HiGHS in a child process.

HiGHS looks at the clock and at Ctrl-C only now and then, and on a large model not for minutes. A
process can be ended at once. It also keeps HiGHS apart from the copy that OR-Tools loads. It is no
`multiprocessing.Process`, which a pool's worker may not start, and which runs the user's script
again.
"""

import atexit
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from multiprocessing.connection import Pipe
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from focusgen._highs.job import Job

LARGEST_KEPT = 200_000  # entries; a worker that has had more is ended, to give its memory back
POLL_SECONDS = 0.02
_idle: SimpleQueue["Worker"] = SimpleQueue()


class WorkerLost(RuntimeError):
    """Its process has ended, perhaps for lack of memory. What it said before still holds."""


def obstacle() -> str | None:
    """Why no worker can be started, if that is so."""
    if getattr(sys, "frozen", False) or not sys.executable:
        return "this program is frozen or embeds Python, so sys.executable is no interpreter"
    return None if find_spec("highspy") else "highspy is not installed"


def _as_standard_input(handle: int) -> int:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.open_osfhandle(handle, 0)
    return handle


class Worker:
    """worker.py describes its jobs and its messages."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.owner = os.getpid()
        self.is_busy = False
        self.largest = 0

    def start(self) -> None:
        """It takes 0.3 s, which the caller can use. What stands in its way, `run` raises."""
        if self.process or obstacle():
            return
        # Of the caller's path it gets only the two libraries' folders, and those after the standard
        # library has been read, so that no file of the user's can stand in for a module.
        origins = [spec.origin for spec in map(find_spec, ("numpy", "highspy")) if spec]
        folders = [str(Path(origin).resolve().parents[1]) for origin in origins if origin]
        self._connection, theirs = Pipe()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._is_ready = False
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), *folders],
                stdin=_as_standard_input(theirs.fileno()),
                stdout=subprocess.DEVNULL,
                stderr=self._errors,
                env={name: x for name, x in os.environ.items() if name != "PYTHONPATH"},
                start_new_session=True,  # Ctrl-C is the caller's to handle
            )

    def run(self, job: Job, watch: Callable[[], object]) -> Iterator[tuple[str, Any]]:
        """The messages about this job. While it waits it calls `watch`, which may raise."""
        if reason := obstacle():
            raise RuntimeError(f"HiGHS needs a Python process of its own, but {reason}")
        if self.is_busy:  # with a job whose end nobody waited for
            self.close()
        self.start()
        if not self._is_ready:  # until then a large job would fill the pipe, and block
            self._is_ready = self._receive(watch)[0] == "ready"
        self.is_busy = True
        self.largest = max(self.largest, len(job.data))
        with suppress(OSError):  # a worker that is lost is reported below
            self._connection.send(vars(job))
        while self.is_busy:
            kind, value = self._receive(watch)
            self.is_busy = kind != "end"
            yield kind, value

    def _receive(self, watch: Callable[[], object]) -> tuple[str, Any]:
        assert self.process
        with suppress(EOFError, ConnectionError):
            while not self._connection.poll(POLL_SECONDS):
                watch()
            kind, value = self._connection.recv()
            return kind, value
        status = self.process.wait()
        self._errors.seek(0)
        last_words = self._errors.read().decode(errors="replace").strip().splitlines()[-1:]
        self.close()
        raise WorkerLost(
            ": ".join([f"HiGHS's process ended with the status {status}", *last_words])
        )

    def close(self) -> None:
        if self.process and self.owner == os.getpid():
            self.process.kill()
            self.process.wait()
            self._connection.close()
            self._errors.close()
        self.process = None
        self.owner = os.getpid()
        self.is_busy = False
        self.largest = 0


@atexit.register
def _close_idle() -> None:
    while not _idle.empty():
        _idle.get().close()


@contextmanager
def worker() -> Iterator[Worker]:
    """Starting one takes longer than a small problem does, so it is kept for the next call."""
    try:
        found = _idle.get_nowait()
    except Empty:
        found = Worker()
    if found.owner != os.getpid() or (found.process and found.process.poll() is not None):
        found.close()
    try:
        yield found
    finally:
        if found.is_busy or found.largest > LARGEST_KEPT or not _idle.empty():
            found.close()
        else:
            _idle.put(found)
