"""The conversation agent in a real Home Assistant, driven through Assist pipelines."""

import os
import signal
from functools import partial

import pytest
from real_home import TOKEN, Service, running_home, wait_until

PYTHON = os.environ.get("LTFG_HASS_PYTHON")
pytestmark = [pytest.mark.hass, pytest.mark.skipif(not PYTHON, reason="make test-hass installs Home Assistant")]

SCONCE, DESK, READING = "light.wall_sconce", "light.desk_lamp", "light.reading_lamp"
PATIENT = 30
"""Seconds, so that a busy machine does not look like a service that is down."""


@pytest.fixture(scope="module")
def service():
    with Service("en") as service:
        yield service


@pytest.fixture(scope="module")
def home(service, tmp_path_factory):
    with running_home(PYTHON, tmp_path_factory.mktemp("home")) as home:
        floor = home.ask("config/floor_registry/create", name="Upstairs", aliases=["top floor"])["floor_id"]
        home.ask("config/area_registry/create", name="Bedroom", floor_id=floor)
        home.ask("config/area_registry/create", name="Study", aliases=["library"])
        home.ask("config/area_registry/create", name="Porch")
        update = partial(home.ask, "config/entity_registry/update")
        update(entity_id=SCONCE, aliases=[None, "candelabra"])
        update(entity_id=READING, area_id="bedroom")
        update(entity_id=DESK, area_id="study")
        update(entity_id="light.red_lantern", area_id="porch")
        expose = partial(home.ask, "homeassistant/expose_entity", assistants=["conversation"])
        expose(entity_ids=["light.deck_lamp"], should_expose=False)
        expose(entity_ids=["lock.front_door"], should_expose=True)
        wait_until(service.is_up)
        yield home


@pytest.fixture(scope="module")
def entry(home, service):
    return home.add_agent(url=service.url, token=TOKEN, language="en")["result"]["entry_id"]


@pytest.fixture(scope="module")
def pipeline(home, entry):
    return home.add_pipeline("conversation.ltfg_en", "en")


@pytest.fixture
def say(home, entry, pipeline):
    home.set_options(entry, hand_over="conversation.echo", timeout=PATIENT)
    home.call("light", "turn_off", "all")
    home.call("input_boolean", "turn_off", "all")
    return partial(home.say, pipeline)


def test_the_form_refuses_a_wrong_token(home, service):
    assert home.add_agent(url=service.url, token="wrong", language="en")["errors"] == {"base": "invalid_auth"}


def test_the_form_refuses_what_is_no_service(home, service):
    form = home.add_agent(url=f"{service.url}/elsewhere", token=TOKEN, language="en")
    assert form["errors"] == {"base": "cannot_connect"}


def test_a_service_is_added_once(home, service, entry):
    assert home.add_agent(url=f"{service.url}/", token=TOKEN, language="en")["reason"] == "already_configured"


@pytest.mark.parametrize(
    ("text", "entities"),
    [
        ("turn on the wall sconce", [SCONCE]),
        ("turn on the wall scons", [SCONCE]),
        ("turn on the candle abra", [SCONCE]),
        ("um could you get the wall sconce switched on for me", [SCONCE]),
        ("turn on the wall sconce and the desk lamp", [SCONCE, DESK]),
        ("turn on the the lights in the library", [DESK]),
        ("turn on the the lights on the top floor", [READING]),
        ("turn on the lantern in the porch", ["light.red_lantern"]),
    ],
)
def test_a_command_is_carried_out_with_home_assistants_response(say, text, entities):
    reply = say(text)
    assert reply.changed == dict.fromkeys(entities, "on"), reply
    assert reply.speech.startswith("Turned on")
    assert not reply.listens


def test_a_misheard_question_is_answered(say):
    assert say("is the wall scons on").speech.startswith("No")


def test_a_question_keeps_listening_and_its_answer_is_understood(say, home):
    home.call("light", "turn_on", "all")
    asked = say("turn off the lantern")
    assert (asked.changed, asked.listens) == ({}, True), asked
    assert say("the tall lantern", asked).changed == {"light.tall_lantern": "off"}


def test_a_repaired_unlocking_is_asked_about_and_can_be_declined(say):
    asked = say("unlock the frond door")
    assert (asked.changed, asked.listens) == ({}, True), asked
    declined = say("no", asked)
    assert (declined.changed, declined.speech) == ({}, "All right, I did nothing.")
    assert say("yes", declined).changed == {}


def test_a_command_closes_a_question(say):
    assert say("turn on the wall sconce", say("turn off the lantern")).changed == {SCONCE: "on"}


