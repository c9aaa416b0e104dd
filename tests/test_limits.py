"""Each limit of docs/limits.md: what is just within it is read, and what is past it is refused in clear words."""

import gzip
import json
from pathlib import Path

import pytest

import ltfg
from ltfg import limits
from ltfg.search import chart_search as search
from ltfg.search import transcriptions, voting
from ltfg.text import files

PARSER = ltfg.Parser(ltfg.loads("intent go = go [on]"))
JSGF = "#JSGF V1.0;\ngrammar g;\npublic <r> = "
XML = '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" root="r"><rule id="r">{}</rule></grammar>'
HASSIL = "language: en\nintents:\n  Go:\n    data:\n      - sentences: ['{}']\n"


def optional(depth, brackets="[]"):
    return "go " + f"{brackets[0]}on " * depth + brackets[1] * depth


def with_metadata(value):
    return HASSIL.format("go [on]") + f"        metadata: {{a: {value}}}"


NESTED = {
    "ltfg": lambda depth: f"intent go = {optional(depth)}",
    "ltfg tree": lambda depth: "tree " + "(S " * depth + '"go" "on"' + ")" * depth,
    "ltfg meaning": lambda depth: "rule S = go on -> " + "{a=" * depth + "1" + "}" * depth,
    "hassil": lambda depth: HASSIL.format(optional(depth)),
    "yaml": lambda depth: with_metadata("[" * (depth - 6) + "]" * (depth - 6)),
    "rhino": lambda depth: f"context:\n  expressions:\n    go: ['{optional(depth, '()')}']",
    "jsgf": lambda depth: f"{JSGF}{optional(depth)};",
    "abnf": lambda depth: f"#ABNF 1.0;\nroot $r;\n$r = {optional(depth)};",
    "xml": lambda depth: XML.format("go " + '<item repeat="0-1">on ' * (depth - 2) + "</item>" * (depth - 2)),
}


@pytest.mark.parametrize("name", NESTED)
def test_nesting_in_a_grammar(name):
    if name != "rhino":  # its brackets do not nest
        assert ltfg.Parser(ltfg.loads(NESTED[name](limits.DEEPEST))).parse("go on").decision == "accept"
    for depth in (limits.DEEPEST + 1, 50_000):
        with pytest.raises(
            ltfg.GrammarError, match=r"<grammar>:\d+:\d+: .*(limit is 64 levels|expected|nesting depth)"
        ):
            ltfg.loads(NESTED[name](depth))


@pytest.mark.parametrize(
    "text",
    [
        "intent go = go" + "+" * 5000,
        "rule S = go -> 1" + " + 1" * 5000,
        JSGF + "go" + "*" * 5000 + ";",
        JSGF + "go" + " {a}" * 5000 + ";",
    ],
    ids=["repeats", "sum", "jsgf repeats", "jsgf tags"],
)
def test_nesting_without_brackets(text):
    with pytest.raises(ltfg.GrammarError, match=r"nested too deeply|expected"):
        ltfg.loads(text)


def test_nesting_in_json(tmp_path):
    lines = ['{"text": "go \\" [[", "a": ' + "[" * depth + "]" * depth + "}" for depth in (63, 64, 100_000, 1)]
    (tmp_path / "in.jsonl").write_text("\n".join(lines))
    errors = [each.error and each.error.message for each in ltfg.read(tmp_path / "in.jsonl")]
    assert errors == [None, *["this JSON is nested too deeply: the limit is 64 levels"] * 2, None]


def test_yaml_aliases():
    def laughs(levels):
        lists = [f"&a{level + 1} [{', '.join([f'*a{level}'] * 10)}]" for level in range(levels)]
        return with_metadata(f"[&a0 ha, {', '.join(lists)}]")

    assert ltfg.Parser(ltfg.loads(laughs(2))).parse("go").analyses[0].metadata["a"][2] == [["ha"] * 10] * 10
    with pytest.raises(ltfg.GrammarError, match=r":6:\d+: the aliases .* over 1,000,000"):
        ltfg.loads(laughs(30))
    with pytest.raises(ltfg.GrammarError, match="inside what it names"):
        ltfg.loads(with_metadata("&a [*a]"))
    with pytest.raises(ltfg.GrammarError, match="64 levels"):
        ltfg.loads(with_metadata(f"[&a0 ha, {', '.join(f'&a{at + 1} [*a{at}]' for at in range(100))}]"))


def test_xml_entities():
    with pytest.raises(ltfg.GrammarError, match="entities are refused"):
        ltfg.loads('<!DOCTYPE grammar [<!ENTITY a "go"><!ENTITY b "&a;&a;">]>' + XML.format("&b;"))


def test_repeat_counts():
    assert len(ltfg.loads(XML.format(f'<item repeat="1-{"9" * 18}">go</item>')).trees) < 500
    with pytest.raises(ltfg.GrammarError, match="at most 18 digits"):
        ltfg.loads(XML.format(f'<item repeat="{"9" * 19}">go</item>'))


