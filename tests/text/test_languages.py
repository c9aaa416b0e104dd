"""Repair with each language's dictionary, and without one."""

import sqlite3
import subprocess
import sys
import tomllib
import warnings
from contextlib import closing
from pathlib import Path

import pytest

import ltfg
from ltfg.text import language as languages
from ltfg.text.dictionary_index import Index
from ltfg.text.language import language
from repair import phones
from repair.distance import distance

ROOT = Path(__file__).resolve().parents[2]


def parser(tag, words, more="", **options):
    alternatives = " | ".join(f'"{word}"' for word in words)
    return ltfg.Parser(
        ltfg.loads(f"language {tag}\nintent say = ok {{word}}\nlist word = {alternatives}\n{more}"), **options
    )


def best_word(result):
    return result.analyses[0].frames[0]["slots"]["word"]


def apart(one, other):
    return distance((phones.encode(one),), (phones.encode(other),))


def python(code):
    return subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE, text=True)


def output(process):
    text = process.communicate()[0]
    assert process.returncode == 0
    return text.strip()


@pytest.fixture
def advice(monkeypatch):
    """The warnings of a process that has given none yet."""
    monkeypatch.setattr(languages, "_advised", set())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", ltfg.GrammarWarning)
        yield caught


@pytest.mark.parametrize(
    ("tag", "heard", "meant", "look_alike"),
    [
        ("de", "fällt", "Feld", "Falte"),
        ("de-CH", "Reeder", "Räder", "Feeder"),
        ("fr", "vert", "verre", "vent"),
        ("fr", "lot", "l'eau", "loup"),
        ("es", "baya", "valla", "bata"),
        ("nl", "eis", "ijs", "eik"),
        ("nl", "lag", "lach", "laag"),
        ("it", "kilo", "chilo", "filo"),
    ],
)
def test_the_dictionary_finds_what_spelling_misses(tag, heard, meant, look_alike, advice):
    result = parser(tag, [meant, look_alike]).parse(f"ok {heard}")
    assert result.frames == [{"intent": "say", "slots": {"word": meant}}]
    assert [(each.strategy, each.heard) for each in result.analyses[0].repairs] == [("sound-alike", heard)]
    assert not advice
    assert best_word(parser("und", [meant, look_alike]).parse(f"ok {heard}")) == look_alike


@pytest.mark.parametrize(
    ("tag", "word", "sounds"),
    [
        ("de", "straße", "ʃ t ʁ a s ə"),
        ("de", "häute", "h ɔʏ t ə"),
        ("de", "neun", "n ɔʏ n"),
        ("fr", "l'", "l"),
        ("fr", "l'aspirateur", "l a s p i ʁ a t œ ʁ"),
        ("fr", "d'alexa", "d a l ɛ k s a"),
        ("es", "cuarto", "k w a ɾ t o"),
        ("nl", "koud", "k ɑu t"),
        ("it", "l'", "l"),
        ("it", "dell'acqua", "d e lː a kː w a"),
        ("it", "doccia", "d o t͡ʃː a"),
    ],
)
def test_a_pronunciation(tag, word, sounds):
    assert language(tag).dictionary.pronounce(word)[0] == sounds.split()


@pytest.mark.parametrize("tag", ["en", "de", "fr", "es", "nl", "it", "und"])
def test_any_token_has_a_sound_and_another_script_is_not_guessed_at(tag):
    for token in ("h", "'s", "ß", "%", "£", "007", "1.2.3", "9" * 30):
        assert language(tag).pronunciations(token)
        assert all(language(tag).pronunciations(token))
    assert language(tag).pronunciations("свет") == (tuple(map(phones.encode, "свет")),)


@pytest.mark.parametrize(
    ("tag", "heard"), [("de", "ok nicht Lampe"), ("fr", "ok n'a Lampe"), ("es", "ok no Lampe"), ("it", "ok non Lampe")]
)
def test_a_negation_is_not_passed_over(tag, heard):
    assert parser(tag, ["Lampe"]).parse(heard).decision != "accept"
    assert language(tag).negations_in(heard.split()) == 1


def test_without_a_dictionary_spelling_serves_and_that_is_said_once(advice):
    for tag in ("pl", "pl-PL"):
        result = parser(tag, ["łazienka", "kuchnia"]).parse("ok lazienga")
        assert best_word(result) == "łazienka"
        assert result.analyses[0].repairs[0].strategy == "sound-alike"
    (warning,) = advice
    assert "no pronouncing dictionary for 'pl'" in str(warning.message)
    assert "pip" not in str(warning.message)


def test_a_dictionary_that_is_not_installed_is_named(advice, monkeypatch):
    monkeypatch.setitem(sys.modules, "gruut_lang_de", None)
    for _ in range(2):
        assert best_word(parser("de-x-absent", ["Küche", "Flur"]).parse("ok Küsche")) == "Küche"
    (warning,) = advice
    assert 'pip install ".[de]"' in str(warning.message)


