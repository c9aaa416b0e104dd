"""Grammars that rest on Home Assistant's built-in one."""

import json
from types import SimpleNamespace

import pytest

import ltfg
from ltfg.formats import loading

BUILT_IN = {
    "language": "en",
    "intents": {"Paint": {"data": [{"sentences": ["paint <the> wall {color}"]}]}},
    "expansion_rules": {"the": "(the|my)", "deep": "deep"},
    "lists": {"color": {"values": ["red", {"in": "[<deep>] blue", "out": "blue"}]}},
    "skip_words": ["kindly"],
}


def install(monkeypatch, folder):
    package = folder and SimpleNamespace(origin=folder.with_name("__init__.py"))
    monkeypatch.setattr("ltfg.formats.built_in.find_spec", lambda name: package)


@pytest.fixture
def built_in(tmp_path_factory, monkeypatch):
    file = tmp_path_factory.mktemp("package") / "data/en.json"
    file.parent.mkdir()
    file.write_text(json.dumps(BUILT_IN))
    install(monkeypatch, file.parent)
    return file


def custom(folder, sentence, more="language: en"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "own.yaml").write_text(f"intents: {{Own: {{data: [{{sentences: ['{sentence}']}}]}}}}\n{more}")
    return folder


def meaning(grammar, text, **options):
    grammar = grammar if isinstance(grammar, ltfg.Grammar) else ltfg.load(grammar)
    return [
        (each["intent"], each["slots"]) for each in ltfg.Parser(grammar, repair="none", **options).parse(text).frames
    ]


def test_sentences_with_a_built_in_rule_are_merged(built_in, tmp_path):
    custom(tmp_path, "wash <the> wall", "language: en-GB\nlists: {color: {values: [teal]}}")
    assert meaning(tmp_path, "kindly wash my wall") == [("Own", {})]
    for color in ("red", "teal"):
        assert meaning(tmp_path, f"paint the wall {color}") == [("Paint", {"color": color})]


def test_a_custom_sentence_wins_over_a_built_in_one(built_in, tmp_path):
    assert meaning(
        custom(tmp_path, "paint <the> {what}", "language: en\nlists: {what: {values: [wall red]}}"),
        "paint the wall red",
    ) == [("Own", {"what": "wall red"})]


def test_a_file_may_only_extend_the_built_in_grammar(built_in, tmp_path):
    (tmp_path / "more.yaml").write_text("language: en\nexpansion_rules: {the: yon}")
    assert meaning(tmp_path, "paint yon wall red") == [("Paint", {"color": "red"})]


def test_the_folder_may_give_the_language(built_in, tmp_path):
    assert meaning(custom(tmp_path / "custom_sentences/en", "wash up", ""), "wash up") == [("Own", {})]


def test_a_grammar_that_loads_alone_gains_only_the_lists_that_it_lacks(built_in, tmp_path):
    custom(tmp_path, "glow {color}")
    assert meaning(tmp_path, "glow deep blue") == [("Own", {"color": "blue"})]
    assert meaning(tmp_path, "paint the wall red") == []
    assert meaning(tmp_path, "glow red", lists={"color": ["teal"]}) == []
    custom(tmp_path, "glow {color}", "language: en\nlists: {color: {values: [teal]}}\nexpansion_rules: {x: <the>}")
    assert meaning(tmp_path, "glow red") == []


def test_a_further_grammar_does_not_repeat_the_built_in_sentences(built_in, tmp_path):
    assert ltfg.load(custom(tmp_path, "wash <the> wall")).intents() == {"Own", "Paint"}
    assert loading.load_others([str(tmp_path)], None)[0].intents() == {"Own"}


def test_the_cache_follows_the_built_in_grammar(built_in, tmp_path, monkeypatch):
    custom(tmp_path, "glow {color}")
    install(monkeypatch, None)
    assert meaning(tmp_path, "glow red") == []
    install(monkeypatch, built_in.parent)
    assert meaning(tmp_path, "glow red") == [("Own", {"color": "red"})]
    built_in.write_text(json.dumps(BUILT_IN).replace("red", "tan"))
    assert meaning(tmp_path, "glow tan") == [("Own", {"color": "tan"})]


def test_without_the_package_the_error_names_the_extra(tmp_path, monkeypatch):
    install(monkeypatch, None)
    with pytest.raises(ltfg.GrammarError, match=r"no expansion rule.*\[hass\]"):
        ltfg.load(custom(tmp_path, "wash <the> wall"))


def test_a_fault_in_merged_json_is_placed_in_its_own_file(built_in, tmp_path):
    (tmp_path / "own.json").write_text('{"language": "en", "intents": {"A": {"data": [{"sentences": ["<the> (a"]}]}}}')
    with pytest.raises(ltfg.GrammarError, match=r"own\.json:1.*never closed"):
        ltfg.load(tmp_path)


@pytest.mark.parametrize("text", ["notes: {broom: hall}", "- broom"])
def test_an_unrelated_file_is_passed_over(tmp_path, text):
    (custom(tmp_path, "sweep up") / "notes.yaml").write_text(text)
    with pytest.warns(ltfg.GrammarWarning, match=r"notes\.yaml.*left out"):
        assert meaning(tmp_path, "sweep up") == [("Own", {})]


def test_a_native_grammar_includes_the_built_in_one(built_in, tmp_path):
    (file := tmp_path / "own.ltfg").write_text('include "hass:en"\nlist color = teal\nintent Glow = glow [all] {color}')
    assert meaning(file, "kindly glow red") == [("Glow", {"color": "red"})]
    assert meaning(file, "paint my wall teal") == [("Paint", {"color": "teal"})]
    built_in.write_text(json.dumps(BUILT_IN).replace("red", "tan"))
    assert meaning(file, "glow tan") == [("Glow", {"color": "tan"})]
    with pytest.raises(ltfg.GrammarError, match=r":1:9.*no such language"):
        ltfg.loads('include "hass:xx"')


def test_the_real_grammar_brings_its_conditions_guards_and_wording(tmp_path):
    alone = ltfg.load("hass:en")
    lists = {"name": [{"in": "Radio", "context": {"domain": "switch"}}]}
    for grammar in (
        ltfg.load(custom(tmp_path, "<what_is> the tide")),
        ltfg.loads('include "hass:en"\nintent Own = what is the tide'),
    ):
        assert meaning(grammar, "what is the tide") == [("Own", {})]
        assert meaning(grammar, "turn on the radio", lists=lists) == [("HassTurnOn", {"name": "Radio"})]
        assert meaning(grammar, "unlock the radio", lists=lists) == []
        assert (grammar.guards, grammar.wording) == (alone.guards, alone.wording)
