"""The documentation's examples work, and its reference is complete."""

import doctest
import re
import shlex
import sys
from pathlib import Path

import pytest
import typer

import ltfg
from ltfg.apps.commands import app, main
from ltfg.views.drawing.wording import REASONS
from repair import STRATEGIES

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(language, page):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```", PAGES[page], re.MULTILINE | re.DOTALL)


def can_run(console):
    """Not one that needs a shell, another program or a server. Those have tests of their own."""
    commands = [
        shlex.split(line.rstrip("\\"), comments=True) for line in re.findall(r"^\$ (.*)", console, re.MULTILINE)
    ]
    return all(words[0] in ("ltfg", "cat") and not {"serve", "studio", "|", "<", ">"} & {*words} for words in commands)


def has_examples(page):
    return any(map(can_run, blocks("console", page))) or blocks("pycon", page)


GRAMMARS = {f"{page}-{n}": text for page in PAGES for n, text in enumerate(blocks("ltfg", page), 1)}


@pytest.mark.parametrize("name", GRAMMARS)
def test_a_grammar_loads_and_parses_the_sentences_in_its_comments(name):
    parser = ltfg.Parser(ltfg.loads(GRAMMARS[name]), repair="none", accept=0)
    examples = re.findall(r"^# (Parses|Refuses): (.*)", GRAMMARS[name], re.MULTILINE)
    for verdict, sentences in examples:
        for sentence in sentences.split(" / "):
            assert bool(parser.parse(sentence).frames) == (verdict == "Parses"), sentence


def test_the_first_grammar_gives_the_frame_that_is_shown():
    result = ltfg.Parser(ltfg.loads(GRAMMARS["grammar.md-1"]), accept=0).parse("turn of the kitchen lights")
    assert result.frames == [{"intent": "switch", "slots": {"state": "off", "room": "kitchen"}}]


@pytest.mark.parametrize("page", [page for page in PAGES if has_examples(page)])
def test_the_examples_print_what_is_shown(page, monkeypatch, tmp_path, capsys, request):
    """In an empty folder: a page's commands in order, and then its Python."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    readers = ltfg.READERS.copy()
    request.addfinalizer(lambda: ltfg.READERS.__setitem__(slice(None), readers))
    commands = follow(page, monkeypatch, capsys)
    failed, attempted = run_python("pycon", page)
    assert commands + attempted
    assert not failed


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks("pycon slow", page)])
def test_the_slow_examples_print_what_is_shown(page):
    failed, attempted = run_python("pycon slow", page)
    assert attempted
    assert not failed


def run_python(fence, page):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(fence, page)), {}, page, None, 0)
    return doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)


@pytest.mark.parametrize("page", ["README.md", "tutorial.md", "authoring.md"])
def test_no_command_that_a_new_user_copies_is_left_unrun(page):
    assert {can_run(console) for console in blocks("console", page)} == {True}


def follow(page, monkeypatch, capsys):
    """Write its files and run its commands, which are counted.

    A block whose fence says `file NAME` is that file, as is a grammar that begins with `# NAME.ltfg`; with `add NAME`
    it goes at the file's end. In output, `...` stands for any text.
    """
    commands = 0
    for fence, text in re.findall(r"^```(\w.*?)\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL):
        match fence.split():
            case [_, "file" | "add" as how, name]:
                with Path(name).open("a" if how == "add" else "w", encoding="utf-8") as file:
                    file.write(text)
            case ["ltfg"] if named := re.match(r"# (\S+\.ltfg)\n", text):
                Path(named[1]).write_text(text, encoding="utf-8")
            case ["console"] if can_run(text):
                for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                    printed = output_of(command, monkeypatch, capsys)
                    texts = comparable(shown), comparable(printed)
                    if not doctest.OutputChecker().check_output(*texts, doctest.ELLIPSIS):
                        pytest.fail(f"$ {command}\n{printed}\nbut {page} shows:\n{shown}", pytrace=False)
                    commands += 1
    return commands


def output_of(command, monkeypatch, capsys):
    program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
    if program == "cat":
        return "".join(Path(name).read_text(encoding="utf-8") for name in arguments)
    monkeypatch.setattr(sys, "argv", [program, *arguments])
    with pytest.raises(SystemExit):
        main()
    out, err = capsys.readouterr()
    return err + out


def comparable(text):
    """Confidences move a little with each fit, and their decisions must not."""
    return re.sub(r"\d+%", "%", "\n".join(line.rstrip() for line in text.rstrip().split("\n")))


@pytest.mark.parametrize("name", ltfg.__all__)
def test_every_public_name_is_described(name):
    assert re.search(rf"`{name}\b", PAGES["python.md"])


def test_every_command_and_option_is_in_its_reference():
    group = typer.main.get_command(app)
    commands = {name: group.get_command(None, name) for name in group.list_commands(None)}
    options = {flag for command in commands.values() for each in command.params for flag in each.opts if flag[0] == "-"}
    assert "--accept" in options
    assert options <= set(re.findall(r"`(--?[a-z-]+)", PAGES["commands.md"]))
    assert set(commands) == set(re.findall(r"^ltfg ([a-z]+)", PAGES["commands.md"], re.MULTILINE))


@pytest.mark.parametrize("name", [*REASONS, *(strategy.name for strategy in STRATEGIES)])
def test_every_reason_and_strategy_is_described(name):
    assert f"| `{name}` |" in PAGES["decisions.md"]


@pytest.mark.parametrize("page", PAGES)
def test_no_example_uses_a_private_name(page):
    code = "\n".join(blocks("(?:pycon.*?|python)", page))
    assert not re.search(r"from ltfg\b|import ltfg\.", code)
    assert set(re.findall(r"\bltfg\.(\w+)", code)) <= set(ltfg.__all__)


def test_every_statement_of_the_format_is_in_its_reference():
    syntax = (ROOT / "ltfg" / "formats" / "native.lark").read_text(encoding="utf-8")
    keywords = set(re.findall(r'"([a-z]+)"', syntax))
    described = set(re.findall(r"[a-z]+", " ".join(re.findall(r"`([^`\n]+)`", PAGES["grammar.md"]))))
    assert "intent" in keywords
    assert keywords <= described
