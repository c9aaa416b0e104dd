"""`ltfg init`."""

import os
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from ltfg.authoring.examples.notation import escaped
from ltfg.errors import LtfgError, Place


def init(
    where: Annotated[
        str, typer.Argument(metavar="PATH", help="NAME.ltfg, or a folder for grammar.ltfg; by default this folder.")
    ] = ".",
) -> None:

    path = Path(where)
    grammar = path if path.suffix == ".ltfg" and not path.is_dir() else path / "grammar.ltfg"
    targets = [grammar, grammar.with_suffix(".tests")]
    for target in targets:
        if os.path.lexists(target):
            raise LtfgError("is there already, so nothing was written; give another name", Place(str(target)))
    _create(targets)
    name = shlex.quote(str(grammar))
    advice = [f"  ltfg test {name}", f'  ltfg parse {name} -t "turn on the kitchen likes"']
    print("\n".join(map(escaped, [f"wrote {targets[0]} and {targets[1]}; try:", *advice])))


def _create(targets: list[Path]) -> None:
    """Write all the starter files or none, and never over a file that has appeared since the check."""
    created = []
    try:
        targets[0].parent.mkdir(parents=True, exist_ok=True)
        for target in targets:
            with target.open("xb") as stream:
                created.append(target)
                stream.write((files("ltfg.authoring.examples") / f"starter{target.suffix}").read_bytes())
    except (OSError, KeyboardInterrupt) as error:
        for target in created:
            target.unlink()
        if isinstance(error, KeyboardInterrupt):
            raise
        raise LtfgError(f"cannot be written: {error.strerror}", Place(str(error.filename or targets[0]))) from None
