"""The files that the page may see and write: the grammar's own, and its tests. A request never gives a path."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ltfg.apps.studio.documents import Document, open_document, save_document
from ltfg.authoring.examples.files import tests_file
from ltfg.errors import GrammarError, InputError, LtfgError, Place
from ltfg.formats.loading import grammar_files

_NOT_YOURS = "this grammar is installed; edit a copy"


class GrammarFiles:
    def __init__(self, source: str) -> None:
        self.source = source
        found = grammar_files(source)
        self.is_folder = found[0].is_relative_to(source) and Path(source).is_dir()
        self.is_installed = not self.is_folder and found[0] != Path(source)
        self._folder = Path(source) if self.is_folder else found[0].parent
        self._paths = {self.name_of(path): path for path in found}

    def paths(self) -> Mapping[str, Path]:
        """Return the files by name. A file that has gone stays, since the page may hold an edit of it."""
        if self.is_folder:
            with suppress(GrammarError):
                inside = [path for path in grammar_files(self.source) if path.is_relative_to(self._folder)]
                self._paths = self._paths | {self.name_of(path): path for path in inside}
        return self._paths

    def name_of(self, path: Path) -> str:
        whole, folder = path.absolute(), self._folder.absolute()
        return whole.relative_to(folder).as_posix() if whole.is_relative_to(folder) else str(path)

    def path_of(self, name: str) -> Path:
        if name not in self._paths:
            raise InputError(f"the grammar has no file '{name:.80}'")
        return self._paths[name]

    def tests_path(self) -> Path:
        return tests_file(self.source)

    def open(self, path: Path) -> Document:
        document = open_document(path)
        return replace(document, read_only=_NOT_YOURS) if self.is_installed else document

    def save(self, path: Path, text: str, version: str) -> Document:
        if self.is_installed:
            raise LtfgError(f"is read-only: {_NOT_YOURS}", Place(path.name))
        return save_document(path, text, version)
