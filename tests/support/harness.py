"""One harness for every engine: it is given only the definitions, and tries every assignment."""

import os
import sys
from dataclasses import replace
from functools import cache, lru_cache
from hashlib import sha256
from itertools import product

import numpy as np
import pytest
from hypothesis import strategies as st

import focusgen as fg
from focus_core.common.arguments import thread_count
from focusgen._constraints import parameters
from focusgen._constraints.parameters import longest_of
from focusgen.labels import to_bounds
from focusgen.reference import definitions

FAMILIES = (fg.Focus, fg.SpringyFocus, fg.WeightedFocus, fg.WeightedSpringyFocus)
IS_INSTRUMENTED = bool(
    {"FOCUSGEN_CHECKED", "FOCUSGEN_EMULATED", "FOCUSGEN_BRIEF"} & set(os.environ)
)
IS_THOROUGH = "FOCUSGEN_THOROUGH" in os.environ  # as in `make test-thorough`
SMALL_SIZES = range(7 if IS_THOROUGH else 6)
COMPILED_SIZES = range(6 if IS_INSTRUMENTED else 7)  # sanitizers and emulators are slow
LIMITS_MEMORY = pytest.mark.skipif(
    sys.platform != "linux" or IS_INSTRUMENTED,
    reason="needs /proc, and a limit on the address space, which sanitizers and qemu-user defeat",
)


def make(family, max_length, max_lows=0, threshold=0):
    lows = {"max_lows": max_lows} if family.springy else {}
    return family(max_length=max_length, threshold=threshold, **lows)


def pretend_three_processors(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(3), raising=False)
    assert thread_count(9) == 3


def eager_tuning(n):
    """By its length, a state also gets a full filter after a build, or scratch that runs out."""
    small = {"capacity": 0} if n % 8 == 7 else {}
    free = {"shortest": 0, "budget": 2**30, "max_debt": 2**30, "builds": 6}
    return free | small | {"answers_fresh": n % 4 > 0}


def all_constraints(family, n):
    """Every choice of parameters that matters at length n, and some beyond."""
    pairs = [(length, lows) for length in range(1, n + 1) for lows in range(max(1, length - 1))]
    return list(dict.fromkeys(make(family, *pair) for pair in [*pairs, (n + 3, 1), (n + 1, 99)]))


@cache
def rule_grid(max_length):
    """Every mix of rules that fits the length, but for that of the defaults.

    About half have a max_rest. A thorough run has each both with and without.
    """
    ends = [(0, "cyclic"), *product((0, -1, -2, 1, 3), ("closed", "open"))]
    grid, rng = [], np.random.default_rng(max_length or 0)
    for shortest, rest, (before, kind) in product((1, 2, 3), (0, 1, 3), ends):
        rules = {"min_length": shortest, "rest": rest, "before": before, "ends": kind}
        paused = rules | {"max_rest": rest + int(rng.choice([0, 1, 1, 2, 9]))}
        mixes = [rules, paused] if IS_THOROUGH else [paused if rng.random() < 0.45 else rules]
        if (shortest, rest, before, kind) == (1, 0, 0, "closed"):
            mixes = [paused]
        if shortest <= (max_length or 9) and before <= (max_length or 9) + 1:
            grid += mixes
    return grid


@cache
def ruled_constraints(family):
    shapes = [(1, 0), (2, 0), (3, 1), (4, 1), (None, 0), (None, 2), (5, 9)]
    plain = dict.fromkeys(make(family, *shape) for shape in shapes)
    return [replace(rule, **rules) for rule in plain for rules in rule_grid(rule.max_length)]


def terms_of(constraint):
    """The arguments of the definitions, and their keywords."""
    return (longest_of(constraint), constraint.max_lows), parameters.given(constraint)


@cache
def _as_most_general(constraint, weighted=True):
    """Equal for constraints with the same covers, so that their oracles are worked out once."""
    numbers = {"max_length": constraint.max_length, "max_lows": constraint.max_lows}
    family = fg.WeightedSpringyFocus if weighted else fg.SpringyFocus
    return family(**numbers, **parameters.given(constraint))


def costs_of(constraint, letters):
    numbers, rules = terms_of(constraint)
    return definitions.costs(letters, *numbers, **rules)


def covers_of(constraint, letters):
    numbers, rules = terms_of(constraint)
    return definitions.covers(letters, *numbers, **rules)


def held_by(cover, n):
    return {i % n for start, stop in cover for i in range(max(start, 0), stop)}


def all_labels(n):
    return ["".join(letters) for letters in product("PNU", repeat=n)]


@cache
def _all_bounds(n):
    return [np.array(side) for side in zip(*map(to_bounds, all_labels(n)), strict=True)]


