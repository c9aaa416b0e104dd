"""Reading files of utterances, hypotheses and word lists."""

import gzip
import json
import math
import re

import pytest

import ltfg
from ltfg.recognizers.hypotheses import read_hypotheses
from ltfg.recognizers.utterances import read_utterances
from ltfg.text.json_values import read_json

ROWS = [{"id": "a", "text": "café"}, {"id": 7, "nbest": [{"text": "tea", "score": -1}]}]
LINES = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in ROWS)


@pytest.fixture
def read(tmp_path):
    def read(content, name="input"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(read_utterances(tmp_path / name))

    return read


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(LINES, id="plain"),
        pytest.param(LINES.encode("utf-8-sig"), id="mark"),
        pytest.param(LINES.encode("utf-16"), id="utf-16"),
        pytest.param(LINES.encode("utf-16-be"), id="utf-16 with no mark"),
        pytest.param(LINES.replace("\n", "\r\n \r\n"), id="crlf and blank lines"),
        pytest.param(LINES.replace("\n", "\r").rstrip(), id="cr"),
        pytest.param(gzip.compress(LINES.encode("utf-16"), mtime=0), id="gzip"),
        pytest.param(json.dumps(ROWS), id="array"),
        pytest.param(json.dumps(ROWS, indent=2), id="indented array"),
    ],
)
def test_every_form_of_a_corpus_reads_the_same(read, content):
    assert [(each.id, each.fields) for each in read(content)] == [(row["id"], row) for row in ROWS]


def test_plain_text_is_named_by_line_and_may_begin_with_a_noise(read):
    found = [(each.id, each.fields["text"]) for each in read("[noise] go\n\n{breath} stop\n42\n")]
    assert found == [("1", "[noise] go"), ("3", "{breath} stop"), ("4", "42")]


def test_an_array_of_hypotheses_is_one_utterance(read):
    (utterance,) = read('[{"text": "go", "score": -1}, {"text": "no", "score": -2}]')
    assert read_hypotheses(utterance.fields) == [("go", -1, ()), ("no", -2, ())]


def test_an_array_of_labelled_lines_is_a_corpus(read):
    assert [each.id for each in read('[{"text": "go", "frames": []}, {"text": "no", "frames": []}]')] == ["1", "2"]


def test_a_broken_line_keeps_its_id_and_is_never_taken_for_words(read):
    found = read('{"text": "go"}\n{"id": "b", "text": "cut sho\nrt"}\n{"id": NaN, "text": "go"}')
    assert [(each.id, bool(each.error)) for each in found] == [("1", False), ("b", True), ("3", True), ("4", False)]


@pytest.mark.parametrize("line", ["{'text': 'go'}", "['go', 'no']", '{text: "go"}'])
def test_what_only_looks_like_json_is_an_error(read, line):
    assert "not valid JSON" in str(read(line)[0].error)


def test_an_error_in_indented_json_has_its_own_line(read):
    assert read('\n{\n\n  "text": go\n}')[0].error.place.line == 4


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("café", "cp1252"),
        ("öffne die Tür – 20°C, “São João”", "cp1252"),
        ("zapni světlo a přidej čaj", "cp1250"),
        ("włącz światło", "cp1250"),
        ("café crème", "mac_roman"),
        ("café crème", "cp850"),
        ("включи свет на кухне и выключи телевизор в спальне", "cp1251"),
        ("거실 불을 켜고 침실의 텔레비전을 꺼 주세요", "cp949"),
    ],
)
def test_a_code_page_that_can_be_told_is_read_and_named(read, text, page):
    with pytest.warns(UnicodeWarning, match=f"read as {page}"):
        assert [each["text"] for each in read(f"tea\n{text}\n".encode(page))] == ["tea", text]


@pytest.mark.parametrize(
    "line", ["cafсвет".encode("cp1251"), ("caf" + "垒稗答靳" * 9).encode("gbk"), "café".encode()[:-1]]
)
def test_a_code_page_that_is_unclear_spoils_only_its_line(read, line):
    bad, good = read(line + b"\ntea\n")
    assert re.search("input:1:4: the byte 0x.. is not UTF-8", str(bad.error))
    assert good.fields == {"text": "tea"}


def test_grammars_and_lists_in_a_code_page(tmp_path):
    (tmp_path / "old.ltfg").write_bytes("intent order = un café {size}\nlist size".encode("cp1252"))
    (tmp_path / "lists.json").write_bytes('{"size": ["très grand"]}'.encode("cp1252"))
    with pytest.warns(UnicodeWarning):
        parser = ltfg.Parser(ltfg.load(tmp_path / "old.ltfg"), lists=read_json(tmp_path / "lists.json"), repair="none")
    assert parser.parse("un café très grand").analyses[0].frames[0]["slots"] == {"size": "très grand"}


def test_a_line_longer_than_one_read_stays_whole(read):
    assert [len(each["text"]) for each in read("é" * 300_000 + "\r\ngo")] == [300_000, 2]


def test_a_cut_gzip_file_is_an_error(read):
    with pytest.raises(ltfg.InputError, match="cannot be read"):
        read(gzip.compress(LINES.encode())[:-12])


@pytest.mark.parametrize(
    ("heard", "expected"),
    [
        ("go", [("go", None)]),
        (["go", ("no", -2), {"text": "so", "score": "-3"}], [("go", None), ("no", -2), ("so", -3)]),
        ({"text": "go", "nbest": ["no"]}, [("no", None)]),
        ({"text": "go", "nbest": []}, [("go", None)]),
        ("\x1b[38;5;71mgo\x1b[0m on", [("go on", None)]),
    ],
)
def test_forms_of_what_was_heard(heard, expected):
    assert [each[:2] for each in read_hypotheses(heard)] == expected


@pytest.mark.parametrize(
    ("heard", "message"),
    [
        (b"go", "not bytes"),
        ({"txet": "go"}, "needs 'text'"),
        ({"nbest": "go"}, "must be a list"),
        (["go", {"score": 1}], "hypothesis 2"),
        ([("go", math.nan)], "finite"),
        ([("go", "n/a")], "finite"),
    ],
)
def test_bad_hypotheses(heard, message):
    with pytest.raises(ltfg.InputError, match=message):
        read_hypotheses(heard)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lists": {"who": "Ada"}}, "lists must look like"),
        ({"lists": {"whom": ["Ada"]}}, "did you mean 'who'"),
        ({"lists": {"who": ["Ada", "?"]}}, "entry 2"),
        ({"lists": {"who": [True]}}, "needs words"),
        ({"lists": {"who": [{"out": 1}]}}, "needs words"),
        ({"lists": {"who": [{"in": "Ada", "out": math.inf}]}}, "JSON cannot hold"),
        ({"context": ["hall"]}, "a context must look like"),
    ],
)
def test_bad_lists_and_contexts(given, message):
    parser = ltfg.Parser(ltfg.loads("intent call = call {who}\nlist who"), repair="none")
    with pytest.raises(ltfg.InputError, match=message):
        parser.parse("call ada", **given)
