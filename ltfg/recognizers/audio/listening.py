"""The utterances of a sound file or a stream, as a recognizer hears them."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ltfg.errors import InputError, Place
from ltfg.recognizers.audio import RATE
from ltfg.recognizers.audio.pauses import Stretch, cut_at_pauses, whole_or_cut
from ltfg.recognizers.audio.recognizers import Recognizer
from ltfg.recognizers.audio.sound import Raw, read_sound, reading_ahead
from ltfg.recognizers.readers.sources import Utterance
from ltfg.text.files import STANDARD_INPUT, file_name


@dataclass(frozen=True, slots=True)
class Listener:
    recognize: Recognizer
    raw: Raw | None
    splits: bool
    pause: float

    def utterances(self, path: str) -> Iterator[Utterance]:
        """Yields a file's utterances: an empty one if it has no speech, and one with an error if it is unreadable."""
        is_stream, place = path == STANDARD_INPUT, Place(file_name(path))
        name, found = "stdin" if is_stream else Path(path).stem, False
        try:
            with reading_ahead(sys.stdin.fileno()) if is_stream else Path(path).open("rb") as stream:
                cut = cut_at_pauses if is_stream or self.splits else whole_or_cut
                for stretch in cut(read_sound(stream, self.raw), self.pause):
                    found = True
                    yield self._heard(stretch, name, place, None if is_stream else path)
            if not found:
                yield Utterance(name, place, {"text": ""})
        except InputError as error:
            yield Utterance(name, place, error=InputError(error.message, place))
        except OSError as error:
            yield Utterance(name, place, error=InputError(f"cannot be read: {error.strerror}", place))

    def _heard(self, stretch: Stretch, name: str, place: Place, path: str | None) -> Utterance:
        fields = self.recognize(stretch.samples)
        if path is not None:
            fields["audio"] = path
        if stretch.start is not None:
            name += f"@{stretch.start:.2f}"
            fields.update(start=round(stretch.start, 2), end=round(stretch.start + len(stretch.samples) / RATE, 2))
        return Utterance(name, place, fields)
