"""Whisper, with the N best of a beam search, and the likelihood of any other sentence."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor

from ltfg.errors import InputError, LtfgError, Place
from ltfg.recognizers.audio import N_BEST, RATE
from ltfg.recognizers.audio.prefixes import Prefixes, Tokens
from ltfg.recognizers.audio.pretrained import pretrained, pretrained_weights
from ltfg.recognizers.audio.sound import Samples
from ltfg.recognizers.recognitions import Audible

_TOKENS_A_SECOND = 7
_SPARE_TOKENS = 16
"""More than these is a loop."""
_OWN_CODES = {"nb": "no", "jv": "jw"}


class Whisper:
    def __init__(self, name: str, language: str) -> None:
        self._model = pretrained_weights(WhisperForConditionalGeneration, name)
        processor = pretrained(WhisperProcessor, name)
        self._features, self._tokenizer = processor.feature_extractor, processor.tokenizer
        settings, known = self._model.generation_config, self._tokenizer.get_vocab()
        is_multilingual = getattr(settings, "is_multilingual", True)
        task = [f"<|{_OWN_CODES.get(language, language)}|>", "<|transcribe|>"] if is_multilingual else []
        marks = ["<|startoftranscript|>", *task, "<|notimestamps|>"]
        if not set(marks) <= known.keys() or not (is_multilingual or language == "en"):
            raise LtfgError(f"this model does not hear the grammar's language, '{language}'", Place(name))
        self._prompt, self._end = tuple(known[mark] for mark in marks), known["<|endoftext|>"]
        self._suppressed = torch.zeros(self._model.config.vocab_size)
        self._suppressed[self._end + 1 :] = -torch.inf  # times, languages and tasks
        self._suppressed[[token for token in settings.suppress_tokens or () if token != self._end]] = -torch.inf

    def __call__(self, samples: Samples) -> dict[str, Any]:
        if len(samples) > self._features.n_samples:
            raise InputError(f"the speech is longer than Whisper's {self._features.chunk_length} seconds")
        features = self._features(samples, sampling_rate=RATE, return_tensors="pt").input_features
        prefixes = Prefixes(self._model, features, self._prompt)
        found = self._search(prefixes, _SPARE_TOKENS + _TOKENS_A_SECOND * len(samples) // RATE)
        nbest = [{"text": self._text(tokens), "score": round(score, 3)} for score, tokens in found]
        return Audible({"nbest": nbest}, partial(self._likelihoods, prefixes, self._text(found[0][1])))

    def _search(self, prefixes: Prefixes, most_tokens: int) -> list[tuple[float, Tokens]]:
        """Returns the N best of a beam search. A score is a sequence's log probability, not divided by its length."""
        beams: list[tuple[float, Tokens]] = [(0.0, ())]
        ended: list[tuple[float, Tokens]] = []
        for length in range(most_tokens):
            scores = prefixes.following([tokens for _, tokens in beams]) + self._suppressed
            scores += torch.tensor([[score] for score, _ in beams])
            if not length:
                scores[:, self._end] = -torch.inf
            best, places = scores.flatten().topk(2 * N_BEST)
            steps = [divmod(place, scores.shape[1]) for place in places.tolist()]
            longer = [(score, (*beams[at][1], token)) for score, (at, token) in zip(best.tolist(), steps, strict=True)]
            ended += [(score, tokens[:-1]) for score, tokens in longer[:N_BEST] if tokens[-1] == self._end]
            ended = sorted(ended, reverse=True)[:N_BEST]
            worst = ended[-1][0] if len(ended) == N_BEST else -torch.inf
            beams = [(score, tokens) for score, tokens in longer if tokens[-1] != self._end and score > worst][:N_BEST]
            if not beams:
                break
        return ended or beams

    def _text(self, tokens: Tokens) -> str:
        return str(self._tokenizer.decode(tokens, clean_up_tokenization_spaces=False)).strip()

    def _likelihoods(self, prefixes: Prefixes, best: str, sentences: Sequence[str]) -> list[float]:
        """Scores sentences, each capitalized and closed as the best hypothesis is, so that only its words count."""
        closing = re.search(r"[.?!。？！]*$", best)
        most = self._model.config.max_target_positions - len(self._prompt)
        sequences = []
        for sentence in sentences:
            text = sentence.rstrip(".?!。？！ ") + (closing[0] if closing else "")
            text = (text[:1].upper() if best[:1].isupper() else text[:1].lower()) + text[1:]
            sequences.append((*self._tokenizer.encode(" " + text, add_special_tokens=False), self._end)[:most])
        return prefixes.scores(sequences)
