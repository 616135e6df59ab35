"""Sports league scheduling: bring ten important games into a few short TV packages.

The timetable is de Werra's, a single round robin with the fewest breaks, teams - 2. The decision is
which team takes which of its places. That spares the search from finding a timetable, at the price
of the schedules on other timetables.
"""

from itertools import combinations, pairwise
from typing import Any

import numpy as np
from nucs.propagators import propagators as alg

import focusgen as fg
from bench.experiments.problems.model import Variables


def timetable(teams: int) -> list[list[tuple[int, int]]]:
    """The (home, away) games of each week."""
    last = teams - 1
    return [
        [(w, last)[:: 1 if w % 2 else -1]]
        + [((w + k) % last, (w - k) % last)[:: 1 if k % 2 else -1] for k in range(1, teams // 2)]
        for w in range(last)
    ]


class Sports:
    def __init__(self, teams: int, max_total: int, seed: int) -> None:
        self.teams, self.rule = teams, fg.WeightedFocus(max_length=5)
        self.counts, self.totals = (3, 3), (max_total, max_total)
        pairs = list(combinations(range(teams), 2))
        self.important = [
            pairs[i] for i in np.random.default_rng(seed).permutation(len(pairs))[:10]
        ]
        self.meetings = [
            (*game[::way], week)
            for week, games in enumerate(timetable(teams))
            for game in games
            for way in (1, -1)
        ]
        # Next comes the team with most games against those already placed, then with most games.
        self.order: list[int] = []
        while rest := [team for team in range(teams) if team not in self.order]:
            self.order.append(max(rest, key=self._urgency))

    def _urgency(self, team: int) -> tuple[int, int]:
        rivals = [sum(game) - team for game in self.important if team in game]
        return sum(rival in self.order for rival in rivals), len(rivals)

    def in_nucs(self, problem: Any, total: int) -> Variables:
        place = [problem.add_variable((0, self.teams - 1)) for _ in range(self.teams)]
        problem.add_propagator(alg.ALG_ALLDIFFERENT, place)
        weeks = [problem.add_variable((0, self.teams - 2)) for _ in self.important]
        for (a, b), week in zip(self.important, weeks, strict=True):
            problem.add_propagator(
                alg.ALG_RELATION, [place[a], place[b], week], np.ravel(self.meetings)
            )
        games = [problem.add_variable((0, len(weeks))) for _ in range(self.teams - 1)]
        for w, played in enumerate(games):
            problem.add_propagator(alg.ALG_COUNT_EQ, [*weeks, played], [w])
        return Variables(games, [place[team] for team in self.order])

    def in_cpsat(self, model: Any, total: Any) -> Variables:
        place = [model.new_int_var(0, self.teams - 1, "") for _ in range(self.teams)]
        model.add_all_different(place)
        plays = []
        for a, b in self.important:
            week = model.new_int_var(0, self.teams - 2, "")
            model.add_allowed_assignments([place[a], place[b], week], self.meetings)
            plays.append([model.new_bool_var("") for _ in range(self.teams - 1)])
            model.add_map_domain(week, plays[-1])
        games = [sum(in_week) for in_week in zip(*plays, strict=True)]
        return Variables(games, [place[team] for team in self.order])

    def check(self, decisions: list[int]) -> list[int]:
        team_at = dict(zip(decisions, self.order, strict=True))
        season = [[(team_at[a], team_at[b]) for a, b in week] for week in timetable(self.teams)]
        everyone = list(range(self.teams))
        assert all(sorted(team for game in week for team in game) == everyone for week in season)
        played = [[tuple(sorted(game)) for game in week] for week in season]
        assert sorted(game for week in played for game in week) == list(combinations(everyone, 2))
        hosts = [{home for home, _ in week} for week in season]
        assert sum(self.teams - len(a ^ b) for a, b in pairwise(hosts)) == self.teams - 2
        return [len(set(week) & set(self.important)) for week in played]