@lru_cache(maxsize=2048)
def _solutions(n, constraint):
    """All 0/1 assignments, and solves[assignment, count, total] for count and total in 0..n+1."""
    assignments = np.array(list(product((0, 1), repeat=n)), bool).reshape(2**n, n)
    solves = np.zeros((2**n, n + 2, n + 2), bool)
    numbers, rules = terms_of(constraint)
    for table, letters in zip(solves, map("".join, product("NP", repeat=n)), strict=True):
        for count, total in definitions.costs(letters, *numbers, **rules):
            table[count:, total:] = True
    return assignments, solves


def _within(assignments, lo, hi):
    """[row, assignment]: whether the assignment lies within the row's bounds."""
    powers = 1 << np.arange(assignments.shape[1])
    bits, needed, allowed = ((flags @ powers).astype(np.int16) for flags in (assignments, lo, hi))
    return (needed[:, None] & ~bits) | (bits & ~allowed[:, None]) == 0


@lru_cache(maxsize=2048)
def exhaustive_rows(constraint, n):
    """Every label string, with all limits on or next to its frontier, and with no limits."""
    assignments, solves = _solutions(n, _as_most_general(constraint))
    lo, hi = _all_bounds(n)
    feasible = np.tensordot(_within(assignments, lo, hi), solves, 1)
    if not constraint.weighted:
        feasible = feasible[:, :, -1:]
    padded = np.pad(feasible, [(0, 0), (2, 0), (2 * constraint.weighted, 0)])
    slack = padded[:, : n + 2, : feasible.shape[2]]
    near = np.roll(feasible, -1, 1) | np.roll(feasible, -1, 2) | feasible
    near[:, -1], near[:, :, -1] = near[:, -1] & feasible[:, -1], near[:, :, -1] & ~slack[:, :, -1]
    chosen = near & ~slack
    chosen[:, -1, -1] = True
    rows, counts, totals = np.nonzero(chosen)
    if not constraint.weighted:
        totals = np.full_like(totals, n + 1)
    # Minima vary too, since entailment depends on them.
    share = np.random.default_rng(n).choice([0, 0, 0.5, 1], (2, len(rows)))
    costs = np.column_stack([counts * share[0], counts, totals * share[1], totals])
    return lo[rows], hi[rows], costs.astype(np.int64)


def check_exhaustively(constraint, n, filter_rows):
    """`filter_rows(lo, hi, costs)` filters 2-D arrays in place and returns the statuses."""
    general = _as_most_general(constraint, constraint.weighted)
    given = exhaustive_rows(general, n)
    found = [array.copy() for array in given]
    statuses = np.asarray(filter_rows(*found))
    # A row that the first call left alone has just shown that it is a fixpoint.
    if (changed := (np.hstack(found) != np.hstack(given)).any(1)).any():
        again = [array[changed] for array in found]
        assert np.array_equal(filter_rows(*again), statuses[changed]), f"{constraint}: the status"
        assert np.array_equal(np.hstack(again), np.hstack(found)[changed]), f"{constraint}: stable"
    # Most engines give the very same answers, which need to be judged only once.
    answers = (
        general,
        n,
        sha256(b"".join(np.asarray(x).tobytes() for x in (*found, statuses))).digest(),
    )
    if answers not in _judged:
        _judge(constraint, n, given, *found, statuses)
        _judged.add(answers)


_judged = set()


def _judge(constraint, n, given, lo, hi, costs, statuses):
    assignments, solves = _solutions(n, _as_most_general(constraint))

    def require(holds, claim):
        for row in np.flatnonzero(~holds)[:1]:
            before, after = ([a[row].tolist() for a in state] for state in (given, (lo, hi, costs)))
            raise AssertionError(f"{constraint}: {claim}: {before} -> {after}, {statuses[row]}")

    inside = _within(assignments, given[0], given[1])
    max_count, max_total = given[2][:, 1], given[2][:, 3]
    solutions = inside & solves[:, max_count, max_total].T
    feasible = solutions.any(axis=1)
    require((statuses != fg.Status.FAILED) == feasible, "fails exactly without a solution")

    weights = solutions.astype(np.float32)  # whose product is far quicker than that of Booleans
    want_lo = np.where(feasible[:, None], weights @ ~assignments == 0, given[0])
    want_hi = np.where(feasible[:, None], weights @ assignments > 0, given[1])
    require(((lo <= want_lo) & (hi >= want_hi)).all(axis=1), "sound")
    require(((lo >= want_lo) & (hi <= want_hi)).all(axis=1), "complete")

    want_costs = given[2].copy()
    least_count = solves.argmax(axis=1).astype(np.int8).T[max_total]
    least_total = solves.argmax(axis=2).astype(np.int8).T[max_count]
    for column, least in [(0, least_count), (2, least_total)][: 1 + constraint.weighted]:
        least = np.where(solutions, least, n + 2).min(axis=1)
        want_costs[feasible, column] = np.maximum(want_costs[:, column], least)[feasible]
    require((costs == want_costs).all(axis=1), "raises the minima to the least")

    min_total = costs[:, 2] if constraint.weighted else max_total
    always = (solves[:, costs[:, 0], min_total].T | ~_within(assignments, lo, hi)).all(axis=1)
    fixed = (lo == hi).all(axis=1) & (costs[:, 0] == max_count) & (min_total == max_total)
    entailed = statuses == fg.Status.ENTAILED
    require(always | ~entailed, "entailed only if nothing can fail")
    require(entailed | ~(fixed & feasible), "entailed once fixed")


