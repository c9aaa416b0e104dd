"""The parser that is in service now, and replacing it while callers go on parsing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, RLock, Thread
from typing import Any

from ltfg.apps.web import trace_of
from ltfg.apps.web.sources import Stamp, stamp_of
from ltfg.conversation import Conversation
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.errors import InputError, LtfgError, Place
from ltfg.formats.loading import load, load_others, read_uncached
from ltfg.grammar.lists import Lists, checked_lists, read_lists
from ltfg.grammar.trees import Grammar
from ltfg.parser import Parser
from ltfg.recognizers.hypotheses import Heard
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.model.file import Model, load_model
from ltfg.search.results import Result
from ltfg.text.files import recording_reads

_WATCH_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class Settings:
    """The options of `ltfg parse`. `lists`, `guards`, `model` and `wording` are files."""

    grammars: Sequence[str]
    lists: str | None = None
    guards: str | None = None
    model: str | None = None
    context: Mapping[str, Any] = field(default_factory=dict)
    repair: str = "all"
    accept: float = DEFAULT_ACCEPT
    rescore_phones: bool = False
    wording: str | None = None
    wake_words: Sequence[str] = ()
    excluded: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class _Loaded:
    grammars: Sequence[Grammar]
    lists: Lists
    model: Model | None


class CurrentParser:
    """The parser in service, for any thread. Changes are made one at a time; one that fails changes nothing."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.revision = 0
        """Counts the reloads and the changes of lists."""
        self.is_stale = False
        """Whether the last reload failed, so that the files are not what is served."""
        self._lock = RLock()
        self._given: Lists = {}
        self._includes: list[Path] = []
        self._stamp = self._last_seen = self._stamp_now()
        self.reload()

    def parse(self, heard: Heard) -> Result:
        """Parse an utterance, without opening any file that it names."""
        read_recognition(heard, open_files=False)
        return self._parser.parse(heard)

    def turn(self, heard: Heard, state: Mapping[str, Any] | None) -> tuple[Result, dict[str, Any]]:
        """Parse a turn of a conversation as `parse` would, and return the state after it too."""
        read_recognition(heard, open_files=False)
        conversation = Conversation(self._parser, state)
        return conversation.turn(heard), conversation.state

    def replace_lists(self, lists: object) -> int:
        """Replace the lists that were last given. They win name by name over the file's, and outlast reloads."""
        with self._lock:
            self._serve(self._loaded, checked_lists(lists))
            self.revision += 1
            return self.revision

    def reload(self) -> int:
        """Reads every file again. Like `replace_lists`, it returns the new revision."""
        with self._lock:
            # Stamps are older than the reading, so that an edit meanwhile is not missed.
            before = self._stamp_now()
            self._includes = self._find_includes()
            self._stamp = {path: before.get(path, state) for path, state in self._stamp_now().items()}
            try:
                self._serve(self._load(), self._given)
            except Exception:
                self.is_stale = True
                raise
            self.is_stale = False
            self.revision += 1
            return self.revision

    def reload_if_edited(self) -> bool:
        """Reload edited files once they have not changed since the last call, as an editor may still be writing."""
        previous, self._last_seen = self._last_seen, self._stamp_now()
        if self._last_seen == self._stamp or self._last_seen != previous:
            return False
        self.reload()
        return True

    @contextmanager
    def watching(self, tell: Callable[[str], None]) -> Iterator[None]:
        """Reload edited files in the background, and report each reload to `tell`."""
        stop = Event()

        def watch() -> None:
            while not stop.wait(_WATCH_SECONDS):
                try:
                    if self.reload_if_edited():
                        tell(f"reloaded; this is revision {self.revision}")
                except Exception as error:
                    told = error if isinstance(error, LtfgError) else trace_of(error)
                    tell(f"{told}\nnot reloaded; revision {self.revision} goes on serving")

        Thread(target=watch, name="watch", daemon=True).start()
        try:
            yield
        finally:
            stop.set()

    def _stamp_now(self) -> Stamp:
        own = self.settings
        return stamp_of(own.grammars, [own.lists, own.guards, own.wording, own.model, *self._includes])

    def _find_includes(self) -> list[Path]:
        """Find the files that the grammars include. Loading does not list them, as it may use the cache."""
        with recording_reads() as read, suppress(Exception):
            for grammar in self.settings.grammars:
                read_uncached(grammar)
            return list(map(Path, read))
        # A broken grammar keeps those that it had, and may be waiting for a file to appear in a folder.
        return list({*self._includes, *map(Path, read), *(Path(name).parent for name in read)})

    def _load(self) -> _Loaded:
        own = self.settings
        grammars = [load(own.grammars[0], guards=own.guards, wording=own.wording)]
        grammars += load_others(own.grammars[1:], own.wording)
        return _Loaded(grammars, read_lists(own.lists) or {}, None if own.model is None else load_model(own.model))

    def _serve(self, loaded: _Loaded, given: Lists) -> None:
        own = self.settings
        try:
            self._parser = Parser(
                loaded.grammars[0],
                repair=own.repair,
                accept=own.accept,
                lists={**loaded.lists, **given},
                context=own.context,
                also=loaded.grammars[1:],
                rescore_phones=own.rescore_phones,
                model=loaded.model,
                wake_words=own.wake_words,
                excluded=own.excluded,
            )
        except InputError as error:
            place = Place(own.lists) if own.lists and not given else None
            raise InputError(error.message, error.place or place) from None
        self._loaded: _Loaded = loaded
        self._given = given
