"""The whole parser, with all repairs, over drawn grammars and utterances: each gets a result in bounded steps."""

import json
import sys
from functools import partial
from random import Random

import pytest

import ltfg
from lig.chart import Chart
from lig.kbest import best_derivations

SEEDS = 80
"""In a longer run, about one seed in 700 draws a grammar so ambiguous that a budget is rightly spent."""
UTTERANCES = 8
MOST_STEPS = 3_000_000
"""Of the charts and of k-best together, for one utterance."""

WORDS = ["set", "to", "the", "light", "dash", "for", "and", "no"]
ENTRIES = ["red", "green", "dark blue", "four", "7"]
NUMBERS = ["5", "ten", "20", "twenty one", "0", "2.5", "3rd", "minus two", "99", "1,000"]
RANGES = ["0..50", "0..100 step 5", "-10..30 step 0.5", "1..30 ordinal", "0..20 digits", "0..20 spelled"]
FILLERS = ["uh", "um", "please", "well", "zebra", "thank you", "and", "and then", "never mind", "too", "."]
CORRECTIONS = [", no,", "no", "sorry", "I mean", ", no, sorry,"]
RULES = ["p", "q"]


def draw_template(chance, depth):
    """Its text, and a function that draws words for it from the drawn rules, or at least words like those."""
    kind = chance.choice(["word", "word", "list", "number", "number", "rule", "rule", "text", "empty"])
    if depth and chance.random() < 0.75:
        kind = chance.choice(["sequence", "sequence", "sequence", "choice", "option", "star", "star", "plus", "any"])
    if kind == "word":
        word = chance.choice(WORDS)
        return word, lambda rules, left: [word]
    if kind == "empty":
        return '""', lambda rules, left: []
    if kind == "rule":
        name = chance.choice(RULES)
        text = chance.choice(["<%s>", "{%s}"]) % name
        return text, lambda rules, left: rules[name](rules, left - 1) if left else []
    if kind in ("list", "number", "text"):
        name, words = {"list": ("colour", ENTRIES), "number": ("n", NUMBERS), "text": ("note", FILLERS)}[kind]
        return chance.choice(["{%s}", "{%s}", "<%s>"]) % name, lambda rules, left: [chance.choice(words)]
    (first, say_first), (second, say_second) = draw_template(chance, depth - 1), draw_template(chance, depth - 1)
    if kind in ("sequence", "any"):
        text = f"{first} {second}" if kind == "sequence" else f"({first}; {second})"
        return text, lambda *at: say_first(*at) + say_second(*at)
    if kind == "choice":
        return f"({first} | {second})", lambda *at: chance.choice([say_first, say_second])(*at)
    form, least, most = {"option": ("[%s]", 0, 1), "star": ("(%s)*", 0, 4), "plus": ("(%s)+", 1, 3)}[kind]
    return form % first, lambda *at: [word for _ in range(chance.randint(least, most)) for word in say_first(*at)]


def draw_grammar(chance):
    """Its text, and a function that draws a sentence."""
    rules = {name: draw_template(chance, 2) for name in RULES}
    intents = {name: draw_template(chance, 3) for name in ("go", "turn")}
    lines = [f"intent {name} = {name} {text}" for name, (text, _) in intents.items()]
    for name, (text, _) in rules.items():
        ending = chance.choice(['""', '""', "light", "{n}"])  # so that recursion can end
        lines.append(f"rule {name} = {text} | {ending}")
    lines += [f"list colour = {' | '.join(ENTRIES)}", f"number n = {chance.choice(RANGES)}", "text note"]

    def say():
        intent = chance.choice([*intents])
        return [intent, *intents[intent][1]({name: say for name, (_, say) in rules.items()}, 2)][:12]

    return "\n".join(lines), say


