"""What a reader of a text format takes, a file's lines, and what it gives, utterances."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from ltfg.errors import InputError, Place
from ltfg.text.files import STANDARD_INPUT, TextCounter, check_decoded, file_name, read_batches

_HEAD_LINES = 40
# Lines that open some format and that nobody says: a comment, a key, a mesh's name, a first arc.
_PREAMBLE = re.compile(r"#.*|[\w./:-]*(_|[^\W\d]-?\d)[\w./:-]*\s*|name \S*[\d_/.]\S*|0\t\d+\t.*")


@dataclass(frozen=True, slots=True)
class Utterance(Mapping[str, Any]):
    """A mapping of its fields. If it could not be read, asking for one raises its error."""

    id: Any
    place: Place
    fields: Mapping[str, Any] = field(default_factory=dict)
    error: InputError | None = None

    def __getitem__(self, key: str) -> Any:
        if self.error:
            raise self.error
        return self.fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)


def utterance_or_error(
    name: object, place: Place, read: Callable[..., Mapping[str, Any]], *arguments: Any
) -> Utterance:
    """An utterance with the fields that `read` gives, or with its error."""
    try:
        return Utterance(name, place, read(*arguments))
    except InputError as error:
        return Utterance(name, place, error=InputError(error.message, error.place or place))


class Row(NamedTuple):
    """A line that is not blank, and its fields, which are parted by spaces."""

    file: str
    line: int
    text: str
    fields: list[str]

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    def checked(self) -> list[str]:
        check_decoded(self.text, self.place)
        return self.fields


class Source:
    """A file's lines, to be gone through once. `line` is the number of the last one given."""

    def __init__(
        self,
        name: str,
        batches: Iterable[list[str]],
        *,
        folder: Path | None = None,
        is_live: bool = False,
        words: str | Path | None = None,
        split: bool = False,
    ) -> None:
        self.name, self.folder, self.words, self.split = name, folder, words, split
        self.line = 0
        self._batches, self._is_live, self._held = map(self._counted, batches), is_live, TextCounter()
        self._ahead: list[str] = []
        self._arrived = 0

    @classmethod
    def of_file(cls, path: str | Path, *, words: str | Path | None = None, split: bool = False) -> "Source":
        is_file = path != STANDARD_INPUT and Path(path).is_file()
        folder = Path(path).parent if is_file else None
        return cls(file_name(path), read_batches(path), folder=folder, is_live=not is_file, words=words, split=split)

    @property
    def place(self) -> Place:
        return Place(self.name, self.line)

    @property
    def is_waiting(self) -> bool:
        """Whether asking for another line could block, as a pipe's writer may want an answer first."""
        return self._is_live and self.line == self._arrived

    def release(self) -> None:
        """Say that an utterance is done with. A stream may be of any length, but one utterance may not."""
        self._held = TextCounter()

    def _counted(self, batch: list[str]) -> list[str]:
        self._held.add(batch, "one utterance, or a table that is read whole,", Place(self.name))
        return batch

    def has_suffix(self, *suffixes: str) -> bool:
        return self.name.lower().removesuffix(".gz").endswith(suffixes)

    def head(self) -> list[str]:
        """The first lines that are not blank, which stay to be read. Of a pipe, it waits only after a preamble."""
        head: list[str] = []
        while not head or (len(head) < _HEAD_LINES and (not self._is_live or all(map(_PREAMBLE.fullmatch, head)))):
            batch = next(self._batches, None)
            if batch is None:
                break
            self._ahead += batch
            head += filter(str.strip, batch)
        return head[:_HEAD_LINES]

    def rows(self) -> Iterator[Row]:
        return (Row(self.name, self.line, line, fields) for line in self if (fields := line.split()))

    def batches(self) -> Iterator[tuple[int, list[str]]]:
        """Many lines at a time, with the number of the first, for a reader that must be fast."""
        ahead, self._ahead = self._ahead, []
        for batch in chain([ahead], self._batches):
            self._arrived += len(batch)
            yield self._arrived - len(batch) + 1, batch

    def __iter__(self) -> Iterator[str]:
        for first, batch in self.batches():
            for number, line in enumerate(batch, first):
                self.line = number
                yield line
