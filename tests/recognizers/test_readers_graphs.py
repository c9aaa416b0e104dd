"""Lattices, confusion networks, keyword graphs, CTC frames and tables."""

import json
import math
import shutil

import numpy as np
import pytest
from recognitions import SAMPLES, hypotheses, summary, texts

import ltfg
from ltfg.recognizers.readers.recognition import read_recognition


@pytest.fixture
def read(tmp_path):
    def read(text, name="input", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return list(ltfg.read(tmp_path / name, **options))

    return read


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def test_posteriors_on_links_give_each_path_its_own():
    lattice = "N=2 L=2\nI=0\nI=1\nJ=0 S=0 E=1 W=go a=-9 p=0.6\nJ=1 S=0 E=1 W=no a=-1 p=0.2"
    assert [math.exp(each.score) for each in hypotheses(lattice)] == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize(("base", "written", "share"), [("10", "-2", 0.01), ("0", "0.25", 0.25)])
def test_the_base_of_an_slf_file(base, written, share):
    (found,) = hypotheses(f"base={base}\nNODES=2 LINKS=1\nI=0\nI=1\nJ=0 START=0 END=1 WORD=go acoustic={written}")
    assert (found.text, math.exp(found.score)) == ("go", pytest.approx(share))


def test_the_word_of_an_outer_node_is_kept():
    assert texts("N=2 L=1\nI=0 W=go\nI=1 W=on\nJ=0 S=0 E=1") == ["go on"]
    assert texts("# PocketSphinx\nN=2 L=1\nI=0 W=go\nI=1 W=on\nJ=0 S=0 E=1") == ["go on"]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("htk.slf", "J=5 S=4 E=5 a=-5.0 l=0.0\n", "", "input:15: the lattice is cut off: it has 5 of its 6 links"),
        ("htk.slf", "a=-30.0", "a=loud", "input:12: a= must be a finite number, not 'loud'"),
        ("htk.slf", "S=1 E=2", "S=1 E=9", "input:12: this link needs an S= and an E="),
        ("htk.slf", "S=1 E=2", "S=1 E 2", "input:12: expected a field"),
        ("htk.slf", "S=3 E=4 W=coffee", "S=3 E=2 W=coffee", "input:1: the lattice has a cycle"),
        ("pocketsphinx.slf", "p=0.25", "p=nan", "input:12: p= must be a finite number"),
        ("kaldi.lat", "4\t0.5,0,\n", "", "input:6: the lattice is cut off"),
        ("kaldi.lat", "1,30,", "1,x,", "input:3: a cost must be a finite number"),
        ("kaldi.lat", "3\t4\t4", "3\t1\t4", "input:2: the lattice has a cycle: the arc from 3 leads back to 1"),
        ("kaldi.lat", "3\t4\t4", "3\t4\t99", "input:6: the word 99 is not in"),
        ("srilm.mesh", "align 3 *DELETE* 1.5 </s> 0.5\n", "", "input:10: the mesh is cut off"),
        ("srilm.mesh", "coffee 0.5", "coffee", "input:8: expected a line such as"),
        ("srilm.mesh", "coffee 0.5", "coffee half", "input:8: a posterior must be a finite number"),
        ("table.csv", "-2.5", "n/a", "input:3: a score must be a finite number"),
        ("table.csv", "brew a coffee", "brew, a coffee", "input:3: this row has more cells than the header"),
    ],
)
def test_a_broken_entry_has_its_place_and_the_next_is_read(read, name, old, new, message):
    bad, good = read(
        sample(name).replace(old, new) + sample(name).replace("order", "next"), words=SAMPLES / "words.txt"
    )
    assert message in str(bad.error)
    assert texts(good)[0] == "brew a café"
    with pytest.raises(ltfg.InputError):
        read_recognition(bad)


def test_numbers_for_words_need_their_table(read):
    assert "input:3: the words are numbers" in str(read(sample("kaldi.lat"))[0].error)


