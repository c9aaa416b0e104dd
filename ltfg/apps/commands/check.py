"""`ltfg check`."""

import json

import typer

from ltfg.apps.commands import options
from ltfg.authoring.checks.survey import problems
from ltfg.authoring.examples.notation import escaped
from ltfg.formats.loading import grammar_files


def check(grammar: options.GrammarName, lists: options.ListsFile = None, as_json: options.AsJson = False) -> None:

    # A file that is not there is a bad call, and no finding.
    grammar_files(grammar)
    options.read_lists(lists)
    found = problems(grammar, lists)
    errors = sum(each.severity == "error" for each in found)
    for each in found:
        if as_json:
            place = {"file": each.place.file, "line": each.place.line, "column": each.place.column}
            fields = {"severity": each.severity, "code": each.code, "message": each.message, "hint": each.hint}
            print(json.dumps(place | fields))
        else:
            print(escaped(f"{each.place}: {each.severity}: {each.message} [{each.code}]"))
            print(escaped(f"    hint: {each.hint}"))
    if not as_json:
        counts = {"error": errors, "warning": len(found) - errors}
        print(", ".join(f"{count or 'no'} {name}{'s' * (count != 1)}" for name, count in counts.items()))
    raise typer.Exit(1 if errors else 0)
