"""`ltfg compile`."""

from ltfg.apps.commands import options


def compile_grammar(
    grammar: options.GrammarName, lists: options.ListsFile = None, model: options.ModelFile = None
) -> None:
    """Print a grammar's LIG rules, and its tag layers."""
    from ltfg.views.drawing import outline, terminal
    from ltfg.views.explanation.listing import listing

    parser = options.Parsing(lists=lists, model=model).parser(grammar)
    terminal.show(*list(terminal.sections(outline.listed(listing(parser))))[1:])