def test_kaldi_archives(read):
    ranked = "a-1\n0 1 go 1,10,\n1\n\na-2\n0 1 no 2,20,\n1\n\nquiet\n\nb\n0 1 5 <eps> 1,1\n1 2 6 stop\n2 1,0\n"
    first, *rest = read(ranked)
    assert (first.id, [each[:2] for each in hypotheses(first)]) == ("a", [("go", -2), ("no", -4)])
    assert summary(rest) == [("quiet", ""), ("b", "stop")]
    assert [each.id for each in read(ranked, split=True)] == ["a-1", "a-2", "quiet", "b"]
    assert summary(read("7\n0 1 go 1,1,\n1\n\n8\n0 1 no 1,1,\n1\n")) == [("7", "go"), ("8", "no")]


@pytest.mark.parametrize(
    "text", ["0 1 go\n0 1 no 2\n1", "0 1 go 1\n0 1 no 2\n1", "3 1 go 0,5\n3 1 no 1,5\n1 0,5", "0 1 x go\n0 1 y no 2\n1"]
)
def test_acceptors_and_transducers(text):
    assert texts(text) == ["go", "no"]


@pytest.mark.parametrize(
    "text", ["1 2 3\n4 5 6", "stop\n20 30 minutes", "name 1\ngo", "# a note\ngo", "text, call\ngo"]
)
def test_plain_text_is_not_taken_for_a_format(read, text):
    assert [each["text"] for each in read(text)] == text.split("\n")


def test_a_corpus_names_a_lattice_beside_it(tmp_path, read):
    shutil.copy(SAMPLES / "htk.slf", tmp_path)
    (tmp_path / "all.lat").write_text("a\n0 1 4 1,1,\n1\n\nb\n0 1 1 1,1,\n1\n")
    lines = [{"lattice": "htk.slf", "text": "no"}, {"id": "b", "lattice": "all.lat"}, {"lattice": "lost.slf"}]
    *found, lost = read("\n".join(map(json.dumps, lines)), words=SAMPLES / "words.txt")
    assert summary(found) == [("1", "brew a café"), ("b", "brew")]
    with pytest.raises(ltfg.InputError, match=r"lost\.slf: cannot be read"):
        read_recognition(lost)


@pytest.mark.parametrize("wrap", [dict, json.dumps])
def test_a_service_opens_no_file(wrap):
    line = wrap({"lattice": str(SAMPLES / "htk.slf")})
    assert texts(line)[0] == "brew a café"
    with pytest.raises(ltfg.InputError, match="none is opened"):
        read_recognition(line, open_files=False)


def test_the_richest_field_is_read():
    line = {"text": "a", "nbest": ["b"], "cnet": [[{"word": "c"}]], "lattice": [{"from": 5, "to": 2, "word": "d"}]}
    assert read_recognition({**line, "ctc": [{"e": 0}]}) == ltfg.Posteriors([{"e": 0}])
    assert [texts(dict(list(line.items())[:count])) for count in (1, 2, 3, 4)] == [["a"], ["b"], ["c"], ["d"]]


def test_the_marks_of_a_bin_add_up_to_one_empty_arc():
    entries = [{"word": word, "score": math.log(share)} for word, share in (("go", 0.4), ("!null", 0.3), ("<s>", 0.3))]
    assert [(each.text, round(math.exp(each.score), 3)) for each in hypotheses({"cnet": [entries, []]})] == [
        ("", 0.6),
        ("go", 0.4),
    ]


def test_a_callers_lattice_is_trimmed():
    arcs = (ltfg.LatticeArc(0, 3, "go"), ltfg.LatticeArc(0, 1, "dead"), ltfg.LatticeArc(2, 3, "unreached"))
    assert read_recognition(ltfg.Lattice(3, arcs)) == ltfg.Lattice(1, (ltfg.LatticeArc(0, 1, "go"),))


