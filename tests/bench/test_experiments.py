import pytest
from dask.distributed import LocalCluster

from bench.experiments import competition, running, wards
from bench.experiments.grid import PROBLEMS, Job
from bench.experiments.methods import METHODS, by_nucs
from bench.experiments.problems.chords import Chords
from bench.experiments.problems.rentals import Rentals
from bench.experiments.problems.sports import Sports
from bench.experiments.running import Outcome, disagreements, run
from focusgen.solvers import nucs
from focusgen.solvers.decompositions import post_d1
from support.wards import HISTORY, SCENARIO, TEXT, WEEK

pytestmark = pytest.mark.external
JOBS = [Job("rentals", 14, 1, seed, "PySAT-CNF", 60) for seed in range(3)]


def test_under_a_fixed_order_f_never_backtracks_more_than_d1():
    saved = 0
    for seed in range(4):
        for instance in Sports(6, 4, seed), Rentals(25, 0, seed), Chords(10, 0, seed):
            f, d1 = (
                by_nucs(post, instance, 100, fixed_order=True) for post in (nucs.post, post_d1)
            )
            assert f.complete and d1.complete and f.failures <= d1.failures
            assert [p.solution for p in f.points] == [p.solution for p in d1.points]
            saved += d1.failures - f.failures
    assert saved > 0


@pytest.mark.parametrize("seed", range(4))
def test_breaking_the_chords_symmetry_keeps_the_frontier(seed):
    def frontier(instance):
        found = by_nucs(nucs.post, instance, 100)
        return found.complete and [(point.count, point.total) for point in found.points]

    chords = Chords(9, seed % 2, seed)
    ordered = frontier(chords)
    chords.precedences = []
    assert ordered and ordered == frontier(chords)


@pytest.mark.parametrize("name", sorted(set(PROBLEMS) - {"roster"}))
def test_the_checkers_refuse_a_wrong_solution(name):
    instance = PROBLEMS[name](*{"league": (8, 5, 0), "chords": (7, 1, 0)}.get(name, (20, 1, 0)))
    right = METHODS["F"](instance, 60).points[0].solution
    assert instance.check(right)
    with pytest.raises(AssertionError):
        instance.check([0] * len(right))


def test_the_roster_checker_refuses_a_wrong_solution():
    with pytest.raises(AssertionError):
        PROBLEMS["roster"](20, 1, 0).cost([0] * 200)


def test_a_stopped_run_resumes(tmp_path, monkeypatch):
    log = tmp_path / "log"
    first = run(JOBS[:2], log, None)
    log.write_text(log.read_text()[:-9])
    solved, solve = [], running.solve
    monkeypatch.setattr(running, "solve", lambda job: solved.append(job) or solve(job))
    assert run(JOBS, log, None)[JOBS[0]] == first[JOBS[0]]
    assert len(run(JOBS, log, None)) == 3 and solved == JOBS[1:]


def test_a_dask_cluster_gives_the_same_frontiers(tmp_path):
    with LocalCluster(1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote = run(JOBS, tmp_path / "remote", cluster.scheduler_address)
    local = run(JOBS, tmp_path / "local", None)
    assert [remote[job].points for job in JOBS] == [local[job].points for job in JOBS]


@pytest.mark.parametrize(
    ("points", "complete", "agrees"),
    [([[2, 6]], True, False), ([[2, 7]], False, True), ([[3, 3]], False, False)],
)
def test_disagreements_are_found(points, complete, agrees):
    results = {
        JOBS[0]: Outcome([[2, 6], [3, 4]], True, 0, 0, 0),
        JOBS[0]._replace(method="F"): Outcome(points, complete, 0, 0, 0),
    }
    assert (not list(disagreements(results))) == agrees


def test_the_wards_benchmark_on_an_invented_ward(tmp_path, capsys):
    (tmp_path / "Instance1.txt").write_text(TEXT)
    wards.main([str(tmp_path), "--pace", "0.3"])
    assert capsys.readouterr().out.endswith("| 1 | 1, 7, 2 | 607 | 0 | 0 | 0 | 0 |\n")


def test_the_competition_on_an_invented_instance(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(competition, "BEST", {"tiny_0_3": 1, "absent_0_3": 1})
    (tmp_path / "tiny").mkdir()
    for name, text in ("Sc-tiny", SCENARIO), ("H0-tiny-0", HISTORY), ("WD-tiny-3", WEEK):
        (tmp_path / "tiny" / f"{name}.txt").write_text(text)
    competition.main([str(tmp_path), "--pace", "0.3"])
    best = competition.read(tmp_path, "tiny_0_3").solve().cost
    assert capsys.readouterr().out.endswith(f"| tiny_0_3 | 1 |{f' {best:.0f} |' * 3}\n")
