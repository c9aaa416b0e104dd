"""`ltfg compile`."""

from ltfg.apps.commands import options
from ltfg.views.drawing import outline, terminal
from ltfg.views.explanation.assembly import listing


def compile_grammar(
    grammar: options.GrammarName, lists: options.ListsFile = None, model: options.ModelFile = None
) -> None:

    parser = options.ParserOptions(lists=lists, model=model).parser(grammar)
    terminal.show(*list(terminal.sections(outline.listed(listing(parser))))[1:])
