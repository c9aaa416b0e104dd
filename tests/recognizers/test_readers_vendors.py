"""Services' responses, their streams and their libraries' objects."""

import json
from collections import namedtuple
from datetime import timedelta
from types import SimpleNamespace as Object

import pytest
from recognitions import SAMPLES, hypotheses, summary, texts

import ltfg
from ltfg.recognizers.readers.sources import Source


@pytest.fixture
def read(tmp_path):
    def read(*values, **options):
        (tmp_path / "input").write_text(
            "\n".join(each if isinstance(each, str) else json.dumps(each) for each in values)
        )
        return summary(ltfg.read(tmp_path / "input", **options))

    return read


def said(*transcripts):
    return [{"transcript": text} for text in transcripts]


@pytest.mark.parametrize(
    "value",
    [
        {},
        {"totalBilledTime": "3s", "requestId": "7"},
        {"results": [{"alternatives": [{}], "resultEndTime": "3s"}]},
        {"results": [], "result_index": 0},
        {"text": ""},
        {"text": "[unk]"},
        {"partial": ""},
        {"alternatives": [{"text": "", "confidence": 1}]},
        {"results": {"transcripts": said(""), "items": []}},
        {"RecognitionStatus": "InitialSilenceTimeout", "Offset": 0, "Duration": 0},
        {"results": {"channels": [{"alternatives": [{"transcript": "", "confidence": 0, "words": []}]}]}},
        {"text": "", "segments": []},
        {"transcription": []},
        {"cnet": []},
        {"lattice": []},
        {"keywords": []},
        [],
    ],
    ids=json.dumps,
)
def test_silence_is_no_error(read, value):
    assert texts(value) == [""]
    assert read(value) == [("1", "")]


@pytest.mark.parametrize(
    "value",
    [
        {"done": True, "response": {"results": [{"alternatives": said("go on")}]}},
        {"results": {"gs://a": {"inlineResult": {"transcript": {"results": [{"alternatives": said("go on")}]}}}}},
        {"results": [{"alternatives": said("go on"), "channelTag": 1}, {"alternatives": said("no"), "channelTag": 2}]},
        {"results": {"transcripts": said("go on"), "audio_segments": said("go", "on")}},
        {"Transcript": {"Results": [{"IsPartial": False, "Alternatives": [{"Transcript": "go on"}]}]}},
        {"RecognitionStatus": "Success", "DisplayText": "go on"},
        {"recognizedPhrases": [{"nBest": [{"lexical": "go"}]}, {"nBest": [{"lexical": "on"}]}]},
        {"combinedPhrases": [{"text": "go on"}], "phrases": [{"text": "go"}, {"text": "on"}]},
        {"results": [{"final": False, "alternatives": said("no")}, {"final": True, "alternatives": said("go on")}]},
        {"text": "go on", "chunks": [{"text": " go", "timestamp": [0, 1]}, {"text": " on", "timestamp": [1, None]}]},
        [{"id": 1, "text": " go", "avg_logprob": -0.1}, {"id": 2, "text": " on", "avg_logprob": -0.1}],
        {"sequences": [["<|0.00|>", "Ġgo", "Ġo", "n"]], "scores": [-0.1]},
        {"results": [said("go"), said(" on")]},
        {"resultIndex": 1, "results": {"0": {"0": said("no")[0]}, "1": {"0": said("go on")[0], "isFinal": True}}},
        [{"isFinal": True, "alternatives": said("go on")}, {"isFinal": False, "alternatives": said("and")}],
        said("go on", "no"),
        {"text": "go on", "result": "ok", "keywords": ["go"], "words": 2, "transcript": "no"},
    ],
    ids=json.dumps,
)
def test_other_shapes_of_a_response(read, value):
    assert texts(value)[0] == texts(json.dumps(value))[0] == "go on"
    assert read(value) == [("1", "go on")]


def test_segments_join_to_their_best_combinations():
    def results(*lists):
        return [[{"transcript": text, "confidence": share} for text, share in each] for each in lists]

    assert texts(results([("a", 0.5), ("b", 0.4)], [("c", 0.9), ("d", 0.1)])) == ["a c", "b c", "a d", "b d"]
    assert len(texts(results(*[[("a", 0.5), ("b", 0.4)]] * 30))) == 20


def test_a_network_joins_a_list_and_its_missing_mass_is_no_word():
    network = {
        "final": True,
        "alternatives": said("go"),
        "word_alternatives": [{"alternatives": [{"word": "go", "confidence": 0.75}]}],
    }
    assert texts({"results": [network, {"final": True, "alternatives": said("on")}]}) == ["go on", "on"]
    assert texts({"results": [{**network, "alternatives": said("go home")}]}) == ["go home"]


def deepgram(text, is_final, speech_final=False):
    return {
        "type": "Results",
        "is_final": is_final,
        "speech_final": speech_final,
        "channel": {"alternatives": said(text)},
    }


def test_a_stream_replaces_interim_results_and_continues_final_ones(read):
    stream = [deepgram("no", False), deepgram("go", True), deepgram("on", True, True), {"type": "UtteranceEnd"}]
    stream += [{"type": "SpeechStarted"}, deepgram("stop", True), {"type": "UtteranceEnd"}, deepgram("wait", False)]
    assert read(*stream) == [("2", "go on"), ("6", "stop"), ("8", "wait")]
    assert [text for _, text in read(*stream, split=True)] == ["go", "on", "stop", "wait"]


