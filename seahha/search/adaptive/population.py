"""A small population that takes in each offspring at once, and shrinks as the budget runs out."""

from bisect import insort

from seahha.search.history import History


class Population:
    def __init__(self, history: History) -> None:
        self._history = history
        self.members: list[int] = []  # best first

    def __len__(self) -> int:
        return len(self.members)

    def rank(self, row: int) -> tuple[float, float]:
        return self._history.steps[row].rank(self._history.problem.sign)

    def offer(self, row: int, rival: int | None, size: int) -> int:
        """The offspring replaces its rival if it is better, or else the worst member if it has no rival.

        Returns how many places it rose over the member that it replaced.
        """
        members = self.members
        if rival is None or rival not in members:
            place = len(members)
        elif self.rank(row) < self.rank(rival):
            place = members.index(rival)
            members.remove(rival)
        else:
            return 0
        insort(members, row, key=self.rank)
        rise = place - members.index(row) + 1
        del members[size:]
        return rise if row in members else 0
