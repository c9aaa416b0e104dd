"""`ltfg test`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ltfg.apps.commands import options
from ltfg.authoring.examples.coverage import written_rules
from ltfg.authoring.examples.editing import with_expectations
from ltfg.authoring.examples.example import Settings
from ltfg.authoring.examples.files import grammar_path, read_stored, tests_file
from ltfg.authoring.examples.reading import read_suite
from ltfg.authoring.examples.report import failure_fields, rule_fields, show_failure, show_summary, show_uncovered
from ltfg.authoring.examples.running import Runner, Verdict, grammar_for
from ltfg.errors import InputError, LtfgError, Place, complain
from ltfg.formats.loading import load, load_others, with_wording
from ltfg.search.model.file import load_model
from ltfg.text.files import STANDARD_INPUT, file_name, read_text
from ltfg.text.outputs import check_writable


def run_examples(
    grammar: options.GrammarName,
    tests: Annotated[
        str | None, typer.Argument(metavar="TESTS", help="The examples; by default NAME.tests, beside the grammar.")
    ] = None,
    update: Annotated[bool, typer.Option("--update", help="Write what each example gives now into the file.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="List every uncovered rule, and fail on any.")] = False,
    also: options.Also = None,
    lists: options.ListsFile = None,
    model: options.ModelFile = None,
    guards: options.GuardsFile = None,
    wording: options.WordingFile = None,
    wake_words: options.WakeWords = None,
    context: options.Context = None,
    repair: Annotated[str | None, options.REPAIR] = None,
    accept: Annotated[float | None, options.ACCEPT] = None,
    as_json: options.AsJson = False,
) -> None:

    path = _tests_path(grammar, tests, update)
    try:
        stored = read_stored(Path(path)) if update else None
        suite = read_suite(stored.text if stored else read_text(path), file_name(path))
    except InputError as error:
        complain(error)
        raise typer.Exit(1) from None
    if not suite.examples:
        raise LtfgError("there is no example here; one is a line such as '> turn on the light'", Place(file_name(path)))
    loaded, others = grammar_for(grammar, guards, wording, suite.examples), load_others(also or (), wording)
    if wake_words:
        own = {"wake_words": [*map(options.as_text, wake_words)]}
        loaded, *others = (with_wording(each, own) for each in (loaded, *others))
    given = Settings(options.read_context(context), options.read_lists(lists) or {}, repair, accept)
    try:
        runner = Runner(loaded, suite.settings.under(given), others, None if model is None else load_model(model))
    except InputError as error:
        origins = [file_name(path)] * bool(suite.settings.lists) + [lists] * bool(given.lists)
        raise InputError(error.message, error.place or Place(" or ".join(map(str, origins)))) from None

    verdicts = list(runner.verdicts(suite.examples))
    failed, updated = list[Verdict](), list[Verdict]()
    for verdict in verdicts:
        if not verdict.has_passed:
            (updated if stored and verdict.found else failed).append(verdict)
    if stored and updated:
        stored.replace(with_expectations(stored.text, [(each.example, each.found) for each in updated if each.found]))
    rules, used = written_rules(loaded, grammar_path(grammar)), {rule for each in verdicts for rule in each.used}
    uncovered = [rule for rule in rules if rule not in used]
    counts = {"passed": len(verdicts) - len(failed) - len(updated), "failed": len(failed), "updated": len(updated)}
    counts |= {"rules": len(rules), "covered": len(rules) - len(uncovered)}
    is_fine = not failed and not (strict and uncovered)
    if as_json:
        rows = {"failures": map(failure_fields, failed), "updates": map(failure_fields, updated)}
        print(json.dumps({**counts, **rows, "uncovered": map(rule_fields, uncovered)}, default=list))
    else:
        for verdict in updated + failed:
            show_failure(verdict, is_updated=bool(stored))
        if strict or not failed:
            show_uncovered(uncovered, are_all_shown=strict)
        show_summary(counts, is_fine)
    raise typer.Exit(0 if is_fine else 1)


def _tests_path(grammar: str, tests: str | None, is_updated: bool) -> str:

    path = tests_file(grammar) if tests is None else Path(tests)
    if tests is None and Path(grammar).suffix == ".tests":
        raise LtfgError("the grammar comes first, and then its tests: ltfg test GRAMMAR [TESTS]", Place(grammar))
    if tests == STANDARD_INPUT:
        if is_updated:
            raise LtfgError("--update needs a file, and cannot write to standard input")
        return tests
    if ".jsonl" in path.suffixes:
        raise LtfgError("a corpus in JSON Lines is for ltfg eval", Place(str(path)))
    if path.is_dir():
        raise LtfgError("this is a folder; give a file of examples", Place(str(path)))
    if not path.exists():
        if tests is None and not path.with_name(Path(grammar).name).exists():
            load(grammar)  # The name of the grammar may be the slip.
        hint = "write examples in it, each after '> ', and --update adds their meanings"
        raise LtfgError(f"no such file; {hint}", Place(str(path)))
    if is_updated:
        check_writable(path)
    return str(path)
