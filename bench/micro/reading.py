"""`focusgen plan` on a large file, against pandas reading it. Each runs in its own process."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from bench.reporting.pages import markdown

ROWS = 500_000
# Linux counts the peak of the parent too in a child's ru_maxrss, but not in this figure.
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0], file=sys.stderr)"


def run(code: str) -> tuple[float, int]:
    """Seconds and peak kilobytes."""
    start = perf_counter()
    with open(os.devnull, "w") as nowhere:
        command = [sys.executable, "-c", f"import sys; {code}; {PEAK}"]
        done = subprocess.run(command, stdout=nowhere, stderr=subprocess.PIPE, check=True)
    return perf_counter() - start, int(done.stderr.split()[-1])


def reading(seed: int = 0) -> str:
    rng = np.random.default_rng(seed)
    times = pd.date_range("2031-01-01", periods=ROWS + 1, freq="min", name="time")
    iso = "%Y-%m-%d %H:%M"
    german = "%d.%m.%Y %H:%M"
    days = times.strftime(german)
    wide = pd.DataFrame(rng.uniform(10, 99, (ROWS, 11)), times[:-1].strftime(iso))
    wide[0] = 50 + 15 * np.sin(np.arange(ROWS) / 229) + rng.normal(0, 5, ROWS)
    unrounded = wide[[0]].add_prefix("load")
    wide = wide.round(2).add_prefix("load")
    forms = {  # the table, its dialect, and what pandas is told of its dates
        "ISO times": (wide, {}, iso),
        "German times and decimals": (
            wide.set_axis(days[:-1]),
            {"sep": ";", "decimal": ","},
            german,
        ),
        "every cell in quotes": (wide, {"quoting": 1}, iso),
        "ranges, which pandas leaves as text": (
            wide.set_axis(days[:-1] + " - " + days[1:]),
            {},
            None,
        ),
        'ISO times, against pandas\' quicker `"ISO8601"`': (wide, {}, "ISO8601"),
        "two columns": (wide[["load0"]], {}, iso),
        "two columns, not rounded": (unrounded, {}, iso),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "load.csv"))
        for title, (frame, dialect, form) in forms.items():
            frame.to_csv(path, **dialect)
            options = dialect | ({"parse_dates": ["time"], "date_format": form} if form else {})
            line = ["--column=load0", "--threshold=60", "--max-length=240", "--price=5"]
            ours = f"from focusgen.cli import main; assert not main({['plan', path, *line]})"
            theirs = f"import pandas; pandas.read_csv({path!r}, **{options})"
            best = np.min([[run(ours), run(theirs)] for _ in range(3)], axis=0)
            seconds, peak = best[0]
            ratios = best[0] / best[1]
            rows.append(
                [title, f"{seconds:.2f}", f"{peak / 1e3:.0f}", *(f"{r:.2f}" for r in ratios)]
            )
    return markdown(["file", "seconds", "MB", "time / pandas", "memory / pandas"], rows)


if __name__ == "__main__":
    print(reading(*map(int, sys.argv[1:])))
