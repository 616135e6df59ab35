"""The paper's MinCards and Filtering for SpringyFocus. Focus is the case h = 0."""

from typing import NamedTuple

from focusgen.reference._bounds import engine

__all__ = ["Cards", "filter_labels", "min_cards"]


class Cards(NamedTuple):
    """One row of `pre` or `suf`. A cardinality of n + 1 means that the case is impossible."""

    p_low: int  # p(x_l, v<=): x_l is low and outside every interval
    p_springy: int  # p_S(x_l, v<=): x_l is low and inside an interval
    p_high: int  # p(x_l, v>)
    plen: int
    card: int


def min_cards(labels: str, length: int, h: int) -> list[Cards]:
    """Algorithm MinCards: the initialization lemma, then one lemma or proposition a column.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    length, h : int
        The paper's names for `max_length` and `max_lows`.

    Returns
    -------
    list of Cards

    Examples
    --------
    >>> from focusgen.reference.springy import min_cards
    >>> min_cards("PNP", 3, 1)[-1].p_high
    1
    """
    never = len(labels) + 1
    pre: list[Cards] = []
    for label in labels:
        if not pre:
            high = label != "N"
            pre.append(
                Cards(never if label == "P" else 0, never, 1 if high else never, int(high), 0)
            )
            continue
        last = pre[-1]

        p_low = never if label == "P" else min(last.p_low, last.p_high)

        if label == "P" or last.plen in (0, length - 1, length) or last.card == h:
            p_springy = never
        else:
            p_springy = min(last.p_springy, last.p_high)

        if label == "N":
            p_high = never
        elif last.plen in (0, length):
            p_high = min(last.p_high + 1, last.p_low + 1)
        else:
            p_high = min(last.p_high, last.p_springy, last.p_low + 1)

        if min(last.p_springy, last.p_high) < last.p_low + 1 and last.plen < length:
            plen = last.plen + 1
        else:
            plen = 1 if p_high < never else 0

        card = 0 if plen == 1 else last.card + (p_high == never)
        pre.append(Cards(p_low, p_springy, p_high, plen, card))
    return pre


@engine
def filter_labels(
    labels: str, max_length: int, max_lows: int, max_count: int, max_total: int | None = None
) -> tuple[str, int, int] | None:
    """Algorithm Filtering. There is no total: `max_total` is ignored and the least total is 0.

    Parameters
    ----------
    labels : str
        Letters P, N and U.
    max_length, max_lows, max_count, max_total : int

    Returns
    -------
    (str, int, int) or None
        The filtered labels, the least count and the least total; or None for no solution.

    Examples
    --------
    >>> from focusgen.reference.springy import filter_labels
    >>> filter_labels("PUP", 3, 0, 1)
    ('PPP', 1, 0)
    """
    pre = min_cards(labels, max_length, max_lows)
    lb = min(pre[-1].p_low, pre[-1].p_high) if labels else 0
    if lb > max_count:
        return None
    if lb < max_count:  # the paper's guard min(y) = max(y) means this, once min(y) is raised
        return labels, lb, 0

    suf = min_cards(labels[::-1], max_length, max_lows)[::-1]
    filtered = list(labels)
    for i, (left, right) in enumerate(zip(pre, suf, strict=True)):
        if labels[i] != "U":
            continue
        fits = left.plen + right.plen - 1 <= max_length
        if left.p_low + right.p_low > max_count:
            add = (left.p_high <= left.p_springy) + (right.p_high <= right.p_springy)
            regret = fits and left.card + right.card + add - 1 <= max_lows
            if left.p_springy + right.p_springy - regret > max_count:
                filtered[i] = "P"
        regret = fits and left.card + right.card - 1 <= max_lows
        if left.p_high + right.p_high - regret > max_count:
            filtered[i] = "N"
    return "".join(filtered), lb, 0
