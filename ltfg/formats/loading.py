"""Finding a grammar's files."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from textwrap import dedent
from typing import TYPE_CHECKING

from ltfg.errors import GrammarError, GrammarWarning, InputError, Place, did_you_mean
from ltfg.formats.built_in import PREFIX, built_in_file, built_in_folder
from ltfg.formats.bundled import bundled_file, bundled_grammars
from ltfg.formats.detection import read_grammar
from ltfg.formats.guard_files import GuardSource, read_guards
from ltfg.formats.side_files import side_files
from ltfg.formats.wording_files import NO_WORDING, WordingSource, read_shipped_wording, read_wording
from ltfg.grammar.cache.store import cached_compile
from ltfg.grammar.faults import tolerated
from ltfg.grammar.guards import strictest
from ltfg.grammar.trees import Grammar
from ltfg.grammar.wording import WordingEntries
from ltfg.text.files import read_text

if TYPE_CHECKING:
    import nltk


def load(
    source: "str | PathLike[str] | nltk.CFG", *, guards: GuardSource | None = None, wording: WordingSource | None = None
) -> Grammar:
    """Read a grammar: a file of any format, a folder, the name of a bundled one, `hass:LANGUAGE`, or NLTK's object.

    `guards` is a TOML file or a mapping. It adds to those of the grammar, and of a side file that is beside it.
    So does `wording`, where "none" leaves out the side files and the one that ships with ltfg.
    """
    given = [] if guards is None else [guards]
    if not isinstance(source, str | PathLike):
        from ltfg.formats.nltk_grammars import from_object

        return _warned(with_wording(with_guards(from_object(source), given), wording))
    return _warned(_load_files(source, given, wording))


def _load_files(
    source: str | PathLike[str], guards: Sequence[GuardSource], wording: WordingSource | None, is_further: bool = False
) -> Grammar:
    with _as_grammar_errors():
        files = grammar_files(source)
        texts = [(path, read_text(path)) for path in files]
        compiled = cached_compile(
            texts, lambda: read_grammar(texts, Place(str(source)), is_further), f"{built_in_folder()} {is_further}"
        )
    # Side files stay out of the cache, so that an edit is always seen.
    compiled.grammar = with_guards(compiled.grammar, [*side_files("guards", Path(source), files), *guards])
    grammar = replace(compiled.grammar, compiled=compiled, name=_name(source))
    return with_wording(grammar, wording, source, files)


def loads(text: str, *, wording: WordingSource | None = None) -> Grammar:
    """Read a grammar from its text, which may be indented as a whole. Includes start from the working folder."""
    with _as_grammar_errors():
        name = "<grammar>"
        return _warned(with_wording(read_grammar([(Path(name), dedent(text))], Place(name)), wording, name))


def load_others(sources: Sequence[str], wording: str | None) -> list[Grammar]:
    """Reads the grammars after the first. A wording file is for the first alone, but "none" is for all."""
    return [_warned(_load_files(source, [], wording if wording == NO_WORDING else None, True)) for source in sources]


def read_uncached(source: str | PathLike[str], text: str | None = None) -> Grammar:
    """Reads a grammar without compiling or caching it. `text` stands in for that of the file."""
    with _as_grammar_errors():
        files = grammar_files(source) if text is None or str(source) in bundled_grammars() else [Path(source)]
        texts = [(path, read_text(path) if text is None else text) for path in files]
        grammar = read_grammar(texts, Place(str(files[0])))
    for side_file in side_files("guards", Path(source), files):
        with tolerated():
            grammar = with_guards(grammar, [side_file])
    with tolerated():
        return with_wording(grammar, None, source, files)
    return grammar


def _name(source: str | PathLike[str]) -> str:
    return Path(source).resolve().name.lstrip(".").partition(".")[0]


def with_guards(grammar: Grammar, sources: Sequence[GuardSource]) -> Grammar:
    with _as_grammar_errors():
        added = [read_guards(source, grammar) for source in sources]
    return replace(grammar, guards=strictest(grammar.guards, *added)) if added else grammar


def with_wording(
    grammar: Grammar, given: WordingSource | None, source: str | PathLike[str] = "", files: Sequence[Path] = ()
) -> Grammar:
    """Adds the wording that is given, and that which goes with the `files` of `source`."""
    if given == NO_WORDING:
        return grammar
    built_in = files[0].stem if str(source).startswith(PREFIX) else source and grammar.built_in
    shipped = bundled_file(f"hass-{built_in}.wording.toml") if built_in else None
    sources: list[WordingSource] = [*side_files("wording", Path(source), files)] if files else []
    with _as_grammar_errors():
        added = [read_shipped_wording(shipped)] if shipped else []
        added += [read_wording(each, grammar) for each in (sources if given is None else [*sources, given])]
    if not added:
        return grammar
    entries = sum(added, WordingEntries())
    compiled = grammar.compiled and grammar.compiled.with_wording(entries)
    return replace(grammar, wording=grammar.wording + entries, compiled=compiled)


@contextmanager
def _as_grammar_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise GrammarError(error.message, error.place) from None


def _warned(grammar: Grammar) -> Grammar:
    for message, place in grammar.warnings:
        warnings.warn(GrammarWarning(message, place), stacklevel=3)
    return grammar


def grammar_files(source: str | PathLike[str]) -> Sequence[Path]:
    path, name, bundled = Path(source), str(source), bundled_grammars()
    try:
        is_folder = path.is_dir()
        files = _files_in(path) if is_folder else [path] * path.exists()
    except OSError as error:
        raise GrammarError(f"cannot be read: {error.strerror}", Place(name[:80])) from None
    if files or name in bundled:
        return files or [bundled[name]]
    if name.startswith(PREFIX):
        return [built_in_file(name, Place(name))]
    missing = "this folder has no .ltfg file, and no YAML or JSON" if is_folder else "no such file or bundled grammar"
    hint = did_you_mean(name, bundled) or f"; the bundled ones are {', '.join(bundled)}"
    raise GrammarError(missing + hint, Place(name))


def _files_in(folder: Path) -> list[Path]:
    """Returns a folder's `.ltfg` files; or else, at any depth, the files of a `custom_sentences` folder."""
    ours = [path for pattern in ("*.ltfg", "*.ltfg.gz") for path in folder.glob(pattern)]
    patterns = [f"**/*.{suffix}{zipped}" for suffix in ("yaml", "yml", "json") for zipped in ("", ".gz")]
    found = ours or [path for pattern in patterns for path in folder.glob(pattern)]
    return sorted(path for path in found if not any(part[0] == "." for part in path.relative_to(folder).parts))
