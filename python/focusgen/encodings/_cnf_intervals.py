"""The clauses that make `start` and `covered` a cover."""

from itertools import pairwise

from focusgen.encodings import _choice
from focusgen.encodings._choice import Shape
from focusgen.encodings._clauses import TRUE, Formula


def _past(shape: Shape, literals: list[int], width: int, if_running: int) -> list[int]:
    """With so many positions in front, up to n: the end of a cycle, or else nothing."""
    if shape.is_cyclic:
        return [*literals[len(literals) - width :], *literals]
    return [*[-TRUE] * width, if_running if shape.running else -TRUE][1:] + literals


def intervals(
    formula: Formula, shape: Shape, xs: list[int], start: list[int], covered: list[int]
) -> list[int]:
    """Each high value is in an interval, which starts and ends on one. Returns the covered lows."""
    for i, (x, previous) in enumerate(zip(xs, _past(shape, covered, 1, TRUE), strict=False)):
        formula.add(-start[i], x if i in shape.starts else -TRUE)
        formula.add(-covered[i], start[i], previous)
    if covered is xs:
        return []
    idle = formula.literals(len(xs))
    following = ([*x[1:], x[0] if shape.is_cyclic else -TRUE] for x in (covered, start))
    for x, inside, low, goes_on, restarts in zip(xs, covered, idle, *following, strict=False):
        for clause in (-x, inside), (-low, inside), (-low, -x), (-inside, x, low):
            formula.add(*clause)
        formula.add(-low, goes_on)
        formula.add(-low, -restarts)
    return idle


def _windows(
    formula: Formula, literals: list[int], width: int, first: int, sign: int
) -> list[list[int]]:
    """For each window from `first` on, literals that stand for its own.

    With the sign 1, one is true only if one in the window is; with -1, whenever one in it is.
    """
    n = len(literals)
    if width <= _choice.LONGEST_WINDOW or first + width > n:
        return [literals[i : i + width] for i in range(first, n - width + 1)]
    # A window is a tail of one block of that width and a head of the next.
    in_head = formula.literals(n)
    in_tail = formula.literals(n)
    for i, literal in enumerate(literals):
        is_last = i + 1 == n or (i + 1) % width == 0
        further = in_head[i - 1] if i % width else -TRUE, -TRUE if is_last else in_tail[i + 1]
        for part, more in zip((in_head[i], in_tail[i]), further, strict=True):
            for clause in (
                [(-part, literal, more)] if sign > 0 else [(part, -literal), (part, -more)]
            ):
                formula.add(*clause)
    return [[in_head[i + width - 1], in_tail[i]] for i in range(first, n - width + 1)]


def lengths(formula: Formula, shape: Shape, start: list[int], covered: list[int]) -> None:
    n = len(start)
    # A covered variable has a start within the last max_length, unless the running interval has it.
    first = 0 if shape.is_cyclic else shape.longest - shape.running
    width = min(shape.longest, n)
    if first < n:
        lead = max(width - 1 - first, 0)
        windows = _windows(
            formula, _past(shape, start, lead, -TRUE), width, lead + first + 1 - width, 1
        )
        for inside, window in zip(covered[first:], windows, strict=True):
            formula.add(-inside, *window)
    # An interval that is still too short goes on.
    if width := min(shape.shortest - 1, n):
        binding = [-TRUE, *start[1:]] if shape.first_may_be_short else start
        windows = _windows(formula, _past(shape, binding, width, -TRUE), width, 0, -1)
        for i, window in enumerate(windows[:n]):
            for began in [TRUE] if 0 < shape.running < shape.shortest - i else window:
                formula.add(-began, covered[i])
                formula.add(-began, -start[i])
    if shape.running and not shape.is_open and shape.running + n < shape.shortest:
        formula.add()
    # No start follows a covered variable within the rest.
    if width := min(shape.rest, n):
        windows = _windows(formula, _past(shape, covered, width, TRUE), width, 0, -1)
        for starts, window in zip(start, windows, strict=False):
            for inside in window:
                formula.add(-inside, -starts)
    # No pause is too long.
    if (pause := shape.longest_pause) is not None:
        ring = covered + covered[:pause] if shape.is_cyclic else covered
        for window in _windows(formula, ring, pause + 1, 0, 1):
            formula.add(*window)
    if shape.first_pause is not None:
        formula.add(*covered[: shape.first_pause + 1])


def unary_lows(
    formula: Formula, shape: Shape, start: list[int], idle: list[int], max_lows: int
) -> None:
    first = formula.literals(max_lows) if shape.is_cyclic else [-TRUE] * max_lows
    lows = [TRUE, *first, -TRUE]  # entry k: the latest interval holds k or more
    for i, (restarts, low) in enumerate(zip(start, idle, strict=True), 1):
        closes = shape.is_cyclic and i == len(start)
        before = lows
        lows = [TRUE, *(first if closes else formula.literals(max_lows)), -TRUE]
        for (fewer, same), digit in zip(pairwise(before), lows[1:], strict=True):
            formula.add(-same, restarts, digit)
            formula.add(-low, -fewer, digit)


def binary_lows(
    formula: Formula, shape: Shape, start: list[int], idle: list[int], max_lows: int
) -> None:
    """A start loads a counter such that low number max_lows + 1 would overflow it."""
    width = max_lows.bit_length()
    loaded = [TRUE if (2**width - 1 - max_lows) >> k & 1 else -TRUE for k in range(width)]
    bits = initial = formula.literals(width) if shape.is_cyclic else loaded
    for i, (restarts, carry) in enumerate(zip(start, idle, strict=True), 1):
        closes = shape.is_cyclic and i == len(start)
        before = bits
        bits = initial if closes else formula.literals(width)
        for old, new, first, onward in zip(
            before, bits, loaded, formula.literals(width), strict=True
        ):
            for sign in 1, -1:
                formula.add(-restarts, sign * first, -sign * new)
                formula.add(restarts, carry, sign * old, -sign * new)
                formula.add(restarts, -carry, sign * old, sign * new)
            for clause in (-old, -carry, onward), (-onward, old), (-onward, carry):
                formula.add(*clause)
            carry = onward
        formula.add(-carry)
