"""Declares the extensions; the rest of the packaging is in pyproject.toml."""

import os
import sys
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

MSVC = sysconfig.get_platform().startswith("win")
X86_64 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
# FOCUSGEN_CHECKED is 1 for `make sanitize`, "thread" for `make races`, and "assertions" for those
# alone. All three have the assertions.
CHECKED = os.environ.get("FOCUSGEN_CHECKED") == "1"
RACES = os.environ.get("FOCUSGEN_CHECKED") == "thread"

AVX2 = ["/arch:AVX2"] if MSVC else ["-mavx2", "-mbmi", "-mbmi2", "-mlzcnt", "-mpopcnt"]
UNROLLED = [] if MSVC else ["-funroll-loops"]
# The modules that need flags of their own.
FLAGS = {
    "focus_core.simd.avx2": UNROLLED + (AVX2 if X86_64 else []),
    "focus_core.simd.portable": UNROLLED,
    "focus_core.costs.avx2": AVX2 if X86_64 else [],
    # Its ties must break the same way where the processor can fuse a product and a sum.
    "focus_core.costs.limits.engine": UNROLLED + ([] if MSVC else ["-ffp-contract=off"]),
    "focus_core.shifts.avx2": AVX2 if X86_64 else [],
}
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
LEVEL = ["-O1", "-g1", "-fno-wrapv", "-DFOCUS_POISONED"] if CHECKED else ["-O3", "-g0"]
if RACES:
    SANITIZERS, LEVEL = ["-fsanitize=thread"], ["-O1", "-g1"]
# FOCUSGEN_QUICK_BUILD is for the checks that need one more build, and not its speed.
if os.environ.get("FOCUSGEN_CHECKED") == "assertions" or os.environ.get("FOCUSGEN_QUICK_BUILD"):
    LEVEL = ["-O1", "-g0"]
if os.environ.get("FOCUSGEN_CHECKED"):
    LEVEL += ["-DFOCUS_ASSERTIONS"]

# The longest to compile come first, so that no core is left waiting at the end.
SOURCES = sorted(
    Path("src/focus_core").rglob("*.pyx"), key=lambda x: (x.stem not in ("avx2", "portable"), x)
)
if os.environ.get("FOCUSGEN_NO_KERNELS"):  # the Makefile compiles them itself
    SOURCES = []
# Cython writes its support for memoryviews here, once, and not into each module that uses them.
SHARED = Path("src/focus_core/_cython.c")


def extension(source: Path) -> Extension:
    name = ".".join(source.relative_to("src").with_suffix("").parts)
    common = [] if MSVC else [*LEVEL, "-Wno-unused", *SANITIZERS]
    return Extension(
        name,
        [] if source == SHARED else [source.as_posix()],
        include_dirs=[numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        extra_compile_args=common + FLAGS.get(name, []),
        extra_link_args=SANITIZERS,
    )


setup(
    packages=find_packages("src") + find_packages("python"),
    ext_modules=cythonize(
        [*map(extension, SOURCES), extension(SHARED)] if SOURCES else [],
        shared_utility_qualified_name="focus_core._cython",
        build_dir="build/checked" if CHECKED else "build/cython",
        # Where processes are spawned and not forked, each would run this file again.
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "cpow": True,
            "auto_pickle": False,
            "freethreading_compatible": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
