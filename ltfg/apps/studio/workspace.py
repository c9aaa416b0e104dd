"""What the studio holds: the grammar's files, and the parsers made from the drafts of them."""

import hashlib
import secrets
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Lock
from typing import Any

from ltfg.apps.studio.documents import Document, GrammarFiles
from ltfg.apps.web.sources import stamp_of
from ltfg.authoring.checks.problem import Problem, from_reader
from ltfg.authoring.checks.survey import problems
from ltfg.authoring.examples.editing import Turn, with_example
from ltfg.authoring.examples.example import Settings
from ltfg.authoring.examples.reading import read_suite
from ltfg.conversation import Conversation
from ltfg.decisions.decision import DEFAULT_ACCEPT
from ltfg.errors import InputError, LtfgError, Place
from ltfg.formats.detection import read_grammar
from ltfg.formats.loading import with_guards, with_wording
from ltfg.formats.side_files import side_files
from ltfg.grammar.lists import checked_context, read_lists
from ltfg.grammar.trees import Grammar
from ltfg.parser import Parser
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.recognizers.readers.sources import Utterance
from ltfg.search.results import Result
from ltfg.text.files import read_text, recording_reads
from ltfg.views.drawing import html
from ltfg.views.explanation.assembly import explain

Drafts = Mapping[str, str]
"""The texts that are not saved yet, by their files' names."""

_MOST_PARSERS = 4
"""Each open page has its own drafts, and so its own parser."""


@dataclass(frozen=True, slots=True)
class Mark:
    """A problem as the page shows it."""

    severity: str
    message: str
    hint: str
    file: str
    line: int
    column: int


@dataclass(frozen=True, slots=True)
class Loaded:
    """`revision` names the parser of these drafts; or, if they are not good, the last that was, if any."""

    revision: int | None
    is_good: bool
    problems: list[Mark]
    intents: list[str]


