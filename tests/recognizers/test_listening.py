"""Reading sound, rescoring and `ltfg listen`, with no model. `test_speech.py` has the recognizers."""

import io
import json
import os

import numpy as np
import pytest
import soundfile

from ltfg import Parser, Utterance, loads
from ltfg.apps.commands.listen import saved
from ltfg.errors import InputError, LtfgError, Place
from ltfg.recognizers.audio.sound import Raw, read_sound, reading_ahead
from ltfg.recognizers.recognitions import Audible

LAMPS = "intent on = turn on the {name}\nlist name = desk lamp | deck lamp | radiator"


def tone(rate, channels=1):
    """One second at 440 Hz, in the last channel alone."""
    frames = np.zeros((rate, channels))
    frames[:, -1] = 0.5 * np.sin(2 * np.pi * 440 * np.arange(rate) / rate)
    return frames


def encoded(rate, channels=1, format="WAV", subtype=None):
    soundfile.write(file := io.BytesIO(), tone(rate, channels), rate, subtype, format=format)
    return file.getvalue()


def assert_is_tone(blocks):
    samples = np.concatenate(list(blocks))
    assert len(samples) == pytest.approx(16_000, abs=800)
    assert np.abs(np.fft.rfft(samples, 16_000)).argmax() == 440


@pytest.mark.parametrize(
    "layout",
    [
        (8000, 1, "WAV", "ULAW"),
        (8000, 1, "WAV", "IMA_ADPCM"),
        (11_025, 1, "WAV", "PCM_U8"),
        (44_100, 2, "WAV", "PCM_24"),
        (48_000, 6, "WAVEX", "FLOAT"),
        (22_050, 2, "FLAC"),
        (48_000, 1, "OGG"),
        (44_100, 2, "MP3"),
    ],
)
def test_any_rate_channels_and_format(layout):
    assert_is_tone(read_sound(io.BytesIO(encoded(*layout))))


@pytest.mark.parametrize("length", [0, 0x7FFFFFFF, 0xFFFFFFFF])
def test_a_stream_of_unknown_length_is_heard_before_it_ends(length):
    sound, (inlet, outlet) = encoded(16_000), os.pipe()
    os.write(outlet, sound[:40] + length.to_bytes(4, "little") + sound[44:20_001])
    blocks = read_sound(reading_ahead(inlet))
    first = next(blocks)
    os.write(outlet, sound[20_001:])
    os.close(outlet)
    assert_is_tone([first, *blocks])
    os.close(inlet)


def test_raw_samples_need_a_rate_and_a_header_wins_over_it():
    raw = encoded(8000, 2, "RAW", "PCM_16")
    assert_is_tone(read_sound(io.BytesIO(raw), Raw(8000, 2)))
    assert_is_tone(read_sound(io.BytesIO(encoded(44_100)), Raw(8000, 2)))
    with pytest.raises(InputError, match="--rate"):
        list(read_sound(io.BytesIO(raw)))


def test_what_follows_the_samples_of_a_wav_is_no_sound():
    assert_is_tone(read_sound(io.BytesIO(encoded(16_000) + b"LIST" + bytes(9000))))


def test_the_sound_changes_the_ranking_and_the_decision():
    parser, asked = Parser(loads(LAMPS)), []
    line = {"nbest": [{"text": f"Turn on the {word} lamb.", "score": -1.0} for word in ("desk", "deck")]}

    def favouring(word):
        return Audible(line, lambda texts: asked.extend(texts) or [-2.0 if word in each else -30.0 for each in texts])

    assert parser.parse(line).decision == "confirm"
    for word in ("desk", "deck"):
        assert parser.parse(favouring(word)).frames == [{"intent": "on", "slots": {"name": f"{word} lamp"}}]
    assert {"Turn on the desk lamp.", "Turn on the deck lamp."} <= set(asked)
    indifferent = parser.parse(Audible(line, lambda texts: [-50.0] * len(texts)))
    assert indifferent.to_dict() == parser.parse(line).to_dict()


@pytest.fixture
def listen(ltfg, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "ltfg.recognizers.audio.recognizers._load", lambda *_: lambda _: {"nbest": [{"text": "turn on the lamp uh"}]}
    )
    (tmp_path / "a.wav").write_bytes(encoded(8000))
    return lambda *arguments: ltfg("listen", "g.ltfg", *arguments)


def test_a_bad_file_is_told_and_the_rest_are_heard(listen, tmp_path):
    (tmp_path / "notes.raw").write_text("no sound at all")
    (tmp_path / "empty.wav").touch()
    (tmp_path / "cut.wav").write_bytes(encoded(8000)[:30])
    soundfile.write(tmp_path / "silence.wav", np.zeros(8000), 8000)
    soundfile.write(tmp_path / "nan.wav", np.full(8000, np.nan), 8000, "FLOAT")
    run = listen("notes.raw", "empty.wav", "cut.wav", "nan.wav", "silence.wav", "a.wav", "--json")
    assert run.status == 1
    assert [row["error"].partition(":")[0] for row in run.rows[:4]] == ["notes.raw", "empty.wav", "cut.wav", "nan.wav"]
    assert run.rows[4]["reason"] == "no-speech"
    assert (run.rows[5]["id"], run.rows[5]["frames"]) == ("a", [{"intent": "on", "slots": {"name": "lamp"}}])


def test_saved_lines_are_added_unlabelled_and_parse_alike(listen, ltfg, tmp_path):
    (tmp_path / "c.jsonl").write_text('{"id": "old", "text": "dim it"}')
    (heard,) = listen("a.wav", "--save", "c.jsonl", "--json", "--context", "room=hall").rows
    old, new = map(json.loads, (tmp_path / "c.jsonl").read_text().splitlines())
    assert old["id"] == "old" and "frames" not in new
    assert (new["audio"], new["context"], new["guess"]["frames"]) == ("a.wav", {"room": "hall"}, heard["frames"])
    assert ltfg("parse", "g.ltfg", "c.jsonl", "--json").rows[1] | {"heard": "turn on the lamp uh"} == heard


def test_a_line_that_does_not_fit_is_not_left_half_written(tmp_path):
    resource = pytest.importorskip("resource")
    corpus, limits = tmp_path / "c.jsonl", resource.getrlimit(resource.RLIMIT_FSIZE)
    heard = Utterance("1", Place("a.wav"), {"text": "turn on the radiator"}), Parser(loads(LAMPS)).parse("hello")
    saving = saved([heard, heard], corpus, {})
    next(saving)
    whole = corpus.read_bytes()
    with pytest.raises(LtfgError, match=r"c\.jsonl: cannot be written"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(whole) + 10, limits[1]))
        try:
            next(saving)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert corpus.read_bytes() == whole


def test_a_recording_is_not_saved_into(listen, tmp_path):
    run = listen("--save", "a.wav", "a.wav")
    assert run.status == 2 and "holds something else" in run.err
    assert (tmp_path / "a.wav").read_bytes() == encoded(8000)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("g.ltfg", 'pip install ".[listen]"'),
        ("g.ltfg --recognizer sphinx", 'pip install ".[sphinx]"'),
        ("g.ltfg --recognizer wisper", "did you mean 'whisper'"),
        ("b.wav", "b.wav: no such file"),
    ],
)
def test_a_bad_call(ltfg, monkeypatch, arguments, message):
    monkeypatch.setattr("ltfg.extras.find_spec", lambda _: None)
    run = ltfg("listen", "g.ltfg", *arguments.split())
    assert run.status == 2 and message in run.err
