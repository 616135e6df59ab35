"""Writes a file whole, or not at all."""

import argparse
import io
import os
import shutil
import warnings
from pathlib import Path
from typing import Any

from focusgen._extras import require


def save(name: str, content: bytes) -> None:
    if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device cannot be replaced
        Path(name).write_bytes(content)
        return
    target = Path(name).resolve()
    draft = target.with_name(f".focusgen-{os.urandom(6).hex()}")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    finally:
        if draft.exists():
            draft.unlink()


def check_picture(name: str | None) -> None:
    """Before the work, so that it is not wasted."""
    if name is not None:
        if not name.lower().endswith((".png", ".svg")):
            raise ValueError(f"--plot must name a .png or .svg file, not {name!r}")
        require("matplotlib", "plot")


def check_outputs(options: argparse.Namespace) -> None:
    check_picture(options.plot)
    if options.output is not None and options.output.lower().endswith((".xlsx", ".xls")):
        raise ValueError(f"--output writes CSV, so it cannot be {options.output!r}")
    paths = [
        os.path.realpath(name) for name in (options.file, options.output, options.plot) if name
    ]
    if len(set(paths)) < len(paths):
        raise ValueError("the input, --output and --plot must be different files")


def save_picture(name: str, figure: Any) -> None:
    picture = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # about letters that the font lacks
        figure.savefig(picture, format=name[-3:].lower(), dpi=110)
    save(name, picture.getvalue())
