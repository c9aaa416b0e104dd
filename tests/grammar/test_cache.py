"""The cache may only ever change the time."""

from pathlib import Path

import pytest

import ltfg
from ltfg.formats import loading

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def reads(tmp_path, monkeypatch):
    """How often a grammar was really read."""
    calls, read = [], loading.read_grammar
    monkeypatch.setenv("LTFG_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(loading, "read_grammar", lambda *arguments: calls.append(1) or read(*arguments))
    return calls


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/main.ltfg").write_text('include "ways.ltfg"\nintent go = go {way}')
    (tmp_path / "own/ways.ltfg").write_text("list way = up")
    return tmp_path / "own/main.ltfg"


def way(grammar, text):
    return [frame["slots"]["way"] for frame in ltfg.Parser(ltfg.load(grammar), repair="none").parse(text).frames]


@pytest.mark.parametrize(
    ("source", "lists", "texts"),
    [
        ("room", {"color": ["mauve"]}, ["open these mauve door", "turn the lamb off", "open the", "slide it a bit"]),
        ("coffee", {"size": ["huge"]}, ["a huge light rose latte", "brew a huge"]),
        (
            SAMPLES / "hassil.yaml",
            {"name": [{"in": "gate", "context": {"domain": "lock"}}]},
            ["please lock the gait", "heat to 21.5", "cool by three", "buy eggs", "lock the", "turn on lights"],
        ),
    ],
)
def test_a_cached_grammar_gives_the_same_results(reads, source, lists, texts):
    fresh, cached = (ltfg.Parser(ltfg.load(source), context={"area": "Hall"}) for _ in range(2))
    assert len(reads) == 1
    for text in texts:
        assert cached.parse(text, lists=lists) == fresh.parse(text, lists=lists)
    assert fresh.parse(texts[0], lists=lists).analyses


def test_an_edit_is_seen_in_the_file_and_in_what_it_includes(reads, grammar):
    assert way(grammar, "go up") == way(grammar, "go up") == ["up"]
    assert len(reads) == 1
    grammar.with_name("ways.ltfg").write_text("list way = in")
    assert (way(grammar, "go up"), way(grammar, "go in")) == ([], ["in"])
    grammar.write_text(grammar.read_text().replace("= go", "= do"))
    assert way(grammar, "do in") == ["in"]
    grammar.with_name("ways.ltfg").unlink()
    with pytest.raises(ltfg.GrammarError, match="cannot find"):
        ltfg.load(grammar)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"up", b"in"), lambda data: b"\xff\n7\n{}"],
)
def test_a_damaged_cache_is_made_again(reads, grammar, tmp_path, damage):
    way(grammar, "go up")
    (file,) = (tmp_path / "cache/grammars").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert way(grammar, "go up") == way(grammar, "go up") == ["up"]
    assert len(reads) == 2


def test_a_cache_that_cannot_be_written_is_done_without(reads, grammar, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert way(grammar, "go up") == way(grammar, "go up") == ["up"]
    assert len(reads) == 2


def test_warnings_come_from_the_cache_too(reads, tmp_path):
    (tmp_path / "g.yaml").write_text("language: en\nintents: {Go: {data: [{sentences: [go], slot: {a: b}}]}}")
    for _ in range(2):
        with pytest.warns(ltfg.GrammarWarning, match="'slot' means nothing"):
            ltfg.load(tmp_path / "g.yaml")
    assert len(reads) == 1
