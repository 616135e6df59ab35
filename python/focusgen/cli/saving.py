"""Writes a file whole, or not at all."""

import argparse
import errno
import io
import os
import stat
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from focusgen._support.extras import require


def _refuse_protected(name: str) -> None:
    """A rename needs only the folder's permission, so it would replace such a file."""
    if os.path.isfile(name):
        if not os.stat(name).st_mode & 0o222:  # the administrator could write even this
            raise OSError(errno.EACCES, "it is write-protected", name)
        os.close(os.open(name, os.O_WRONLY))


def _copy_access(old: os.stat_result, draft: Path) -> None:
    """Only the administrator can give a file away, but its group must stay in any case."""
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(draft, old.st_uid, -1)
        if draft.stat().st_gid != old.st_gid:
            os.chown(draft, -1, old.st_gid)
    draft.chmod(stat.S_IMODE(old.st_mode))


def _replace(target: Path, content: bytes) -> None:
    old = target.stat() if target.exists() else None
    draft = target.with_name(f".focusgen-{os.urandom(6).hex()}")
    try:
        draft.touch(0o600 if old else 0o666, exist_ok=False)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if old:
            _copy_access(old, draft)
        draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()


def save(name: str, content: bytes) -> None:
    try:
        _refuse_protected(name)
        if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device
            Path(name).write_bytes(content)
        else:
            _replace(Path(name).resolve(), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


def _is_same_file(first: str, second: str) -> bool:
    """Also through a hard link, or where the file system ignores case."""
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)


def check_targets(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Before the work, so that it is not wasted."""
    used = [name for name in inputs if name]
    for name in filter(None, outputs):
        if any(_is_same_file(name, other) for other in used):
            raise ValueError(
                f"the input and each output must be different files; {name} comes twice"
            )
        if not os.path.isdir(folder := os.path.dirname(name) or "."):
            raise ValueError(f"{name} cannot be written, as there is no folder {folder}")
        _refuse_protected(name)
        used.append(name)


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
    check_targets([options.file], [options.output, options.plot])


def save_picture(name: str, figure: Any) -> None:
    picture = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # about letters that the font lacks
        figure.savefig(picture, format=name[-3:].lower(), dpi=110)
    save(name, picture.getvalue())
