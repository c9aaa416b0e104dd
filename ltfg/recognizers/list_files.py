"""A file of word lists."""

from ltfg.errors import InputError, Place
from ltfg.grammar.lists import Lists, checked_lists
from ltfg.recognizers.utterances import read_json


def read_lists(path: str | None) -> Lists | None:
    try:
        return None if path is None else checked_lists(read_json(path))
    except InputError as error:
        raise InputError(error.message, error.place or Place(str(path))) from None
