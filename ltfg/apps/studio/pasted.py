"""What was typed or pasted as input: hypotheses, one a line, or a recognizer's file."""

from ltfg.errors import InputError, Place
from ltfg.recognizers.readers.json_documents import JSON_START
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.readers.sources import Source, Utterance
from ltfg.recognizers.readers.table import reader_of_text
from ltfg.recognizers.utterances import utterances_of

_NAME = "input"


def read_pasted(text: str) -> list[Utterance]:
    lines = text.removeprefix("\ufeff").splitlines()
    hypotheses = [line.strip() for line in lines if line.strip()]
    if not hypotheses:
        return []
    # A source with no folder has no symbol table beside it.
    source = Source(_NAME, [lines])
    if JSON_START.match(hypotheses[0]) or (hypotheses[1:] and reader_of_text(source)):
        return list(utterances_of(source, None))
    return [Utterance("1", Place(_NAME), {"nbest": hypotheses})]


def checked_utterance(utterances: list[Utterance], position: int) -> Utterance:
    """Return the utterance at a position. One that names a file is refused, since a parser would open it."""
    if not utterances:
        raise InputError("there is no utterance here")
    utterance = utterances[max(0, min(position, len(utterances) - 1))]
    read_recognition(utterance, open_files=False)
    return utterance
