"""The public names and signatures, which every later release must keep.

After adding one, run this file as a script to write surface.txt again.
"""

import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import focusgen

PINNED = Path(__file__).with_name("surface.txt")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([p.replace(annotation=p.empty) for p in parameters])


def describe(name, value):
    if inspect.isclass(value):
        yield f"{name}{signature(value) if hasattr(value, '__dataclass_fields__') else ''}"
        members = getattr(value, "__members__", None) or vars(value)
        for member in sorted(m for m in members if not m.startswith("_")):
            yield from describe(f"{name}.{member}", members[member])
    elif inspect.isfunction(value) or type(value).__name__ == "cython_function_or_method":
        yield f"{name}{signature(value)}"
    else:
        yield f"{name} = {int(value)}" if isinstance(value, focusgen.Status) else name


def surface():
    found = [m.name for m in pkgutil.walk_packages(focusgen.__path__, "focusgen.")]
    public = [name for name in found if "._" not in name and not name.startswith("focusgen.cli.")]
    for module in map(import_module, ["focusgen", *public]):
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))


def test_the_public_surface_is_as_pinned():
    assert list(surface()) == PINNED.read_text().splitlines()


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()))
