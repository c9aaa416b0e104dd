"""What a learner is given: the grammar as trained so far, the lines, and a way to go through them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ltfg.errors import InputError
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.lists import checked_context, checked_lists
from ltfg.learning.evaluation.scores import reference
from ltfg.learning.scale.ordering import in_order
from ltfg.learning.scale.processes import CAN_FORK, Processes
from ltfg.parser import Parser, parser_of
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.domains import Domain

_T = TypeVar("_T")
_R = TypeVar("_R")
_CHUNK = 25

Line = Mapping[str, Any]
"""A corpus line whose input can be read, and whose `frames`, `labels` and `transcript`, if any, are well formed."""


def checked_line(given: str | Mapping[str, Any]) -> Line:
    line: dict[str, Any] = {"text": given} if isinstance(given, str) else {name: given[name] for name in given}
    line = {name: value for name, value in line.items() if value is not None}
    if not isinstance(line.get("transcript", ""), str):
        raise InputError("'transcript' must be a string")
    if "transcript" in line and not line.keys() & {"text", "nbest", "cnet", "ctc", "lattice", "keywords"}:
        line["text"] = line["transcript"]
    read_recognition(line)
    checked_context(line.get("context", {}))
    checked_lists(line.get("lists", {}))
    if line.keys() & {"frames", "labels"} and (frames := reference(line).frames) is not None:
        line["frames"] = frames
    return line


class Progress:
    """Hears how training goes. This one keeps quiet."""

    def count(self, title: str, steps: Iterable[_T], total: int) -> Iterator[_T]:
        return iter(steps)

    def say(self, message: str) -> None:
        """Tell the user something, such as a likelihood or a figure."""


@dataclass(frozen=True, slots=True)
class TrainingData:
    domain: Domain
    lines: Sequence[Line]
    held_out: Sequence[Line] = ()
    """For figures and for calibration. It may be empty."""
    progress: Progress = field(default_factory=Progress)
    jobs: int = 1

    @property
    def compiled(self) -> CompiledGrammar:
        return self.domain.compiled

    def parser(self, **options: Any) -> Parser:
        return parser_of(self.domain, **options)

    def each(self, title: str, function: Callable[[_T], _R], items: Sequence[_T]) -> Iterator[_R]:
        """Map over the items in order, in several processes where they can be forked. Results must be plain data."""
        if self.jobs < 2 or len(items) < 8 * _CHUNK or not CAN_FORK:
            yield from self.progress.count(title, map(function, items), len(items))
            return
        # A grammar that is half trained cannot be pickled, so the workers inherit it, and the items with it.
        with Processes(lambda number: function(items[number]), self.jobs, _CHUNK, "fork") as workers:
            results = (result for _, result in in_order(workers, range(len(items))))
            yield from self.progress.count(title, results, len(items))
