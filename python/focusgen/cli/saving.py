"""Writes a file whole, or not at all."""

import os
import shutil
from pathlib import Path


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
