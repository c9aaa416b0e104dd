"""Exports have the grammar's sentences and weights, as our own readers see them."""

import json
import warnings
from itertools import islice, product
from math import exp
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.authoring.exports import arpa, exported
from ltfg.authoring.exports.sampling import drawn
from ltfg.authoring.exports.speaking import spoken_versions
from ltfg.authoring.generation.libraries import read_library
from ltfg.authoring.generation.sentences import sentences
from ltfg.errors import LtfgError
from ltfg.formats.arpa import read_model
from ltfg.parser import compiled_of

SAMPLES = Path(__file__).parents[1] / "samples"
HASSIL = """
language: en
intents:
  Light:
    data:
      - {sentences: ["turn on <name>"], requires_context: {domain: light}, slots: {domain: light}}
      - {sentences: ["open <name>"], excludes_context: {domain: light}}
  Here:
    data:
      - {sentences: ["lights on"], requires_context: {area: {slot: true}}}
  Away:
    data:
      - {sentences: ["leave"], excludes_context: {area: hall}}
expansion_rules: {name: "[the ]{name}"}
lists:
  name:
    values: [{in: lamp, out: L, context: {domain: light}}, {in: gate, out: G, context: {domain: cover}}]
"""


def strict(grammar, **options):
    return ltfg.Parser(ltfg.loads(grammar) if isinstance(grammar, str) else grammar, repair="none", accept=0, **options)


def export(grammar, form, **options):
    parser = strict(grammar, **options)
    return exported(compiled_of(parser), form, parser._context)


def phrases(grammar, **options):
    return export(grammar, "phrases", **options).text.splitlines()


def rows(words, longest):
    return [" ".join(row) for length in range(1, longest + 1) for row in product(words, repeat=length)]


def language(parser, candidates):
    return {text for text in candidates if parser.parse(text).analyses}


def run(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        ("intent a = The light[s]", {"the light", "the lights"}),
        ("intent a = all {room}s\nlist room = hall | living room", {"all halls", "all living rooms"}),
        ("intent a = {who}['s] cup\nlist who = Ann", {"ann cup", "ann's cup"}),
        ("intent a = [un]<verb> it\nrule verb = lock | do", {"lock it", "do it", "unlock it", "undo it"}),
        ('intent a = {n}[" "]minutes\nlist n = five', {"five minutes"}),
        ("intent a = set 21% & go", {"set twenty one percent and go"}),
        ("intent a = the 2nd | 3-way", {"the second", "three way"}),
        ("intent a = {n}k\nnumber n = 20..21", {"twenty k", "twenty one k"}),
        ("intent a = {n}\nnumber n = 2..3 ordinal", {"second", "third"}),
        ("intent a = {n}\nnumber n = 2..3 ordinal digits", {"second", "third"}),
        ("language fr\nintent a = ouvre l'{x}\nlist x = armoire", {"ouvre l'armoire"}),
        ("language de\nintent a = {n}\nnumber n = 21..21", {"einundzwanzig"}),
    ],
)
def test_words_are_spoken_and_whole(grammar, expected):
    assert set(phrases(grammar)) == expected


def test_endless_gluing_stops_with_a_warning():
    written = export("intent a = <x>\nrule x = ha | <x>ha", "jsgf")
    assert "hahaha" in written.text
    assert "stay apart" in str(written.warnings)


def test_features_and_the_context_hold():
    grammar = """
    tree (S det[n=?n] noun[n=?n])
    rule det[n=one] = this
    rule det[n=many] = these
    rule noun[n=one] = cup
    rule noun[n=many] = cups
    intent stop[mode=playing] = stop
    """
    assert set(phrases(grammar)) == {"this cup", "these cups", "stop"}
    assert set(phrases(grammar, context={"mode": "idle"})) == {"this cup", "these cups"}


def test_hassil_conditions_hold():
    expected = {"turn on lamp", "turn on the lamp", "open gate", "open the gate", "lights on"}
    assert set(phrases(HASSIL)) == {*expected, "leave"}
    assert set(phrases(HASSIL, context={"area": "hall"})) == expected


def test_hassil_conditions_and_meanings_survive_as_ltfg():
    back = strict(export(HASSIL, "ltfg", context={"area": "hall"}).text)
    assert back.parse("turn on the lamp").frames == [{"intent": "Light", "slots": {"name": "L", "domain": "light"}}]
    assert back.parse("lights on").frames == [{"intent": "Here", "slots": {"area": "hall"}}]
    assert not language(back, ["turn on the gate", "open lamp", "leave"])
    assert "give --context area" in str(export(HASSIL, "ltfg").warnings)


