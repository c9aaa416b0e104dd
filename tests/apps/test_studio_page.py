"""The studio's page, in Chromium."""

import json
import re

import pytest
from chromium import MISSING, find_chromium
from servers import client_of

import ltfg
from ltfg.apps.studio.application import application
from ltfg.apps.studio.workspace import Workspace

pytestmark = pytest.mark.browser

GRAMMAR = """\
intent switch = turn {state} the {device}
intent say = say {message}
list state = on | off
list device = lights | sprinklers
text message
"""
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def playwright():
    if not find_chromium():
        pytest.skip(MISSING)
    module = pytest.importorskip("playwright.sync_api", reason="make test-browser installs playwright")
    module.expect.set_options(timeout=30_000)
    return module


@pytest.fixture(scope="module")
def browser(playwright):
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=find_chromium(), args=QUIET)


@pytest.fixture
def expect(playwright):
    return playwright.expect


@pytest.fixture
def grammar(tmp_path):
    (path := tmp_path / "g.ltfg").write_text(GRAMMAR)
    return path


@pytest.fixture
def page(browser, grammar, expect):
    """A test fails too if a script does, if the page's policy blocks something, or if the page asks another server."""
    with client_of(application(Workspace(str(grammar), None, {}, None))) as client, browser.new_context() as context:
        page, address, faults = context.new_page(), str(client.base_url), []
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
        page.goto(address)
        expect(page.locator("#verdict")).to_have_text("No problems")
        yield page
    assert not faults


def test_typing_shows_the_decision_the_frame_the_repair_and_the_drawings(page, expect):
    page.keyboard.type("turn on the spring clips\nturn on the sprinkles")
    explanation = page.locator("#explanation")
    for words in ("accept", "switch", "spring clips", "sprinkles", "sprinklers", "sound-alike"):
        expect(explanation).to_contain_text(words)
    assert explanation.locator("svg").count() >= 2
    page.fill("#heard", "what a lovely day")
    expect(explanation).to_contain_text("reject")


def test_it_tells_why_an_expected_intent_lost(page, expect):
    page.fill("#heard", "say the lights")
    expect(page.locator("#explanation")).to_contain_text("accept")
    expect(page.locator("#explanation")).not_to_contain_text("expected reading")
    page.select_option("#expected", "switch")
    expect(page.locator("#explanation details", has_text="expected reading")).to_contain_text("switch")


def test_a_section_that_was_closed_stays_closed(page, expect):
    page.fill("#heard", "turn on the lights")
    tree = page.locator("#explanation details", has=page.locator("summary", has_text="Derived tree"))
    expect(tree.locator("svg")).to_be_visible()
    tree.locator("summary").press("Enter")
    page.fill("#heard", "turn on the sprinklers")
    expect(tree).to_contain_text("sprinklers")
    expect(tree.locator("svg")).to_be_hidden()


def test_an_edit_is_used_at_once_and_its_error_is_marked_in_place(page, expect, grammar):
    page.fill("#heard", "halt")
    page.fill("#text", GRAMMAR + "intent stopping = halt")
    expect(page.locator("#explanation")).to_contain_text("stopping")
    page.fill("#text", GRAMMAR + "intent other = halt <devise>")
    expect(page.locator("#lines > div:nth-child(6).error .marked")).to_contain_text("devise")
    expect(page.locator("#problems")).to_contain_text("did you mean 'device'")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#explanation")).to_contain_text("stopping")
    assert grammar.read_text() == GRAMMAR


def test_the_keyboard_is_enough(page, expect, grammar):
    keys = page.keyboard
    keys.press("Alt+g")
    keys.press("Control+End")
    keys.insert_text("intent stopping = halt)")
    expect(page.locator("#verdict")).to_contain_text("1 error")
    keys.press("Tab")
    expect(page.locator("#problems button").first).to_be_focused()
    keys.press("F8")
    keys.press("Delete")
    keys.press("Control+s")
    expect(page.locator("#status")).to_have_text("Saved g.ltfg.")
    assert grammar.read_text() == GRAMMAR + "intent stopping = halt"
    keys.press("Alt+h")
    keys.type("halt")
    expect(page.locator("#explanation")).to_contain_text("accept")
    expect(page.locator("#answer")).to_have_attribute("aria-busy", "false")
    keys.press("Control+Enter")
    expect(page.locator("#status")).to_contain_text("g.tests")
    assert "> halt\n= stopping" in grammar.with_suffix(".tests").read_text()


