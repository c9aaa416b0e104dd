"""Piper's speech through the real recognizers. Nothing here skips: a missing library or model is a failure."""

import asyncio
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import hassil
import home_assistant_intents
import numpy as np
import pytest
import soundfile
import soxr
from home_stand_in import TOKEN, StandIn, answer_to, utterance

from corpora.record import add_noise, load_voice
from ltfg import Parser, load
from ltfg.errors import LtfgError
from ltfg.recognizers.audio import RATE
from ltfg.recognizers.audio.recognizers import load_recognizer

pytestmark = pytest.mark.speech

TINY = "openai/whisper-tiny"
LTFG = [sys.executable, "-m", "ltfg"]
ORDERS = {
    "Can I get a large latte with some cream?": {"size": "large", "coffeeDrink": "latte", "milkAmount": "some cream"},
    "Make me a small dark roast coffee.": {"size": "small", "roast": "dark roast", "coffeeDrink": "coffee"},
}


@pytest.fixture(scope="module")
def speak():
    voice = load_voice("en_US-ljspeech-medium", 1)
    return lambda text, snr=40: add_noise(voice(text), snr, np.random.default_rng(1))


@pytest.fixture(scope="module")
def orders(speak):
    return [speak(text) for text in ORDERS]


def pcm(samples):
    return (samples * 32767).astype("<i2").tobytes()


@pytest.mark.parametrize("name", [TINY, "wav2vec2", "sphinx"])
def test_each_recognizer_hears_the_orders(name, orders):
    recognize, parser = load_recognizer(name), Parser(load("coffee"), accept=0)
    for samples, slots in zip(orders, ORDERS.values(), strict=True):
        heard = recognize(samples)
        assert len(heard["ctc"]) > 50 if name == "wav2vec2" else len(heard["nbest"]) == 7
        assert parser.parse(heard).frames[0]["slots"] == slots
        assert parser.parse(json.loads(json.dumps(heard))).frames[0]["slots"] == slots


def test_whispers_scores_are_those_of_its_plain_decoder(orders):
    import torch
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    model, processor = WhisperForConditionalGeneration.from_pretrained(TINY), WhisperProcessor.from_pretrained(TINY)
    features = processor(orders[0], sampling_rate=RATE, return_tensors="pt").input_features

    def plain(text):
        prompt = "<|startoftranscript|><|en|><|transcribe|><|notimestamps|>"
        tokens = torch.tensor(processor.tokenizer.encode(f"{prompt} {text}<|endoftext|>", add_special_tokens=False))
        with torch.no_grad():
            scores = model(features, decoder_input_ids=tokens[None, :-1]).logits[0].log_softmax(-1)
        return float(scores.gather(1, tokens[1:, None])[3:].sum())

    heard = load_recognizer(TINY)(orders[0])
    texts, scores = zip(*((each["text"], each["score"]) for each in heard["nbest"]), strict=True)
    assert len(set(texts)) > 4 and list(scores) == sorted(scores, reverse=True)
    assert scores[:3] == pytest.approx([plain(text) for text in texts[:3]], abs=0.01)
    other = texts[0].replace("large", "small")
    assert heard.likelihoods([texts[0], other]) == pytest.approx([scores[0], plain(other)], abs=0.01)
    assert plain(other) < scores[0] - 5
    assert not hasattr(load_recognizer(TINY, rescores=False)(orders[0]), "likelihoods")


def test_folders_as_recognizers(orders, tmp_path):
    from huggingface_hub import hf_hub_download
    from pocketsphinx import get_model_path

    load_recognizer(TINY)
    whisper = Path(hf_hub_download(TINY, "config.json")).parent
    for folder in (whisper, get_model_path("en-us")):
        assert "large" in load_recognizer(str(folder))(orders[0])["nbest"][0]["text"]
    (tmp_path / "g.jsgf").write_text("#JSGF V1.0; grammar g; public <a> = make me a (small | large) dark roast coffee;")
    assert load_recognizer(str(tmp_path))(orders[1])["nbest"][0]["text"] == "make me a small dark roast coffee"
    shutil.copy(whisper / "config.json", tmp_path)
    with pytest.raises(LtfgError, match="cannot be loaded"):
        load_recognizer(str(tmp_path))


def test_a_stream_is_answered_at_each_pause(orders):
    command = [*LTFG, "listen", "coffee", "--recognizer", TINY, "--json", "--accept", "0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        soundfile.write(header := io.BytesIO(), np.zeros((0, 2)), 44_100, format="WAV")
        process.stdin.write(header.getvalue())
        for samples, slots in zip(orders, ORDERS.values(), strict=True):
            process.stdin.write(pcm(soxr.resample(np.pad(samples, (RATE, 2 * RATE)), RATE, 44_100).repeat(2)))
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["frames"][0]["slots"] == slots
        assert (process.communicate()[0], process.returncode) == (b"", 0)


def test_hassil_understands_what_comes_back_and_not_whispers_own_text(speak):
    intents = hassil.Intents.from_dict(home_assistant_intents.get_intents("en"))
    domains = {"Wall Sconce": "switch", "Anglepoise": "light", "Dehumidifier": "switch", "Sprinklers": "switch"}
    lists = {kind: hassil.TextSlotList.from_strings(["Den"]) for kind in ("area", "floor")}
    lists["name"] = hassil.TextSlotList.from_tuples([(name, name, {"domain": own}) for name, own in domains.items()])

    def understood(text):
        best = hassil.recognize_best(text, intents, lists, best_slot_name="name")
        return best and (best.intent.name, {name: entity.value for name, entity in best.entities.items()})

    with StandIn().running() as url:
        options = ["--wyoming", "tcp://127.0.0.1:0", "--hass-url", url, "--recognizer", TINY, "--log-utterances"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        server = subprocess.Popen(
            [*LTFG, "serve", "hass:en", *options], env=os.environ | {"HASS_TOKEN": TOKEN}, **pipes
        )
        try:
            _, _, uri, *_ = server.stdout.readline().split()
            sounds = [utterance(pcm(speak(f"Turn off the {name}.", snr=15))) for name in domains]
            sent = [asyncio.run(answer_to(uri, events)).data["text"] for events in sounds]
        finally:
            server.terminate()
            log = server.communicate()[1]
            print(log)
    assert server.returncode == 0
    own = [json.loads(line)["heard"] for line in log.splitlines() if line.startswith("{")]
    meant = [("HassTurnOff", {"name": name}) for name in domains]
    outcomes = list(zip(map(understood, own), map(understood, sent), meant, strict=True))
    assert all(after in (wanted, None) for _, after, wanted in outcomes)
    assert any(before is None and after == wanted for before, after, wanted in outcomes)
