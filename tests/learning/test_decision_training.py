"""`ltfg train` fits the decision's weights again, from a log that has other talk as well as commands."""

from pathlib import Path

from command_line import on, write_corpus

from ltfg import Parser, load, load_model
from ltfg.decisions.confidence import default_weights

GRAMMAR = "intent on = turn on the {name}\nlist name = kettle | heater | printer"
COMMANDS = [(f"turn on the {name}", on(name)) for name in ("kettle", "heater")] + [
    ("turn on the prindur", on("printer"))
]
OTHER_TALK = [("turn on the cattle", []), ("turn on the meter", [])]


def trained(ltfg, rows):
    Path("g.ltfg").write_text(GRAMMAR)
    write_corpus(*rows * 12)
    assert ltfg("train g.ltfg c.jsonl -o m.model").status == 0
    return load_model("m.model")


def test_a_log_with_other_talk_refits_the_weights(ltfg):
    model = trained(ltfg, COMMANDS + OTHER_TALK)
    weights = model.parts["decision"]
    assert sum(abs(weight - default_weights().get(name, 0.0)) > 0.01 for name, weight in weights.items()) > 2
    before, after = (
        Parser(load("g.ltfg")),
        Parser(load("g.ltfg"), model=type(model)(model.names, {"decision": weights})),
    )
    assert after.parse("turn on the cattle").confidence < before.parse("turn on the cattle").confidence
    assert after.parse("turn on the prindur").frames == on("printer")


def test_commands_alone_leave_the_weights(ltfg):
    mislabelled = [(text, on("printer")) for text, _ in OTHER_TALK]
    assert "decision" not in trained(ltfg, COMMANDS + mislabelled).parts
