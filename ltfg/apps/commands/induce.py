"""`ltfg induce`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.apps.commands.batch import usable_lines, utterances_in
from ltfg.learning.induction import drafted, labelled_line
from ltfg.text.outputs import check_writable, write_atomically


def induce(
    corpora: Annotated[list[str], typer.Argument(metavar="CORPUS...", help="Corpus lines with labels.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="GRAMMAR", help="The file to write; or standard output.")
    ] = None,
    format: options.Format = None,
) -> None:
    if output is not None:
        check_writable(output, corpora)
    lines, all_were_read = usable_lines(utterances_in(corpora, format), labelled_line)
    grammar = drafted(lines).encode()
    if output is None:
        # A grammar is UTF-8, whatever the terminal's encoding.
        sys.stdout.buffer.write(grammar)
        sys.stdout.buffer.flush()
    else:
        done = "replaced" if output.is_file() else "wrote"
        write_atomically(output, grammar)
        print(f"{done} {output}", file=sys.stderr)
    raise typer.Exit(0 if all_were_read else 1)
