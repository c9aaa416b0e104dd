"""Back-off n-grams in the ARPA format, as a grammar or as one of its categories.

A sentence's probability differs from a toolkit's where several rows of tokens spell it, where a history's probabilities
are scaled down to sum to 1, and where a token is only punctuation, which is not spoken.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from math import inf
from pathlib import Path

from ltfg.errors import GrammarError, Place, did_you_mean
from ltfg.grammar.backoff import BEGIN, END, BackOff, lower
from ltfg.grammar.trees import NGRAM, Child, ElementaryTree, Grammar, Node, Site, words

MOST_NGRAMS = 50_000
_MOST_ORDER = 9
_HIGHEST_SUM = 1.02
_IMPOSSIBLE = -98
_COUNT = re.compile(r"ngram\s+([0-9]{1,9})\s*=\s*([0-9]{1,18})", re.IGNORECASE)
_CATEGORY = re.compile(r"<([^\s<>]+)>|\{([^\s{}:]+)(?::([^\s{}:]+))?\}")
_UNKNOWN = ("<unk>", "<UNK>")


def read(text: str, path: Path) -> Grammar:
    trees, warnings = category_trees("S", text, path, ())
    return Grammar(tuple(trees), warnings=tuple(warnings))


def category_trees(
    name: str, text: str, path: Path, categories: Collection[str]
) -> tuple[list[ElementaryTree], list[tuple[str, Place]]]:
    """Returns the trees of an ARPA file as one category, and warnings. A token may name one of `categories`."""
    model, places = read_model(text, str(path))
    tokens, warnings = dict[str, list[Child]](), list[tuple[str, Place]]()
    for token, place in places.items():
        found = _CATEGORY.fullmatch(token)
        if found is None:
            tokens[token] = words(token)
        elif token not in (BEGIN, END) and (category := found[1] or found[2]) in categories:
            tokens[token] = [Site(category, found[3] or found[2] or "", place=place)]
        elif token not in (BEGIN, END, *_UNKNOWN):
            hint = did_you_mean(found[1] or found[2], categories) or "; define it in a .ltfg file, beside an 'ngram'"
            warnings.append((f"nothing defines {token}, so it is left out{hint}", place))
    head, whole = NGRAM + name, Place(str(path))
    trees, highest_sum = lower(model, head, f"{head}/", tokens, whole)
    if highest_sum > _HIGHEST_SUM:
        warnings.append((f"after some history the probabilities sum to {highest_sum:.3g}, and are scaled to 1", whole))
    return [ElementaryTree(Node(name, (Site(head),)), is_template=True, place=whole), *trees], warnings


def read_model(text: str, file: str) -> tuple[BackOff, dict[str, Place]]:
    """Returns an ARPA file's n-gram, with the place of each token among the 1-grams."""
    lines = _lines(unicodedata.normalize("NFC", text), file)
    # Anything may stand before the header.
    if not any(line.lower() == "\\data\\" for line, _ in lines):
        raise GrammarError("this is no ARPA file: expected a line \\data\\", Place(file, 1))
    counts: list[tuple[int, Place]] = []
    line, place = next(lines)
    while (found := _COUNT.fullmatch(line)) and int(found[1]) == len(counts) + 1 <= _MOST_ORDER:
        counts.append((int(found[2]), place))
        if (total := sum(count for count, _ in counts)) > MOST_NGRAMS:
            message = f"this makes {total:,} n-grams, and at most {MOST_NGRAMS:,} can be loaded; prune the model"
            raise GrammarError(message, place)
        line, place = next(lines)
    if not counts or found:
        raise GrammarError(f"expected ngram {len(counts) + 1}=COUNT, up to an order of {_MOST_ORDER}", place)
    model, places = BackOff({}, {}), dict[str, Place]()
    for order, (count, declared) in enumerate(counts, 1):
        if line.lower() != f"\\{order}-grams:":
            if not count:
                continue
            raise GrammarError(f"expected \\{order}-grams:", place)
        listed = 0
        line, place = next(lines)
        while line and not line.startswith("\\"):
            _add(model, places, line.split(), order, order == len(counts), place)
            listed += 1
            line, place = next(lines)
        if not line:
            raise GrammarError("the file is cut off here: expected \\end\\", place)
        if listed != count:
            raise GrammarError(f"this promises {count} {order}-grams, and there are {listed}", declared)
    if line.lower() != "\\end\\":
        raise GrammarError("expected \\end\\, as the header names no more n-grams", place)
    if END not in places:
        raise GrammarError(f"no sentence can end, as {END} is not among the 1-grams", counts[0][1])
    return model, places


def _lines(text: str, file: str) -> Iterator[tuple[str, Place]]:
    """Yields the lines that are not blank, and then an empty one for the end."""
    place = Place(file, 1)
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            yield line.strip(), (place := Place(file, number, 1, line))
    yield "", place


def _add(model: BackOff, places: dict[str, Place], fields: list[str], order: int, is_top: bool, place: Place) -> None:
    if len(fields) - order not in (1, 2):
        tokens = "1 token" if order == 1 else f"{order} tokens"
        raise GrammarError(f"expected a log probability, {tokens}, and perhaps a back-off weight", place)
    gram = tuple(token.lower() if token.lower() in (BEGIN, END) else token for token in fields[1 : order + 1])
    if order == 1:
        places[gram[0]] = place
    elif missing := [token for token in gram if token not in places]:
        raise GrammarError(f"'{missing[0]}' is not among the 1-grams{did_you_mean(missing[0], places)}", place)
    own = model.followers.setdefault(gram[:-1], {})
    if gram[-1] in own:
        raise GrammarError(f"'{' '.join(gram)}' is listed twice", place)
    own[gram[-1]] = _power(fields[0], 1e-4, "a log probability, which is 0 or less", place)
    if fields[order + 1 :]:
        weight = _power(fields[-1], 99, "a back-off weight", place)
        if not is_top:
            model.weights[gram] = weight


def _power(field: str, highest: float, meant: str, place: Place) -> float:
    """Returns 10 to a power. By convention -99 stands for the logarithm of 0."""
    try:
        logarithm = float(field)
    except ValueError:
        logarithm = inf
    if not logarithm <= highest:
        raise GrammarError(f"expected {meant}, not '{field[:40]}'", place)
    return 10.0**logarithm if logarithm > _IMPOSSIBLE else 0.0
