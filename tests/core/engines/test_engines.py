import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import focusgen as fg
from focus_core.simd import cpu
from focusgen.generators import KINDS, generate
from focusgen.labels import from_bounds, to_bounds
from focusgen.reference import definitions
from support import harness

WEIGHTED = pytest.mark.parametrize(
    "engine", ["auto", "table:avx2", "table:portable", "convex", "reference"], indirect=True
)


def filtered(constraint, labels, count, total, engine):
    result = constraint.propagate(*to_bounds(labels), count, total, engine)
    return from_bounds(result.lo, result.hi) if result else None


def test_every_input_up_to_six_variables(family, engine):
    is_slow = engine == "reference" or cpu.in_use() != cpu.INSTRUCTION_SETS[0]
    for n in harness.SMALL_SIZES if is_slow else harness.COMPILED_SIZES:
        for constraint in harness.all_constraints(family, n):
            harness.check_exhaustively(constraint, n, constraint.propagator(n, engine).filter_batch)


@given(data=st.data())
def test_agrees_with_the_definitions_on_wide_domains(family, engine, data):
    constraint, lo, hi, count, total = data.draw(harness.problems(family, 10))
    k = constraint.threshold
    want = definitions.filter_labels(
        from_bounds(lo, hi, k),
        constraint.max_length,
        constraint.max_lows,
        count,
        len(lo) if total is None else total,
    )
    result = constraint.propagate(lo, hi, count, total, engine)
    assert result.feasible == (want is not None)
    if want:
        letters = np.array(list(want[0]), "U1")
        assert result.lo.tolist() == np.where(letters == "P", np.maximum(lo, k + 1), lo).tolist()
        assert result.hi.tolist() == np.where(letters == "N", np.minimum(hi, k), hi).tolist()
        assert result.count == (want[1], count)
        assert result.total == (None if total is None else (want[2], total))


@given(data=st.data())
def test_agrees_with_the_reference_and_reaches_a_fixpoint(family, engine, data):
    constraint, *arguments = data.draw(harness.problems(family, 60))
    result = constraint.propagate(*arguments, engine)
    assert harness.outcome(result) == harness.outcome(constraint.propagate(*arguments, "reference"))
    again = constraint.propagate(result.lo, result.hi, result.count, result.total, engine)
    assert harness.outcome(again) == harness.outcome(result)


@pytest.mark.parametrize("engine", ["table:avx2", "table:portable"], indirect=True)
@pytest.mark.parametrize("kind", KINDS)
def test_table_and_convex_agree_on_long_sequences(kind, engine):
    for seed, (share, slack) in enumerate([(0, 0), (0.3, 0), (0.5, 1), (0.7, 2), (1, 3), (0.1, 9)]):
        case = generate(kind, 700, seed, share=share)
        arguments = case.lo, case.hi, case.count, case.total + slack
        results = [case.constraint.propagate(*arguments, e) for e in (engine, "convex", "auto")]
        table, convex, auto = map(harness.outcome, results)
        assert table == convex == auto


@pytest.mark.parametrize("engine", ["table:avx2", "table:portable"], indirect=True)
@pytest.mark.parametrize("n", [600, 1500, 4000, 20_000])
def test_table_on_either_side_of_needing_wide_words(n, engine):
    lo, hi = to_bounds(("P" * 37 + "UNU") * (n // 40))
    constraint = fg.WeightedSpringyFocus(max_length=n, max_lows=20)
    count, total = constraint.frontier(lo, hi)[-12].tolist()
    table, convex = (constraint.propagate(lo, hi, count, total, e) for e in (engine, "convex"))
    assert table and harness.outcome(table) == harness.outcome(convex)


@pytest.mark.parametrize("kind", KINDS)
def test_mincards_agrees_with_convex_when_total_is_free(kind):
    case = generate(kind, 20_000, weighted=False)
    springy = case.constraint
    weighted = fg.WeightedSpringyFocus(max_length=springy.max_length, max_lows=springy.max_lows)
    results = [c.propagate(case.lo, case.hi, case.count) for c in (springy, weighted)]
    assert harness.outcome(results[0])[:4] == harness.outcome(results[1])[:4]


@WEIGHTED
def test_the_papers_examples(engine):
    assert filtered(fg.WeightedFocus(max_length=5), "PUPPUPUP", 2, 7, engine) == "PPPPNPPP"
    assert filtered(fg.WeightedFocus(max_length=3), "PUPNU", 2, 3, engine) == "PUPNN"
    short = fg.WeightedFocus(max_length=3)
    assert short.propagate(*to_bounds("PUPPUP"), 2, 6, engine).total == (6, 6)
    assert short.propagate(*to_bounds("PUPPUP"), 3, 5, engine).count == (3, 3)
    assert short.frontier(*to_bounds("PUPPUP")).tolist() == [[2, 6], [3, 4]]


@WEIGHTED
@pytest.mark.parametrize(
    ("labels", "max_length", "max_lows", "total", "least_count"),
    [("PNNP", 4, 1, 4, 2), ("NNPNP", 3, 1, 3, 1), ("UP", 2, 0, 2, 1)],
)
def test_where_the_printed_pseudocode_goes_wrong(
    labels, max_length, max_lows, total, least_count, engine
):
    constraint = fg.WeightedSpringyFocus(max_length=max_length, max_lows=max_lows)
    assert constraint.propagate(*to_bounds(labels), 5, total, engine).count[0] == least_count


@WEIGHTED
def test_supports_at_the_edge_of_the_band(engine):
    assert (
        filtered(fg.WeightedSpringyFocus(max_length=2, max_lows=2), "UPPP", 2, 4, engine) == "UPPP"
    )
    # The low at 16 is supported only by an interval that starts left of another supporting one.
    labels = "NPPUPPUUPPUUPNUPUNPUUUPUUPNNUUPUNUPUUUN"
    constraint = fg.WeightedSpringyFocus(max_length=7, max_lows=2)
    assert filtered(constraint, labels, 5, 25, engine) == labels[:-2] + "NN"
