"""`explain`, `compile` and `eval --html` as a user calls them; pages, pictures and notebooks."""

import json
import pickle
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import nltk
import pytest
from command_line import on, write_corpus

import ltfg
from bench import pictures
from ltfg.views.drawing import html, report, terminal
from ltfg.views.drawing.blocks import Bar, Bars
from ltfg.views.explanation.assembly import explain

pytestmark = pytest.mark.usefixtures("ltfg")
HOSTILE = '<script>alert("x")</script> [bold]b[/bold] \x1b[31m \x1b]0;title\x07 \u202e &amp; \ufffe \ud800'


@pytest.fixture
def command(request):
    return request.getfixturevalue("ltfg")


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def words_in(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_explain_prints_every_part(command):
    status, out, _ = command("explain g.ltfg --expect say -t", "turn on the lamb", "-t", "turn on a fan")
    titles = [line for line in out.splitlines()[1:] if line[:1].isalpha()]
    assert status == 0
    assert titles == [
        *("The expected reading", "Why it does not parse as heard", "Analyses", "Derived tree", "Jokers", "Input"),
        *("Chart", "Score", "Trees that the words selected", "Derivation"),
    ]


def test_explain_reads_a_file_and_goes_on_past_a_bad_line(command):
    Path("c.jsonl").write_text('{"id": "a", "text": "dim it"}\n{"id": "b", "nbest": 3}\n{"id": "c", "text": "dim"}\n')
    status, out, err = command("explain g.ltfg c.jsonl")
    assert (status, re.findall("^== (.*)", out, re.MULTILINE)) == (1, ["a", "c"])
    assert "c.jsonl:2" in err
    assert re.findall("^== (.*)", command("explain g.ltfg c.jsonl --id c").out, re.MULTILINE) == ["c"]


def test_explain_refuses_an_unknown_intent_or_id(command):
    assert command("explain g.ltfg -t dim --expect dimm")[::2] == (
        2,
        "ltfg: the grammar has no intent 'dimm'; did you mean 'dim'?\n",
    )
    assert command("explain g.ltfg -t dim --id x")[::2] == (2, "ltfg: no utterance has the id 'x'\n")


def test_compile_takes_lists(command):
    Path("l.json").write_text('{"name": ["a", "b", "c", "d"]}')
    out = command("compile g.ltfg --lists l.json").out
    assert re.search(r'\(1a\) +0.25 +t\[name\] -> "d"', out)
    assert "lamp" not in out


def test_words_stay_text_in_a_terminal(command):
    Path("l.json").write_text(json.dumps({"name": [{"in": HOSTILE, "out": HOSTILE}]}))
    for words, *more in (["compile g.ltfg"], ["explain g.ltfg -t", f"turn on the {HOSTILE[:-1]}", "-t", "x"]):
        status, out, _ = command(words, *more, "--lists", "l.json")
        assert (status, "[bold]b[/bold]" in out) == (0, True)
        assert not re.search("[\x1b\x07\u202e]", out)


def test_words_stay_text_in_a_page_that_needs_no_script_or_inline_style():
    parser = ltfg.Parser(ltfg.loads("intent on = turn on {name}\nlist name"), lists={"name": [HOSTILE]})
    for heard in (f"turn on {HOSTILE}", [f"{HOSTILE} off", "turn <b>on</b>"]):
        source = html.explanation(explain(parser, heard, expect="on"))
        page = Page(source)
        assert '<script>alert("x")</script>' in page.text
        assert not {"script", "style", "b"} & set(page.tags)
        assert not [name for name in page.attributes if name == "style" or name.startswith("on")]
        drawn = re.findall("<svg.*?</svg>", source)
        assert drawn
        assert all(words_in(picture.encode()) for picture in drawn)


def test_bars_line_up_with_wide_and_missing_words():
    bars = [Bar("the", 1, 1, "joker"), Bar("thing", 1, 2, "used"), Bar("S", 0, 2, "used")]
    assert [line.plain for line in terminal.block(Bars(["打开", "灯"], bars))] == [
        "  [====== S =======]",
        "       [the] [thing]",
        "  打开       灯",
    ]


def test_the_report_is_one_file_with_each_error_explained(command):
    write_corpus(("turn on the lamp", on("lamp")), ("turn on the fan", on("lamp")), (f"say {HOSTILE}", on("fan")))
    with Path("c.jsonl").open("a") as corpus:
        print(json.dumps({"id": "long", "text": "la " * 5000, "frames": on("fan")}), file=corpus)
    plain = command("eval g.ltfg c.jsonl")
    assert command("eval g.ltfg c.jsonl --html r.html") == plain
    source = Path("r.html").read_text(encoding="utf-8")
    page = Page(source)
    assert source.count('<details class="mistake">') == 3
    assert source.count("<summary>Derivation") == 2
    assert source.count("<summary>The expected reading") == 1
    assert all(title in page.text for title in ("Calibration", "Outcomes as the threshold moves", "400 words"))
    assert "script" not in page.tags
    assert not {"src", "href"} & page.attributes


@pytest.mark.parametrize(("target", "message"), [("c.jsonl", "one of the inputs"), ("no/r.html", "no such folder")])
def test_a_report_is_refused_before_any_work(command, target, message):
    write_corpus(("dim it", []))
    before = Path("c.jsonl").read_text()
    status, out, err = command("eval g.ltfg c.jsonl --html", target)
    assert (status, out, message in err, Path("c.jsonl").read_text()) == (2, "", True, before)


def test_the_calibration_plot_has_a_dot_for_each_tenth():
    picture = report.calibration([(0.92, True), (1.0, False), (0.3, False)])
    tips = ["1 of them, 30% confident, 0% right", "2 of them, 96% confident, 50% right"]
    assert re.findall("<title>(.*?)</title>", picture.inline()) == tips


def test_results_and_trees_draw_themselves():
    parser = ltfg.Parser(ltfg.load("g.ltfg"))
    result = parser.parse("turn on the lamb")
    for drawn in (result, result.analyses[0]):
        page = Page(drawn._repr_html_())
        assert {"style", "svg"} <= set(page.tags)
        assert 'on(name="lamp")' in page.text
    assert "no words were heard" in parser.parse("")._repr_html_()
    tree = result.analyses[0].tree
    assert pickle.loads(pickle.dumps(tree)) == tree == nltk.Tree.fromstring("(S turn on the (name lamp))")
    assert sorted(words_in(tree[3]._repr_svg_())) == ["lamp", "name"]


def test_the_pictures_in_the_docs_are_what_the_parser_draws():
    assert {
        path.name: path.read_text(encoding="utf-8") for path in pictures.FOLDER.glob("*.svg")
    } == pictures.pictures()
