"""Solves the harness's models in OR-Tools CP, with decisions that are written in Python."""

import sys

from ortools.constraint_solver import pywrapcp

import focusgen as fg
from focusgen.solvers.ortools_cp import post
from support.solver_harness import check_solver


class TakeLeast(pywrapcp.PyDecision):
    def __init__(self, x):
        super().__init__()
        self.x, self.value = x, x.Min()

    def Apply(self, solver):
        self.x.SetValue(self.value)

    def Refute(self, solver):
        self.x.RemoveValue(self.value)


class InOrder(pywrapcp.PyDecisionBuilder):
    def __init__(self, xs, at_first, at_last):
        super().__init__()
        self.xs, self.at_first, self.at_last, self.decisions = xs, at_first, at_last, []

    def Next(self, solver):
        if not self.decisions:
            self.at_first()
        for x in self.xs:
            if not x.Bound():
                self.decisions.append(TakeLeast(x))
                return self.decisions[-1]
        self.at_last()
        return None


def solve(model, when):
    solver = pywrapcp.Solver("")
    xs = [solver.IntVar(domain) for domain in model.domains]

    def post_if(now):
        for item in model.posts if now == when else ():
            arguments, costs = item.arguments(xs)
            post(solver, *arguments, **costs)

    post_if("before")
    builder = InOrder(xs, lambda: post_if("in the search"), lambda: post_if("at a solution"))
    solver.NewSearch(builder)
    while solver.NextSolution():
        yield [x.Value() for x in xs]
    solver.EndSearch()


if __name__ == "__main__":
    check_solver(lambda model: solve(model, sys.argv[1]), fg.WeightedSpringyFocus, 150)
    print("agreed")
