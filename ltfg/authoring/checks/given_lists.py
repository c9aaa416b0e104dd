"""A caller's lists, as trees that know where each entry is written."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ltfg.authoring.checks.problem import Problem, from_reader
from ltfg.errors import InputError, Place, did_you_mean
from ltfg.formats.documents import with_places
from ltfg.grammar.lists import Lists, checked_lists, list_sounds, list_trees
from ltfg.grammar.trees import ElementaryTree, Grammar
from ltfg.text.files import read_text
from ltfg.text.json_values import read_json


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
