"""The distance between two strings of phones, in whole confusions."""

from array import array

from repair import phones


class Confusions:
    """The tables of `repair.phones`, for the kernels to read."""

    def __init__(self) -> None:
        self.size, self.featureless = phones.TABLE_SIZE, 0.75
        self.substitutions, self.omissions, self.intrusions = phones.SUBSTITUTION, phones.OMISSION, phones.INTRUSION

    def substitution(self, said: int, heard: int) -> float:
        if said < self.size and heard < self.size:
            return self.substitutions[said * self.size + heard]
        return 0.0 if said == heard else 1.0

    def omission(self, said: int) -> float:
        return self.omissions[said] if said < self.size else self.featureless

    def intrusion(self, heard: int) -> float:
        return self.intrusions[heard] if heard < self.size else self.featureless


_table = Confusions()


def distance(said: tuple[int, ...], heard: tuple[int, ...]) -> float:
    """The cheapest way to hear the one as the other."""
    first, said_end, heard_end = 0, len(said), len(heard)
    while first < min(said_end, heard_end) and said[first] == heard[first]:
        first += 1
    while first < min(said_end, heard_end) and said[said_end - 1] == heard[heard_end - 1]:
        said_end, heard_end = said_end - 1, heard_end - 1
    row = array("d", [0.0]) * (heard_end + 1)
    for column in range(first, heard_end):
        row[column + 1] = row[column] + _table.intrusion(heard[column])
    for place in range(first, said_end):
        phone = said[place]
        dropped, diagonal = _table.omission(phone), row[first]
        row[first] += dropped
        for column in range(first, heard_end):
            other = heard[column]
            swapped, added = diagonal + _table.substitution(phone, other), row[column] + _table.intrusion(other)
            cost = min(swapped, added, row[column + 1] + dropped)
            diagonal, row[column + 1] = row[column + 1], cost
    return row[heard_end]
