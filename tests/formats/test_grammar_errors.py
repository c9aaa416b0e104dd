"""A bad grammar is told where it is wrong, and what was expected."""

import random
from pathlib import Path

import pytest

import ltfg

# § stands where the caret must point.
MISTAKES = [
    ("§intnet a = b", "did you mean 'intent'?"),
    ("intent§", "expected a name, but found the end of the line"),
    ("intent a§: b", "expected '=' or '['"),
    ("rule a =§\n\n# note\ntext b", "found the end of the line"),
    ("intent a = b |§\nintent c = d", "found the end of the line"),
    ("intent a = b\n§now or never", "indent this line"),
    ("intent a = b\n  list x §= c", "at the margin"),
    ("intent a = §(b\nintent c = d", "never closed: expected ')'"),
    ("intent a = §{b", "never closed: expected '}'"),
    ('intent a = §"b', "never closed"),
    ("intent a = b§)", "closes nothing"),
    ("intent a = [b§)", "']'"),
    ("intent a = (§)", "a word"),
    ("intent a = b §// note", "a comment begins with #"),
    ("intent a = (b | c)§:way", "a slot needs braces"),
    ("intent a = b | §...", "punctuation is not spoken"),
    ("intent a = b @§0", "above 0"),
    ("intent a = b @§x", "expected a number"),
    ("intent a = <§b>", "declare it with rule, list or text"),
    ("intent a = {§colour}\nlist color = red", "did you mean 'color'?"),
    ("intent a = b\n  | §c -> 1", "only slots can stand"),
    ("intent a = {x}\nlist x = b\n  | §c -> d", 'write "d"'),
    ("intent a = b -> (x=1, §x=2)", "given twice"),
    ("intent §a[x=?y] = b", "give the feature a value"),
    ("intent a[x§] = b", "expected '='"),
    ("intent a = §(a;b;c;d;e;f;g;h;i;j;k;l;m)", "at most 12"),
    ("ltfg §2\n$$$", "upgrade ltfg"),
    ("language §English", "language tag"),
    ("start A\nstart §B", "already 'A'"),
    ("start §Sentense\nrule Sentence = b", "did you mean 'Sentence'?"),
    ('include §"cofee"', "did you mean 'coffee'?"),
    (f'include §"{"x" * 400}"', "include"),
    ("soft §nmber\nintent a[number=one] = b", "did you mean 'number'?"),
    ('§pronounce "a b" = "x"', "one word"),
    ('pronounce "chai" = §"CH AY1"', "IPA"),
    ("tree (S §go)", 'needs "quotes"'),
    ('tree (S §"")', "needs a word"),
    ("tree (S §<>)", "family"),
    ("tree (S §?)", "joker"),
    ('joker §(S "a")', "needs ?"),
    ('family f = §(S "a")', "needs <>"),
    ("family noun = (S <>)\nwords §nuon = a", "did you mean 'noun'?"),
    ("family f = (S <> <>)\nwords f = §a", "put ... between anchors"),
    ('tree (*S§* "a")', "one side"),
    ('tree (S (N§* "a"))', "only the root"),
    ('intent a = b\ntree §(X* "a")', "to furcate on"),
]


@pytest.mark.parametrize(("marked", "message"), MISTAKES, ids=[marked[:40] for marked, _ in MISTAKES])
def test_a_mistake_has_its_place(tmp_path, marked, message):
    path, before = tmp_path / "bad.ltfg", marked[: marked.index("§")].split("\n")
    path.write_text(marked.replace("§", ""))
    with pytest.raises(ltfg.GrammarError) as caught:
        ltfg.load(path)
    first, source, caret = str(caught.value).split("\n")
    assert first.startswith(f"{path}:{len(before)}:{len(before[-1]) + 1}: ")
    assert message in first
    assert source.startswith("    " + before[-1])
    assert caret == " " * (4 + len(before[-1])) + "^"


def error_of(text):
    with pytest.raises(ltfg.GrammarError) as caught:
        ltfg.loads(text)
    return str(caught.value)


def test_the_caret_allows_for_wide_characters():
    assert error_of("intent a = 日本 )").endswith("\n" + " " * 20 + "^")


def test_a_long_line_is_cut_around_the_caret():
    _, source, caret = error_of("intent a = " + "b " * 500 + ")").split("\n")
    assert len(source) < 120
    assert source[caret.index("^")] == ")"


def test_an_empty_grammar():
    assert "add an intent" in error_of("# nothing yet")


def test_a_mistake_in_an_included_file_names_that_file(tmp_path):
    (tmp_path / "top.ltfg").write_text('include "part.ltfg"')
    (tmp_path / "part.ltfg").write_text("\nintent a = <b>")
    with pytest.raises(ltfg.GrammarError, match=r"part\.ltfg:2:13"):
        ltfg.load(tmp_path / "top.ltfg")


def test_a_code_page_is_named_as_the_cause(tmp_path):
    (tmp_path / "old.ltfg").write_bytes("intent a = cafсвет".encode("cp1251"))
    with pytest.raises(ltfg.GrammarError, match=r"old\.ltfg:1:15: .*UTF-8"):
        ltfg.load(tmp_path / "old.ltfg")


def test_a_grammar_that_is_not_there(tmp_path):
    with pytest.raises(ltfg.GrammarError, match="did you mean 'coffee'"):
        ltfg.load("cofee")
    with pytest.raises(ltfg.GrammarError, match=r"no \.ltfg file"):
        ltfg.load(tmp_path)


def test_any_slip_of_the_hand_gives_a_parser_or_a_placed_error():
    sample = (Path(__file__).parents[1] / "samples" / "format-1.ltfg").read_text(encoding="utf-8")
    sample = sample.replace('include "format-1-included.ltfg"', "")
    draw, places = random.Random(1), []
    for _ in range(150):
        at = draw.randrange(len(sample))
        slip = draw.choice(["", *'()[]{}<>|;*+@"#=?:,\n'])
        try:
            ltfg.Parser(ltfg.loads(sample[:at] + slip + sample[at + draw.randrange(3) :]), repair="none")
        except ltfg.GrammarError as error:
            places.append(error.place)
    assert len(places) > 50
    assert [place for place in places if not (place.line and place.column and place.source)] == []
