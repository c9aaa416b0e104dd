"""What is shown of an explanation, and in which order."""

from collections.abc import Iterator, Sequence

from ltfg.errors import Place
from ltfg.search.results import Analysis, Repair
from ltfg.views.drawing.blocks import Bars, Block, Facts, Graph, Line, Section, Sentence, Span, Table, Tree
from ltfg.views.drawing.wording import frames_text, place_text, some
from ltfg.views.explanation.parts import Expectation, Explanation, Failure, Listing, RuleLine, Score, Selection, Stop
from repair.order import ORDER

_MOST_EXPECTED = 12
_DEEPEST_INDENT = 12
_VISIBLE_COST = 0.005


def sections(explained: Explanation) -> Iterator[Section]:
    """Yield an explanation's sections, "why not?" first. Titles never change, so a page can keep its folds."""
    analyses = explained.result.analyses
    if explained.expectation:
        yield Section("The expected reading", list(_expectation(explained.expectation, explained)))
    if explained.failure:
        blocks = list(_failure(explained.failure, explained.words))
        yield Section("Why it does not parse as heard", blocks, explained.result.decision != "accept")
    if analyses[1:]:
        yield Section("Analyses", [ranked(analyses)])
    if analyses and analyses[0]._tree.children:
        yield Section("Derived tree", [derived(analyses[0])])
    if jokers := [
        [repair.strategy, repair.kind, *_joker(repair)] for analysis in analyses[:1] for repair in analysis.repairs
    ]:
        yield Section("Jokers", [Table(["strategy", "by", "heard", "joker", "instances"], jokers)])
    if explained.graph:
        shares = [[f"{share:.0%}", text] for text, share in explained.hypotheses]
        blocks = [Graph(explained.graph), *[Table(["vote", "hypothesis"], shares, [0])] * (len(shares) > 1)]
        yield Section("Input", blocks, len(shares) > 1)
    if explained.chart:
        yield Section("Chart", [Bars(explained.words, explained.chart)])
    if explained.scores:
        yield Section("Score", list(_scores(explained.scores, ["first", "second"])), False)
    if explained.selections:
        rows = [row for selection in explained.selections for row in _selection(selection)]
        yield Section("Trees that the words selected", [Table(["word", "fate", "tree", "from"], rows)], False)
    if explained.derivation:
        yield Section("Derivation", [rules(explained.derivation)], False)


def listed(listing: Listing) -> list[Section]:
    layers = [[str(number), ", ".join(names)] for number, names in enumerate(listing.layers, 1)]
    return [Section("Rules", [rules(listing.rules)]), Section("Layers", [Table(["layer", "tags"], layers, [0])])]


def derived(analysis: Analysis) -> Tree:
    changes = [repair.span for repair in analysis.repairs if repair.meant.strip(";") and repair.strategy != ORDER.name]
    repaired = [
        number
        for number, (start, end) in enumerate(word.span for word in analysis.words)
        if any((start < last and first < end) or start == end for first, last in changes)
    ]
    return Tree(analysis._tree, frozenset(repaired))


def ranked(analyses: Sequence[Analysis]) -> Table:
    rows = [
        [f"{each.probability:.1%}", each.text or "nothing", frames_text(each.frames), str(len(each.repairs))]
        for each in analyses
    ]
    return Table(["p", "sentence", "frames", "repairs"], rows, [0, 3])


def rules(lines: Sequence[RuleLine]) -> Table:
    rows: list[list[Line]] = [
        [
            Span(f"({line.type})", "faint"),
            "" if line.type == "?" else f"{line.probability:.3g}",
            _place(line.place),
            Span(" " * min(line.depth, _DEEPEST_INDENT) + line.text, "meant" if line.type == "?" else ""),
        ]
        for line in lines
    ]
    return Table(["type", "p", "from", "rule"], rows, [1])


def _expectation(expected: Expectation, explained: Explanation) -> Iterator[Block]:
    first, name = explained.scores[:1], Span(expected.intent, "strong")
    yield Sentence([name, Span(" " + _why(expected, first[0] if first else None))])
    if expected.score:
        yield from _scores([*first, expected.score], ["first", "yours"][-len(first) - 1 :])
    if expected.failure and any(expected.failure[:3]):
        if expected.failure.stop or expected.failure.clashes:
            yield Sentence(f"With the trees of {expected.intent} alone, and no repair:")
        yield from _failure(expected.failure._replace(unknown=[]), explained.words)