@pytest.mark.parametrize(
    "stream",
    [
        [{"partial": "no"}, {"text": "go"}, {"partial": ""}],
        [
            {"results": [{"alternatives": said("no"), "stability": 0.1}]},
            {"results": [{"alternatives": said("go"), "isFinal": True}]},
        ],
        [{"state": "listening"}, {"results": [{"final": True, "alternatives": said("go")}]}, {"state": "listening"}],
        [{"Text": "no", "Offset": 0, "Duration": 1}, {"RecognitionStatus": "Success", "DisplayText": "go"}],
    ],
)
def test_only_the_final_result_of_a_stream_counts(read, stream):
    assert read(*stream) == [("2", "go")]


def test_interim_results_with_ids_of_their_own_each_get_an_answer(read):
    assert read({"id": "a", "partial": "go"}, {"id": "b", "text": "no"}) == [("a", "go"), ("b", "no")]


def test_values_in_a_row_or_in_an_array(read):
    assert read('{\n"text": "go"\n}{\n"text": "no"\n}{"text": "so"}') == [("1", "go"), ("3", "no"), ("5", "so")]
    assert read([{"text": "go", "result": [{"word": "go"}]}, {"text": ""}]) == [("1", "go"), ("2", "")]


def test_vosk_in_a_locale_with_decimal_commas(read):
    assert read('{\n  "alternatives" : [{\n    "confidence" : 20,500000,\n    "text" : "go"\n  }]\n}') == [("1", "go")]


@pytest.mark.parametrize(
    "broken", ['{\n  "result": [{\n    "a": 1,', '{"nbest": [', '{\n  "text": "cu', '{\n  "a": b\n}']
)
def test_a_broken_value_spoils_only_itself(read, broken):
    (_, problem), (_, text) = read(broken, '{\n  "text": "go"\n}')
    assert "not valid JSON" in problem
    assert text == "go"


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"alternatives": [{"text": "go", "confidence": "high"}]}, "input:1: a confidence must be a finite number"),
        ({"RecognitionStatus": "Error"}, "the recognizer failed"),
    ],
)
def test_a_bad_response_has_its_place(read, value, message):
    (_, problem), good = read(value, {"text": "go"})
    assert message in problem
    assert good == ("2", "go")


def test_a_services_error_is_passed_on():
    with pytest.raises(ltfg.InputError, match="the recognizer failed: no key"):
        texts({"error": {"code": 403, "message": "no key"}})


def test_a_format_that_does_not_fit_is_not_taken_for_silence(read):
    assert "not in the format 'azure'" in read({"results": [{"alternatives": said("go")}]}, format="azure")[0][1]


def damaged(value):
    """The value, with each of its parts in turn replaced by something else."""
    yield from (None, 7, "x", [], [7], {}, {"a": 1}, True)
    if isinstance(value, dict):
        yield from ({**value, key: other} for key in value for other in damaged(value[key]))
    elif isinstance(value, list):
        yield from ([*value[:at], other, *value[at + 1 :]] for at in range(len(value)) for other in damaged(value[at]))


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.glob("*.json") if path.name != "vosk.json"))
def test_a_damaged_response_never_stops_the_rest(tmp_path, name):
    values = list(damaged(json.loads((SAMPLES / name).read_text(encoding="utf-8"))))
    (tmp_path / "input.jsonl").write_text("\n".join(map(json.dumps, [*values, {"id": "last", "text": "go"}])))
    assert list(ltfg.read(tmp_path / "input.jsonl"))[-1].id == "last"


def test_objects_of_libraries():
    timed = [("go", None, (("go", 0.0, 1.0),))]
    segment = namedtuple("Segment", "text avg_logprob words")(" go", None, [Object(word=" go", start=0, end=1)])
    assert hypotheses((iter([segment]), Object(language_probability=1))) == timed
    assert texts(iter([segment._replace(avg_logprob=-0.1)] * 2)) == ["go go"]
    assert texts((iter([]), Object(language_probability=1))) == [""]
    word = Object(word="go", start_time=timedelta(), end_time=timedelta(seconds=1))
    assert (
        hypotheses(Object(results=[Object(alternatives=[Object(transcript="go", confidence=0.0, words=[word])])]))
        == timed
    )
    word = {"word": "go", "start_offset": {}, "end_offset": {"seconds": "1"}}
    assert hypotheses({"results": [{"alternatives": [{"transcript": "go", "words": [word]}]}]}) == timed
    assert texts(Object(model_dump=lambda: {"text": "go", "segments": None})) == ["go"]
    assert texts(Object(to_dict=lambda: deepgram("go", False))) == ["go"]
    assert texts(Object(json='{"RecognitionStatus": "Success", "DisplayText": "go"}')) == ["go"]


@pytest.mark.parametrize(
    "lines", [["stop"], ["42"], ['{"text": "go"}'], ["{", '"text": "go"', "}"], ['{"id": 1, "nbest": [']]
)
def test_a_pipe_gets_its_answer_before_its_next_line(monkeypatch, lines):
    def batches():
        yield from ([line] for line in lines)
        pytest.fail("waited for another line")

    monkeypatch.setattr(Source, "of_file", lambda *_, **__: Source("pipe", batches(), is_live=True))
    assert next(ltfg.read("-")).place.line == 1
