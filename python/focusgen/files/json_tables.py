"""The lists in a JSON text, as delimited text."""

import json
import re
from collections.abc import Iterator
from typing import Any

from focusgen._support.messages import Tell, Unclear, tell_guess
from focusgen.files.cells import is_time

START = re.compile(r'[\s\[]*{\s*"|\s*\[\s*(-?\d[\d.eE+-]*|null)\s*[,\]]')
Path = tuple[str, ...]  # the keys that lead to a list


def _has_records(entries: list[Any]) -> bool:
    return set(map(type, entries)) == {dict}


def _lists_in(part: Any, path: Path = ()) -> Iterator[tuple[Path, list[Any]]]:
    """Those of records, and those of plain values. A lone record may only wrap other lists."""
    if isinstance(part, dict):
        for key, inner in part.items():
            yield from _lists_in(inner, (*path, key))
    elif isinstance(part, list) and part:
        wrapped = list(_lists_in(part[0], path)) if len(part) == 1 else []
        if any(len(entries) > 1 or _has_records(entries) for _, entries in wrapped):
            yield from wrapped
        elif _has_records(part) or not {dict, list} & set(map(type, part)):
            yield path, part


def _continue_each_other(frames: list[Any]) -> bool:
    """Whether they have the same fields, and a time that is never the same in two records."""
    import pandas as pd

    if any(set(frame.columns) != set(frames[0].columns) for frame in frames):
        return False
    whole = pd.concat(frames).astype(str)
    times = [x for x in whole.columns if re.fullmatch(r"[1-3]\d{9}(\d{3})?", whole[x].iloc[0])]
    times += [x for x in whole.columns if is_time(whole[x].iloc[0])]
    return bool(times) and not whole.duplicated(times).any()


def _named(key: str, paths: list[Path], choices: str) -> list[Path]:
    """A list is named by the end of its path, and commas join several."""

    def matches(name: str) -> list[Path]:
        exact = [path for path in paths if ".".join(path) == name]
        return exact or [path for path in paths if ".".join(path).endswith(f".{name}")]

    found = [matches(key)] if matches(key) else [matches(x.strip()) for x in key.split(",")]
    if any(len(own) != 1 for own in found):
        raise Unclear("pick the key of the records with ", "sheet", choices)
    return [own[0] for own in found]


def json_as_text(text: str, key: str | None, tell: Tell) -> str:
    """A header, and then a line for each record or value."""
    import pandas as pd

    try:
        lists = dict(_lists_in(json.loads(text)))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it cannot be read as JSON: {error}") from None
    if not lists:
        raise ValueError("its JSON has no list of records or of numbers")

    def frame_of(path: Path, name: str) -> Any:
        if _has_records(lists[path]):
            return pd.json_normalize(lists[path])
        return pd.DataFrame({name: lists[path]}, dtype=object)

    paths = [path for path in lists if _has_records(lists[path])] or list(lists)
    names = [".".join(path) for path in paths]
    choices = f": {', '.join(names)}; commas join several"
    is_alone = len(paths) == 1 and not paths[0]
    if key is not None and not is_alone:
        frames = [frame_of(path, "value") for path in _named(key, list(lists), choices)]
    elif _has_records(lists[paths[0]]) or len(paths) == 1:
        frames = [frame_of(path, "value") for path in paths]
        if len(frames) > 1:
            if not _continue_each_other(frames):
                raise Unclear("pick the key of the records with ", "sheet", choices)
            tell_guess(tell, f"{' and '.join(names)} are one series", "sheet")
    elif len({len(lists[path]) for path in paths}) == 1:  # a list for each column
        frames = [pd.concat(map(frame_of, paths, names), axis=1)]
    else:
        raise Unclear("pick the key of the values with ", "sheet", choices)
    return str(pd.concat(frames).to_csv(index=False, lineterminator="\n"))
