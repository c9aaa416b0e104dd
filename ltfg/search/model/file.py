"""A model, and its file."""

import gzip
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from ltfg.errors import InputError, ModelError, Place
from ltfg.text.files import read_text
from ltfg.text.json_values import is_too_deep
from ltfg.text.outputs import write_atomically

VERSION = 1
_MARK = "ltfg model"


@dataclass(frozen=True, slots=True, repr=False)
class Model:
    """Made by `ltfg.train` or `ltfg.load_model`, for `ltfg.Parser`. Its fields are not public."""

    names: tuple[str, ...]
    """The intents and categories of the grammar that it was trained for."""
    parts: Mapping[str, Any]
    """What each learner keeps, as JSON can hold it."""
    file: str = field(default="", compare=False)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as JSON, zipped if the name ends in `.gz`. An old file stays whole until the new one is."""
        whole = {_MARK: VERSION, "names": self.names, "parts": self.parts}
        data = (json.dumps(whole, separators=(",", ":"), sort_keys=True, allow_nan=False) + "\n").encode()
        write_atomically(Path(path), gzip.compress(data, mtime=0) if Path(path).suffix == ".gz" else data)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(self.parts) or 'nothing'}>"


def load_model(path: str | PathLike[str]) -> Model:
    place = Place(str(path))
    try:
        text = read_text(Path(path))
        whole = None if is_too_deep(text) else json.loads(text, parse_constant=int)
    except InputError as error:
        raise ModelError(error.message, error.place) from None
    except ValueError:
        whole = None
    if not isinstance(whole, dict) or _MARK not in whole:
        raise ModelError("this is not a model, or it is cut off; make one with ltfg train", place)
    if whole[_MARK] != VERSION:
        message = f"this ltfg reads models in format {VERSION}, and this one is in format {whole[_MARK]!r:.20}"
        raise ModelError(f"{message}; upgrade ltfg", place)
    names, parts = whole.get("names"), whole.get("parts")
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names) or not isinstance(parts, dict):
        raise ModelError("this model is damaged; train it again", place)
    return Model(tuple(names), parts, str(path))
