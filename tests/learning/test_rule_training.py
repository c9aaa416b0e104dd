"""Inside-outside, and the pruning that the learned links allow."""

import json
import re
from collections import Counter
from itertools import pairwise
from math import exp, log

import pytest

import ltfg
from lig.derivation import Derivation, walk
from lig.inside import compact
from lig.kbest import best_derivations
from lig.outside import expectation
from ltfg.grammar.compiler.names import rule_name
from ltfg.learning import links, rules, sentences
from ltfg.learning.training_data import Progress, TrainingData
from ltfg.recognizers.readers.recognition import read_recognition
from ltfg.search.input_graph import InputGraph
from ltfg.search.model.parts import PARTS
from ltfg.search.stages import domain_of, rank
from repair import STRATEGIES

AMBIGUOUS = """
intent say = <x> <x> | <x> <x> <x> @2 | <x> <x> b @3
rule x = a | a a @0.5 | b | <x> b @0.3 | [b] a
tree (*x "b") @0.2
"""
ORDERS = """
intent order = [please] (brew | make) a {drink} [for {name}]
intent stop = stop | cancel (it | that)
list drink = latte | mocha | tea
list name
"""


class Said(Progress):
    def __init__(self):
        self.lines = []

    def say(self, message):
        self.lines.append(message)


def domain_from(text):
    return ltfg.Parser(ltfg.loads(text))._domains[""]


def learned_from(domain, texts, progress=None):
    lines = [{"text": text} if isinstance(text, str) else text for text in texts]
    return json.loads(json.dumps(rules.learn(TrainingData(domain, lines, progress=progress or Progress()))))


def parse(domain, text, strategies=()):
    inputs = InputGraph(read_recognition(text), domain.compiled, None, bool(strategies))
    return domain.parse_strictly(domain.analyse(inputs, {}), strategies)


def shares(domain, category):
    numbers = domain.compiled.table.rewriting(domain.compiled.site(category))
    return [exp(-domain.compiled.table.cost[rule]) for rule in numbers]


@pytest.mark.parametrize("text", ["a a b", "a a a a", "b a b b"])
@pytest.mark.parametrize("is_trained", [False, True])
def test_expected_counts_are_those_of_every_derivation_listed(text, is_trained):
    domain = domain_from(AMBIGUOUS)
    forest = parse(domain, text).forest
    if is_trained:
        domain = PARTS["rules"](domain, learned_from(domain, ["a a"] * 30))
    total, counts = 0.0, Counter()
    derivations = list(best_derivations(parse(domain, text).forest))
    for cost, derivation in derivations:
        total += exp(-cost)
        for node in walk(derivation):
            if isinstance(node, Derivation):
                counts[node.rule] += exp(-cost)
    # The forest is that of the untrained table, whose rules share other steps.
    found = expectation(compact(forest), domain.compiled.table.cost)
    assert len(derivations) > 3
    assert found.cost == pytest.approx(-log(total))
    assert found.rules == pytest.approx({rule: count / total for rule, count in counts.items()})


@pytest.mark.parametrize("grammar", [AMBIGUOUS, AMBIGUOUS + "rule x = <y>\nrule y = <x> | b"])
def test_the_likelihood_never_falls(grammar):
    said = Said()
    learned_from(domain_from(grammar), ["a a b", "a a a a", "b a b b", "a a"] * 9 + ["c"], said)
    figures = [float(found) for line in said.lines for found in re.findall(r"likelihood (\S+)", line)]
    assert said.lines[0] == "rules: 36 lines parse as they stand, and 1 do not"
    assert len(figures) > 3
    assert all(after >= before for before, after in pairwise(figures))
    assert figures[-1] > figures[0] + 0.1


def test_counts_are_smoothed_and_a_transcript_wins_over_what_was_heard():
    domain = domain_from(ORDERS)
    lines = [{"text": "brew a tea", "transcript": "brew a latte"}] * 6 + [{"nbest": ["brew a", "make a mocha"]}]
    trained = PARTS["rules"](domain, learned_from(domain, lines))
    assert shares(trained, "drink") == pytest.approx([6.5 / 8.5, 1.5 / 8.5, 0.5 / 8.5])
    assert shares(domain, "drink") == pytest.approx([1 / 3] * 3)