@pytest.mark.parametrize("first", ["turn on the wall sconce", "turn on the wall scons"])
def test_a_pronoun_refers_to_the_last_command(say, first):
    assert say("turn it off", say(first)).changed == {SCONCE: "off"}


def test_a_pronoun_does_not_reach_into_another_conversation(say):
    say("turn on the wall sconce")
    assert say("turn it off").changed == {}


def test_the_satellites_area_counts(say, home):
    device = next(each["id"] for each in home.ask("config/device_registry/list") if each["name"] == "Bed Light")
    home.ask("config/device_registry/update", device_id=device, area_id="porch")
    reply = say("turn on the the lights", device_id=device)
    assert reply.changed == {"light.red_lantern": "on", "light.bed_light": "on"}


def test_a_trigger_goes_first(say):
    reply = say("unlock the front drawer")
    assert (reply.speech, reply.changed) == ("Trigger ran", {"input_boolean.triggered": "on"})


@pytest.mark.parametrize(
    ("text", "speech"),
    [
        ("unlock the front drawers", "not exposed"),
        ("turn on the deck lamp", "not exposed"),
        ("turn on the deck lamb", "not exposed"),
        ("don't turn on the wall sconce", "I did nothing"),
        ("turn on the wall sconce, never mind", "I did nothing"),
    ],
)
def test_what_must_not_be_done_is_neither_done_nor_handed_over(say, text, speech):
    reply = say(text)
    assert (reply.changed, reply.listens) == ({}, False), reply
    assert speech in reply.speech


def test_a_new_name_counts_at_once(say, home):
    home.ask("config/entity_registry/update", entity_id="light.chandelier", name="Crystal Pendant")
    assert say("turn on the crystal pendent").changed == {"light.chandelier": "on"}


def test_the_reply_says_what_was_done_before_a_failure(say):
    reply = say("turn on the wall sconce and turn on the fans in the study")
    assert reply.changed == {SCONCE: "on"}, reply
    assert reply.speech.startswith("Done for Wall Sconce, but not the rest. Sorry")


def test_other_talk_is_handed_over(say):
    assert say("who wrote pride and prejudice").speech == "Echo: who wrote pride and prejudice"


def test_the_other_agent_gets_the_answer_to_its_own_question(say):
    asked = say("who wrote pride and prejudice?")
    assert asked.listens
    assert say("the wall sconce", asked).speech == "Echo: the wall sconce"


def test_with_no_other_agent_it_says_that_it_did_not_understand(say, home, entry):
    home.set_options(entry, timeout=PATIENT)
    assert say("who wrote pride and prejudice").speech == "Sorry, I couldn't understand that"


@pytest.mark.parametrize("agent", ["conversation.home_assistant", "conversation.ltfg_en"])
def test_neither_the_fuzzy_matcher_nor_ltfg_can_take_over(home, entry, agent):
    assert home.set_options(entry, hand_over=agent)["errors"] == {"hand_over": "unfit_agent"}


def test_diagnostics_hold_no_secret(home, entry):
    response = home.http.get(f"diagnostics/config_entry/{entry}")
    assert response.json()["data"]["counts"]["floor"] == 2
    assert TOKEN not in response.text
    assert "Sconce" not in response.text


def test_a_second_language(say, home):
    with Service("de") as german:
        wait_until(german.is_up)
        entry = home.add_agent(url=german.url, token=TOKEN, language="de")["result"]["entry_id"]
        home.set_options(entry, timeout=PATIENT)
        sag = partial(home.say, home.add_pipeline("conversation.ltfg_de", "de"))
        assert sag("schalte die Stehlampe nicht ein").speech == "In Ordnung, ich habe nichts gemacht."
        reply = sag("schalte die Stehlampen ein")
        assert reply.changed == {"light.stehlampe": "on"}, reply
        assert "eingeschaltet" in reply.speech
        home.http.delete(f"config/config_entries/entry/{entry}").raise_for_status()


def test_a_service_that_hangs_is_given_up_on(say, home, entry, service):
    home.set_options(entry, timeout=0.5)
    service.process.send_signal(signal.SIGSTOP)
    try:
        assert say("turn on the desk lamp").changed == {DESK: "on"}
        assert "only exact commands" in say("turn on the wall scons").speech
        assert "no answer in 0.5 seconds" in home.issues()[0]["translation_placeholders"]["error"]
    finally:
        service.process.send_signal(signal.SIGCONT)


def test_the_service_goes_down_and_comes_back(say, home, service):
    service.stop()
    assert say("turn on the desk lamp").changed == {DESK: "on"}
    assert say("don't turn on the wall sconce").changed == {}
    assert len(home.issues()) == 1
    service.start()
    wait_until(service.is_up)
    assert say("turn on the wall scons").changed == {SCONCE: "on"}
    assert home.issues() == []
