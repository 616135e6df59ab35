"""Finds focus.mzn, for `minizinc -I FOLDER`. `python -m focusgen.solvers.minizinc` prints it."""

from pathlib import Path

__all__ = ["include_dir"]


def include_dir() -> Path:
    """The folder that holds focus.mzn, for `minizinc -I`.

    Returns
    -------
    Path

    Examples
    --------
    >>> from focusgen.solvers.minizinc import include_dir
    >>> (include_dir() / "focus.mzn").exists()
    True
    """
    return Path(__file__).parent


if __name__ == "__main__":
    print(include_dir())
