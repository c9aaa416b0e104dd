"""`ltfg serve --wyoming`, with scripted hypotheses in place of a recognizer. `test_speech.py` has a real one."""

import asyncio
import json
import socket
from queue import Queue

import hassil
import pytest
import yaml
from home_stand_in import TOKEN, StandIn, answer_to, utterance
from wyoming.event import Event, async_read_event
from wyoming.info import Describe, Info

from ltfg.apps.home_assistant.addresses import read_address
from ltfg.apps.home_assistant.names import Names, following, home_at
from ltfg.apps.home_assistant.sentences import Transcriber
from ltfg.apps.home_assistant.speech_to_text import SpeechToText
from ltfg.apps.service.current import Settings
from ltfg.errors import LtfgError

GRAMMAR = """
language: en
intents:
  TurnOn:
    data:
      - sentences: ["turn on [the] {name}"]
      - sentences: ["turn on the lights"]
        requires_context: {area: {slot: true}}
  Dim: {data: [{sentences: ["(dim|set) [the] {name} to {level}[ ](%|percent)"], requires_context: {domain: light}}]}
  Add: {data: [{sentences: ["put {item} on my shopping list"]}]}
lists: {level: {range: {from: 0, to: 100}}, item: {wildcard: true}}
"""
NAMES = {"Desk Lamp": "light", "Deck Lamp": "light", "Sprinklers": "switch", "Floodlight": "light"}
LISTS = {"name": [{"in": name, "out": name, "context": {"domain": domain}} for name, domain in NAMES.items()]}


@pytest.fixture
def transcriber(tmp_path):
    (tmp_path / "home.yaml").write_text(GRAMMAR)
    (tmp_path / "lists.json").write_text(json.dumps(LISTS))
    return Transcriber(Settings([str(tmp_path / "home.yaml")], str(tmp_path / "lists.json")))


def read_by_hassil(text):
    names = hassil.TextSlotList.from_tuples([(name, name, {"domain": domain}) for name, domain in NAMES.items()])
    intents = hassil.Intents.from_dict(yaml.safe_load(GRAMMAR))
    best = hassil.recognize_best(text, intents, {"name": names}, intent_context={"area": "Den"})
    return best and (best.intent.name, {name: entity.value for name, entity in best.entities.items()})


@pytest.mark.parametrize(
    ("heard", "intent", "slots"),
    [
        ("Turn on the sprinklerz.", "TurnOn", {"name": "Sprinklers"}),
        ("um, turn on turn on the flood light", "TurnOn", {"name": "Floodlight"}),
        ("Turn on the lites.", "TurnOn", {"area": "Den"}),
        ("Set the desk lamb to 45%.", "Dim", {"name": "Desk Lamp", "level": 45}),
        ("set the desk lamb to forty five per cent", "Dim", {"name": "Desk Lamp", "level": 45}),
        ("Um, put milk, eggs on my shopping list.", "Add", {"item": "milk eggs"}),
    ],
)
def test_an_accepted_command_comes_back_as_hassil_reads_it(transcriber, heard, intent, slots):
    sent, result = transcriber.transcribe(heard)
    assert result.decision == "accept"
    assert read_by_hassil(heard) is None
    assert read_by_hassil(sent) == (intent, slots)


@pytest.mark.parametrize(
    ("heard", "decision"),
    [
        (["Turn on the Desk Lamp."], "accept"),
        (["Turn on the sprinklers and turn on the floodlight."], "accept"),
        (["Turn on the desk lamp.", "Turn on the deck lamp."], "confirm"),
        (["Don't turn on the sprinklers."], "reject"),
        (["Set the desk lamp to 450%."], "reject"),
        ([""], "reject"),
    ],
)
def test_all_else_comes_back_as_it_was_heard(transcriber, heard, decision):
    sent, result = transcriber.transcribe(heard)
    assert (sent, result.decision) == (heard[0], decision)


def test_hassil_follows_reloads_and_lists(transcriber, tmp_path):
    (tmp_path / "home.yaml").write_text(GRAMMAR.replace("turn on [the]", "power up [the]"))
    transcriber.reload()
    transcriber.replace_lists({"name": ["Chandelier"]})
    assert transcriber.transcribe("power up the shandeleer")[0] == "power up the Chandelier"


def test_a_grammar_in_another_format_gives_its_own_sentence():
    sent, _ = Transcriber(Settings(["coffee"])).transcribe("brew a light rose latte")
    assert sent == "brew a light roast latte"


@pytest.fixture
def home(monkeypatch):
    monkeypatch.setenv("HASS_TOKEN", TOKEN)
    stand_in = StandIn()
    with stand_in.running() as stand_in.url:
        yield stand_in


