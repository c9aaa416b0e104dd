"""Distances between phones, the vote of hypotheses, and alignment to frames."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from repair import costs, phones
from repair.distance import distance
from repair.frames import Trellis
from repair.vote import graph_vote, vote


def apart(one, other):
    return distance((phones.encode(one),), (phones.encode(other),))


def test_no_number_of_earlier_phones_leaves_a_later_one_without_features():
    vowels, consonants = "iyɨʉɯuɪʏʊeøɘɵɤoəɚɛœɜɞʌɔæɐɶaɑɒ", "pbtdkɡfvszʃʒxmnŋlrʁjw"
    for parts in itertools.product(vowels + consonants, ["", *"iuyaj"], ["", *"ːʲʰʷˤ\u0303"]):
        assert phones.encode("".join(parts)) < phones.TABLE_SIZE
    assert apart("ɢ", "ɢː") == costs.DIACRITIC


def test_a_graph_of_separate_paths_votes_as_their_list_does():
    said, heard = (1000, 1001, 1002), [((1000, 1002), 0.3), ((1003, 1001, 1002, 1002), 1.2)]
    assert graph_vote(said, [(0, 1, phones, cost) for phones, cost in heard]) == pytest.approx(vote(said, heard))


@given(
    st.lists(st.lists(st.floats(-0.5, 0), min_size=3, max_size=3), min_size=1, max_size=4), st.text("ab", max_size=2)
)
def test_the_trellis_finds_the_best_alignment(rows, text):
    table = [dict(zip(("", "a", "b"), row, strict=True)) for row in rows]
    aligned = [
        sum(max(frame.values()) - frame[letter] for frame, letter in zip(table, path, strict=True))
        for path in itertools.product(("", "a", "b"), repeat=len(table))
        if "".join(letter for letter, _ in itertools.groupby(path)) == text
    ]
    cost = Trellis(table).cost(text)
    assert cost == pytest.approx(min(aligned), abs=1e-9) if aligned else cost >= costs.OMITTED_LETTER
