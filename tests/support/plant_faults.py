"""Plants small faults in a copy of the kernels, one at a time, and lists those that no test sees.

A survivor is a missing test, unless it cannot change an answer, as in a shortcut or at a tie.
Those are listed in harmless_faults.txt. The copy is built with its assertions.
"""

import argparse
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
ENGINES = "tests/core/engines", "tests/core/test_propagator.py", "tests/core/test_capi.py"
SEARCHES = "tests/core/incremental", "tests/core/explain"
SUITES = {
    "common/bounds*": ENGINES,
    "engines/*/*": (*ENGINES, "tests/core/explain"),
    **dict.fromkeys(["common/greedy", "common/trail", "common/window"], SEARCHES),
    "simd/*": (*ENGINES, "tests/core/test_cpu.py"),
    "explain/*": ("tests/core/explain",),
    "paper/*": ("tests/core/paper",),
    "incremental/*": ("tests/core/incremental", "tests/core/test_capi.py"),
    "shifts/*": ("tests/core/shifts", "tests/rosters/test_exact.py", "tests/rosters/test_rules.py"),
    "common/spans": ("tests/core/costs", "tests/core/engines/test_rules.py"),
    "planner/*": ("tests/core/test_tariff.py",),
    "costs/*": ("tests/core/costs",),
    "passes/*": (
        "tests/core/costs",
        "tests/core/test_tariff.py",
        "tests/core/engines/test_rules.py",
    ),
    "costs/limits/*": ("tests/core/costs",),
}
KERNELS = {
    path.relative_to(ROOT / "src/focus_core").as_posix(): suites
    for folder, suites in SUITES.items()
    for path in sorted(ROOT.glob(f"src/focus_core/{folder}.p[xy][xdi]"))
    if path.suffix != ".pyi"
}
assert all(any(ROOT.glob(f"src/focus_core/{folder}.p*")) for folder in SUITES)
EDITS = {
    r" < ": " <= ",
    r" <= ": " < ",
    r" > ": " >= ",
    r" >= ": " > ",
    r" [-+] 1\b": "",
    r"\bmin\(": "max(",
    r"\bmax\(": "min(",
    r"(?<=    if ).*(?=:$)": "False",
}
# "reference]" ends the names of the cases that run only the pure-Python engine.
TESTS = "-m", "pytest", "-xq", "--capture=sys", "-k", "not reference]"
SECONDS = 240  # after which a fault counts as an endless loop


class Fault(NamedTuple):
    kernel: str
    line: int
    edit: str
    source: str  # of the whole kernel, with the fault

    def __str__(self):
        result = self.source.splitlines()[self.line - 1].strip()
        return f"{self.kernel}:{self.line}: {self.edit} gives: {result}"


def faults_in(kernel):
    source = (ROOT / "src/focus_core" / kernel).read_text()
    code = re.sub(
        r'(?s:""".*?""")|#.*|check\((?s:.*?)"\)', lambda found: "#" * len(found[0]), source
    )
    for pattern, new in EDITS.items():
        for found in re.finditer(pattern, code, re.M):
            head, tail = source[: found.start()], source[found.end() :]
            edit = f"{found[0].strip()!r} to {new.strip()!r}"
            yield Fault(kernel, head.count("\n") + 1, edit, head + new + tail)


def is_harmless(fault):
    name = str(fault).replace(f":{fault.line}:", ":", 1).removesuffix(" gives: if False:")
    return name in Path(__file__).with_name("harmless_faults.txt").read_text().splitlines()


def run(copy, *arguments):
    """Whether it passed, and what it wrote to stderr."""
    settings = {"PYTHONPATH": f"{copy / 'src'}{os.pathsep}{copy / 'python'}", "FOCUSGEN_BRIEF": "1"}
    settings |= {"FOCUSGEN_CHECKED": "assertions"} if "setup.py" in arguments else {}
    options = {"cwd": copy, "env": os.environ | settings, "capture_output": True, "text": True}
    try:
        done = subprocess.run([sys.executable, *arguments], timeout=SECONDS, **options)
    except subprocess.TimeoutExpired:
        return False, ""
    return done.returncode == 0, done.stderr


def outcome(copy, suites):
    if not run(copy, "setup.py", "build_ext", "--inplace")[0]:
        return "no build"
    passed, errors = run(copy, *TESTS, *suites)
    return "survives" if passed else "asserted" if "assertion failed" in errors else "caught"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--skip", type=int, default=0, help="to share the faults among runs")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a pattern for the faults, such as band.pxi:90")
    options = parser.parse_args()
    faults = [fault for kernel in KERNELS for fault in faults_in(kernel)]
    random.Random(options.seed).shuffle(faults)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "project")
        skipped = shutil.ignore_patterns(".*", "build", "results", "*.so", "__pycache__")
        shutil.copytree(ROOT, copy, ignore=skipped)
        if outcome(copy, ENGINES) != "survives":
            sys.exit("the tests must pass before a fault is planted")
        for fault in [f for f in faults if re.search(options.only, str(f))][
            options.skip : options.count
        ]:
            kernel = copy / "src/focus_core" / fault.kernel
            sound = kernel.read_text()
            kernel.write_text(fault.source)
            result = "harmless" if is_harmless(fault) else outcome(copy, KERNELS[fault.kernel])
            print(f"{result:9}{fault}", flush=True)
            kernel.write_text(sound)


if __name__ == "__main__":
    main()
