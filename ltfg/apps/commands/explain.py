"""`ltfg explain` and `ltfg compile`, which show the rules behind a parse and behind a grammar."""

from typing import Annotated

import typer
from rich.text import Text

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import with_place
from ltfg.apps.commands.options import with_groups
from ltfg.apps.commands.terminal import show_result
from ltfg.errors import LtfgError, complain
from ltfg.search.recursion import deep_recursion
from ltfg.views.drawing import outline, terminal
from ltfg.views.explanation import assembly
from ltfg.views.explanation.outcome import check_intent


@with_groups(without=("partial", "interim"))
def explain(
    grammar: options.GrammarName,
    inputs: options.Inputs = None,
    text: options.Texts = None,
    expect: Annotated[
        str | None, typer.Option("--expect", metavar="INTENT", help="Also say why this intent lost.")
    ] = None,
    only: Annotated[str | None, typer.Option("--id", metavar="ID", help="Only the utterance with this id.")] = None,
    *,
    parsing: options.ParserOptions,
    reading: options.ReaderOptions,
) -> None:

    parser = parsing.parser(grammar)
    if expect is not None:
        check_intent(parser, expect := options.as_text(expect))
    utterances = reading.typed_and_read(text, inputs, "explain")
    shown, all_were_read = 0, True
    for utterance in utterances:
        if only is not None and str(utterance.id) != only and not utterance.error:
            continue
        try:
            explained = assembly.explain(parser, utterance, expect=expect)
        except LtfgError as error:
            complain(with_place(error, utterance))
            all_were_read = False
            continue
        if shown:
            terminal.show(Text())
        if inputs or not text:
            terminal.show(terminal.line(f"== {utterance.id}"))
        with deep_recursion():
            show_result(explained.result, utterance, is_named=False)
            if lines := list(terminal.sections(outline.sections(explained))):
                terminal.show(*lines)
        shown += 1
    if only is not None and not shown and all_were_read:
        raise LtfgError(f"no utterance has the id '{only}'")
    raise typer.Exit(0 if all_were_read else 1)


def compile_grammar(
    grammar: options.GrammarName, lists: options.ListsFile = None, model: options.ModelFile = None
) -> None:

    parser = options.ParserOptions(lists=lists, model=model).parser(grammar)
    terminal.show(*list(terminal.sections(outline.listed(assembly.listing(parser))))[1:])
