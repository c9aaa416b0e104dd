"""Acting, asking and refusing, with each guard and each kind of spontaneous speech."""

import pytest

import ltfg

GRAMMAR = """
    intent start = (turn | switch) on the {machine} | turn the {machine} on | turn on the [{zone}] heaters
    intent halt = (turn | switch) off the {machine} | turn the {machine} off
    intent unbolt = unbolt the {hatch}
    intent wait = wait for {minutes} minutes
    intent log = write down {note} for later
    list machine = conveyor | compressor | welder | drill press
    list zone = workshop | basement
    list hatch = north hatch | roof hatch
    number minutes = 1..60
    text note
"""
PARSER = ltfg.Parser(ltfg.loads(GRAMMAR))


def commands(result):
    return [(frame["intent"], *frame["slots"].values()) for frame in result.frames]


def test_a_near_mishearing_is_acted_on_and_a_far_one_is_less_sure():
    near, far = PARSER.parse("turn on the compress her"), PARSER.parse("burn on the comprehension")
    assert commands(near) == [("start", "compressor")]
    assert near.confidence > 0.9 > far.confidence
    assert near.slot_confidences[0]["machine"] >= near.confidence


@pytest.mark.parametrize(
    ("heard", "reason", "unplaced"),
    [
        ("never unbolt the north hatch", "negation", "never"),
        ("don't turn on the conveyor", "negation", "don't"),
        ("who turned on the conveyor", "question", "who"),
        ("wait for 70 minutes", "out-of-range", "70"),
        ("wait for eighty minutes", "out-of-range", "eighty"),
        ("my cousin bakes wonderful bread", "unlikely", "cousin"),
    ],
)
def test_a_refusal_says_why_and_names_the_words(heard, reason, unplaced):
    result = PARSER.parse(heard)
    assert (result.decision, result.reason, result.frames) == ("reject", reason, [])
    assert unplaced in result.unplaced


def test_with_no_parse_the_unknown_words_are_named():
    assert ltfg.Parser(ltfg.loads(GRAMMAR), repair="none").parse("turn on the lathe").unplaced == ["lathe"]


@pytest.mark.parametrize(
    "heard",
    [
        "turn on the garden heaters",
        "turn on the lathe",
        "they turned off the welder",
        "unbolt the south hatch",
        "I unbolted the north hatch",
        "wait by 20 minutes",
        "wait for ten ten minutes",
        ["wait for 70 minutes", "wait for seventy minutes", "wait for 17 minutes"],
        ["turn on the garden shed heaters", "turn on the heaters"],
        ["turn on the welder", "don't turn on the welder"],
    ],
)
def test_what_only_looks_like_a_command_is_not_acted_on(heard):
    assert PARSER.parse(heard).frames == []


@pytest.mark.parametrize(
    ("verb", "heard"),
    [("unlock", "lock"), ("arm", "disarm"), ("deactivate", "activate"), ("enable", "disable"), ("start", "stop")],
)
def test_a_word_is_not_repaired_into_its_opposite_unasked(verb, heard):
    parser = ltfg.Parser(ltfg.loads(f"intent act = {verb} the front door of the garage"), accept=0.01)
    assert parser.parse(f"{heard} the front door of the garage").decision != "accept"
    assert parser.parse(f"{verb}s the front door of the garage").decision == "accept"


def test_the_end_of_a_long_number_is_not_repaired_into_a_word():
    grammar = "intent wait = wait for {n} [and {part}] minutes now\nnumber n = 1..100\nlist part = half | a bit"
    assert ltfg.Parser(ltfg.loads(grammar)).parse("wait for one hundred and five minutes now").reason == "out-of-range"


def test_a_negation_in_the_best_hypotheses_outweighs_an_exact_last_one():
    heard = ["don't turn on the welder", "do not turn on the welder", "turn on the welder"]
    assert PARSER.parse(heard).reason == "negation"
    assert commands(ltfg.Parser(ltfg.loads(GRAMMAR), accept=0).parse(heard)) == [("start", "welder")]


@pytest.mark.parametrize(
    ("heard", "asked", "reply", "meant"),
    [
        (["turn the welder on", "turn the welder off"], ("intent", None, ["start", "halt"]), "off", ("halt", "welder")),
        (["wait for 15 minutes", "wait for 50 minutes"], ("slot", "minutes", [15, 50]), "fifty minutes", ("wait", 50)),
        ("unbolt the", ("missing", "hatch", ["north hatch", "roof hatch"]), "the roof hatch", ("unbolt", "roof hatch")),
    ],
)
def test_a_confirm_says_what_to_ask_and_the_reply_completes_it(heard, asked, reply, meant):
    result = PARSER.parse(heard)
    assert (result.decision, result.frames) == ("confirm", [])
    assert tuple(result.to_dict()["question"][key] for key in ("kind", "slot", "candidates")) == asked
    assert commands(PARSER.answer(result, reply)) == [meant]