def test_a_recognizers_file_offers_its_utterances_and_a_click_keeps_one(page, expect, grammar):
    lines = [
        {"id": name, "alternatives": [{"text": f"turn {name} the lights", "confidence": 9}]} for name in ("on", "off")
    ]
    (file := grammar.with_name("vosk.jsonl")).write_text("\n".join(map(json.dumps, lines)) + '\n{"id": "cut", "text')
    page.set_input_files("#chosen-file", file)
    page.select_option("#utterance", "cut")
    expect(page.locator("#input-error")).to_contain_text("input:3")
    page.select_option("#utterance", "off")
    expect(page.locator("#explanation")).to_contain_text("turn off the lights")
    page.click("#keep")
    expect(page.locator("#status")).to_contain_text("g.tests")
    assert 'state="off"' in grammar.with_suffix(".tests").read_text()


def test_another_editors_change_is_shown_and_never_overwritten_unasked(page, expect, grammar):
    grammar.write_text(GRAMMAR + "# theirs\n")
    expect(page.locator("#text")).to_have_value(GRAMMAR + "# theirs\n")
    page.fill("#text", GRAMMAR + "# mine\n")
    grammar.write_text(GRAMMAR + "# newer\n")
    page.keyboard.press("Control+s")
    expect(page.locator("#status")).to_contain_text("Not saved")
    page.click("#take-theirs")
    expect(page.locator("#text")).to_have_value(GRAMMAR + "# newer\n")
    assert grammar.read_text().endswith("# newer\n")
    page.click("#take-back")
    page.click("#save")
    expect(page.locator("#status")).to_have_text("Saved g.ltfg.")
    assert grammar.read_text().endswith("# mine\n")


def test_unsaved_text_outlives_a_reload_of_the_page(page, expect):
    page.on("dialog", lambda dialog: dialog.accept())
    page.fill("#text", GRAMMAR + "# unsaved")
    page.reload()
    expect(page.locator("#text")).to_have_value(GRAMMAR + "# unsaved")


def test_users_words_stay_text(page, expect):
    markup = "</text></svg><blink>loud</blink>"
    page.fill("#heard", json.dumps({"id": markup, "text": f"say {markup}"}))
    expect(page.locator("#explanation")).to_contain_text(markup)
    page.fill("#text", f'{GRAMMAR}# {markup}\ninclude "{markup}"')
    expect(page.locator("#problems")).to_contain_text(markup)
    assert page.locator("blink").count() == 0


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_follows_the_colour_scheme_and_fits_a_narrow_window(page, expect, scheme):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": 420, "height": 800})
    page.fill("#heard", "turn on the spring clips")
    expect(page.locator("#explanation svg").first).to_be_attached()

    def is_light(selector, name):
        colour = page.locator(selector).first.evaluate(f"each => getComputedStyle(each).{name}")
        return sum(map(int, re.findall(r"\d+", colour)[:3])) > 3 * 128

    assert is_light("body", "backgroundColor") == (scheme == "light")
    assert is_light("#explanation svg text", "fill") == (scheme == "dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 420


def test_a_conversation_is_held_and_saved_as_one_test(page, expect, grammar):
    prompt = ltfg.Parser(ltfg.load(grammar)).parse("turn on the").question.prompt
    assert prompt
    page.fill("#heard", "turn on the")
    expect(page.locator("#explanation")).to_contain_text(prompt)
    page.click("#next-turn")
    expect(page.locator("#turns li")).to_contain_text([prompt])
    page.keyboard.type("the sprinklers")
    expect(page.locator("#explanation .verdict")).to_contain_text("accept")
    page.keyboard.press("Shift+Enter")
    expect(page.locator("#turns li")).to_contain_text(["confirm", 'device="sprinklers"'])
    page.click("#keep")
    expect(page.locator("#status")).to_contain_text("Saved")
    saved = '> turn on the\n= confirm open-slot\n+ the sprinklers\n= switch(state="on", device="sprinklers")\n'
    assert grammar.with_suffix(".tests").read_text().endswith(saved)
    page.click("#undo-turn")
    expect(page.locator("#heard")).to_have_value("the sprinklers")
    expect(page.locator("#turns li")).to_have_count(1)
    page.click("#start-again")
    expect(page.locator("#conversation")).to_be_hidden()