def test_the_names_are_those_exposed_to_assist(home):
    lists = home_at(home.url + "/", None).names().lists
    assert {entry["in"]: entry["context"] for entry in lists["name"]} == {
        "Bay Window": {"domain": "cover", "device_class": "window"},
        **{name: {"domain": "light"} for name in ("Desk Lamp", "Anglepoise", "hall 2")},
        **{name: {"domain": "switch"} for name in ("Sprinklers", "Wall Sconce", "Dehumidifier")},
    }
    assert lists["area"] == [{"in": "Den", "out": "Den"}, {"in": "Snug", "out": "Den"}]
    assert lists["floor"][1] == {"in": "Top Floor", "out": "Upstairs"}
    home.has_floors = False
    assert home_at(home.url, None).names().lists["floor"] == []


def test_names_are_followed_and_outlast_a_failure(home, transcriber):
    told = Queue()
    with following(home_at(home.url, None), transcriber.replace_names, told.put, seconds=0.01):
        assert "7 for 'name'" in told.get(timeout=60)
        home.aliases["cover.bay"] = ["Oriel"]
        assert "8 for 'name'" in told.get(timeout=60)
        home.is_admin = False
        assert "must be an administrator's" in told.get(timeout=60)
    assert transcriber.transcribe("turn on the oriole")[0] == "turn on the Oriel"


@pytest.mark.parametrize(
    ("aliases", "entry", "names"),
    [
        (["Anglepoise"], {}, ["Anglepoise"]),
        ([], {}, []),
        ([None], {}, ["Study Desk Lamp"]),
        ([None], {"name": "Spot"}, ["Study Desk Spot"]),
        ([None], {"original_name": None}, ["Study Desk"]),
        ([None], {"next_name_part": "area"}, ["Lamp"]),
    ],
)
def test_an_entity_has_the_names_that_home_assistant_gives_it(home, aliases, entry, names):
    home.devices[0] |= {"next_name_part": "parent_device", "parent_device_id": "study"}
    home.devices.append({"id": "study", "name": "Study"})
    home.aliases["light.desk"] = aliases
    home.registered["light.desk"] |= entry
    listed = home_at(home.url, None).names().lists["name"]
    assert [each["in"] for each in listed if each["context"]["domain"] == "light"] == [*names, "hall 2"]


def test_an_unexposed_name_that_is_also_a_usable_one_is_not_excluded(home):
    home.attributes |= {"sensor.den": {"friendly_name": "den"}, "sensor.flow": {"friendly_name": "Sprinklers"}}
    assert home_at(home.url, None).names().unexposed == ("Safe", "Cloud Only")


@pytest.mark.parametrize(
    ("heard", "entity", "trigger"),
    [
        ("turn on the wall scones", "Wall Scones", "good night"),
        ("turn on the wall scones", "Safe", "turn on [the] wall (scones|buns)"),
        ("turn on the wall scones", "Safe", "turn on the wall {thing}"),
        ("turn on the wall scones", "Safe", "turn on the wall sconce"),
    ],
)
def test_no_repair_undoes_an_unexposed_name_or_a_trigger_or_makes_one(home, transcriber, heard, entity, trigger):
    transcriber.replace_names(home_at(home.url, None).names())
    assert transcriber.transcribe(heard)[0] == "turn on the Wall Sconce"
    home.attributes["lock.safe"], home.triggers = {"friendly_name": entity}, [trigger, "(broken", "<rule>"]
    transcriber.replace_names(home_at(home.url, None).names())
    assert transcriber.transcribe(heard)[0] == heard
    assert transcriber.transcribe("turn on the sprinklerz")[0] == "turn on the Sprinklers"


def test_a_misheard_trigger_is_not_repaired_into_a_command(transcriber):
    transcriber.replace_names(Names(LISTS, triggers=("turn on [the] sprinkles",)))
    sent, result = transcriber.transcribe("turn on the sprinkels")
    assert (sent, result.reason) == ("turn on the sprinkels", "excluded")


def test_several_commands_are_passed_on_if_home_assistant_reads_them(tmp_path):
    pytest.importorskip("gazetteer_matcher")
    (tmp_path / "tide.yaml").write_text("language: en\nintents: {Tide: {data: [{sentences: ['<what_is> the tide']}]}}")
    transcriber = Transcriber(Settings([str(tmp_path)]))
    transcriber.replace_names(Names(LISTS))
    sent, _ = transcriber.transcribe("turn on the sprinklerz and turn off the flud lite")
    assert sent == "turn on the Sprinklers and turn off the Floodlight"
    sent, result = transcriber.transcribe(heard := "turn on the sprinklerz and what is the tide")
    assert (sent, len(result.frames)) == (heard, 2)

    transcriber = Transcriber(Settings(["hass:en", str(tmp_path)]))
    transcriber.replace_names(Names(LISTS))
    assert transcriber.transcribe(heard)[0] == heard
    assert transcriber.transcribe("what is the tyde")[0] == "what is the tide"
    assert transcriber.transcribe("turn on the sprinklerz")[0] == "turn on the Sprinklers"


