"""A growing formula, and counting in unary. A number is a list: entry k says that it is above k."""

from collections.abc import Sequence

TRUE = 2**62  # no literal; -TRUE is false
DIRECT_SUM = 64  # two numbers with more pairs of digits than this are merged by a network


class Formula:
    """Each number is only forced up, which is all that a limit on it needs."""

    def __init__(self, top_id: int) -> None:
        self.clauses: list[list[int]] = []
        self.top_id = top_id

    def literals(self, n: int) -> list[int]:
        self.top_id += n
        return list(range(self.top_id - n + 1, self.top_id + 1))

    def add(self, *clause: int) -> None:
        if TRUE in clause:
            return
        if kept := [literal for literal in clause if literal != -TRUE]:
            self.clauses.append(kept)
        else:  # not every solver takes an empty clause
            [literal] = self.literals(1)
            self.clauses += [[literal], [-literal]]

    def limit(self, number: Sequence[int], most: int) -> list[int]:
        """Keeps it at most `most`, and returns exactly so many digits."""
        self.add(-[TRUE, *number[: most + 1], *[-TRUE] * (most + 1)][most + 1])
        return [*number[:most], *self.literals(max(most - len(number), 0))] if most > 0 else []

    def running_count(self, terms: Sequence[int], digits: int) -> list[int]:
        """With a number for each prefix, about which a solver can learn."""
        number: list[int] = []
        for term in terms:
            number = self.direct_sum(number, [term], digits)
        return number

    def tree_count(self, terms: Sequence[int], digits: int) -> list[int]:
        """In O(n log^2 digits) clauses."""
        if len(terms) <= 1:
            return list(terms[:digits])
        half = len(terms) // 2
        left, right = (self.tree_count(x, digits) for x in (terms[:half], terms[half:]))
        return self.sum(left, right, digits)

    def direct_sum(self, a: Sequence[int], b: Sequence[int], digits: int) -> list[int]:
        if not a or not b:
            return [*a, *b][:digits]
        number = self.literals(min(len(a) + len(b), digits))
        for i, x in enumerate([TRUE, *a[:digits]]):
            for j, y in enumerate([TRUE, *b[: digits - i]]):
                if i + j:
                    self.add(-x, -y, number[i + j - 1])
        return number

    def sum(self, a: Sequence[int], b: Sequence[int], digits: int) -> list[int]:
        """By Batcher's odd-even merge."""
        a = a[:digits]
        b = b[:digits]
        if len(a) * len(b) <= DIRECT_SUM:
            return self.direct_sum(a, b, digits)
        even = self.sum(a[::2], b[::2], digits // 2 + 1)
        odd = self.sum(a[1::2], b[1::2], digits // 2)
        number = even[:1]
        for k in range(max(len(even) - 1, len(odd))):
            number += self.direct_sum(even[k + 1 : k + 2], odd[k : k + 1], 2)
        return number[:digits]