def _why(expected: Expectation, first: Score | None) -> str:
    if expected.outcome == "won":
        return "is the first analysis."
    if expected.outcome == "forbidden":
        return "needs a repair here, and its guard allows none."
    if expected.score is None:
        return "is in no analysis of these words."
    if first is None:
        return "has a reading, but only in a search that is wider than the parser's own."
    if expected.outcome == "outranked":
        return "fits too, but the other reading comes first: by the format's order of precedence, or as a tie."
    ours, theirs = expected.score.parts, first.parts
    gaps = {name: ours.get(name, 0.0) - theirs.get(name, 0.0) for name in ours | theirs}
    most = max(gaps, key=gaps.__getitem__)
    reach = " The search had dropped it." if expected.outcome == "out-of-reach" else ""
    return f"lost by {expected.score.total - first.total:.2f}, most of all on {most} (+{gaps[most]:.2f}).{reach}"


def _scores(scores: Sequence[Score], names: Sequence[str]) -> Iterator[Block]:
    names = names[: len(scores)]
    readings = [[Span(x.text or "nothing"), Span(f"  {frames_text(x.frames)}", "faint")] for x in scores]
    yield Facts(list(zip(names, readings, strict=True)))
    parts = sorted(dict.fromkeys(part for score in scores for part in score.parts), key="other".__eq__)
    costs = {part: [score.parts.get(part, 0.0) for score in scores] for part in parts}
    rows: list[list[Line]] = [
        [part, *(f"{cost:z.2f}" for cost in row)] for part, row in costs.items() if max(map(abs, row)) >= _VISIBLE_COST
    ]
    rows.append([Span(text, "strong") for text in ("total", *(f"{score.total:z.2f}" for score in scores))])
    yield Table(["cost", *names], rows, range(1, len(names) + 1))


def _failure(failure: Failure, words: Sequence[str]) -> Iterator[Block]:
    rows: list[tuple[str, Line]] = []
    for clash in failure.clashes:
        rows.append(("clash", [Span(clash.feature, "heard"), Span(f' {clash.problem}, in "{clash.words}"')]))
        rows.append(("in", _placed(clash.tree, clash.place)))
    if failure.stop:
        rows += _stop(failure.stop, words)
    if failure.unknown:
        rows.append(("unknown", some(failure.unknown, _MOST_EXPECTED)))
    for bar in failure.pieces:
        rows.append(("piece", _placed(f'{bar.label}: "{" ".join(words[bar.start : bar.end])}"', bar.place)))
    yield Facts(rows)


def _stop(stop: Stop, words: Sequence[str]) -> Iterator[tuple[str, Line]]:
    read, (following, *rest) = words[: stop.position], words[stop.position :] or ["(the end)"]
    before = "".join(f"{word} " for word in read)
    yield "stopped", [Span(before), Span(f"• {following}", "heard"), Span("".join(f" {x}" for x in rest), "faint")]
    kinds = [*stop.categories[:_MOST_EXPECTED], *["…"] * (len(stop.categories) > _MOST_EXPECTED)]
    options = [", ".join(kinds), some(stop.words, _MOST_EXPECTED), "the end" * stop.could_end]
    for count, text in enumerate(filter(None, options)):
        yield "or" if count else "expects", text
    if stop.near_words:
        yield "hint", f"did you mean {some(stop.near_words)}?"
    if stop.empty_lists:
        yield "hint", f"these lists have no words; give them with --lists: {', '.join(stop.empty_lists)}"
    for rule in stop.rules:
        yield "in", _placed(rule.tree, rule.place)


def _joker(repair: Repair) -> list[Line]:
    heard, joker = Span(repair.heard, "heard") if repair.heard else Span("nothing", "faint"), repair.joker
    if repair.strategy == ORDER.name:
        return [heard, "another order", Span(some([repair.meant]), "meant")]
    if joker is None:
        kind = "a word of the grammar" if repair.meant.strip(";") else "a new command" if repair.meant else "a gap"
        return [heard, kind, Span(some([repair.meant]) if repair.meant.strip(";") else "", "meant")]
    features = "".join(f" [{name}={'|'.join(values)}]" for name, values in joker.features.items())
    # A group that its author gave no name has only a number.
    category = "" if joker.category.isdigit() else f" {joker.category}"
    return [heard, joker.kind + category + features, Span(some(joker.instances), "meant")]


def _selection(selection: Selection) -> Iterator[list[Line]]:
    if not selection.trees:
        yield [selection.word, Span("none", "heard"), "", ""]
    for count, (tree, place, fate) in enumerate(selection.trees):
        is_used = fate == "used"
        word = "" if count else selection.word
        yield [word, Span(fate, "meant" if is_used else "faint"), Span(tree, "" if is_used else "faint"), _place(place)]
    if selection.more:
        yield ["", "", Span(f"and {selection.more} more", "faint"), ""]


def _placed(text: str, place: Place | None) -> list[Span]:
    return [Span(text), *([Span("  "), _place(place)] if place_text(place) else [])]


def _place(place: Place | None) -> Span:
    return Span(place_text(place), "place")
