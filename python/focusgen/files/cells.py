"""What the text of one cell looks like."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

JOINT = "\0"  # between the cells of a column, as one string; no text holds it
_BLOCK = 1 << 13  # cells
WRAPPING = "\"' "
_LEADING_ZERO = re.compile(rb"0(?<![\d.,]0)")
_ONES = bytes.maketrans(b"\0010123456789", b"01111111111")

_MISSING = re.compile(
    r"|-+|[\u2013\u2014?.]|n[/.]?a\.?|nan|nat|null|none|missing|#[a-z/0]+[!?]?", re.I
)
_DIGITS = r"(?:\d[\d.,' \u2019]*|[.,]\d+)(?:[eE][-+]?\d{1,4})?"
_CURRENCY = r"(?:[$\u20ac\u00a3\u00a5\u20b9]|EUR|USD|GBP|CHF|[SN][EO]K|DKK|PLN|kr\.?|R\$)"
_MEASURE = r"(?:[kKMGm]?(?:[Ww]h?|VA[Rr]?h?|varh?|[AVJBgl]|Hz)|m\d|\u00b0[CF]|%|ct|p|h)"
UNIT = rf"(?:{_CURRENCY}|{_MEASURE})(?:/(?:{_MEASURE}|s|min|day))?"
_UNIT_NAME = re.compile(rf"{UNIT}|[(\[].*[)\]]|(?i:(?:([dmyhjts])\1+[-./: ]*){{2,}})|UTC")
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<prefix>{_CURRENCY}|) ?(?P<late_sign>-?)"
    rf"(?P<digits>{_DIGITS})(?P<minus>-?) ?(?P<suffix>{UNIT}|)(?(open)\))",
    re.ASCII,
)
# The digits of a number, for each decimal mark. Groups are of three, or of two in Indian style.
_STYLES = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}' \u2019]\d\d\d?)*[{group}' \u2019]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
SUMMARY = re.compile(
    r"\b(grand |sub)?(totals?|sum|summe|gesamt|average|mean|count|(min|max)(imum)?)\b\W*", re.I
)
_TWO_CELLS = re.compile(r"[;|\t]|(?<!:\d\d:\d\d),[-\d](?!\d?:|\d{3}\b)")
_TIME = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{4}[-/]\d\d$|\d{1,2}:\d\d|\d{8}T\d\d"
    r"|(?:\w+,? )?(?:\d{1,2}\.?[- ])?"
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-. ]+\d",
    re.I,
)


def plain(text: str) -> str:
    """With plain spaces, digits and minus signs."""
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u200b", "")


def tidy(cell: str) -> str:
    """Also without the wrapping that spreadsheets add."""
    return plain(cell).strip().removeprefix("=").strip(WRAPPING)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(tidy(cell)))


def readings(cell: str) -> tuple[dict[str, str], str]:
    """The number as Python writes it, under each decimal mark that can read it; and its unit."""
    match = _NUMBER.fullmatch(tidy(cell)) if len(cell) < 400 else None
    if not match:
        return {}, ""
    minuses = sum(match[part] in ("-", "(") for part in ("open", "sign", "late_sign", "minus"))
    digits = match["digits"].rstrip()
    found = {
        mark: "-" * minuses + re.sub(rf"[^\deE+\-{mark}]", "", digits).replace(",", ".")
        for mark, style in _STYLES.items()
        if minuses < 2 and style.fullmatch(digits)
    }
    return found, match["prefix"] + match["suffix"]


def is_number(cell: str) -> bool:
    return bool(readings(cell)[0])


def is_time(cell: str) -> bool:
    return bool(_TIME.match(tidy(cell))) and not is_number(cell) and not _TWO_CELLS.search(cell)


def kinds_of(rows: Iterable[Sequence[str]]) -> list[list[str]]:
    kind = cache(_kind_of)
    return [list(map(kind, shapes_of(row))) for row in rows]


def _kind_of(cell: str) -> str:
    if is_missing(cell):
        return "empty"
    return "number" if is_number(cell) else "time" if is_time(cell) else "text"


def is_unit(cell: str) -> bool:
    """As a row below the header has them: kW, [Wh] or dd.mm.yyyy."""
    return bool(_UNIT_NAME.fullmatch(tidy(cell)))


def is_clock(cell: str) -> bool:
    return bool(re.match(r"\d{1,2}:\d\d", tidy(cell)))


def is_comment(row: Sequence[str]) -> bool:
    """Neither #N/A nor a timed row that is labelled #1 is one."""
    if not row[0].startswith("#") or is_missing(row[0]) or any(map(is_time, row[1:2])):
        return False
    return row[0].startswith("# ") or not any(map(is_number, row))


def in_blocks(cells: list[str]) -> Iterator[list[str]]:
    """What is made from one block stays in the cache, and its memory serves the next."""
    return (cells[start : start + _BLOCK] for start in range(0, len(cells), _BLOCK))


def shapes_of(cells: Sequence[str]) -> list[str]:
    """The cells with every digit as 1 but for a leading 0.

    A column has few shapes, and a cell is a number, or a time, exactly if its shape is.
    """
    marked = _LEADING_ZERO.sub(b"\1", JOINT.join(cells).encode().replace(b"\1", b"?"))
    return marked.translate(_ONES).decode().split(JOINT)


@lru_cache(4096)
def name_key(name: str) -> str:
    """Equal for column names that differ only in case, spacing or punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]", "", folded) or folded.strip()
