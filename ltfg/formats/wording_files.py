"""An author's synonyms and harmless phrases, in a side file for a grammar of any format."""

from pathlib import Path

from ltfg.grammar.wording import WordingEntries, wording_entries
from ltfg.text.files import read_text


def read_wording(path: Path) -> WordingEntries:
    import tomllib

    return wording_entries(tomllib.loads(read_text(path)))
