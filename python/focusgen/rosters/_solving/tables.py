"""Each person's kernel: the block table where it can state their rules, and labels otherwise."""

from contextlib import suppress
from threading import Lock

from focus_core.shifts.calls import BlockRules, LabelRules
from focusgen.rosters._one_person.block_limits import block_limits
from focusgen.rosters._one_person.block_tables import Blocks
from focusgen.rosters._one_person.feasibility import Answer, any_schedule
from focusgen.rosters._one_person.label_tables import LabelTable, TooLarge, Watch, label_tables
from focusgen.rosters._solving.costs import Costs

# The nanoseconds of a visit by labels, for each day: for a bundle, and for a label and a symbol.
BUNDLE_WORK = 1.7
LABEL_WORK = 17
MOST_DAYS_OF_HARD_COVER = 92  # for labels in place of the block table


class Tables:
    """The runs share them. What only some need is made when the first one asks."""

    def __init__(self, costs: Costs, width: int, watch: Watch) -> None:
        self._costs = costs
        self._members = costs.problem.members
        self._lock = Lock()
        self.blocks: dict[int, Blocks] = {}
        self.rules: list[BlockRules | LabelRules] = []
        self.round_work = 0.0  # in about nanoseconds
        bands = {}
        # The block table keeps limits on shifts only by multipliers, which can miss hard cover.
        is_tight = costs.rows.is_hard.any() and costs.days <= MOST_DAYS_OF_HARD_COVER
        for i, member in enumerate(self._members):
            if limits := block_limits(member):
                blocks = Blocks(member, limits, costs.must_work[i])
                if blocks.band and not (is_tight and blocks.limited):
                    self.blocks[i] = blocks
                    bands[i] = blocks.band
            watch()
        others = [i for i in range(costs.staff) if i not in bands]
        tables = label_tables([self._members[i] for i in others], costs.unit, watch)
        self.labels: dict[int, LabelTable] = dict(zip(others, tables, strict=True))
        self._spare: dict[int, LabelTable | None] = {}
        self._answers: dict[int, Answer] = {}
        for i in range(costs.staff):
            self.rules.append(bands[i].rules if i in bands else self.labels[i].rules)
            self.round_work += bands[i].work if i in bands else self.label_work(i, width)

    def label_work(self, person: int, width: int) -> float:
        table = self.labels[person]
        labels = width * (1 + table.symbols) * (1 + table.windows)
        return self._costs.days * (BUNDLE_WORK * table.bundles + LABEL_WORK * labels)

    def spare_labels(self, person: int, watch: Watch) -> LabelRules | None:
        """For someone whom the block table has failed."""
        with self._lock:
            if person not in self._spare:
                table = None
                with suppress(TooLarge):
                    (table,) = label_tables([self._members[person]], self._costs.unit, watch)
                self._spare[person] = table
        table = self._spare[person]
        return table.rules if table else None

    def any_schedule(self, person: int, watch: Watch) -> Answer:
        with self._lock:
            if person not in self._answers:
                self._answers[person] = any_schedule(self._members[person], watch)
        return self._answers[person]