def test_a_wrong_token_is_told_and_not_shown(home, tmp_path):
    (tmp_path / "token").write_text("secret\n")
    with pytest.raises(LtfgError, match="refused the token") as caught:
        home_at(home.url, str(tmp_path / "token")).names()
    assert "secret" not in str(caught.value)


def converse(transcriber, talk, uri="tcp://127.0.0.1:0", allow=()):
    """Returns what `talk` does, the length of each sound that was recognized, and what was told."""
    lengths, told, address = [], [], read_address(uri, allow)

    def recognize(samples):
        lengths.append(len(samples))
        return {"text": "Turn on the sprinklerz."}

    async def run():
        with address.listening() as (listener, bound):
            serving = asyncio.create_task(SpeechToText(transcriber, recognize, told.append).serve(listener, address))
            try:
                return await asyncio.wait_for(talk(bound), 60)
            finally:
                serving.cancel()
                await asyncio.wait([serving])

    return asyncio.run(run()), lengths, told


def test_the_librarys_client_gets_a_description_and_transcripts(transcriber):
    sounds = [utterance(bytes(32_000)), utterance(bytes(44_100 * 6), 44_100, 3, 2), utterance(b"")]

    async def talk(uri):
        return await asyncio.gather(*(answer_to(uri, each) for each in ([Describe().event()], *sounds)))

    (info, *transcripts), lengths, told = converse(transcriber, talk)
    (model,) = Info.from_event(info).asr[0].models
    assert (model.installed, model.languages) == (True, ["en"])
    assert [each.data["text"] for each in transcripts] == ["turn on the Sprinklers"] * 2 + [""]
    assert (lengths, told) == ([16_000] * 2, [])


def test_bad_events_get_an_error_and_the_service_goes_on(transcriber):
    async def send(uri, line):
        reader, writer = await asyncio.open_connection("127.0.0.1", int(uri.rpartition(":")[2]))
        writer.write(line + b"\n")
        answer = await async_read_event(reader)
        writer.close()
        return answer

    async def talk(uri):
        lines = [b"[1]", b"{}", b'{"type": "x", "data": 3}', b'{"type": "audio-chunk", "payload_length": 9999999999}']
        long = Event("audio-chunk", {"rate": 1000, "width": 1, "channels": 1}, bytes(31_000))
        bad = [[Event("audio-chunk", {"rate": 0})], [long], [utterance(b"ab")[2], utterance(b"ab", 8000)[2]]]
        errors = [await send(uri, line) for line in lines] + [await answer_to(uri, events) for events in bad]
        return errors, await answer_to(uri, utterance(bytes(3200)))

    (errors, after), _, told = converse(transcriber, talk)
    assert [(each.type, each.data["code"]) for each in errors] == [("error", "bad-input")] * 7
    assert (after.type, told) == ("transcript", [])


def test_only_allowed_addresses_are_answered(transcriber):
    with pytest.raises(LtfgError, match="--allow"):
        read_address("tcp://0.0.0.0:10300")
    _, _, told = converse(transcriber, lambda uri: answer_to(uri, []), allow=["127.0.0.2"])
    assert told == ["refused 127.0.0.1, which --allow does not name"]
    info, _, _ = converse(transcriber, lambda uri: answer_to(uri, [Describe().event()]), allow=["127.0.0.0/8"])
    assert info.type == "info"


def test_a_socket_replaces_an_abandoned_one_and_no_other_file(transcriber, tmp_path_factory):
    path = tmp_path_factory.mktemp("s") / "w"
    with socket.socket(socket.AF_UNIX) as abandoned:
        abandoned.bind(str(path))
    info, _, _ = converse(transcriber, lambda uri: answer_to(uri, [Describe().event()]), f"unix://{path}")
    assert info.type == "info" and not path.exists()
    path.write_text("kept")
    with pytest.raises(LtfgError, match="cannot listen"):
        converse(transcriber, None, f"unix://{path}")
    assert path.read_text() == "kept"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--wyoming 10300", "tcp://HOST:PORT"),
        ("--wyoming tcp://127.0.0.1:0 --allow kitchen", "an address or a network"),
        ("--wyoming tcp://127.0.0.1:0 --token x", "--token is for HTTP"),
        ("--wyoming tcp://127.0.0.1:0 --hass-url 127.0.0.1", "must look like"),
        ("--recognizer sphinx", "needs --wyoming"),
    ],
)
def test_a_bad_call(ltfg, arguments, message):
    run = ltfg("serve", "g.ltfg", *arguments.split())
    assert run.status == 2 and message in run.err
