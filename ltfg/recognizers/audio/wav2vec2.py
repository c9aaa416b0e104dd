"""A CTC model, whose frames are parsed as they are."""

from typing import Any

from transformers import AutoFeatureExtractor, AutoModelForCTC, AutoTokenizer

from ltfg.errors import LtfgError, Place
from ltfg.recognizers.audio import RATE
from ltfg.recognizers.audio.pretrained import pretrained, pretrained_weights
from ltfg.recognizers.audio.sound import Samples
from ltfg.recognizers.readers.posteriors import read_posteriors


class Wav2Vec2:
    def __init__(self, name: str) -> None:
        self._model = pretrained_weights(AutoModelForCTC, name)
        self._features, self._tokenizer = pretrained(AutoFeatureExtractor, name), pretrained(AutoTokenizer, name)
        if self._features.sampling_rate != RATE:
            raise LtfgError(f"this model is for {self._features.sampling_rate} Hz, not {RATE}", Place(name))
        letters = self._tokenizer.convert_ids_to_tokens(range(self._model.config.vocab_size))
        self._alphabet = ["" if at == self._tokenizer.pad_token_id else each or "" for at, each in enumerate(letters)]

    def __call__(self, samples: Samples) -> dict[str, Any]:
        logits = self._model(**self._features(samples, sampling_rate=RATE, return_tensors="pt")).logits[0]
        frames = read_posteriors(logits, self._alphabet).frames
        return {
            "text": self._tokenizer.decode(logits.argmax(-1)).lower(),
            "ctc": [{letter: round(score, 2) for letter, score in frame.items()} for frame in frames],
            "frame_seconds": round(len(samples) / RATE / len(frames), 3),
        }