@pytest.mark.parametrize("form", ["jsgf", "srgs"])
def test_once_holds_in_a_small_grammar(form):
    grammar = 'tree (S "x")\ntree (S*[once a] "a") | (*S[once b] "b") | (S* "c")'
    written, candidates = export(grammar, form), rows("abcx", 4)
    assert language(strict(written.text), candidates) == language(strict(grammar), candidates)
    assert not written.warnings


@pytest.mark.parametrize("form", ["jsgf", "srgs", "ltfg"])
def test_left_recursion_keeps_its_probabilities(form):
    grammar = "rule S = <A> | <B> c @2\nrule A = <B> a @2 | a | <A> c @0.5\nrule B = <A> b | b @3"
    written, original = export(grammar, form), strict(grammar)
    back = strict(written.text)
    assert not written.warnings
    for text in rows("abc", 4):
        assert back.likelihood(text).probability == pytest.approx(original.likelihood(text).probability, rel=1e-3)


def test_centre_recursion_is_widened_for_jsgf_and_kept_for_srgs():
    grammar, candidates = "rule S = a <S> b | c", rows("abc", 4)
    jsgf, srgs = export(grammar, "jsgf"), export(grammar, "srgs")
    assert language(strict(srgs.text), candidates) == {"c", "a c b"}
    assert language(strict(jsgf.text), candidates) > {"c", "a c b", "a a c b"}
    assert "more sentences" in str(jsgf.warnings)
    assert "is kept" in str(srgs.warnings)


BODIES = st.lists(st.lists(st.sampled_from(["a", "b", "<S>", "<A>", "<B>"]), max_size=3), min_size=1, max_size=2)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.tuples(BODIES, BODIES, BODIES))
def test_any_rules_come_back_with_their_language_or_a_warning(bodies):
    grammar = "\n".join(
        f"rule {name} = " + " | ".join([word, *(" ".join(body) or '""' for body in own)])
        for name, word, own in zip("SAB", "aab", bodies, strict=True)
    )
    candidates = rows("ab", 4)
    expected = language(strict(grammar), candidates)
    for form in ("jsgf", "srgs", "ltfg"):
        written = export(grammar, form)
        found = language(strict(written.text), candidates)
        assert found >= expected if "more sentences" in str(written.warnings) else found == expected


def test_free_text_in_each_format():
    grammar = "intent note = note {body}\nintent stop = stop\ntext body"
    assert phrases(grammar) == ["stop"]
    assert "left out: note" in str(export(grammar, "jsgf").warnings)
    assert strict(export(grammar, "srgs").text).parse("note buy milk").analyses
    assert "note <unk>" in export(grammar, "arpa").text
    assert strict(export(grammar, "ltfg").text).parse("note buy milk").frames[0]["slots"] == {"body": "buy milk"}
    with pytest.raises(LtfgError, match="every sentence has free text"):
        export("intent note = note {body}\ntext body", "jsgf")


def test_lists_are_data():
    grammar, names = "intent call = call {name}\nintent stop = stop\nlist name", ['<Ann> | "B*" (x); #1', "R&D"]
    assert "give --lists for name" in str(export(grammar, "jsgf").warnings)
    for form in ("jsgf", "srgs", "ltfg"):
        back = strict(export(grammar, form, lists={"name": names}).text)
        assert len(language(back, ["call ann b x one", "call r and d", "call ann"])) == 2


def test_phrases_of_a_large_grammar_hold_every_word():
    written = export("intent a = (red | green)+ (cup | mug @0.001)", "phrases")
    assert set(written.text.split()) == {"red", "green", "cup", "mug"}
    assert "use each of its words" in str(written.warnings)


@pytest.mark.parametrize("most", [50_000, 20])
def test_the_trigram_is_a_distribution_that_prefers_the_grammar(most, monkeypatch):
    monkeypatch.setattr(arpa, "MOST_NGRAMS", most)
    monkeypatch.setattr(arpa, "_SENTENCES", 2000)
    text = export("intent a = turn (on @3 | off) [the] (lamp | fan | heater @0.00001)", "arpa").text
    model, words = read_model(text, "test")
    assert sum(map(len, model.followers.values())) <= most
    for history in model.followers:
        assert sum(model.probability(history, word) for word in words) == pytest.approx(1, abs=1e-4)
    assert model.probability(("<s>", "turn"), "on") == pytest.approx(0.75, abs=0.04)
    back = strict(text)
    assert back.likelihood("turn on the lamp").probability > 100 * back.likelihood("turn the on lamp").probability > 0
    assert back.parse("turn off heater").analyses


