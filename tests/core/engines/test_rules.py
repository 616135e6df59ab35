"""Every way in, under the rules, against the definition and against the slow table."""

import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import focusgen as fg
from focus_core.engines.rules.engine import spans
from focusgen import tables
from focusgen._constraints.parameters import cut_down, kernel_numbers
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.reference import definitions, rules
from focusgen.testing import crosscheck, crosscheck_incremental
from support import harness

FAMILIES = pytest.mark.parametrize("family", harness.FAMILIES)
GRID = harness.ruled_constraints(fg.WeightedSpringyFocus)


@FAMILIES
@harness.over_the_grid(range(5 if harness.IS_INSTRUMENTED else 6))
def test_every_input_over_a_grid_of_rules(family, n, share):
    for rule in harness.ruled_constraints(family)[share]:
        harness.check_exhaustively(rule, n, rule.propagator(n).filter_batch)


@pytest.mark.parametrize("n", range(6))
def test_the_table_the_frontier_the_cover_and_the_cut_down_numbers(n):
    rng, labels = np.random.default_rng(n), harness.all_labels(n)
    for rule, text in zip(GRID * 2, rng.choice(labels, 2 * len(GRID)).tolist(), strict=True):
        (numbers, keywords), bounds = harness.terms_of(rule), to_bounds(text)
        frontier = definitions.frontier(text, *numbers, **keywords)
        assert list(map(tuple, rule.frontier(*bounds).tolist())) == frontier
        assert list(map(tuple, cut_down(rule, n).frontier(*bounds).tolist())) == frontier
        for count, total in frontier:
            given = text, *numbers, count, total + 1
            assert rules.filter_labels(*given, **keywords) == definitions.filter_labels(
                *given, **keywords
            )
            cover = tuple(map(tuple, rule.cover(*bounds, count).tolist()))
            held = harness.held_by(cover, n)
            values = "".join("NP"[i in held and text[i] != "N"] for i in range(n))
            assert (
                cover in harness.covers_of(rule, values)
                and rule.cover(*bounds, count, total - 1) is None
            )
            assert (sum(start >= 0 for start, _ in cover), len(held)) == (count, total)
        assert frontier or (rule.cover(*bounds) is None and not rule.propagate(*bounds))


@FAMILIES
def test_seeded_cases_against_the_table(family):
    options = {"exhaustive_n": 2, "rules": True}
    cases = 120
    assert crosscheck(family.propagate, family, cases=cases, max_n=20, **options) is None
    assert crosscheck_incremental(family.incremental, family, walks=80, rules=True) is None


@pytest.mark.parametrize("kind", KINDS)
def test_sixty_variables_against_the_table(kind):
    for seed, keywords in enumerate(
        [{"min_length": 3, "rest": 2, "before": 2}, {"rest": 1, "ends": "open"}]
    ):
        case = generate(kind, 60, seed, **keywords)
        rule = replace(case.constraint, max_lows=min(case.constraint.max_lows, 2))
        given = case.lo, case.hi, case.count, case.total + 3 * seed
        found, want = (rule.propagate(*given, engine) for engine in ("auto", "reference"))
        assert harness.outcome(found) == harness.outcome(want)


@pytest.mark.parametrize("kind", KINDS)
def test_a_rule_that_changes_nothing_gives_what_the_convex_engine_does(kind):
    """At corners of the frontier too, where the range of prices is wide."""
    case = generate(kind, 3000)
    plain, ruled = case.constraint, replace(case.constraint, before=-1)
    frontier = plain.frontier(case.lo, case.hi)
    assert np.array_equal(ruled.frontier(case.lo, case.hi), frontier)
    corners = np.flatnonzero(np.diff(frontier[:, 1], 2)) + 1
    for (count, total), slack in product(frontier[[0, *corners[:6], -1]].tolist(), (0, 2, 9)):
        given = case.lo, case.hi, count, total + slack
        assert harness.outcome(ruled.propagate(*given)) == harness.outcome(plain.propagate(*given))


