"""Optional dependencies."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str) -> Any:
    """The module, or an ImportError that names the extra which installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{module} is needed here but cannot be imported ({error}). Install the extra "
            f'focusgen[{extra}]: in a clone of focusgen, pip install ".[{extra}]"',
            name=module,
        ) from error