def test_a_clear_lead_in_the_scores_is_no_tie():
    assert commands(PARSER.parse([("wait for 15 minutes", -1), ("wait for 50 minutes", -7)])) == [("wait", 15)]


def test_only_a_confirm_can_be_answered():
    with pytest.raises(ltfg.LtfgError, match="only a confirm"):
        PARSER.answer(PARSER.parse("turn on the welder"), "yes")


def test_an_author_can_ask_for_more_confidence_or_forbid_repair():
    heard = "unbolt the roof hat"
    assert commands(PARSER.parse(heard)) == [("unbolt", "roof hatch")]
    assert ltfg.Parser(ltfg.loads(GRAMMAR + "    guard unbolt @0.9999")).parse(heard).reason == "low-confidence"
    exact = ltfg.loads(GRAMMAR + "    guard unbolt exact")
    assert ltfg.Parser(exact).parse(heard).reason == "never-repaired"
    assert ("unbolt", "roof hatch") not in commands(ltfg.Parser(exact, accept=0).parse(heard))
    assert commands(ltfg.Parser(exact).parse("Unbolt the roof hatch.")) == [("unbolt", "roof hatch")]


@pytest.mark.parametrize(
    ("strategy", "heard", "meant"),
    [
        ("disfluency", "uh turn on the um the welder", [("start", "welder")]),
        ("disfluency", "okay turn on the welder please", [("start", "welder")]),
        ("disfluency", "switch on the con conveyor", [("start", "conveyor")]),
        ("disfluency", "turn on the turn off the welder", [("halt", "welder")]),
        ("correction", "wait for ten, no, twelve minutes", [("wait", 12)]),
        ("correction", "wait for ten minutes, sorry, twelve", [("wait", 12)]),
        ("correction", "turn on the welder I mean the drill press", [("start", "drill press")]),
        ("retraction", "turn on the welder scratch that turn off the conveyor", [("halt", "conveyor")]),
        ("hallucination", "Turn on the welder. Turn on the welder. Turn on the welder. Turn", [("start", "welder")]),
        ("hallucination", "Turn on the welder. Thanks for watching!", [("start", "welder")]),
        ("sequence", "turn on the welder and then wait for two minutes", [("start", "welder"), ("wait", 2)]),
        ("sequence", "turn on the welder turn off the conveyor", [("start", "welder"), ("halt", "conveyor")]),
    ],
)
def test_spontaneous_speech(strategy, heard, meant):
    for repair in ("all", strategy):
        result = ltfg.Parser(ltfg.loads(GRAMMAR), repair=repair).parse(heard)
        assert commands(result) == meant
        # The "the" of a false start may be passed over as harmless instead.
        assert {each.strategy for each in result.analyses[0].repairs} - {"harmless"} == {strategy}


@pytest.mark.parametrize(("heard", "reason"), [("turn on the welder, forget it", "retracted"), ("Bye.", "no-speech")])
def test_what_was_taken_back_or_never_said(heard, reason):
    assert PARSER.parse(heard).reason == reason


@pytest.mark.parametrize("note", ["um very very odd", "ten no twelve", "never mind", "oil and turn on the welder"])
def test_nothing_fires_inside_free_text(note):
    for heard in ([f"write down {note} for later", f"write down {note} for late"], f"right down {note} for later"):
        assert PARSER.parse(heard).analyses[0].frames == [{"intent": "log", "slots": {"note": note}}]


@pytest.mark.parametrize(
    ("language", "command", "heard", "refused"),
    [
        ("de", "starte {name}", "äh starte Alpha nein Beta und starte Alpha", "starte Alpha nicht"),
        ("fr", "lance {name}", "euh lance Alpha non Beta et lance Alpha", "ne lance pas Alpha"),
        ("es", "abre {name}", "eh abre Alpha perdón Beta y abre Alpha", "no abre Alpha"),
        ("nl", "start {name}", "eh start Alpha nee Beta en start Alpha", "start Alpha niet"),
        ("it", "apri {name}", "ehm apri Alpha anzi Beta e apri Alpha", "non apri Alpha"),
        ("zh", "打开 {name}", "嗯打开Alpha不对Beta然后打开Alpha", "不要打开Alpha"),
    ],
)
@pytest.mark.filterwarnings("ignore::ltfg.GrammarWarning")
def test_other_languages_have_their_own_words(language, command, heard, refused):
    parser = ltfg.Parser(ltfg.loads(f"language {language}\nintent go = {command}\nlist name = Alpha | Beta"))
    assert commands(parser.parse(heard)) == [("go", "Beta"), ("go", "Alpha")]
    assert parser.parse(refused).reason == "negation"
