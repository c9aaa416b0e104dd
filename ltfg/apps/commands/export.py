"""`ltfg export`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.generate import grammar_or_library
from ltfg.authoring.exports import RECURSIVE_FST, WRITERS, exported
from ltfg.authoring.exports.speaking import spoken_word_structure
from ltfg.authoring.exports.word_rules import Export
from ltfg.errors import LtfgError, Place, complain
from ltfg.parser import first_domain, setup_of
from ltfg.text.outputs import check_writable, write_atomically

_ONLY_RULES = "only the model's rule probabilities are exported, not its classes, tag n-gram or sentence weights"
_WORD_STRUCTURE = "words:"


class Form(StrEnum):
    JSGF = "jsgf"
    SRGS = "srgs"
    FST = "fst"
    ARPA = "arpa"
    PHRASES = "phrases"
    LTFG = "ltfg"


def export(
    grammar: options.GrammarName,
    form: Annotated[Form, typer.Option("--to", help="The format to write.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The file to write; or standard output.")
    ] = None,
    is_recursive: Annotated[bool, typer.Option("--recursive", help="For fst: a network for each category.")] = False,
    lists: options.ListsFile = None,
    model: options.ModelFile = None,
    context: options.Context = None,
) -> None:

    if is_recursive and (form is not Form.FST or output is None):
        raise LtfgError("--recursive writes several files for OpenFst, so it needs --to fst and -o FILE")
    if output is not None:
        _check_output(output, form, [grammar, lists, model])
    name = RECURSIVE_FST if is_recursive else form.value
    if grammar.startswith(_WORD_STRUCTURE) and not Path(grammar).exists():
        if form is Form.LTFG or lists or context or model:
            raise LtfgError("the grammar of word structure has no meanings, lists, context or model; try --to fst")
        written = WRITERS[name]([spoken_word_structure(grammar.removeprefix(_WORD_STRUCTURE))])
    else:
        parser = grammar_or_library(options.ParserOptions(lists=lists, model=model, context=context), grammar)
        domain = first_domain(parser)
        written = exported(domain.compiled, name, setup_of(parser).context)
        if domain.has_weights_beside_rules:
            complain(f"warning: {_ONLY_RULES}")
    for warning in written.warnings:
        complain(f"warning: {warning}")
    if output is not None:
        _save(written, output)
        return
    if written.beside:
        complain("warning: the symbol table is written only with -o FILE")
    sys.stdout.flush()
    sys.stdout.buffer.write(written.text.encode())


def _check_output(output: Path, form: Form, inputs: list[str | None]) -> None:
    check_writable(output, inputs)
    if form is Form.FST and (output.suffix in (".syms", ".rules") or (output.exists() and not output.is_file())):
        raise LtfgError("the symbol table goes beside the network, so give a file such as G.txt", Place(str(output)))


def _save(written: Export, output: Path) -> None:
    for ending, text in written.beside.items():
        path = output.parent / (output.stem + ending)
        path.parent.mkdir(exist_ok=True)
        write_atomically(path, text.encode())
    write_atomically(output, written.text.encode())
