"""Declares the extensions; the rest of the packaging is in pyproject.toml."""

import os
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

MSVC = sysconfig.get_platform().startswith("win")
X86_64 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
# FOCUSGEN_CHECKED=1 is the build of `make sanitize`.
CHECKED = os.environ.get("FOCUSGEN_CHECKED") == "1"


def extension(source: Path) -> Extension:
    flags = [] if MSVC else ["-O3", "-g0", "-Wno-unused-function"]
    macros: list[tuple[str, str | None]] = [("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")]
    sanitizers = []
    if source.stem.startswith(("table_", "mincards", "pipeline")) and not MSVC:
        flags.append("-funroll-loops")
    if CHECKED:
        sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        flags = ["-O1", "-g1", "-Wno-unused-function", "-fno-wrapv", *sanitizers]
        macros.append(("FOCUS_CHECKED", "1"))
    if source.stem.endswith("_avx2") and X86_64:
        flags.append("/arch:AVX2" if MSVC else "-mavx2")
    return Extension(
        f"focus_core.{source.stem}",
        [source.as_posix()],
        include_dirs=[numpy.get_include()],
        define_macros=macros,
        extra_compile_args=flags,
        extra_link_args=sanitizers,
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(Path("src/focus_core").glob("*.pyx"))],
        build_dir="build/checked" if CHECKED else "build/cython",
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "cpow": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
