"""Reading a grammar and a caller's lists past their faults, and running every check on what there is."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ltfg.authoring.checks import symbols
from ltfg.authoring.checks.features import never_agreeing
from ltfg.authoring.checks.overlaps import shared_sentences
from ltfg.authoring.checks.probing import Probe
from ltfg.authoring.checks.problem import Problem, from_reader
from ltfg.authoring.checks.pronunciations import unpronounced
from ltfg.authoring.checks.sounds import sounding_alike
from ltfg.authoring.checks.synonyms import unused_synonyms
from ltfg.authoring.generation.libraries import with_entries_as_intents
from ltfg.errors import InputError, Place, did_you_mean
from ltfg.formats.built_in import PREFIX, built_in_folder
from ltfg.formats.bundled import bundled_grammars
from ltfg.formats.documents import with_places
from ltfg.formats.loading import grammar_files, read_uncached
from ltfg.formats.side_files import side_files
from ltfg.grammar.compiler.compiled import CompiledGrammar
from ltfg.grammar.faults import collecting, tolerated
from ltfg.grammar.lists import Lists, checked_lists, list_sounds, list_trees
from ltfg.grammar.trees import ElementaryTree, Grammar
from ltfg.grammar.validation import NO_START
from ltfg.text.files import read_text
from ltfg.text.json_values import read_json


def problems(
    source: str | Path, lists: Lists | str | Path | None = None, *, thorough: bool = True, text: str | None = None
) -> list[Problem]:
    """Errors first, and then in the order of the files.

    `lists` may be a JSON file. `text` stands in for that of the file `source`. Without `thorough`, sentences and
    sounds are not compared.
    """
    # An author can do nothing about a warning in a bundled grammar that is only included.
    ours = {str(path) for name, path in bundled_grammars().items() if str(source) not in (name, str(path))}
    if (folder := built_in_folder()) and not str(source).startswith(PREFIX):
        ours |= {str(path) for path in folder.glob("*.json") if str(path) != str(source)}
    found = [
        replace(each, place=replace(each.place, line=each.place.line or 1, column=each.place.column or 1))
        for each in _found(source, lists, thorough, text)
        if each.severity == "error" or each.place.file not in ours
    ]
    return sorted(
        dict.fromkeys(found), key=lambda each: (each.severity, each.place.file, each.place.line, each.place.column)
    )


def _found(source: str | Path, lists: Lists | str | Path | None, thorough: bool, text: str | None) -> Iterator[Problem]:
    grammar, files = None, [str(source)]
    with collecting() as faults, tolerated():
        grammar = read_uncached(source, text)
        files += map(str, grammar_files(source)) if text is None or str(source) in bundled_grammars() else []
    library = with_entries_as_intents(grammar, faults) if grammar else None
    for code, error in faults.errors:
        if not (library and code == NO_START):
            yield from_reader("error", code, error.message, error.place or Place(str(source)))
    for code, message, place in faults.warnings:
        yield from_reader("warning", code, message, place)
    if (grammar := library or grammar) is None:
        return
    for message, place in grammar.warnings:
        yield from_reader("warning", "left-out", message, place)
    given = given_lists(lists, grammar, is_whole=not faults.unread)
    yield from given.problems
    if not any(code == NO_START for code, _ in faults.errors) or library:
        yield from symbols.unreachable(grammar, faults, set(files))
    yield from symbols.unproductive(grammar, faults)
    yield from symbols.empty_templates(grammar)
    yield from symbols.unsupplied_lists(grammar, faults, [name for name, trees in given.trees.items() if trees])

    # A tag is tried as a whole sentence, since among fillers every sentence parses. And all readings count.
    conventions = replace(grammar.conventions, has_one_reading=False)
    compiled = CompiledGrammar(replace(grammar, tags={}, conventions=conventions)).with_lists(given.trees, given.sounds)
    starts = [compiled.site(name) for name in (grammar.start, *grammar.tags)]
    yield from never_agreeing(compiled, starts, given.trees.keys(), faults.broken)
    if not faults.unread:
        yield from unused_synonyms(compiled, side_files("wording", Path(source), [*map(Path, files[1:] or files)]))
    if thorough:
        probe = Probe(compiled, grammar.tags)
        not_own = probe.ranges | given.trees.keys()
        own = [tree for tree in grammar.trees if tree.root.category not in not_own]
        yield from unpronounced(chain(*given.trees.values(), own), compiled.lexicon, Place(files[-1]))
        yield from () if library else shared_sentences(probe)
        yield from sounding_alike(probe)


class GivenLists(NamedTuple):
    trees: dict[str, list[ElementaryTree]]
    sounds: dict[str, str]
    problems: list[Problem]


def given_lists(lists: Lists | str | Path | None, grammar: Grammar, is_whole: bool) -> GivenLists:
    """Turn a caller's lists into trees. A grammar that was not read whole may declare more lists than it shows."""
    given = GivenLists({}, {}, [])
    file = Place(str(lists) if isinstance(lists, str | Path) else "<lists>")

    def fail(message: str, place: Place) -> None:
        given.problems.append(from_reader("error", "bad-list", message, place))

    try:
        if isinstance(lists, str | Path):
            lists = with_places(read_json(lists), read_text(lists), file.file)
        lists = checked_lists({} if lists is None else lists)
    except InputError as error:
        fail(error.message, error.place or file)
        return given
    for name, entries in lists.items():
        place = getattr(name, "place", file)
        if name not in grammar.lists:
            if is_whole and not grammar.conventions.ignores_other_lists:
                fail(f"the grammar has no list '{name}'{did_you_mean(str(name), grammar.lists)}", place)
            continue
        trees = given.trees[str(name)] = []
        for number, entry in enumerate(entries, 1):
            where = getattr(entry.get("in") if isinstance(entry, dict) else entry, "place", place)
            try:
                trees += [replace(tree, place=where) for tree in list_trees(str(name), [entry])]
                given.sounds.update(list_sounds(name, [entry]))
            except InputError as error:
                fail(error.message.replace("entry 1 ", f"entry {number} ", 1), where)
    return given