@pytest.mark.parametrize("form", ["jsgf", "srgs", "ltfg"])
def test_weights_are_the_models(form, tmp_path):
    grammar, corpus, model = tmp_path / "g.ltfg", tmp_path / "c.jsonl", tmp_path / "g.model"
    grammar.write_text("intent brew = a {drink}\nlist drink = tea | coffee")
    corpus.write_text("".join(json.dumps({"text": text}) + "\n" for text in ["a tea"] * 30 + ["a coffee"] * 2))
    assert CliRunner().invoke(app, ["train", str(grammar), str(corpus), "-o", str(model)]).exit_code == 0
    trained = strict(ltfg.load(grammar), model=model).likelihood("a tea").log_probability
    assert exp(trained) > 0.7
    back = strict(run(grammar, "--to", form, "--model", model).stdout)
    assert back.likelihood("a tea").log_probability == pytest.approx(trained, abs=1e-4)


@pytest.mark.parametrize("name", ["coffee", "times", SAMPLES / "format-1.ltfg", SAMPLES / "hassil.yaml"])
def test_whole_grammars_come_back(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        original = strict(read_library(name) if name == "times" else ltfg.load(name))
    compiled = compiled_of(original)
    native, srgs = (strict(exported(compiled, form).text) for form in ("ltfg", "srgs"))
    for text, _, context, _ in islice(sentences(compiled), 20):
        frames = native.parse(text).frames
        is_filled_twice = name == SAMPLES / "hassil.yaml" and "[" in str([each["slots"] for each in frames])[1:]
        assert context or is_filled_twice or frames == original.parse(text).frames
    for words in islice(drawn(next(spoken_versions(compiled, {})).rules), 20):
        text = " ".join(words).replace("<unk>", "zork")
        assert srgs.parse(text).analyses
        # The hassil sample has a number that is only digits, and a required keyword; the export warns of both.
        assert {"enter", "halt"} & set(words) or original.parse(text, context={"area": "hall"}).analyses


def test_intents_and_tags_of_jsgf_survive_as_ltfg():
    source = "grammar g;\npublic <go> = go <way>+ {fast};\npublic <stop> = stop;\n<way> = up {1} | down | (far <way>);"
    original, back = strict(source), strict(export(source, "ltfg").text)
    for text in ("stop", "go up", "go down far up"):
        assert back.parse(text).frames == original.parse(text).frames != []


def test_ltfg_reads_as_it_was_written():
    source = """intent dim = [please] (dim | set) the {room} light[s] to {level} -> (unit="percent")
    | note {body} (now)+

list room = hall @2 | lounge -> "living room"
number level = 0..100 step 5
text body
"""
    assert export(source, "ltfg").text == "ltfg 1\nlanguage en\nstart S\n\n" + source


def test_the_command_writes_files_and_warns(tmp_path):
    result = run("coffee", "--to", "fst", "--recursive", "-o", tmp_path / "G.txt")
    assert (result.exit_code, result.output) == (0, "")
    assert {path.name for path in tmp_path.iterdir()} == {"G.txt", "G.syms", "G.rules"}
    result = run("coffee", "--to", "fst")
    assert result.stdout.startswith("0\t")
    assert "symbol table" in result.stderr
    assert run("coffee", "--to", "jsgf").stdout.count("public") == 1


def test_the_command_refuses_what_would_lose_data(tmp_path):
    grammar = tmp_path / "g.ltfg"
    grammar.write_text("intent a = call {name}\nlist name")
    for arguments, message in [
        (["--to", "ltfg", "-o", grammar], "one of the inputs"),
        (["--to", "fst", "-o", tmp_path / "G.syms"], "beside the network"),
        (["--to", "fst", "--recursive"], "needs --to fst and -o"),
        (["--to", "jsgf", "-o", tmp_path / "g.jsgf"], "no sentence to export"),
    ]:
        with pytest.raises(LtfgError, match=message):
            run(grammar, *arguments)
    assert list(tmp_path.iterdir()) == [grammar]
