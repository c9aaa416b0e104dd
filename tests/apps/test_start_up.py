"""A start is mostly imports, so it is guarded by what a cached command imports, and not by a clock."""

import json
import subprocess
import sys
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ltfg
from ltfg.text import numerals, tokens
from ltfg.text.cache import cached_value

SAMPLES = Path(__file__).parents[1] / "samples"
SLOW_TO_LOAD = """
    charset_normalizer importlib.metadata importlib.resources lark multiprocessing nltk numpy pycrfsuite pydantic
    regex statistics tomllib unicode_rbnf yaml ltfg.apps.commands.evaluate
    ltfg.decisions.dialogue.states ltfg.decisions.dialogue.turns
    ltfg.learning.evaluation ltfg.views.explanation ltfg.formats.documents ltfg.learning ltfg.recognizers.readers.slf
    ltfg.recognizers.readers.whisper ltfg.learning.scale ltfg.search.tags.ranking ltfg.search.weights
    ltfg.search.words
""".split()  # noqa: SIM905
FOR_DRAWING = ["rich", "ltfg.views.drawing"]
RUN = """
import atexit, sys
before = set(sys.modules)
atexit.register(lambda: print(*sys.modules.keys() - before, file=sys.stderr))
from ltfg.apps.commands import main
main()
"""


def cached_run(*arguments):
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", RUN, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    return done.stdout, set(done.stderr.split())


def test_each_forbidden_module_exists():
    """After a rename, a module's old name would be forbidden in vain. Only newer releases of Typer bring pydantic."""
    assert [name for name in SLOW_TO_LOAD + FOR_DRAWING if name != "pydantic" and not find_spec(name)] == []


def test_a_cached_parse_imports_nothing_slow():
    shown, imported = cached_run("parse", "coffee", "-t", "a latte")
    assert "orderDrink" in shown
    assert "ltfg.parser" in imported
    assert imported & set(SLOW_TO_LOAD) == set()


def test_the_list_of_commands_imports_none_of_them():
    shown, imported = cached_run("--help")
    assert "Say what each utterance means" in shown
    assert "ltfg.apps.commands.options" not in imported and find_spec("ltfg.apps.commands.options")


def test_json_without_repairs_draws_nothing(tmp_path):
    (tmp_path / "in.jsonl").write_text(json.dumps({"nbest": [{"text": "Cool by 3."}, {"text": "It’s 21°…"}]}))
    shown, imported = cached_run("parse", SAMPLES / "hassil.yaml", tmp_path / "in.jsonl", "--repair", "none", "--json")
    assert json.loads(shown)["analyses"]
    assert imported & {*SLOW_TO_LOAD, *FOR_DRAWING} == set()


def test_every_public_name_can_be_imported():
    assert all(getattr(ltfg, name) is not None for name in ltfg.__all__)
    assert set(ltfg.__all__) <= set(dir(ltfg))
    with pytest.raises(AttributeError, match="Parsre"):
        ltfg.Parsre  # noqa: B018


LATIN = [chr(code) for code in range(0x2100) if tokens._is_latin(chr(code))]


@pytest.mark.parametrize("keep_elisions", [False, True])
@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.sampled_from(LATIN) | st.sampled_from(["a", "7", "120", *"-.,'’%°"]), min_size=20).map("".join))
def test_the_quick_pattern_cuts_latin_text_as_the_full_one_does(keep_elisions, text):
    text += " ".join(f"{each}-1{each}.5{each}a" for each in LATIN)
    quick, full = (tokens._token_pattern(keep_elisions, is_latin).findall(text) for is_latin in (True, False))
    assert quick == full


@pytest.mark.parametrize("number", ["0", "21", "100", "1107", "9999", "10000", "21.0", "-3"])
def test_cached_number_words_are_those_of_the_rules(number):
    for _ in range(2):
        numerals._hundred.cache_clear()
        assert numerals.number_words(Decimal(number), "de") == numerals._spelled(Decimal(number), "de")


def test_a_damaged_entry_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("LTFG_CACHE", str(tmp_path))
    assert cached_value("words", "name", lambda: ["up"]) == cached_value("words", "name", list) == ["up"]
    (file,) = (tmp_path / "words").iterdir()
    file.write_text(file.read_text().replace("up", "in"))
    assert cached_value("words", "name", lambda: ["again"]) == ["again"]
