"""The process that runs HiGHS, in the surroundings that users have."""

import multiprocessing
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import focusgen as fg
from focusgen import _highs
from focusgen._highs.job import JobBuilder, job_of_entries
from focusgen.coupled import Problem

ROW = LinearConstraint([3, 5, 7, 2], 9, 9)
NEEDS_HIGHS = Problem(fg.Focus(), [[0] * 4], [[1] * 4], high_cost=[1, 2, 3, 4], constraints=ROW)


def one_column():
    builder = JobBuilder()
    builder.add_row([(*builder.add_columns([1]), 1)], 1, 1)
    return builder.job(integers=1)


@pytest.fixture(autouse=True)
def no_idle_worker():
    _highs._close_idle()


def test_what_python_prints_as_it_starts_does_not_matter(tmp_path, monkeypatch):
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\necho ready; echo welcome >&2; exec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    assert NEEDS_HIGHS.solve().cost == 7


def test_a_file_of_the_users_does_not_stand_in_for_a_module(tmp_path, monkeypatch):
    for name in "queue", "numpy", "sitecustomize":
        (tmp_path / f"{name}.py").write_text("raise SystemExit(3)")
    monkeypatch.setattr(sys, "path", ["", tmp_path, *sys.path])
    monkeypatch.setenv("PYTHONPATH", ".")
    monkeypatch.chdir(tmp_path)
    assert NEEDS_HIGHS.solve().cost == 7


@pytest.mark.parametrize("change", [("frozen", True), ("executable", ""), ("executable", None)])
def test_a_frozen_or_embedded_python_is_not_started_again(change, monkeypatch):
    monkeypatch.setattr(sys, *change, raising=False)
    with pytest.raises(RuntimeError, match="frozen or embeds Python"):
        NEEDS_HIGHS.solve()
    assert Problem(fg.Focus(), [[0]], [[1]], high_cost=1, demand=0).solve().proved


@pytest.mark.filterwarnings("ignore:.*fork")
def test_in_a_pool_after_a_fork():
    assert NEEDS_HIGHS.solve().cost == 7
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(NEEDS_HIGHS.solve).cost == 7
    assert NEEDS_HIGHS.solve().cost == 7


def test_a_lost_worker_is_an_error_and_is_replaced(monkeypatch):
    run = _highs.Worker.run

    def killed(worker, job, watch):
        worker.process.kill()
        return run(worker, job, watch)

    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="with the status -9"):
        patch.setattr(_highs.Worker, "run", killed)
        NEEDS_HIGHS.solve()
    assert NEEDS_HIGHS.solve().cost == 7


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"data": np.array([1e16])}, "kError to the model"),
        ({"data": np.array([1e-12])}, "kWarning to the model"),
        ({"options": {"mip_rel_gap": -1.0}}, "the option mip_rel_gap"),
    ],
)
def test_what_highs_refuses_is_an_error(change, cause):
    job = replace(one_column(), **change)
    with _highs.worker() as worker, pytest.raises(RuntimeError, match=cause):
        list(worker.run(job, lambda: None))


def test_a_partial_hint_gives_no_bound_of_its_own():
    rng, n = np.random.default_rng(0), 20
    rows = rng.integers(10, 99, (3, n)).astype(float)
    entries = np.repeat(np.arange(3), n), np.tile(np.arange(n), 3), rows.ravel()
    costs, bounds = -rows.mean(0).round() - rng.integers(0, 9, n), (np.zeros(3), rows.sum(1) // 2)
    job = job_of_entries(entries, bounds, costs, np.ones(n), integers=n)
    with _highs.worker() as worker:
        said = list(worker.run(replace(job, hint=(np.arange(9), np.zeros(9))), lambda: None))
    assert max(x for kind, x in said if kind == "bound") == pytest.approx(-598)
    assert not next(x for kind, x in said if kind == "solution")[:9].any()


def test_the_kept_worker_serves_any_number_of_threads():
    with _highs.worker() as worker:
        for threads in 2, 1, 3:
            job = replace(one_column(), options={"threads": threads})
            assert dict(worker.run(job, lambda: None))["end"] == "kOptimal"
