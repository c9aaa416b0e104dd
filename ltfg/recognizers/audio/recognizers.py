"""Which recognizer a name or a folder stands for."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ltfg.errors import LtfgError, Place, did_you_mean
from ltfg.extras import require
from ltfg.recognizers.audio import RATE, SOUND

if TYPE_CHECKING:
    from ltfg.recognizers.audio.sound import Samples

Recognizer = Callable[["Samples"], dict[str, Any]]
"""It returns the fields of a corpus line; as an `Audible`, if it can also score other sentences."""

_MODELS = {"whisper": "openai/whisper-base", "wav2vec2": "facebook/wav2vec2-base-960h"}
_ENGLISH_ONLY = ("wav2vec2", "sphinx")
_SHORTEST = RATE // 10
_FAINTEST = 1e-4


def load_recognizer(name: str, language: str = "en", rescores: bool = True) -> Recognizer:
    recognize = _load(name, language.replace("_", "-").partition("-")[0].lower())

    def hear(samples: "Samples") -> dict[str, Any]:
        # Whisper finds words even in this, and wav2vec2 cannot take it.
        if len(samples) < _SHORTEST or samples.max() - samples.min() < _FAINTEST:
            return {"text": ""}
        return recognize(samples) if rescores else dict(recognize(samples))

    return hear


def _load(name: str, language: str) -> Recognizer:
    if name in _ENGLISH_ONLY and language != "en":
        raise LtfgError(f"the stock {name} hears English, and the grammar is in '{language}'; name a model for it")
    is_stock = name in (*_MODELS, "sphinx")
    is_folder = not is_stock and Path(name).is_dir()
    if name == "sphinx" or (is_folder and not Path(name, "config.json").exists()):
        require("sphinx", *SOUND, "pocketsphinx")
        from ltfg.recognizers.audio.sphinx import Sphinx

        return Sphinx(Path(name) if is_folder else None)
    if not is_stock and not is_folder and (name.count("/") != 1 or name[0] in "./~" or Path(name).exists()):
        choices = "; give whisper, wav2vec2, sphinx, a model's name such as openai/whisper-small, or its folder"
        raise LtfgError(f"no such recognizer{did_you_mean(name, [*_MODELS, 'sphinx']) or choices}", Place(name))
    require("listen", *SOUND, "torch", "transformers")
    # Threads that spin while they wait are many times slower on a busy machine.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    from transformers import AutoConfig

    from ltfg.recognizers.audio.pretrained import pretrained

    model = _MODELS.get(name, name)
    if pretrained(AutoConfig, model).model_type == "whisper":
        from ltfg.recognizers.audio.whisper import Whisper

        return Whisper(model, language)
    from ltfg.recognizers.audio.wav2vec2 import Wav2Vec2

    return Wav2Vec2(model)
