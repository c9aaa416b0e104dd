import random

import pytest
from typer.testing import CliRunner

import ltfg
from ltfg.apps.commands import app
from ltfg.formats.bundled import bundled_grammars

COFFEE, ROOM = (ltfg.Parser(ltfg.load(name), repair="none", accept=0) for name in ("coffee", "room"))


@pytest.mark.parametrize("name", bundled_grammars())
def test_its_examples_pass_and_cover_every_rule(name):
    run = CliRunner().invoke(app, ["test", name, "--strict"], catch_exceptions=False)
    assert run.exit_code == 0, run.output


def test_coffee_takes_its_modifiers_in_any_order():
    draw = random.Random(0)
    for _ in range(30):
        before = draw.sample([("size", "large"), ("roast", "dark roast"), ("numberOfShots", "double shot")], 3)
        after = draw.sample([("milkAmount", "a bit of soy milk"), ("sugarAmount", "sweetener")], draw.randrange(3))
        before = before[: draw.randrange(4)]
        extras = " and ".join(value for _, value in after)
        text = " ".join(["I'd like a", *(value for _, value in before), "mocha", f"with {extras}" if after else ""])
        assert COFFEE.parse(text).frames[0]["slots"] == dict([*before, *after], coffeeDrink="mocha")


def test_room_gives_both_attachments_with_nested_meanings():
    chair, table, window = {"size": "small", "color": "red", "kind": "chair"}, {"kind": "table"}, {"kind": "window"}
    by_window = {"relation": "by", "landmark": window}
    analyses = ROOM.parse("put the small red chair next to the table by the window").analyses
    meanings = [analysis.frames[0]["slots"] for analysis in analyses]
    assert len(meanings) == 2
    assert {"object": chair, "place": {"relation": "next to", "landmark": table | {"location": by_window}}} in meanings
    assert {"object": chair | {"location": {"relation": "next to", "landmark": table}}, "place": by_window} in meanings


def test_room_agreement_is_soft_and_reported():
    assert ROOM.parse("open these doors").analyses[0].clashes == []
    assert ROOM.parse("open these door").analyses[0].clashes == [ltfg.Clash("number", ("plural", "singular"))]
