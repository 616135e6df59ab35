"""Sports league scheduling: bring ten important games into a few short TV packages.

The search is over every single round robin with the fewest breaks, teams - 2. No two teams can
share a pattern of home and away, so two have no break and each of the others has one. As in the
paper, it settles the breaks first, and then the games.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
from nucs.heuristics import heuristics
from nucs.propagators import propagators as alg
from nucs.solvers.search import Search

import focusgen as fg
from bench.experiments.heuristics import IN_TIGHTEST_CHOICE
from bench.experiments.problems.model import Variables


class Sports:
    def __init__(self, teams: int, max_total: int, seed: int) -> None:
        self.teams = teams
        self.weeks = teams - 1
        self.rule = fg.WeightedFocus(max_length=5)
        self.counts = (3, 3)
        self.totals = (max_total, max_total)
        pairs = list(combinations(range(teams), 2))
        self.pairs = [pairs[i] for i in np.random.default_rng(seed).permutation(len(pairs))]
        self.important = min(10, len(pairs))  # the first so many pairs
        # De Werra's patterns, which are known to have a timetable, come first.
        weeks = np.arange(self.weeks)
        breaks = sorted(range(self.weeks), key=lambda b: b % 2)
        self.patterns = np.array([(s + weeks + (weeks >= b)) % 2 for b in breaks for s in (0, 1)])

    def _choices(self, meets: Any) -> Iterator[list[Any]]:
        """Each pair meets in one week, and each team has one game a week."""
        yield from meets.tolist()
        for team in range(self.teams):
            yield from meets[[team in pair for pair in self.pairs]].T.tolist()

    def _grid(self, rows: int, new: Any) -> Any:
        return np.array([[new() for _ in range(self.weeks)] for _ in range(rows)], object)

    def in_nucs(self, problem: Any, total: int) -> Variables:
        post = problem.add_propagator
        new = problem.add_variable
        pattern = [new((0, len(self.patterns) - 1)) for _ in range(self.teams)]
        home, meets = (self._grid(n, lambda: new((0, 1))) for n in (self.teams, len(self.pairs)))
        post(alg.ALG_ALLDIFFERENT, pattern)
        for unbroken in 0, 1:
            post(alg.ALG_COUNT_GEQ_C, pattern, [unbroken, 1])
        table = np.column_stack([np.arange(len(self.patterns)), self.patterns]).ravel()
        for chosen, row in zip(pattern, home, strict=True):
            post(alg.ALG_RELATION, [chosen, *row], table)
        for hosts in home.T.tolist():
            post(alg.ALG_SUM_EQ_C, hosts, [self.teams // 2])
        choices = list(self._choices(meets))
        for choice in choices:
            post(alg.ALG_SUM_EQ_C, choice, [1])
        for (game, (a, b)), week in product(enumerate(self.pairs), range(self.weeks)):
            scope = [home[a, week], home[b, week], meets[game, week]]
            post(alg.ALG_LINEAR_LEQ_C, scope, [1, 1, 1, 2])
            post(alg.ALG_LINEAR_LEQ_C, scope, [-1, -1, 1, 0])
        games = [new((0, self.important)) for _ in range(self.weeks)]
        for played, week in zip(games, meets[: self.important].T, strict=True):
            post(alg.ALG_SUM_EQ, [*week, played])
        order = Search(
            meets.ravel().tolist(), IN_TIGHTEST_CHOICE, choices, heuristics.DOM_HEURISTIC_MAX_VALUE
        )
        return Variables(games, [*home.flat, *meets.flat], searches=[Search(pattern), order])

    def in_cpsat(self, model: Any, total: Any) -> Variables:
        rows = self.teams, len(self.pairs)
        home, meets = (self._grid(n, lambda: model.new_bool_var("")) for n in rows)
        pattern = [model.new_int_var(0, len(self.patterns) - 1, "") for _ in range(self.teams)]
        place = [model.new_int_var(0, self.teams - 1, "") for _ in (0, 1)]
        model.add_all_different(pattern)
        for unbroken in 0, 1:
            model.add_element(place[unbroken], pattern, unbroken)
        table = np.column_stack([np.arange(len(self.patterns)), self.patterns]).tolist()
        for team, (chosen, row) in enumerate(zip(pattern, home, strict=True)):
            model.add_allowed_assignments([chosen, *row], table)
            model.add_hint(chosen, team)
        for hosts in home.T:
            model.add(sum(hosts) == self.teams // 2)
        for choice in self._choices(meets):
            model.add_exactly_one(choice)
        for (game, (a, b)), week in product(enumerate(self.pairs), range(self.weeks)):
            model.add(home[a, week] + home[b, week] == 1).only_enforce_if(meets[game, week])
        games = [sum(week) for week in meets[: self.important].T]
        return Variables(games, [*home.flat, *meets.flat])

    def check(self, decisions: list[int]) -> list[int]:
        assert len(decisions) == (self.teams + len(self.pairs)) * self.weeks
        home, meets = np.split(np.reshape(decisions, (-1, self.weeks)), [self.teams])
        assert (meets.sum(1) == 1).all()
        for hosts, played in zip(home.T, meets.T, strict=True):
            games = [pair for pair, is_on in zip(self.pairs, played, strict=True) if is_on]
            assert sorted(team for game in games for team in game) == list(range(self.teams))
            assert all(hosts[a] != hosts[b] for a, b in games)
        assert sum((a == b).sum() for a, b in pairwise(home.T)) == self.teams - 2
        return meets[: self.important].sum(0).tolist()