def test_explanations_are_conflicts_and_minimal():
    rng, conflicts = np.random.default_rng(0), 0
    for rule in GRID[::2]:
        text, limits = "".join(rng.choice(list("PUN"), 9)), rng.integers([4, 9]).tolist()
        for minimal in True, False:
            why = rule.explain(*to_bounds(text), *limits, minimal=minimal)
            assert (why is None) == bool(rule.propagate(*to_bounds(text), *limits))
            if why is not None:
                kept, conflicts = {*why.high.tolist(), *why.low.tolist()}, conflicts + 1
                for freed in [None, *kept] if minimal else [None]:
                    labels = "".join(x if i in kept - {freed} else "U" for i, x in enumerate(text))
                    assert bool(rule.propagate(*to_bounds(labels), *limits)) == (freed is not None)
    assert conflicts > 100


def test_a_reason_for_a_pruning():
    why = fg.Focus(min_length=3, rest=2).explain(*to_bounds("NPUUUUU"), why=3)
    assert (why.claim, why.high.tolist(), why.low.tolist()) == ("high", [1], [0])


def test_numbers_at_the_ends_of_int64():
    huge, lo, hi = 2**62, *to_bounds("UUUU")
    for rule, want in [
        (fg.Focus(min_length=huge, rest=huge), "NNNN"),
        (fg.Focus(min_length=huge, before=huge - 2, rest=huge), "PPUU"),
        (fg.Focus(max_length=huge, before=huge, rest=2), "NNUU"),
        (fg.Focus(rest=huge, before=2 - huge), "NNUU"),
        (fg.Focus(before=-(2**63), rest=huge, min_length=huge, ends="open"), "UUUU"),
        (fg.Focus(rest=huge, ends="cyclic"), "NNNN"),
    ]:
        for same in rule, cut_down(rule, 4):
            found = same.propagate(lo, hi)
            assert found and from_bounds(found.lo, found.hi) == want


def test_a_cycle_is_a_few_spans():
    rule = fg.Focus(max_length=2, rest=1, ends="cyclic")
    found = [positions for positions, _, _ in spans(5, kernel_numbers(rule))]
    assert found == [[1, 2, 3, 4], [0, 1, 2, 3], [4, 0, 1, 2]]


@pytest.mark.parametrize("seed", range(30))
def test_a_cycle_cut_at_its_lows_agrees_with_cheapest_on_every_span(seed):
    rng = np.random.default_rng(seed)
    lengths = {"min_length": 2, "max_length": 7, "rest": seed % 5, "max_lows": seed % 3}
    rule = fg.WeightedSpringyFocus(**lengths, ends="cyclic")
    for lo, hi in (to_bounds("".join(rng.choice(list("UUUUUNNP"), 30))) for _ in range(10)):
        best = fg.cheapest(rule, lo, hi, covered_cost=1, alternatives=True)
        total = min(best.cost + 1, 30)
        found = rule.propagate(lo, hi, total=int(total))
        assert bool(found) == (best.cost <= total)
        if found:
            assert found.total[0] == best.cost
            assert np.array_equal(
                [found.lo, found.hi], [best.if_low > total, best.if_high <= total]
            )


