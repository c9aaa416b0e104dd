"""The wording that comes with each language, on grammars that have no wording file."""

import pytest

import ltfg
from ltfg.text.language import language

GRAMMARS = {
    "de": """intent on = schalte das Licht (im | in der) {room} an
intent off = schalte das Licht (im | in der) {room} aus
intent timer = stell einen Timer auf {minutes} Minuten
number minutes = 1..90
list room = Küche | Flur""",
    "fr": """intent on = allume la lumière (du | de la) {room}
intent off = éteins la lumière (du | de la) {room}
intent arm = active l'alarme
list room = cuisine | couloir""",
    "es": """intent on = enciende la luz (del | de la) {room}
intent off = apaga la luz (del | de la) {room}
list room = cocina | pasillo""",
    "nl": """intent on = zet het licht in de {room} aan
intent off = zet het licht in de {room} uit
list room = keuken | gang""",
    "it": """intent on = accendi la luce in {room}
intent off = spegni la luce in {room}
list room = cucina | corridoio""",
    "fi": """intent on = sytytä valot {room}
intent off = sammuta valot {room}
list room = keittiössä | eteisessä""",
    "zh": """intent on = 打开 {room} 灯
intent off = 关闭 {room} 灯
list room = 厨房 | 卧室""",
}

pytestmark = pytest.mark.filterwarnings("ignore::ltfg.errors.GrammarWarning")


def parse(code, text, **options):
    return ltfg.Parser(ltfg.loads(f"language {code}\n{GRAMMARS[code]}"), **options).parse(text)


@pytest.mark.parametrize(
    ("code", "text", "intent", "slots"),
    [
        ("de", "könnten Sie in der Küche das Licht ausmachen", "off", {"room": "Küche"}),
        ("de", "Küchenlampe einschalten", "on", {"room": "Küche"}),
        ("de", "mach ein Licht im Flur aus", "off", {"room": "Flur"}),
        ("de", "Timer für zehn Minuten", "timer", {"minutes": 10}),
        ("de", "Timer für fünfundzwanzig Minuten", "timer", {"minutes": 25}),
        ("fr", "pourriez-vous éteindre les lampes dans le couloir", "off", {"room": "couloir"}),
        ("fr", "merci d'allumer l'éclairage de la cuisine", "on", {"room": "cuisine"}),
        ("fr", "activez mon alarme", "arm", {}),
        ("es", "puedes encender las luces de la cocina", "on", {"room": "cocina"}),
        ("es", "oye, en el pasillo apágame la luz", "off", {"room": "pasillo"}),
        ("nl", "kun je de lampen in de gang uitdoen", "off", {"room": "gang"}),
        ("nl", "doe het keukenlicht maar aan", "on", {"room": "keuken"}),
        ("it", "potresti spegnere le luci del corridoio", "off", {"room": "corridoio"}),
        ("it", "accendimi l'illuminazione in cucina", "on", {"room": "cucina"}),
    ],
)
def test_a_command_in_other_words_is_accepted(code, text, intent, slots):
    assert parse(code, text).frames == [{"intent": intent, "slots": slots}]
    assert not parse(code, text, repair=[]).frames


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("de", "mach das Licht im Flur nicht an"),
        ("de", "ich habe das Licht im Flur ausgeschaltet"),
        ("de", "mach morgen das Licht im Flur an"),
        ("fr", "n'allume plus la lumière du couloir"),
        ("fr", "j'ai allumé la lumière du couloir"),
        ("es", "no apagues la luz del pasillo"),
        ("es", "quién apagó la luz del pasillo"),
        ("nl", "doe het licht in de gang niet uit"),
        ("nl", "ik heb het licht in de gang uitgezet"),
        ("it", "non spegnere la luce in cucina"),
        ("it", "spegni la luce tranne in cucina"),
    ],
)
def test_a_negation_a_report_or_a_time_is_not_accepted(code, text):
    assert not parse(code, text).frames


@pytest.mark.parametrize("code", ["de", "fr", "es", "nl", "it"])
def test_no_negation_is_harmless(code):
    data = language(code)
    keys = ("harmless", "wishes", "after_wishes", "wake_words", "determiners", "prepositions", "light_verbs")
    assert not [phrase for key in keys for phrase in data.phrases(f"wording.{key}") if data.negations_in(phrase)]
    assert {len(pair) for pair in data.phrases("opposites")} == {2}


def test_a_stem_loses_an_elided_article_but_not_a_negation():
    stem = language("fr").stem
    assert stem("d'allumer") == stem("allume") != stem("n'allume")


@pytest.mark.parametrize(
    ("code", "text", "room"), [("fi", "keittiössä valot sammuta", "keittiössä"), ("zh", "厨房灯关闭", "厨房")]
)
def test_a_language_with_no_wording_still_gets_order(code, text, room):
    assert parse(code, text, accept=0).frames == [{"intent": "off", "slots": {"room": room}}]


@pytest.mark.parametrize("code", ["de", "fr", "es", "nl", "it"])
def test_each_past_form_has_one_command_and_no_time_is_harmless(code):
    data = language(code)
    forms, times = data.phrases("past_forms"), data.phrases("times_and_conditions")
    assert {len(pair) for pair in forms} == {2}
    assert len(dict(forms)) == len(forms)
    assert times
    assert not {*times, *data.phrases("before_hours")} & {*data.phrases("wording.harmless")}