def test_nothing_is_said_unless_sound_alike_runs(advice):
    parser("pl", ["kuchnia"]).parse("")
    parser("pl", ["kuchnia"], repair="none").parse("ok kuchnie")
    parser("pl", ["kuchnia"], repair="skip").parse("ok to kuchnia")
    hassil = ltfg.loads("language: pl\nintents:\n  Say: {data: [{sentences: [ok kuchnia]}]}\n")
    assert ltfg.Parser(hassil).parse("ok kuchnia").decision == "accept"
    assert not advice


@pytest.mark.parametrize(("tag", "heard", "rival"), [("de", "Schiwa", "Schieber"), ("und", "siva", "sofa")])
def test_an_author_gives_a_pronunciation(tag, heard, rival, advice):
    assert best_word(parser(tag, ["Xhyvah", rival]).parse(f"ok {heard}")) == rival
    own = 'pronounce "Xhyvah" = "ˈʃ iː v a" | "s i v a"'
    assert best_word(parser(tag, ["Xhyvah", rival], own).parse(f"ok {heard}")) == "Xhyvah"


def test_loading_opens_no_dictionary():
    code = """if True:
        import sys, ltfg
        ltfg.Parser(ltfg.loads("language de\\nintent go = geh 2 Schritte"), repair="all")
        print(sorted({"sqlite3", "pycrfsuite", "gruut_lang_de"} & set(sys.modules)))
    """
    assert output(python(code)) == "[]"


def test_each_dictionary_has_its_extra():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for file in (ROOT / "ltfg" / "text" / "languages").glob("*.toml"):
        if package := tomllib.loads(file.read_text(encoding="utf-8")).get("dictionary"):
            required = project["optional-dependencies"].get(file.stem, project["dependencies"])
            assert any(each.startswith(package.replace("_", "-")) for each in required), file.name


@pytest.mark.parametrize(
    "sounds",
    ["ʁ r m", "ɑ̃ ɔ̃ i", "ɐ̃w̃ ɐ̃ i", "ow oʊ ɛj", "p͡f f n", "t͡ɕ t͡ʃ m", "ɧ x l", "tʲ t k", "aː a u", "ʝ j p", "ɥ y a"],
)
def test_a_phone_is_nearer_to_the_second_than_to_the_third(sounds):
    phone, near, far = sounds.split()
    assert apart(phone, near) < apart(phone, far)


@pytest.mark.parametrize("sounds", ["g ɡ", "t͡s ts", "ˈa a", "²'eː eː", "aʊ̯ aʊ", "ẽ e\u0303"])
def test_one_phone_written_in_two_ways(sounds):
    assert apart(*sounds.split()) == 0


def write_package(file, rows):
    file.unlink(missing_ok=True)
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("CREATE TABLE word_phonemes (word, pron_order, phonemes)")
        database.executemany("INSERT INTO word_phonemes VALUES (?, ?, ?)", rows)


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setenv("LTFG_CACHE", str(tmp_path / "a cache #1"))
    rows = [("Bus", 0, "b ʌ s"), ("bus", 1, "b y"), ("bus", 0, "b y s"), ("Zo’n", 0, "z o n")]
    write_package(tmp_path / "lexicon.db", rows + [(f"w{number}", 0, "w") for number in range(5000)])
    return tmp_path / "lexicon.db"


BUS = ["b y s", "b y", "b ʌ s"]


def cached(source):
    (file,) = source.parent.glob("*/dictionaries/*")
    return file


def test_the_index_is_built_once_and_knows_words_in_any_case(source):
    assert Index(source).look_up("bus") == BUS
    built = cached(source).stat()
    assert Index(source).look_up("zo'n") == ["z o n"]
    assert (cached(source).stat().st_ino, cached(source).stat().st_mtime_ns) == (built.st_ino, built.st_mtime_ns)


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:5000], lambda data: data.replace(b"b y s", b"b i s")]
)
def test_a_damaged_index_is_replaced(source, damage):
    Index(source)
    whole = cached(source).read_bytes()
    cached(source).write_bytes(damage(whole))
    assert Index(source).look_up("bus") == BUS
    assert cached(source).read_bytes() == whole


def test_an_index_may_be_damaged_while_it_is_open(source):
    index = Index(source)
    cached(source).write_bytes(b"?" * 9000)
    assert index.look_up("bus") == BUS


def test_a_new_package_gets_a_new_index(source):
    for sounds in ("b a s", "b o s"):
        write_package(source, [("bus", 0, sounds)])
        assert Index(source).look_up("bus") == [sounds]


def test_the_cache_need_not_be_writable(source, monkeypatch):
    monkeypatch.setenv("LTFG_CACHE", str(source / "under a file"))
    assert Index(source).look_up("bus") == BUS


def test_processes_may_build_one_index_together(source):
    code = f"""if True:
        from pathlib import Path
        from ltfg.text.dictionary_index import Index
        print(Index(Path({str(source)!r})).look_up("bus")[0])
    """
    assert [output(process) for process in [python(code) for _ in range(3)]] == ["b y s"] * 3
    assert cached(source).is_file()
