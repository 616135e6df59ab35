"""Seeded sequences of any length, for tests and benchmarks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import isqrt
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from focusgen._constraints.families import Constraint, SpringyFocus, WeightedSpringyFocus
from focusgen._constraints.parameters import Ends, cut_down, longest_of, rule_numbers
from focusgen._schedules.cheapest import cheapest
from focusgen._support import checks
from focusgen._support.checks import Ints
from focusgen.labels import to_bounds
from focusgen.limits import MAX_VARIABLES

__all__ = ["KINDS", "Instance", "generate"]


@dataclass(frozen=True, eq=False)
class Instance:
    """The arguments of one call: constraint.propagate(lo, hi, count, total)."""

    constraint: Constraint
    lo: Ints
    hi: Ints
    count: int
    total: int | None


_Letters = NDArray[np.bytes_]
_Rng = np.random.Generator


def _random(rng: _Rng, n: int, high: float, low: float) -> _Letters:
    draws = rng.random(n, np.float32)
    return np.where(draws < high, b"P", np.where(draws < high + low, b"N", b"U"))


def _repeated(pattern: bytes, n: int) -> _Letters:
    return np.frombuffer(pattern * (n // len(pattern) + 1), "S1")[:n]


def _bursts(rng: _Rng, n: int, mean: int) -> _Letters:
    starts = rng.random(n, np.float32) < 1 / mean
    return _random(rng, int(starts.sum()) + 1, 0.4, 0.15)[np.cumsum(starts)]


def _ladder(n: int) -> _Letters:
    letters = np.full(n, b"U")
    positions = np.cumsum(np.arange(1, isqrt(2 * n) + 2)) - 1
    letters[positions[positions < n]] = b"P"
    return letters


def _ties(rng: _Rng, n: int) -> tuple[_Letters, int, int]:
    period = int(rng.integers(1, 12))
    letters = _repeated(_random(rng, period, 0.4, 0.1).tobytes(), n).copy()
    flaws = rng.random(n, np.float32) < rng.choice([0, 0.03])
    letters[flaws] = _random(rng, int(flaws.sum()), 0.3, 0.3)
    return letters, int(rng.integers(2, 3 * period + 3)), int(rng.integers(4))


# Each gives the letters, max_length and max_lows.
_KINDS: dict[str, Callable[[_Rng, int], tuple[_Letters, int, int]]] = {
    "mixed": lambda rng, n: (_random(rng, n, 0.35, 0.15), 20, 2),
    "rigid": lambda rng, n: (_random(rng, n, 0.3, 0.05), 8, 0),
    "long": lambda rng, n: (_random(rng, n, 0.05, 0.05), max(4, n // 20), max(1, n // 500)),
    "bursts": lambda rng, n: (_bursts(rng, n, 4), 24, 3),
    "periodic": lambda rng, n: (_repeated(b"PUPPUUPNPUUU", n), 13, 1),
    "ties": _ties,
    "runs": lambda rng, n: (_bursts(rng, n, 12), int(rng.integers(2, 40)), int(rng.integers(9))),
    "ladder": lambda rng, n: (_ladder(n), n + 1, 0),
    "unlimited": lambda rng, n: (_random(rng, n, 0.35, 0.15), n + 1, n),
    "dense": lambda rng, n: (_random(rng, n, 0.97, 0.01), 3, 1),
    "all_high": lambda rng, n: (_repeated(b"P", n), 20, 2),
    "all_free": lambda rng, n: (_repeated(b"U", n), 20, 2),
}
KINDS = tuple(_KINDS)


def _schedule(rng: _Rng, n: int, rule: Constraint) -> NDArray[np.bool_]:
    """Highs that obey the rules, in intervals without lows."""
    rule = cut_down(rule, n)
    high = np.zeros(n, bool)
    stop = max(rule.min_length - rule.before, 0) if rule.before > 0 else rule.before
    high[: max(stop, 0)] = True
    first = max(stop + rule.rest, 0) if rule.before else 0
    many = n // (rule.min_length + rule.rest) + 1
    lengths = rng.integers(rule.min_length, min(longest_of(rule), rule.min_length + 20) + 1, many)
    gaps = rule.rest + rng.geometric(0.4, many) - 1
    stops = first + np.cumsum(lengths + gaps) - rule.rest
    fits = stops <= n - rule.rest * (rule.ends == "cyclic")
    steps = np.zeros(n + 1, int)
    steps[(stops - lengths)[fits]] += 1
    steps[stops[fits]] -= 1
    return high | (np.cumsum(steps[:n]) > 0)


def _cheapest_schedule(rng: _Rng, n: int, rule: Constraint) -> NDArray[np.bool_]:
    """The same by random costs, as under max_rest a schedule cannot just leave its end empty."""
    free = np.ones(n, np.int64)
    solid = replace(rule, max_lows=0)  # type: ignore[call-arg]
    found = cheapest(solid, 0 * free, free, high_cost=rng.normal(0, 1, n), start_cost=0.5)
    return np.asarray(found.high)


def _with_rules(rng: _Rng, lo: Ints, hi: Ints, rule: Constraint, share: float) -> Instance:
    high = (_schedule if rule.max_rest is None else _cheapest_schedule)(rng, len(lo), rule)
    lo = lo * high
    hi = hi | high
    if not len(frontier := rule.frontier(lo, hi)):
        raise ValueError(f"n is {len(lo):,}, and so many variables cannot keep these rules")
    count, total = frontier[int(share * (len(frontier) - 1)) * rule.weighted].tolist()
    return Instance(rule, lo, hi, count, total if rule.weighted else None)


def generate(
    kind: str,
    n: int,
    seed: int = 0,
    *,
    weighted: bool = True,
    share: float = 0.3,
    min_length: int = 1,
    rest: int = 0,
    max_rest: int | None = None,
    before: int = 0,
    ends: Ends = "closed",
) -> Instance:
    """A sequence of one of KINDS, with limits as tight as they can be.

    Parameters
    ----------
    kind : str
    n, seed : int
    weighted : bool
        A weighted instance has its count and total on the frontier. An unweighted one has the
        fewest intervals.
    share : float
        Where on the frontier, from 0 at the fewest intervals to 1 at the least total.
    min_length, rest, max_rest, before, ends
        The constraint's rules. Labels that a random schedule under them contradicts become U.

    Returns
    -------
    Instance

    Raises
    ------
    TypeError, ValueError
        If an argument is bad. The message names it.

    Examples
    --------
    >>> from focusgen.generators import generate
    >>> case = generate("mixed", 1000)
    >>> case.constraint.propagate(case.lo, case.hi, case.count, case.total).feasible
    True
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if not isinstance(share, Real) or not 0 <= share <= 1:
        raise ValueError(f"share must be a number from 0 to 1, not {share!r}")
    rng = np.random.default_rng(checks.integer("seed", seed, 0))
    letters, max_length, max_lows = _KINDS[kind](rng, checks.integer("n", n, 0, MAX_VARIABLES))
    lo, hi = to_bounds(letters.tobytes().decode())
    springy = SpringyFocus(max_length=max_length, max_lows=max_lows)
    ruled = replace(
        springy,
        max_length=None,
        min_length=min_length,
        rest=rest,
        max_rest=max_rest,
        before=before,
        ends=ends,
    )
    if rule_numbers(ruled):
        ruled = replace(ruled, max_length=max(max_length, ruled.min_length, ruled.before))
        rule = WeightedSpringyFocus(**vars(ruled)) if weighted else ruled
        return _with_rules(rng, lo, hi, rule, share)
    fewest = springy.propagate(lo, hi).count[0]
    if not weighted:
        return Instance(springy, lo, hi, fewest, None)
    most = replace(springy, max_lows=0).propagate(lo, lo).count[0]
    count = fewest + int(share * (most - fewest))
    constraint = WeightedSpringyFocus(max_length=max_length, max_lows=max_lows)
    totals = constraint.propagate(lo, hi, count).total
    assert totals is not None
    return Instance(constraint, lo, hi, count, totals[0])
