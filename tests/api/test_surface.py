"""The names and signatures that the manual shows, which later releases keep.

After adding one, run this file as a script to write surface.txt again.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

import focusgen

PINNED = Path(__file__).with_name("surface.txt")
MADE_BY_USERS = {"Problem", "Person", "Shift", "Ward"}
MADE_BY_USERS |= {
    "Absence",
    "Share",
    "Apart",
    "Cover",
    "Pattern",
    "Runs",
    "Together",
    "Total",
    "Window",
}
REFERENCE = Path(__file__).parents[2] / "docs/reference.rst"


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([p.replace(annotation=p.empty) for p in parameters])


def describe(name, value):
    if inspect.isclass(value):
        # The manual has users make only these; the other classes are what calls return.
        is_made = issubclass(value, focusgen.Constraint) or (
            value.__name__ in MADE_BY_USERS and not name.startswith("focusgen.solvers")
        )
        yield f"{name}{signature(value) if is_made else ''}"
        fields = getattr(value, "__dataclass_fields__", {}) if not is_made else {}
        yield from (f"{name}.{field}" for field in fields if not field.startswith("_"))
        members = getattr(value, "__members__", None) or vars(value)
        if value is focusgen.Constraint:  # its parameters are declared in a private base
            members = vars(value.__base__) | members
        for member in sorted(m for m in members if not m.startswith("_") and m not in fields):
            yield from describe(f"{name}.{member}", members[member])
    elif inspect.isfunction(value) or type(value).__name__ == "cython_function_or_method":
        yield f"{name}{signature(value)}"
    else:
        yield f"{name} = {int(value)}" if isinstance(value, focusgen.Status) else name


def surface():
    """The manual's reference shows these modules, and its pages the limits and the C functions."""
    shown = re.findall(r"automodule:: (\S+)", REFERENCE.read_text())
    for module in map(import_module, sorted([*shown, "focusgen.jit", "focusgen.limits"])):
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))


def test_the_public_surface_is_as_pinned():
    assert list(surface()) == PINNED.read_text().splitlines()


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()))