@pytest.mark.parametrize("offset", [0, -300, 50])
def test_keywords_may_overlap_a_little_and_leave_gaps(offset):
    spotted = [("brew", 0, 0.42, -1), ("latte", 0.38, 0.8, -1), ("lot", 0.4, 0.7, -3), ("please", 2, 2.4, -9)]
    found = texts({"keywords": [{"word": w, "start": s, "end": e, "score": p + offset} for w, s, e, p in spotted]})
    assert found[:2] == ["brew latte please", "brew latte"]
    assert found[-1] == ""
    assert "brew lot" in found
    assert not any("latte" in text and "lot" in text for text in found)


@pytest.mark.parametrize("scale", [lambda p: p, np.log, lambda p: np.log(p) + 20, lambda p: np.log(p)[None]])
def test_an_array_of_probabilities_log_posteriors_or_logits(scale):
    shares = np.array([[0.25, 0.25, 1e-9, 0.5], [1e-9, 1e-9, 1.0, 1e-9]], dtype=np.float32)
    found = read_recognition({"ctc": scale(shares), "alphabet": ["<pad>", "<unk>", "|", "A"], "frame_seconds": 0.04})
    half = pytest.approx(math.log(0.5), abs=1e-4)
    assert found == ltfg.Posteriors([{"": half, "a": half}, {" ": pytest.approx(0, abs=1e-4)}], 0.04)


@pytest.mark.parametrize(
    ("heard", "message"),
    [
        (ltfg.Lattice(1, (ltfg.LatticeArc(1, 0, "go"),)), "must lead to a higher vertex"),
        (ltfg.Lattice(1, (ltfg.LatticeArc(0, 1, "go", math.nan),)), "a finite score"),
        (ltfg.Lattice(2, (ltfg.LatticeArc(0, 1, "go"),)), "no path"),
        ({"lattice": [{"from": 0, "to": 1}, {"from": 1, "to": 0}]}, "cycle"),
        ({"lattice": [{"word": "go"}]}, "needs 'from' and 'to'"),
        ({"lattice": 7}, "path of a file, or a list of arcs"),
        ({"cnet": [{"word": "go"}]}, "list of bins"),
        ({"cnet": [[{"word": "go", "score": "x"}]]}, "bin 1"),
        ({"keywords": [{"word": "go", "start": 2, "end": 1}]}, "a later 'end'"),
        ({"ctc": [[0.5, 0.5]]}, "need 'alphabet'"),
        ({"ctc": [[0.5, 0.5]], "alphabet": ["a", "b"]}, "needs the blank"),
        ({"ctc": [[0.5, 0.5]], "alphabet": [""]}, "must have 1 scores"),
        ({"ctc": [{"a": 0}, {"a": math.nan}]}, "frame 2"),
        (np.zeros((2, 2)), "give an array with its letters"),
    ],
)
def test_bad_graphs_and_frames(heard, message):
    with pytest.raises(ltfg.InputError, match=message):
        read_recognition(heard)


def test_a_table_as_a_spreadsheet_saves_it(read):
    a, b = read('Orders, May;;\n;;\nText;"ID"; Score\n"no;\nnever";a;−2,5\nstop;b;\n;;\ngo;a;-1,5\n')
    assert [each[:2] for each in hypotheses(a)] == [("go", -1.5), ("no; never", -2.5)]
    assert summary([b]) == [("b", "stop")]


def test_a_table_needs_no_ids_and_may_hold_labels(read):
    assert summary(read("text\ngo\nno\n", "input.csv")) == [("2", "go"), ("3", "no")]
    assert read("text,frames\ngo,[]\n")[0]["frames"] == []


def test_a_table_with_no_text_is_not_taken_for_words(read):
    (utterance,) = read("id,sentence,score\na,go,-1\n")
    assert "input:1: a table needs a header with a column named 'text'" in str(utterance.error)


def test_an_open_quotation_mark_in_a_table(read):
    assert "input:2: a quotation mark" in str(read('id,text\na,"go\nb,no\n')[0].error)
    assert summary(read('id\ttext\na\t"go\nb\tno\n')) == [("a", '"go'), ("b", "no")]
