"""HTML fragments, with no script and no style of their own. A page that shows them needs `STYLE`."""

from ltfg.search.results import Analysis, Result
from ltfg.views.drawing import outline, summary, svg
from ltfg.views.drawing.blocks import Bars, Block, Facts, Graph, Line, Section, Sentence, Span, Table, Tree, spans
from ltfg.views.drawing.style import STYLE as STYLE
from ltfg.views.drawing.svg import safe
from ltfg.views.drawing.wording import frames_text, question_text
from ltfg.views.explanation.parts import Explanation

_WIDEST_TO_SHRINK = 1000
"""In pixels. A wider picture would become too small to read, so it scrolls."""
_LONGEST_UNBROKEN = 20


def explanation(explained: Explanation) -> str:
    return f'<div class="ltfg">{_head(explained.result)}{"".join(map(fold, outline.sections(explained)))}</div>'


def result(found: Result) -> str:
    sections = [Section("Analyses", [outline.ranked(found.analyses)])] if found.analyses[1:] else []
    sections += [Section("Derived tree", [outline.derived(each)]) for each in found.analyses[:1]]
    return f'<div class="ltfg">{_head(found)}{"".join(map(fold, sections))}</div>'


def turn(found: Result) -> str:
    """A turn of a conversation in one line: what was heard, the decision, and the frames or the question."""
    decision, rest = summary.verdict(found)
    meaning = frames_text(found.frames) if found.decision == "accept" else rest.text.lstrip(": ")
    outcome = question_text(found.question) if found.question else meaning
    return f'<div class="ltfg"><q>{safe(found.heard)}</q> {line([decision])} {safe(outcome)}</div>'


def analysis(found: Analysis) -> str:
    return f'<div class="ltfg">{block(Facts(summary.analysis_rows(found)))}{block(outline.derived(found))}</div>'


def styled(fragment: str) -> str:
    """Put our style before a fragment, for a notebook."""
    return f'<style>{STYLE}</style><div class="ltfg cell">{fragment}</div>'


def fold(section: Section) -> str:
    inside = "".join(map(block, section.blocks))
    return f"<details{' open' * section.is_open}><summary>{safe(section.title)}</summary>{inside}</details>"


def block(drawn: Block) -> str:
    match drawn:
        case Sentence(words):
            return f"<p>{line(words)}</p>"
        case Facts(rows):
            return f"<dl>{''.join(f'<dt>{safe(name)}</dt><dd>{line(words)}</dd>' for name, words in rows)}</dl>"
        case Table():
            return f'<div class="wide">{_table(drawn)}</div>'
        case Bars():
            picture = svg.bars(drawn)
        case Graph(arcs):
            picture = svg.graph(arcs)
        case Tree(root, repaired):
            picture = svg.tree(root, repaired)
    return f'<div class="wide{" fitted" * (picture.width < _WIDEST_TO_SHRINK)}">{picture.inline()}</div>'


def line(words: Line) -> str:
    return "".join(f'<span class="{tone}">{safe(text)}</span>' if tone else safe(text) for text, tone in spans(words))


def _head(found: Result) -> str:
    decision, rest = summary.verdict(found)
    title = line([decision, Span(" " + rest.text.lstrip(": "))])
    return f'<p class="verdict">{title}</p>{block(summary.facts(found))}'


def _table(table: Table) -> str:
    def cell(name: str, column: int, words: Line) -> str:
        is_short = sum(len(span.text) for span in spans(words)) <= _LONGEST_UNBROKEN
        kind = ' class="figure"' if column in table.figures else ' class="short"' if is_short else ""
        return f"<{name}{kind}>{line(words)}</{name}>"

    rows = [("th", table.head), *(("td", row) for row in table.rows)]
    lines = ("".join(cell(name, column, words) for column, words in enumerate(row)) for name, row in rows)
    return f"<table>{''.join(f'<tr>{cells}</tr>' for cells in lines)}</table>"
