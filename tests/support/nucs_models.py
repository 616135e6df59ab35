"""The harness's models in NuCS."""

from importlib.metadata import version

from nucs.problems.problem import Problem
from nucs.propagators.propagators import ALG_MEMBER
from nucs.solvers.backtrack_solver import BacktrackSolver

IS_NUCS_14 = version("nucs").startswith("14.")


def build(model, post):
    problem = Problem([(domain[0], domain[-1]) for domain in model.domains])
    for i, domain in enumerate(model.domains):
        if len(domain) <= domain[-1] - domain[0]:
            problem.add_propagator(ALG_MEMBER, [i], domain)
    for item in model.posts:
        arguments, costs = item.arguments(range(len(model.domains)))
        post(problem, *arguments, **costs)
    return problem


def solutions(model, post):
    options = {"stks_max_height": 512} if IS_NUCS_14 else {}
    solver = BacktrackSolver(build(model, post), log_level="ERROR", **options)
    return [solution[: len(model.domains)].tolist() for solution in solver.solve()]
