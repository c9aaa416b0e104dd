"""The candidates for an open slot: which its sentence allows, and in what order."""

import pytest

import ltfg

HOME = """
language: en
intents:
  Unlock:
    data:
      - sentences: ["unlock the {name}"]
        requires_context: {domain: lock}
  Start:
    data:
      - sentences: ["start the {name}"]
        requires_context: {domain: switch}
      - sentences: ["start the {name}"]
        requires_context: {domain: fan}
  Find:
    data:
      - sentences: ["locate the {name}"]
        excludes_context: {domain: lock}
"""
DOMAINS = {"Kettle": "switch", "Tool Shed": "lock", "Front Door": "lock", "Extractor": "fan", "Back Door": "lock"}
NAMES = [{"in": name, "out": name, "context": {"domain": domain}} for name, domain in DOMAINS.items()]


def candidates(grammar, heard, names):
    result = ltfg.Parser(grammar, repair="top-down", lists={"name": names}).parse(heard)
    return result.analyses[0].holes[0].candidates


@pytest.mark.parametrize(
    ("heard", "allowed"),
    [
        ("unlock the door", {"Front Door", "Back Door", "Tool Shed"}),
        ("start the door", {"Kettle", "Extractor"}),
        ("locate the door", {"Kettle", "Extractor"}),
    ],
)
def test_a_hole_offers_what_any_template_of_its_sentence_allows(tmp_path, heard, allowed):
    (tmp_path / "home.yaml").write_text(HOME)
    assert set(candidates(ltfg.load(tmp_path / "home.yaml"), heard, NAMES)) == allowed


OPEN = ltfg.loads("intent open = open the {name}\nlist name")


@pytest.mark.parametrize("heard", ["open the door", "open the doors"])
def test_a_shared_word_counts_before_a_like_sound(heard):
    names = ["Drawer", "Conservatory Sliding Door", "Gate", "Back Door"]
    assert candidates(OPEN, heard, names) == ["Back Door", "Conservatory Sliding Door", "Drawer", "Gate"]


def test_a_shared_word_is_found_anywhere_in_a_long_list():
    found = candidates(OPEN, "open the door", [*(f"Locker {number}" for number in range(300)), "Back Door"])
    assert (found[0], len(found)) == ("Back Door", 200)
