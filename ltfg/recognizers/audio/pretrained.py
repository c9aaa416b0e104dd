"""Loading the parts of a Hugging Face model."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import torch
from transformers.utils import logging

from ltfg.errors import LtfgError, Place


def pretrained(kind: Any, name: str, **options: Any) -> Any:
    """Loads a model's part, from disk if it is there, so only the first use needs a network. None of its code runs."""
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    # The library's errors are of many classes, down to those of the JSON and safetensors readers.
    if not Path(name).is_dir():
        with suppress(Exception):
            return kind.from_pretrained(name, local_files_only=True, trust_remote_code=False, **options)
    try:
        return kind.from_pretrained(name, trust_remote_code=False, **options)
    except Exception as error:
        reason = str(error).strip().partition("\n")[0] or type(error).__name__
        raise LtfgError(f"cannot be loaded as a Whisper or CTC model: {reason}", Place(name)) from None


def pretrained_weights(kind: Any, name: str) -> Any:
    return pretrained(kind, name, use_safetensors=True, dtype=torch.float32).eval().requires_grad_(False)