def test_repr_and_pickles():
    rule = fg.SpringyFocus(max_lows=1, min_length=2, ends="open")
    assert (
        repr(rule)
        == "SpringyFocus(max_length=None, threshold=0, max_lows=1, min_length=2, ends='open')"
    )
    assert repr(fg.Focus(max_length=2)) == "Focus(max_length=2, threshold=0)"
    for engine in "auto", "reference":
        propagator, (lo, hi) = (
            pickle.loads(pickle.dumps(rule.propagator(4, engine))),
            to_bounds("NPUN"),
        )
        assert propagator.filter(lo, hi, np.array([0, 4, 0, 4])) and from_bounds(lo, hi) == "NPPN"


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"max_length": 2, "min_length": 3}, "min_length must be at most max_length, 2, not 3"),
        ({"rest": 3, "max_rest": 2}, "rest must be at most max_rest, 2, not 3"),
        ({"max_rest": -1}, "max_rest must be at least 0"),
        ({"before": -1, "ends": "cyclic"}, "before must be 0 where ends is 'cyclic'"),
        ({"ends": "round"}, "ends must be one of"),
        ({"before": 2**62 + 1}, "before must be at most"),
        ({"rest": -1}, "rest must be at least 0"),
        ({"min_length": 0}, "min_length must be at least 1"),
    ],
)
def test_bad_rules(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        fg.Focus(**keywords)


def test_what_is_the_papers_refuses_the_rules_by_name():
    rule, bounds = fg.WeightedFocus(min_length=2, rest=1), to_bounds("PU")
    for call in (
        lambda: rule.propagator(2, "table"),
        lambda: rule.propagator(2, "convex"),
        lambda: tables.f_and_b(rule, *bounds, 2),
        lambda: tables.pre_and_suf(rule, *bounds),
    ):
        with pytest.raises(ValueError, match="cannot take a constraint with min_length and rest"):
            call()


def test_a_rolling_horizon_joins_into_a_cover_of_the_whole():
    """And what the first window had planned after the cut is still allowed."""
    joined = 0
    for rule in (r for r in GRID[::3] if r.ends == "closed"):
        for letters in map("".join, product("PN", repeat=4)):
            values = [int(x == "P") for x in letters]
            for cover, cut in product(harness.covers_of(rule, letters), range(5)):
                if any(s < cut <= e and "N" in letters[max(s, 0) : cut] for s, e in cover):
                    with pytest.raises(ValueError, match="has held a low"):
                        rule.next_before(cover, cut, values)
                    continue
                later = replace(rule, before=rule.next_before(cover, cut, values))
                assert later.holds(values[cut:])
                for tail in product((0, 1), repeat=3):
                    joined += later.holds(tail)
                    assert not later.holds(tail) or rule.holds([*values[:cut], *tail])
    assert joined > 1000


def test_bad_cuts():
    for rule, arguments, cause in [
        (fg.Focus(ends="cyclic"), ([], 1), "a cycle has no next window"),
        (fg.SpringyFocus(max_lows=1), ([[0, 4]], 3), "values are needed"),
        (fg.Focus(), ([[3, 1]], 2), "cover must be intervals in order"),
        (fg.Focus(), ([1, 2, 3], 2), "cover must be rows"),
        (fg.Focus(), ([], 3, [0, 0]), "cut must be at most 2"),
    ]:
        with pytest.raises(ValueError, match=cause):
            rule.next_before(*arguments)


def least_totals(rule, labels):
    """By the most intervals allowed, from the definition."""
    numbers, keywords = harness.terms_of(rule)
    totals = np.full(len(labels) + 2, np.inf)
    for count, total in definitions.frontier(labels, *numbers, **keywords):
        totals[count:] = total
    return totals


def test_what_the_price_lemma_becomes_under_max_rest():
    """The least total stays convex. The lemma fails only for a low, at a min_length of 1."""
    rng, failures = np.random.default_rng(0), set()
    for shortest, lows, pause in [*product((1, 2), (0, 3), (1, 2))] * 12:
        rule = fg.WeightedSpringyFocus(max_lows=lows, min_length=shortest, max_rest=pause)
        labels = "PNUNP" + "".join(rng.choice(list("PNU"), 2))
        labels = labels if rng.random() < 0.3 else "".join(rng.permutation(list(labels)))
        free = least_totals(rule, labels)
        for i, value in product([i for i, x in enumerate(labels) if x == "U"], "PN"):
            fixed, counts = least_totals(rule, labels[:i] + value + labels[i + 1 :]), np.arange(9)
            assert (np.diff(fixed[fixed < np.inf], 2) >= 0).all()
            for y in np.flatnonzero(free[:-2] < np.inf) + 1:
                prices = np.arange(free[y] - free[y + 1], free[y - 1] - free[y] + 1)
                bound = max((fixed + price * (counts - y)).min() for price in prices)
                failures |= {(shortest, lows, value)} if bound < fixed[y] else set()
    assert failures == {(1, 3, "N")}
    rule = fg.WeightedSpringyFocus(max_lows=3, max_rest=1)
    assert rule.propagate(*to_bounds("PNUNP"), count=2, total=4).lo[2] == 1


@pytest.mark.parametrize("keywords", [{}, {"max_rest": 9}])
def test_a_sequence_long_enough_for_a_sample_agrees_with_cheapest(keywords):
    case = generate("mixed", 40_000, min_length=2, rest=1, **keywords)
    rule = fg.WeightedFocus(max_length=20, min_length=2, rest=1, **keywords)
    step = 1600 if harness.IS_INSTRUMENTED else 400
    for count, total in rule.frontier(case.lo, case.hi)[::step].tolist():
        assert rule.propagate(case.lo, case.hi, count).total[0] == total
        assert fg.cheapest(rule, case.lo, case.hi, covered_cost=1, max_count=count).cost == total
