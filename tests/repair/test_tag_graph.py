"""The search for rows of tags."""

from itertools import islice

from repair.tag_graph import END, FILLER, TagArc, best_rows


def test_rows_come_best_first_with_the_ngram_added():
    arcs = [TagArc(0, 1, 1.0, "a", 0), TagArc(0, 1, 2.0, "b", 1), TagArc(0, 1, 9.0), TagArc(1, 2, 1.0, "c", 2)]
    arcs.append(TagArc(1, 2, 6.0))

    def rows(following, clash=lambda first, second: False):
        return [row.tags for row in islice(best_rows(arcs, 2, following, clash), 3)]

    assert rows(lambda tags, tag: 0.0) == [("a", "c"), ("b", "c"), ("a", FILLER)]
    assert rows(lambda tags, tag: 2.0 * ((*tags, tag) == ("a", "c", END)))[:2] == [("b", "c"), ("a", "c")]
    assert rows(lambda tags, tag: 0.0, lambda *pair: set(pair) == {0, 2})[:2] == [("b", "c"), ("a", FILLER)]