def test_after_an_edit_old_rules_keep_their_odds_and_a_new_one_has_its_share():
    learned = learned_from(domain_from(ORDERS), ["please brew a latte"] * 7)
    edited = domain_from("intent hello = (hi | hey) [there]" + ORDERS + "list drink = cocoa")
    trained = PARTS["rules"](edited, learned)
    assert shares(trained, "drink") == pytest.approx([0.75 * 7.5 / 8.5, 0.75 * 0.5 / 8.5, 0.75 * 0.5 / 8.5, 0.25])
    costs = [parse(trained, text).candidates[0].rules_cost for text in ("please brew a tea", "make a tea")]
    assert costs[1] - costs[0] == pytest.approx(2 * log(7.5 / 0.5))


def test_rule_names_are_distinct_and_outlive_an_edit():
    before, after = domain_from(AMBIGUOUS).compiled, domain_from("rule other = [c] (d | e)+" + AMBIGUOUS).compiled
    old, new = ([rule_name(each, rule) for rule in range(len(each.table.left))] for each in (before, after))
    assert len(set(old)) == len(old)
    assert set(old) < set(new)


def test_a_cached_grammar_takes_a_model_and_then_other_lists(tmp_path):
    (tmp_path / "orders.ltfg").write_text(ORDERS)
    lines = [{"text": "brew a latte for ada", "lists": {"name": ["ada", "bo"]}}] * 5
    fresh, cached = (ltfg.load(tmp_path / "orders.ltfg") for _ in range(2))
    model = ltfg.Model(("order", "stop"), {"rules": learned_from(domain_of(cached.compiled), lines)})
    found = [
        ltfg.Parser(each, model=model).likelihood("brew a latte for cy", lists={"name": ["cy"]}).probability
        for each in (fresh, cached)
    ]
    assert found == pytest.approx([(5.5 / 6.5) ** 2 * (5.5 / 6) ** 3] * 2)


def test_the_goals_rules_keep_their_costs_under_tags():
    domain = domain_from(ORDERS + "tags order, stop")
    trained = PARTS["rules"](domain, learned_from(domain, ["well brew a latte then"] * 5))
    assert shares(trained, "drink")[0] > 0.7
    assert {trained.compiled.table.cost[rule] for rule in trained.compiled.table.rewriting(1)} == {0.0}


def test_the_work_is_bounded_and_common_sentences_come_first():
    lines = [{"text": "stop"}] * 500 + [{"text": f"make a {drink}"} for drink in ("latte", "mocha", "tea")]
    found, summary = sentences.parses(
        TrainingData(domain_from(ORDERS), lines), "", lambda parse: (parse.lines[0], 0), most_work=1
    )
    assert [kept for kept, _ in found] == [{"text": "stop"}]
    assert "3 more are left out" in summary


def test_a_damaged_part_is_an_error():
    with pytest.raises(ltfg.ModelError, match="damaged"):
        ltfg.Parser(ltfg.loads(ORDERS), model=ltfg.Model(("order", "stop"), {"rules": {"x": -1}}))


@pytest.fixture(scope="module")
def supertagged():
    domain = domain_from(ORDERS)
    lines = [{"text": text} for text in ["brew a latte", "make a tea", "cancel it", "cancel that"] * 6]
    return domain, PARTS["links"](domain, links.learn(TrainingData(domain, lines)))


def test_links_prune_the_search_for_a_repair(supertagged):
    parses = [parse(each, "brew latte", STRATEGIES) for each in supertagged]
    whole, pruned = (rank(each.domain.reader.repair([each], is_forced=True)).candidates[0].frames for each in parses)
    assert whole == pruned == [{"intent": "order", "slots": {"drink": "latte"}}]
    assert len(parses[1].search.chart.forest.items) < len(parses[0].search.chart.forest.items)


@pytest.mark.parametrize("text", ["stop", "please make a mocha for ada", "brew a tea for adda", "cancer that"])
def test_what_training_never_saw_still_parses(supertagged, text):
    whole, pruned = (ltfg.Parser(ltfg.loads(ORDERS), accept=0) for _ in range(2))
    whole._domains[""], pruned._domains[""] = supertagged
    lists = {"name": ["ada"]}
    assert pruned.parse(text, lists=lists).frames == whole.parse(text, lists=lists).frames != []
