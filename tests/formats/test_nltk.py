"""NLTK's CFG and PCFG, with NLTK's own parsers as the oracle."""

from itertools import product

import nltk
import pytest

import ltfg
from ltfg.errors import GrammarError, GrammarWarning

CFG = """
# Orders to a robot
%start S
NP -> 'cups' | NP PP
S -> 'fetch' NP Polite | S "and" \\
     S
PP -> 'near' NP
Polite -> 'please' |
"""
PCFG = """
S -> V NP [0.7] | V NP PP [0.3]
V -> 'fetch' [1.0] | 'drop' [0.0]
NP -> 'cups' [{0}] | NP PP [{1}]
PP -> 'near' 'cups' [1.0]
"""


def exact(grammar):
    return ltfg.Parser(grammar, repair="none", accept=0)


@pytest.mark.parametrize(
    "load", [ltfg.loads, lambda text: ltfg.load(nltk.CFG.fromstring(text))], ids=["text", "object"]
)
def test_the_language_is_nltks(load):
    ours, theirs = exact(load(CFG)), nltk.ChartParser(nltk.CFG.fromstring(CFG))
    for length in range(5):
        for rest in product(["fetch", "cups", "near", "and", "please"], repeat=length):
            words = ["fetch", *rest]
            assert bool(ours.parse(" ".join(words)).frames) == any(theirs.parse(words)), words


def test_the_tree_and_the_frame():
    parser, sentence = exact(ltfg.loads(CFG)), "fetch cups please and fetch cups near cups please"
    assert [parser.parse(sentence).analyses[0].tree] == list(
        nltk.ChartParser(nltk.CFG.fromstring(CFG)).parse(sentence.split())
    )
    assert parser.parse("fetch cups near cups").frames == [{"intent": "S", "slots": {"NP": "cups near cups"}}]


@pytest.mark.parametrize("shares", [(0.9, 0.1), (0.4, 0.6)])
def test_probabilities_are_nltks(shares):
    text, sentence = PCFG.format(*shares), "fetch cups near cups"
    trees = list(nltk.InsideChartParser(nltk.PCFG.fromstring(text)).parse(sentence.split()))
    total = sum(tree.prob() for tree in trees)
    for grammar in (ltfg.loads(text), ltfg.load(nltk.PCFG.fromstring(text))):
        analyses = exact(grammar).parse(sentence).analyses
        assert [each.tree for each in analyses] == [nltk.Tree.convert(tree) for tree in trees]
        assert [each.probability for each in analyses] == pytest.approx([tree.prob() / total for tree in trees])
        assert not exact(grammar).parse("drop cups").frames


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> 'go' | Verbs\nVerb -> 'run'", "1:13: nothing defines 'Verbs'.*did you mean 'Verb'"),
        ("S -> 'go' [1.0] | 'run'", "1:19: this has no probability"),
        ("S -> 'go' '.'", "1:11: punctuation"),
    ],
)
def test_a_warning_has_its_place(text, message):
    with pytest.warns(GrammarWarning, match=message):
        parser = exact(ltfg.loads(text))
    assert parser.parse("go").frames
    assert not parser.parse("run").frames


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> 'a' [0.5] | 'b' [0.2]", "1:6: .*add up to 0.7"),
        ("S -> NP[NUM=?n]", "1:8: NLTK's feature grammars"),
        ("%start S\nS[NUM=sg] -> 'a'", "2:2: NLTK's feature grammars"),
        ("%start T\nS -> 'a'", "1:8: nothing defines 'T'"),
        ("S -> 'a'\nT 'b'", "2:3: expected '->'"),
        ("%start S", "1:1: expected a production"),
    ],
)
def test_an_error_has_its_place(text, message):
    with pytest.raises(GrammarError, match=message):
        ltfg.loads(text)


def test_a_feature_grammar_is_refused_as_an_object():
    with pytest.raises(GrammarError, match="feature grammars"):
        ltfg.load(nltk.grammar.FeatureGrammar.fromstring("S[N=sg] -> 'a'"))
