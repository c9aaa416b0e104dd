"""Exports load in PocketSphinx and OpenFst, and mean there what they mean here."""

from itertools import islice, product
from math import log, perm

import pytest

import ltfg
from ltfg.authoring.exports import RECURSIVE_FST, WRITERS, exported
from ltfg.authoring.exports.speaking import spoken_word_structure
from ltfg.authoring.generation.sentences import sentences
from ltfg.grammar.compiler.compiled import CompiledGrammar

LEFT = "rule S = <A> | <B> c @2\nrule A = <B> a @2 | a | <A> c @0.5\nrule B = <A> b | b @3"
ROWS = [" ".join(row) for length in range(1, 5) for row in product("abc", repeat=length)]


@pytest.fixture
def sphinx():
    return pytest.importorskip("pocketsphinx")


@pytest.fixture
def fst():
    return pytest.importorskip("pywrapfst")


def export(source, form):
    return exported(CompiledGrammar(ltfg.loads(source)) if " " in source else ltfg.load(source).compiled, form)


def spoken_sentences(name):
    return [each.text.lower() for each in islice(sentences(ltfg.load(name).compiled), 30)]


def sphinx_network(sphinx, source):
    return sphinx.Decoder(lm=None, loglevel="FATAL").parse_jsgf(export(source, "jsgf").text)


def test_pocketsphinx_takes_the_same_sentences(sphinx):
    network, parser = sphinx_network(sphinx, LEFT), ltfg.Parser(ltfg.loads(LEFT), repair="none")
    assert [row for row in ROWS if network.accept(row)] == [row for row in ROWS if parser.parse(row).analyses]


@pytest.mark.parametrize("name", ["coffee", pytest.param("room", marks=pytest.mark.speech)])
def test_pocketsphinx_loads_bundled_jsgf(sphinx, name):
    network = sphinx_network(sphinx, name)
    for text in spoken_sentences(name):
        assert network.accept(text)
        assert not network.accept(f"with {text}")


def test_pocketsphinx_loads_the_trigram(sphinx, tmp_path):
    (path := tmp_path / "g.arpa").write_text(export("intent a = turn (on @3 | off) the lamp", "arpa").text)
    (words := tmp_path / "g.dict").write_text("turn T ER N\non AA N\noff AO F\nthe DH AH\nlamp L AE M P\n")
    decoder = sphinx.Decoder(lm=str(path), dict=str(words), loglevel="FATAL")
    model = sphinx.NGramModel(decoder.config, decoder.logmath, str(path))
    assert decoder.logmath.exp(model.prob(["on", "turn", "<s>"])) == pytest.approx(0.75, abs=0.01)


class Machine:
    """Compiled by OpenFst in the log semiring, so that a sentence's paths add up."""

    def __init__(self, fst, written, folder):
        (folder / "G.syms").write_text(written.beside[".syms"], encoding="utf-8")
        self.fst, self.symbols = fst, fst.SymbolTable.read_text(str(folder / "G.syms"))
        self.parts = [(self.symbols.find("$utterance"), self.compiled(written.text))]
        for name, text in written.beside.items():
            if name != ".syms":
                self.parts.append((self.symbols.find("$" + name[len(".rules/") : -len(".txt")]), self.compiled(text)))

    def compiled(self, text):
        compiler = self.fst.Compiler(arc_type="log", isymbols=self.symbols, osymbols=self.symbols)
        compiler.write(text)
        return compiler.compile()

    def cost(self, sentence):
        whole = self.fst.replace(self.parts, epsilon_on_replace=True) if self.parts[1:] else self.parts[0][1]
        words = sentence.split()
        line = self.compiled(
            "".join(f"{at} {at + 1} {word} {word}\n" for at, word in enumerate(words)) + f"{len(words)}\n"
        )
        paths = self.fst.compose(line.arcsort("olabel"), whole)
        return (
            float(self.fst.shortestdistance(paths, reverse=True)[paths.start()]) if paths.num_states() else float("inf")
        )


@pytest.mark.parametrize("form", ["fst", RECURSIVE_FST])
@pytest.mark.parametrize("name", [LEFT, "coffee"], ids=["left", "coffee"])
def test_openfst_gives_the_parsers_probabilities(fst, tmp_path, form, name):
    machine = Machine(fst, export(name, form), tmp_path)
    parser = ltfg.Parser(ltfg.loads(name) if name == LEFT else ltfg.load(name))
    # Coffee's `once` wastes the rest of its probability on sentences that clash, and an export sums to 1.
    kept = 1.0 if name == LEFT else sum(perm(3, count) / 8**count for count in range(4)) * (1 / 2 + 1 / 8)
    for text in ROWS if name == LEFT else spoken_sentences(name):
        assert machine.cost(text) == pytest.approx(log(kept) - parser.likelihood(text).log_probability, abs=1e-3)


def test_a_recursive_network_keeps_centre_recursion(fst, tmp_path):
    pynini = pytest.importorskip("pynini")
    machine = Machine(fst, export("rule S = a <S> b | c", RECURSIVE_FST), tmp_path)
    pushdown, brackets = pynini.pdt_replace([(label, pynini.Fst.from_pywrapfst(part)) for label, part in machine.parts])

    def accepts(words):
        line = machine.compiled("".join(f"{at} {at + 1} {w} {w}\n" for at, w in enumerate(words)) + f"{len(words)}\n")
        paths = pynini.pdt_compose(pynini.Fst.from_pywrapfst(line), pushdown, brackets, "expand", left_pdt=False)
        return pynini.pdt_expand(paths, brackets).num_states() > 0

    assert [words for words in ("c", "acb", "aacbb", "aacb", "acbb", "ab") if accepts(words)] == ["c", "acb", "aacbb"]


@pytest.mark.speech
def test_word_structure_is_a_distribution_over_phonemes(fst, tmp_path):
    machine = Machine(fst, WRITERS["fst"]([spoken_word_structure("en")]), tmp_path)
    assert machine.cost("b l æ t") + log(100) < machine.cost("l b t æ") < float("inf")
    assert float(fst.shortestdistance(machine.parts[0][1], 1e-9, reverse=True)[0]) == pytest.approx(0, abs=0.01)