def test_includes_inside_includes(tmp_path):
    for number in range(limits.DEEPEST + 1):
        (tmp_path / f"{number}.ltfg").write_text(f'include "{number + 1}.ltfg"')
    (tmp_path / f"{limits.DEEPEST + 1}.ltfg").write_text("intent go = go")
    assert ltfg.load(tmp_path / "1.ltfg").intents() == {"go"}
    with pytest.raises(ltfg.GrammarError, match=r"64.ltfg:1:1: these includes are nested too deeply"):
        ltfg.load(tmp_path / "0.ltfg")


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("ltfg", 'include "g{next}.ltfg"'),
        ("gram", "#JSGF V1.0;\ngrammar g{own};\npublic <r> = <g{next}.r>;"),
        ("abnf", "#ABNF 1.0;\nroot $r;\n$r = $<g{next}.abnf>;"),
    ],
)
def test_the_files_of_a_grammar(tmp_path, monkeypatch, suffix, text):
    monkeypatch.setattr("ltfg.formats.syntax.MOST_FILES", 3)
    for number in range(5):
        (tmp_path / f"g{number}.{suffix}").write_text(text.format(own=number, next=number + 1))
    with pytest.raises(ltfg.GrammarError, match=rf"g2.{suffix}:.* at most 3 files"):
        ltfg.load(tmp_path / f"g0.{suffix}")


@pytest.mark.parametrize(
    ("megabyte", "as_grammar", "as_input"),
    [
        (b" " * 10**6, "line is over 4,000,000 characters", "line is over 4,000,000 characters"),
        (b"\n" * 10**6, "file is too large: it has over 400,000 lines", "one utterance.* over 400,000 lines"),
        (b" " * 10**6 + b"\n", "file is too large: .* 4,000,000 characters", "one utterance.* 4,000,000 characters"),
    ],
    ids=["one line", "many lines", "long lines"],
)
def test_a_file_that_unzips_to_gigabytes(tmp_path, monkeypatch, megabyte, as_grammar, as_input):
    monkeypatch.setattr(files, "MOST_CHARACTERS", 4_000_000)
    monkeypatch.setattr(files, "MOST_LINES", 400_000)
    (tmp_path / "large.gz").write_bytes(gzip.compress(megabyte) * 3000)
    with pytest.raises(ltfg.GrammarError, match=as_grammar):
        ltfg.load(tmp_path / "large.gz")
    with pytest.raises(ltfg.InputError, match=as_input):
        list(ltfg.read(tmp_path / "large.gz"))


def test_a_stream_of_utterances_may_be_larger_than_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_CHARACTERS", 600_000)
    (tmp_path / "in.jsonl").write_text((json.dumps({"text": "go " * 1000}) + "\n") * 1000)
    assert sum(not each.error for each in ltfg.read(tmp_path / "in.jsonl")) == 1000
    with pytest.raises(ltfg.InputError, match="too large"):
        files.read_text(tmp_path / "in.jsonl")


def in_a_row(text, count):
    return ltfg.Lattice(count, tuple(ltfg.LatticeArc(at, at + 1, text) for at in range(count)))


@pytest.mark.parametrize(
    ("heard", "message"),
    [
        (lambda: " ".join(map(str, range(401))), "hypothesis 1 is over 400 words"),
        (lambda: "o" * 10_001, "10,000 characters"),
        (lambda: ["go"] * 100_001, "over 100,000 hypotheses"),
        (lambda: ltfg.Lattice(1, (ltfg.LatticeArc(0, 1, "go"),) * 300_001), "over 300,000 arcs"),
        (lambda: in_a_row("", 2001), "over 2,000 arcs long"),
        (lambda: {"cnet": [[]] * 2001}, "over 2,000 bins"),
        (lambda: in_a_row("go", 401), "over 400 words"),
        (lambda: in_a_row("o" * 5000, 21), "over 100,000 characters"),
        (lambda: {"ctc": [{"o": 0}] * 20_001}, "over 20,000 frames"),
    ],
)
def test_an_utterance_that_is_too_large(heard, message):
    with pytest.raises(ltfg.InputError, match=message):
        PARSER.parse(heard())


@pytest.mark.parametrize(
    ("rules", "heard"),
    [
        ([f"rule r{at} = <r{at + 1}> | x" for at in range(100)] + ["rule r100 = go [<r0>]"], "go " * 60),
        ([f"rule r{at} = <r{at + 1}> <r{at + 1}>" for at in range(40)] + ["rule r40 = [go]"], "go"),
    ],
    ids=["deep", "exponential"],
)
def test_a_tree_that_is_too_large(rules, heard):
    parser = ltfg.Parser(ltfg.loads("\n".join(["intent go = <r0>", *rules])), repair="none")
    with pytest.raises(ltfg.InputError, match="too large or nested too deeply"):
        parser.parse(heard)


def test_the_page_states_each_figure():
    page = (Path(__file__).parent.parent / "docs/limits.md").read_text()
    figures = [value for name, value in vars(limits).items() if name.isupper() and isinstance(value, int)]
    figures += [search.BUDGET, voting.RANKING_BUDGET, transcriptions.MOST_PATHS, transcriptions.MOST_SEARCHED_WORDS]
    assert [figure for figure in figures if f" {figure:,} " not in page] == []
