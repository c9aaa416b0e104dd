"""Each type of rule in section 3 of the LTFG paper, by a worked example."""

import nltk
import pytest

import ltfg
from lig.rules import RuleType
from ltfg.grammar.compiler.compiled import CompiledGrammar

CHAIR = 'tree (S "take" (N "chair"))'


def analyses(source, text):
    return ltfg.Parser(ltfg.loads(source), repair="none").parse(text).analyses


def tree(source, text):
    found = analyses(source, text)
    return found[0].tree if found else None


def bracketed(text):
    return nltk.Tree.fromstring(text)


def rules(source, rule_type):
    """Spelled as in the LTFG paper. A bare category is a substitution site."""
    compiled = CompiledGrammar(ltfg.loads(source))

    def name(symbol):
        kind, text, *_ = compiled.symbols[symbol]
        return f"{kind}[{text}]" if kind in ("t", "b") else text

    return sorted(
        f"{name(rule.left)} -> {' '.join(name(symbol) for symbol in rule.right if symbol >= 0)}"
        for rule, origin in zip(compiled.table.rules, compiled.origins, strict=True)
        if rule.type is rule_type and origin.tree
    )


def test_1_leads_from_a_node_to_its_children():
    source = 'tree (S (V "take") (N "chair"))'
    assert rules(source, RuleType.DOMINATION) == ["b[S] -> t[V] t[N]"]
    assert tree(source, "take chair") == bracketed("(S (V take) (N chair))")
    assert tree(source, "chair take") is None


def test_1a_needs_every_anchor_in_its_place():
    source = 'tree (S "turn" (N "lamp") "off")'
    assert rules(source, RuleType.TERMINAL) == ["b[N] -> lamp", "b[S] -> turn t[N] off"]
    assert tree(source, "turn lamp off") == bracketed("(S turn (N lamp) off)")
    assert tree(source, "turn lamp") is None
    assert tree(source, "turn off lamp") is None


def test_2_lets_a_node_do_without_furcation():
    assert rules(CHAIR, RuleType.DESCENT) == ["t[N] -> b[N]", "t[S] -> b[S]"]
    assert tree(f'{CHAIR} | (N* "red")', "take chair") == bracketed("(S take (N chair))")


def test_3_furcates_before_the_host_again_and_again():
    source = f'{CHAIR} | (N* (A "red"))'
    assert rules(source, RuleType.RIGHT_FURCATION) == ["t[N] -> t[N] t[N]"]
    assert tree(source, "take red red chair") == bracketed("(S take (N (A red) (A red) chair))")
    assert tree(source, "take chair red") is None


def test_4_furcates_after_the_host_again_and_again():
    source = f'{CHAIR} | (*N (A "there"))'
    assert rules(source, RuleType.LEFT_FURCATION) == ["t[N] -> t[N] t[N]"]
    assert tree(source, "take chair there there") == bracketed("(S take (N chair (A there) (A there)))")
    assert tree(source, "take there chair") is None


def test_3bis_leaves_no_room_between_the_guest_and_its_host():
    source = f'{CHAIR} | (N? "folding") | (N* "red")'
    assert rules(source, RuleType.LAST_RIGHT_FURCATION) == ["t[N] -> t[N] b[N]"]
    assert tree(source, "take red folding chair") == bracketed("(S take (N red folding chair))")
    assert tree(source, "take folding red chair") is None
    assert tree(source, "take folding folding chair") is None


def test_4bis_leaves_no_room_between_the_host_and_its_guest():
    source = f'{CHAIR} | (?N "leg") | (*N "there")'
    assert rules(source, RuleType.LAST_LEFT_FURCATION) == ["t[N] -> b[N] t[N]"]
    assert tree(source, "take chair leg there") == bracketed("(S take (N chair leg there))")
    assert tree(source, "take chair there leg") is None
    assert tree(source, "take chair leg leg") is None


def test_a_node_takes_one_last_tree_whatever_its_side():
    source = f'{CHAIR} | (N? "folding") | (?N "leg")'
    assert tree(source, "take folding chair") and tree(source, "take chair leg")
    assert tree(source, "take folding chair leg") is None


def test_5_substitutes_a_tree_of_the_sites_category():
    source = 'tree (S "take" N:object) -> take() | (N "chair") | (A "red")'
    assert rules(source, RuleType.SUBSTITUTION) == ["A -> t[A]", "N -> t[N]", "S -> t[S]"]
    [analysis] = analyses(source, "take chair")
    assert analysis.tree == bracketed("(S take (N chair))")
    assert analysis.frames == [{"intent": "take", "slots": {"object": "chair"}}]
    assert tree(source, "take red") is None
    assert tree(source, "take") is None


MODIFIERS = """
tree (S "take" N:object) -> take()
tree (N "chair":kind) | (N* (A "old")) | (*N (P "there"))
tree (N*[color=red] (A "red":color)) | (N*[color=blue] (A "blue":color))
tree (*N[color=blue] (P "in" "blue")) | (N*[once size] (A "big":size))
"""


def test_furcation_adds_no_level_and_builds_the_meaning():
    [analysis] = analyses(MODIFIERS, "take big old red chair there")
    assert analysis.tree == bracketed("(S take (N (A big) (A old) (A red) chair (P there)))")
    assert analysis.tree.height() == tree(MODIFIERS, "take old chair").height()
    assert analysis.frames[0]["slots"] == {"object": {"size": "big", "color": "red", "kind": "chair"}}


@pytest.mark.parametrize("distance", [0, 1, 12])
@pytest.mark.parametrize(
    ("pattern", "agreeing", "clashing"),
    [
        ("take {word} {old} blue chair", "blue", "red"),
        ("take {word} {old} chair {there} in blue", "blue", "red"),
        ("take {word} {old} big chair", "red", "big"),
    ],
)
def test_clashing_modifiers_fail_however_far_apart(pattern, agreeing, clashing, distance):
    between = {"old": "old " * distance, "there": "there " * distance}
    assert analyses(MODIFIERS, pattern.format(word=agreeing, **between))
    assert not analyses(MODIFIERS, pattern.format(word=clashing, **between))


@pytest.mark.parametrize("predicate", ["V[number=?n]", "(VP V[number=?n])", "(VP (Head V[number=?n]))"])
def test_a_soft_clash_parses_and_is_reported(predicate):
    source = f'tree (S N[number=?n] {predicate}) | (N[number=one] "chair") | (V[number=many] "fall")'
    assert not analyses(source, "chair fall")
    [analysis] = analyses(f"soft number\n{source}", "chair fall")
    assert analysis.clashes == [ltfg.Clash("number", ("one", "many"))]


def test_a_tree_that_furcates_inside_a_slot_changes_its_value():
    grammar = ltfg.loads('tree (S X:p) | (X (A "go")) | (A* "up")')
    analyses = ltfg.Parser(grammar, repair="none").parse(["up go", "go"]).analyses
    assert {analysis.frames[0]["slots"]["p"] for analysis in analyses} == {"up go", "go"}
