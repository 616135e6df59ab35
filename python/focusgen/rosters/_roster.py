"""What `Ward.solve` gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from focusgen._stored import restore
from focusgen.rosters._check import Breach, balances_in, check
from focusgen.rosters._reports.facts import Facts, Verdict
from focusgen.rosters._reports.picture import draw
from focusgen.rosters._rules.period import Day
from focusgen.rosters._saved.ledger import Ledger, ledger_of
from focusgen.rosters._ward_data import Names, WardData

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Roster:
    """The best roster that was found. It has been checked against every rule.

    Attributes
    ----------
    cost : float
        Infinite if no roster was found.
    bound : float
        No roster costs less. It is infinite if there is none.
    proved : bool
        Whether the two meet.
    cause : str or None
        If `cost` is infinite, why, with a line for each person or shortage. It begins with "none
        was found" unless there is no roster.
    changes : list of (person, day, old shift, new shift)
        Those that `Ward.revise` made. None is a day off.
    nearest : Roster or None
        If `cost` is infinite, one that breaks few hard rules, unless the time ran out first. Its
        cost is that of the other rules, and it has no bound.
    """

    cost: float
    bound: float
    proved: bool
    cause: str | None
    _ward: WardData = field(repr=False)
    _rows: Sequence[Names] | None = field(repr=False)
    changes: list[tuple[str, Day, str | None, str | None]] = field(default_factory=list, repr=False)
    _was_interrupted: bool = field(default=False, repr=False)
    nearest: "Roster | None" = field(default=None, repr=False)

    __setstate__ = restore

    @property
    def breaches(self) -> list[Breach]:
        """The hard rules that it breaks. Only a nearest roster, or one with a history, has any."""
        return check(self._ward.problem, self._ward.schedules_of(self._found())).breaches

    def _found(self) -> Sequence[Names]:
        if self._rows is None:
            raise ValueError(f"there is no roster to show: {self.cause}")
        return self._rows

    def to_frame(self) -> Any:
        """A row for each person and a column for each day, with "" for a day off.

        Returns
        -------
        pandas.DataFrame

        Raises
        ------
        ValueError
            If no roster was found.

        Examples
        --------
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> ward = Ward([Shift("E")], [Person("A")], days=3, need={"E": [1, 0, 1]})
        >>> ward.solve().to_frame().loc["A"].tolist()
        ['E', '', 'E']
        """
        import pandas

        cells = [[name or "" for name in row] for row in self._found()]
        ward = self._ward
        return pandas.DataFrame(cells, [x.name for x in ward.staff], list(ward.days), object)

    def plot(self) -> "Figure":
        """The same in colours, above how many people each day is short. It needs Matplotlib.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        ValueError
            If no roster was found.

        Examples
        --------
        >>> from focusgen.rosters import Person, Shift, Ward
        >>> Ward([Shift("E")], [Person("A")], days=3, need=1).solve().plot().savefig("roster.svg")
        """
        figure: Figure = draw(facts_of(self))
        return figure


def facts_of(roster: Roster, cause: str | None = None) -> Facts:
    """With a `cause`, it is a nearest roster."""
    verdict = Verdict(roster.cost, roster.bound, roster.proved, roster.changes, cause)
    return Facts(roster._ward, roster._found(), verdict)


def as_saved(roster: Any) -> tuple[Any, Ledger]:
    """A Roster as a frame and its ledger. A frame or a path stays as it is."""
    if not isinstance(roster, Roster):
        return roster, {}
    ward = roster._ward
    rows = roster._found()
    balances = list(balances_in(ward.problem, ward.schedules_of(rows)))
    return roster.to_frame(), ledger_of(ward, rows, balances)


def was_interrupted(roster: Roster) -> bool:
    return roster._was_interrupted
