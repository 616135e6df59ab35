"""Public classes go by their public names, wherever they are defined."""

import sys

IMMUTABLE = 1 << 8  # CPython's flag of a compiled class, which names itself


def publish(package: str) -> None:
    """Of the classes in its `__all__`. A pickle then holds no name that may move later."""
    module = sys.modules[package]
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, type) and not value.__flags__ & IMMUTABLE:
            value.__module__ = package