def spoken(chance, words):
    """The text of these words after a few corrections, fillers, stutters and losses."""
    words = list(words)
    for _ in range(chance.randrange(4)):
        at = chance.choice([len(words), chance.randint(0, len(words))])
        value = chance.choice(NUMBERS + ENTRIES + WORDS)
        words[at : at + chance.randrange(2)] = chance.choice(
            [
                [chance.choice(CORRECTIONS), value],
                [chance.choice(NUMBERS), chance.choice(CORRECTIONS), chance.choice(NUMBERS)],
                [chance.choice(FILLERS)],
                words[max(0, at - 2) : at],
                [value],
                [],
            ]
        )
    return " ".join(words)


def draw_heard(chance, words):
    """A string, an N-best list or a confusion network."""
    kind = chance.randrange(5)
    if kind == 0:
        return [spoken(chance, words) for _ in range(3)]
    if kind == 1:
        rivals = ["!null", "uh", "5", "ten", "the"]
        columns = [
            [{"word": word, "score": -0.2}, {"word": chance.choice(rivals), "score": -chance.uniform(0.2, 5)}]
            for word in spoken(chance, words).split() or ["uh"]
        ]
        return {"cnet": columns}
    return spoken(chance, words)


def replace_everywhere(monkeypatch, name, old, new):
    ltfg.Parser(ltfg.loads("intent go = go")).parse("go")  # so that its modules are loaded
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("ltfg.") and vars(module).get(name) is old:
            monkeypatch.setattr(module, name, new)


@pytest.fixture
def charts(monkeypatch):
    """Every chart that the parser makes."""
    made = []

    def recorded(*arguments, **options):
        made.append(Chart(*arguments, **options))
        return made[-1]

    replace_everywhere(monkeypatch, "Chart", Chart, recorded)
    return made


def steps(charts):
    return sum(chart.steps + chart.forest.steps for chart in charts)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_utterance_gets_a_result_within_a_count_of_steps(seed, charts):
    chance = Random(seed)
    text, say = draw_grammar(chance)
    parser = ltfg.Parser(ltfg.loads(text), **chance.choice([{}, {}, {"accept": 0}]))
    for _ in range(UTTERANCES):
        heard = draw_heard(chance, say())
        print(f"{text}\n{heard!r}\n")  # shown on failure
        charts.clear()
        result = parser.parse(heard)
        json.dumps(result.to_dict(), allow_nan=False)
        assert charts or result.reason == "no-speech"
        assert steps(charts) <= MOST_STEPS
        # A row of starred values fits in every order, so a chart over those orders may spend its budget.
        assert not any(chart.cut_short for chart in charts[:1])
        assert result.cut_short or result.decision == "accept" or not any(chart.cut_short for chart in charts)


CARD = "intent card = card ({d}* [dash])*\nlist d = one | two | three"
PAIRS = "#JSGF V1.0;\ngrammar g;\npublic <s> = <s> <s> | a | <NULL>;"


@pytest.mark.parametrize(("grammar", "first", "word"), [(CARD, "card", "two"), (PAIRS, "", "a")], ids=["card", "pairs"])
def test_steps_under_nested_stars_grow_no_faster_than_a_cube(grammar, first, word, charts):
    parser, counts = ltfg.Parser(ltfg.loads(grammar)), []
    for length in (15, 30):
        charts.clear()
        assert parser.parse(first + f" {word}" * length).analyses
        assert not any(chart.cut_short for chart in charts)
        counts.append(steps(charts))
    assert 0 < counts[1] <= 8 * counts[0]


def test_a_result_says_when_k_best_ran_out_of_its_budget(monkeypatch):
    parser = ltfg.Parser(ltfg.loads(CARD))
    assert not parser.parse("card one two").cut_short
    replace_everywhere(monkeypatch, "best_derivations", best_derivations, partial(best_derivations, budget=3))
    result = parser.parse("card one two")
    assert result.cut_short
    assert result.analyses[0].frames == [{"intent": "card", "slots": {"d": ["one", "two"]}}]
