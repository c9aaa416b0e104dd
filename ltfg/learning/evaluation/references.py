"""What a corpus line says is right."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ltfg.errors import InputError
from ltfg.learning.evaluation.scores import labelled_frames
from ltfg.search.results import Frame


class Reference(NamedTuple):
    frames: list[Frame] | None
    transcript: str | None
    labels: list[str] | None
    labelled_text: str
    """The words that the labels are for."""


def reference(line: Mapping[str, Any]) -> Reference:
    frames, transcript, labels = line.get("frames"), line.get("transcript"), line.get("labels")
    if frames is None and transcript is None and labels is None:
        raise InputError("to be scored, a line needs 'frames', 'labels' or a 'transcript'")
    if not isinstance(transcript, str | None):
        raise InputError("'transcript' must be a string")
    text = str(line.get("text") or "") if transcript is None else transcript
    if labels is not None:
        if not isinstance(labels, list) or not all(isinstance(label, str) and label for label in labels):
            raise InputError("""'labels' must be a list of strings, such as ["O", "B-city", "I-city"]""")
        if len(labels) != len(text.split()):
            raise InputError(f"there are {len(labels)} labels for {len(text.split())} words")
    return Reference(None if frames is None else labelled_frames(frames), transcript, labels, text)
