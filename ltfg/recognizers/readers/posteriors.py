"""The field `ctc`: frames of letters' scores, as mappings, or as rows beside an alphabet."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ltfg.errors import InputError
from ltfg.limits import MOST_FRAMES
from ltfg.recognizers.readers.values import is_list, number
from ltfg.recognizers.recognitions import Posteriors

_LEAST_SCORE = -9.0
_BLANKS = {"", "_", "<pad>", "[pad]", "<blank>", "<blk>", "<b>", "<eps>"}
_FRAME_SECONDS = 0.02


def read_posteriors(frames: Any, alphabet: object = None, frame_seconds: object = None) -> Posteriors:
    length = _FRAME_SECONDS if frame_seconds is None else number(frame_seconds, "'frame_seconds'")
    if length <= 0:
        raise InputError("'frame_seconds' must be above 0")
    rows = frames.tolist() if hasattr(frames, "tolist") else frames
    if not is_list(rows):
        raise InputError("'ctc' must be a list of frames, or an array of frames by letters")
    rows = _counted(rows)
    if all(isinstance(row, Mapping) for row in rows):
        return Posteriors([_frame(row, rank) for rank, row in enumerate(rows, 1)], length)
    # A model's output has a batch of one around it.
    if len(rows) == 1 and is_list(rows[0]) and all(map(is_list, rows[0])):
        rows = _counted(rows[0])
    return Posteriors(_dense_frames(rows, _letters(alphabet)), length)


def _counted(frames: Iterable[Any]) -> list[Any]:
    if len(rows := list(frames)) > MOST_FRAMES:
        raise InputError(f"'ctc' has over {MOST_FRAMES:,} frames; split the sound at its pauses")
    return rows


def _frame(scores: Mapping[Any, Any], rank: int) -> dict[str, float]:
    if not all(isinstance(letter, str) for letter in scores):
        raise InputError(f"frame {rank} of 'ctc' must map letters to scores")
    values = _scores(scores.values(), rank)
    if not any(map(math.isfinite, values)):
        raise InputError(f"frame {rank} of 'ctc' has no letter")
    return _merged(zip(map(_letter, scores), values, strict=True))


def _scores(row: Iterable[Any], rank: int) -> list[float]:
    what = f"each score in frame {rank} of 'ctc'"
    return [each if type(each) is float and each < math.inf else number(each, what) for each in row]


def _merged(scores: Iterable[tuple[str, float]]) -> dict[str, float]:
    frame: dict[str, float] = {}
    for letter, score in scores:
        if letter in frame:
            frame[letter] = max(score, frame[letter]) + math.log1p(math.exp(-abs(score - frame[letter])))
        elif score > -math.inf:
            frame[letter] = score
    return frame


def _letters(alphabet: Any) -> list[str]:
    """Reads an alphabet from a list, a string of letters, or a tokenizer's mapping of letters to columns."""
    if isinstance(alphabet, Mapping) and all(isinstance(column, int) for column in alphabet.values()):
        alphabet = sorted(alphabet, key=alphabet.__getitem__)
    if not (is_list(alphabet) or isinstance(alphabet, str)) or not all(isinstance(each, str) for each in alphabet):
        raise InputError("frames that are rows of numbers need 'alphabet', the list of their letters")
    letters = list(alphabet)
    # torchaudio's models have a hyphen in first place.
    if letters[:1] == ["-"] and not _BLANKS & {letter.lower() for letter in letters}:
        letters[0] = ""
    if not _BLANKS & {letter.lower() for letter in letters}:
        raise InputError('\'alphabet\' needs the blank in its column, as "", "<pad>", "<blank>" or "_"')
    return list(map(_letter, letters))


def _letter(written: str) -> str:
    """Returns what a label spells. A mark such as <unk> spells nothing, as the blank does."""
    if written == "_" or (len(written) > 2 and written[0] + written[-1] in ("<>", "[]")):
        return " " if written.lower() == "<space>" else ""
    return " " if written == "|" else written.replace("▁", " ").lower()


def _dense_frames(rows: Sequence[Any], letters: Sequence[str]) -> list[dict[str, float]]:
    for rank, row in enumerate(rows, 1):
        if not is_list(row) or len(row) != len(letters):
            raise InputError(f"frame {rank} of 'ctc' must have {len(letters)} scores, one for each of 'alphabet'")
    table = [_scores(row, rank) for rank, row in enumerate(rows, 1)]
    if all(min(row) >= 0 and abs(sum(row) - 1) < 0.05 for row in table):
        table = [[math.log(each) if each else -math.inf for each in row] for row in table]
    frames = []
    for rank, row in enumerate(table, 1):
        best = max(row)
        if best == -math.inf:
            raise InputError(f"frame {rank} of 'ctc' has no letter")
        # The softmax makes posteriors of logits, and leaves log posteriors as they are.
        total = best + math.log(sum(math.exp(each - best) for each in row))
        least = min(best, total + _LEAST_SCORE)
        frames.append(_merged((letters[index], each - total) for index, each in enumerate(row) if each >= least))
    return frames