@st.composite
def problems(draw, family, max_n):
    """(constraint, lo, hi, count, total), with wide domains and limits mostly near the frontier."""
    period = draw(st.text("PPUUUN", min_size=1, max_size=max_n))
    labels = (period * draw(st.integers(0, 6)))[:max_n]
    n = len(labels)
    constraint = make(
        family,
        draw(st.integers(1, 9) | st.integers(1, n + 2)),
        draw(st.integers(0, 3) | st.just(10**12)),
        draw(st.integers(-5, 5) | st.integers(-(2**62), 2**62)),
    )
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    lo, hi = to_bounds(labels, constraint.threshold)
    width = rng.integers(0, draw(st.sampled_from([1, 4, 2**60])), (2, n))
    lo = lo - width[0] * (lo == constraint.threshold)
    hi = hi + width[1] * (hi > constraint.threshold)
    frontier = constraint.frontier(lo, hi).tolist()
    count, total = draw(st.sampled_from(frontier if constraint.weighted else frontier[:1]))
    count += draw(st.sampled_from([0, 0, 0, 0, 1, -1, n]))
    total += draw(st.sampled_from([0, 0, 1, 1, 2, 3, -1, n]))
    return constraint, lo, hi, count, total if constraint.weighted else None


def outcome(result):
    return result.feasible, result.lo.tolist(), result.hi.tolist(), result.count, result.total


def assert_valid_cover(constraint, labels, cover):
    covered = np.zeros(len(labels), int)
    for start, stop in cover.tolist():
        piece = labels[start:stop]
        assert piece[0] == piece[-1] == "P"
        assert len(piece) <= constraint.max_length
        assert piece.count("N") <= constraint.max_lows
        covered[start:stop] += 1
    assert covered.max(initial=0) <= 1
    assert all(covered[i] for i, label in enumerate(labels) if label == "P")
    assert (np.diff(cover[:, 0]) > 0).all()


def all_covers(constraint, n):
    """Each cover of each assignment, as 3n Booleans: high, start and covered."""
    return _all_covers(_as_most_general(constraint), n)


@lru_cache(maxsize=8192)
def _all_covers(constraint, n):
    numbers, rules = terms_of(constraint)
    found = set()
    for letters in map("".join, product("PN", repeat=n)):
        highs = {i for i in range(n) if letters[i] == "P"}
        for cover in definitions.covers(letters, *numbers, **rules):
            marks = highs, {start for start, _ in cover}, held_by(cover, n)
            found.add(tuple(i in marked for marked in marks for i in range(n)))
    return frozenset(found)


def beyond_the_quick_run(*values, id=None):
    """A case that does not fit in the four minutes of `make test`. CI still runs it."""
    return pytest.param(*values, marks=pytest.mark.external, id=id)


def over_the_grid(sizes):
    """Gives a test each size `n`, with the `share` of a grid of rules to try at it, as a slice."""
    cases = []
    for n in sizes:
        if n < 4 or IS_THOROUGH:
            cases.append(pytest.param(n, slice(None), id=str(n)))
        elif n == 4 and not IS_INSTRUMENTED:
            cases.append(pytest.param(n, slice(0, None, 2), id="4, even"))
            cases.append(beyond_the_quick_run(n, slice(1, None, 2), id="4, odd"))
        else:
            cases.append(pytest.param(n, slice(n, None, 7), id=str(n)))
    return pytest.mark.parametrize(("n", "share"), cases)


def random_quotas(rng, rows, n):
    """None to three, in any order, with a least and a most for each row."""
    ends = np.sort(rng.integers(n + 1, size=2 * rng.choice([0, 0, 1, 2, 3]))).reshape(-1, 2)
    if len(ends) and rng.random() < 0.5:
        ends[1:, 0], ends[-1, 1] = ends[:-1, 1], n
    quotas = []
    for start, stop in rng.permutation(ends).tolist():
        least = rng.integers(stop - start + 1, size=rows) * (rng.random(rows) < 0.6)
        quotas.append((start, stop, least, least + rng.choice([0, 1, 99], rows)))
    return quotas
