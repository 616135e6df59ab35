"""What the text of one cell looks like."""

import re
import unicodedata

_MISSING = re.compile(
    r"|-+|[\u2013\u2014?.]|n[/.]?a\.?|nan|nat|null|none|missing|#[a-z/0]+[!?]?", re.I
)
_DIGITS = r"(?:\d[\d.,' \u2019]*|[.,]\d+)(?:[eE][-+]?\d{1,4})?"
_CURRENCY = r"[$\u20ac\u00a3\u00a5]"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<prefix>{_CURRENCY}?) ?(?P<late_sign>-?)"
    rf"(?P<digits>{_DIGITS})(?P<minus>-?) ?(?P<suffix>%|{_CURRENCY}|)(?(open)\))",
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
_TIME = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{4}[-/]\d\d$|\d{1,2}:\d\d|\d{8}T\d\d"
    r"|(?:\w+,? )?(?:\d{1,2}\.?[- ])?"
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-. ]+\d",
    re.I,
)


def tidy(cell: str) -> str:
    """Without the wrapping that spreadsheets add, and with plain spaces, digits and minus signs."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u200b", "")
    return cell.strip().removeprefix("=").strip("\"' ")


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
    return bool(_TIME.match(tidy(cell))) and not is_number(cell)


def name_key(name: str) -> str:
    """Equal for column names that differ only in case, spacing or punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]", "", folded) or folded.strip()
