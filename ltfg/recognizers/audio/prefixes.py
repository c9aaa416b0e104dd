"""Whisper's decoder over a tree of token sequences.

The library's beam search copies the encoded sound for each beam at each step. Here every prefix is one position of a
single sequence, masked so that it sees its ancestors alone. So the sound is held once, and a prefix is computed once
for the search and the rescoring together.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import torch
from transformers import DynamicCache, EncoderDecoderCache

Tokens = tuple[int, ...]


class Prefixes:
    def __init__(self, model: Any, features: torch.Tensor, prompt: Tokens) -> None:
        self._model, self._prompt = model, prompt
        self._sound = model.model.encoder(features).last_hidden_state
        self._cache = EncoderDecoderCache(DynamicCache(), DynamicCache())
        self._places: dict[Tokens, int] = {}
        self._states: list[torch.Tensor] = []

    def following(self, prefixes: Sequence[Tokens]) -> torch.Tensor:
        """Returns, for each prefix, the log probability of every token after it."""
        prompted = [self._prompt + prefix for prefix in prefixes]
        self._add(each[:end] for each in prompted for end in range(1, len(each) + 1))
        states = torch.stack([self._states[self._places[each]] for each in prompted])
        return torch.log_softmax(self._model.proj_out(states), dim=-1)

    def scores(self, sequences: Sequence[Tokens]) -> list[float]:
        """Returns the log probability of each sequence."""
        prefixes = list(dict.fromkeys(each[:end] for each in sequences for end in range(len(each))))
        rows = dict(zip(prefixes, self.following(prefixes), strict=True))
        return [sum(float(rows[each[:end]][token]) for end, token in enumerate(each)) for each in sequences]

    def _add(self, prefixes: Iterable[Tokens]) -> None:
        if not (new := list(dict.fromkeys(each for each in prefixes if each not in self._places))):
            return
        self._places |= {each: place for place, each in enumerate(new, len(self._places))}
        mask = torch.full((len(new), len(self._places)), -torch.inf)
        for row, each in zip(mask, new, strict=True):
            row[[self._places[each[:end]] for end in range(1, len(each) + 1)]] = 0
        tokens, depths = torch.tensor([[each[-1] for each in new]]), torch.tensor([[len(each) - 1 for each in new]])
        # The cache is given by position, as its name differs between versions.
        decoded = self._model.model.decoder(
            tokens, mask[None, None], self._sound, self._cache, position_ids=depths, use_cache=True
        )
        self._states += decoded.last_hidden_state[0]