class Workspace:
    def __init__(self, source: str, lists: str | None, context: Mapping[str, Any], model: str | None) -> None:
        self.files = GrammarFiles(source)
        self._lists, self._context, self._model = lists, context, model
        self._parsers: dict[int, Parser] = {}
        self._intents: list[str] = []
        self._also_read: set[str] = set()
        # A page that outlives its server must not take the next one's stamps and revisions for its own.
        self._first_revision = self._revision = secrets.randbelow(1 << 40)
        # The checks read a grammar of their own, so a slow one need not hold up the answers.
        self._parsing, self._checking, self._writing = Lock(), Lock(), Lock()
        read_lists(lists)

    def stamp(self) -> str:
        states = stamp_of([self.files.source], [self._lists, self._model, self.files.tests_path(), *self._also_read])
        return hashlib.sha256(ascii((self._first_revision, sorted(states.items()))).encode()).hexdigest()

    def load(self, drafts: Drafts) -> Loaded:
        edited = self._by_path(drafts)
        with self._parsing, recording_reads() as read:
            failure = self._add_parser(edited)
            # A broken grammar may be waiting for a file to appear beside it.
            folders = {str(path.parent) for path in self.files.paths().values() if failure}
            self._also_read = self._also_read | read.keys() | folders
            revision, intents = self._revision if self._parsers else None, self._intents
        found = self._problems(edited, thorough=False)
        if failure and not any(each.severity == "error" for each in found):
            place = failure.place or Place(self._lists or str(self.files.tests_path()))
            found.insert(0, from_reader("error", "invalid", failure.message, place))
        return Loaded(revision, failure is None, self._marks(found), intents)

    def check(self, drafts: Drafts) -> list[Mark]:
        with self._checking:
            return self._marks(self._problems(self._by_path(drafts), thorough=True))

    def save(self, name: str, text: str, version: str) -> Document:
        with self._writing:
            return self.files.save(self.files.path_of(name), text, version)

    def explain(
        self, utterance: Utterance, revision: int, expect: str | None = None, earlier: Sequence[Utterance] = ()
    ) -> str:
        """Explain a turn. If the earlier ones change its meaning, the chart of its own words would mislead."""
        with self._parsing:
            explained = explain(self._parser(revision), utterance.fields, expect=expect)
            result = self._results([*earlier, utterance], revision)[-1] if earlier else explained.result
        is_as_alone = result.to_dict() == explained.result.to_dict()
        return html.explanation(explained) if is_as_alone else html.result(result)

    def transcript(self, turns: Sequence[Utterance], revision: int) -> list[str]:
        with self._parsing:
            return list(map(html.turn, self._results(turns, revision)))

    def keep_as_test(self, utterance: Utterance, revision: int, earlier: Sequence[Utterance] = ()) -> None:
        utterances, turns = [*earlier, utterance], list[Turn]()
        with self._parsing:
            results = self._results(utterances, revision)
        for each, result in zip(utterances, results, strict=True):
            hypotheses = read_recognition(each.fields, open_files=False)
            if not isinstance(hypotheses, list) or each.get("lists") or each.get("unit"):
                raise InputError("a test holds hypotheses in words, not a graph, a unit or lists of its own")
            turns.append(Turn(hypotheses, result, {**self._context, **checked_context(each.get("context") or {})}))
        with self._writing:
            path = self.files.tests_path()
            old = self.files.open(path)
            try:
                text = with_example(old.text, turns)
            except InputError as error:
                raise InputError(error.message, replace(error.place or Place(""), file=path.name)) from None
            self.files.save(path, text, old.version)

    def _results(self, turns: Sequence[Utterance], revision: int) -> list[Result]:
        """Play a conversation from its start, so that every turn follows an edit of the grammar."""
        parser = self._parser(revision)
        # `ltfg test` parses an example that stands alone in the same way.
        parse = Conversation(parser).turn if turns[1:] else parser.parse
        return [parse(each.fields) for each in turns]

    def _by_path(self, drafts: Drafts) -> dict[Path, str]:
        return {self.files.path_of(name): text for name, text in drafts.items()}

    def _add_parser(self, edited: Mapping[Path, str]) -> LtfgError | None:
        try:
            settings = self._settings_of_tests().under(Settings(self._context, read_lists(self._lists) or {}))
            parser = Parser(
                grammar := self._read(edited),
                repair=settings.repair or "all",
                accept=DEFAULT_ACCEPT if settings.accept is None else settings.accept,
                lists=settings.lists,
                context=settings.context,
                model=self._model,
            )
        except LtfgError as error:
            return error
        self._revision += 1
        self._parsers[self._revision], self._intents = parser, sorted(grammar.intents())
        if len(self._parsers) > _MOST_PARSERS:
            del self._parsers[next(iter(self._parsers))]
        return None

    def _settings_of_tests(self) -> Settings:
        """Return the settings of the tests file, so that an example saved from the page passes there."""
        path = self.files.tests_path()
        with suppress(LtfgError):
            return read_suite(read_text(path), str(path)).settings
        return Settings()

    def _read(self, edited: Mapping[Path, str]) -> Grammar:
        """Read the edited grammar without the cache, which every keystroke would write to."""
        source, known = self.files.source, list(self.files.paths().values())
        paths = [path for path in known if path in edited or path.exists()] or known
        texts = [(path, edited[path] if path in edited else read_text(path)) for path in paths]
        grammar = with_guards(read_grammar(texts, Place(source)), side_files("guards", Path(source), paths))
        return with_wording(grammar, None, source, paths)

    def _parser(self, revision: int) -> Parser:
        if revision not in self._parsers:
            raise LtfgError("another page has edited the grammar since; edit it here, or load this page again")
        return self._parsers[revision]

    def _problems(self, edited: Mapping[Path, str], thorough: bool) -> list[Problem]:
        """Check the grammar. The checks take a draft of a lone file only, so a folder's wait until it is saved."""
        if edited and self.files.is_folder:
            return []
        lists = self._lists or self._settings_of_tests().lists or None
        source, text = next(iter(edited.items()), (self.files.source, None))
        return problems(source, lists, thorough=thorough, text=text)

    def _marks(self, found: Sequence[Problem]) -> list[Mark]:
        return [
            Mark(each.severity, each.message, each.hint, self.files.name_of(Path(at.file)), at.line, at.column)
            for each in found
            for at in [each.place]
        ]
