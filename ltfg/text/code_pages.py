"""Telling the code page of text that is not Unicode."""

import re
from collections.abc import Sequence
from itertools import pairwise

# A few words are too few for statistics. But they suffice to see whether they can be spelled in any one language.
_WESTERN = ("àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "éèëïóöü", "åäöé", "åæøé", "àçéèíïòóúü")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("âçğıİîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = (
    "cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "euc_jp", "gb18030", "cp950", "cp949",
)  # fmt: skip
_SIGN = re.compile(r"[’‘“”„–—…«»\xa0´]|(?<![^\W\d])[¿¡€£¥§©°±×·•½¼¾µ]|[®™°ºª²³€](?![^\W\d])|(?<=l)·(?=l)")
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f])+")
# Letters of other alphabets, read as Western ones, land where those never stand.
_MISPLACED = re.compile(
    r"ì.|õ(?!e)|^[ËÏÛÙÌÒ]|^[èò][a-su-z]|ùj|[aeiou]è[aeiou]|[bdfhjkmptvwz]ø[aeiíáé](?![dy])|[^aeouéAEOU]ï"
)
_MOST_ACCENTS_IN_A_ROW = 3
_LEAST_PAIRS = 24
_MOST_CHAOS = 0.05
_CLEAR_LEAD = 0.1


def code_page(lines: Sequence[bytes]) -> str | None:
    """Returns the likeliest code page, or None if none stands out. Western European wins wherever it fits."""
    sample = b"\n".join(lines)
    if b"\0" in sample:
        return None
    fitting = {text: name for name in reversed(_ALPHABETS) if (text := _spelled(sample, name))}
    if "cp1252" in fitting.values():
        return "cp1252"
    if fitting:
        return next(iter(fitting.values())) if len(fitting) == 1 else None
    return _by_statistics(sample)


def _spelled(sample: bytes, name: str) -> str | None:
    """The text in this code page, if its words look like those of a language that it serves."""
    try:
        text = sample.decode(name)
    except UnicodeDecodeError:
        return None
    words = {word for word in _WORD.findall(_SIGN.sub(" ", text)) if not word.isascii()}
    accents = [{letter for letter in word if not letter.isascii()} for word in words]
    alphabets = [{*alphabet, *alphabet.upper()} for alphabet in _ALPHABETS[name]]
    # Names come from many languages, so on the likeliest page only a word at a time must keep to one.
    accents = accents if name == "cp1252" else [set[str]().union(*accents)]
    is_spelled = all(any(letters <= alphabet for alphabet in alphabets) for letters in accents)
    return text if is_spelled and all(map(_is_word, words)) else None


def _is_word(word: str) -> bool:
    runs = re.findall(r"[^\x00-\x7f]+", word)
    if max(map(len, runs)) > _MOST_ACCENTS_IN_A_ROW or (len(word) > 1 and runs == [word] and word not in ("où", "çà")):
        return False
    has_inner_capital = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
    return not has_inner_capital and not _MISPLACED.search(word)


def _by_statistics(sample: bytes) -> str | None:
    # The syntax around the words would pass for English, and a word that is repeated is no more evidence.
    words = b" ".join(dict.fromkeys(re.findall(rb"(?:[\x80-\xff][\x30-\x7e]?)+", sample)))
    if len({pair for pair in pairwise(words) if pair[0] > 127}) < _LEAST_PAIRS:
        return None
    from charset_normalizer import from_bytes

    matches = [each for each in from_bytes(words, cp_isolation=list(_OTHER_SCRIPTS)) if each.chaos <= _MOST_CHAOS]
    if not matches:
        return None
    best, *rivals = matches
    is_clear = all(best.coherence - rival.coherence >= _CLEAR_LEAD for rival in rivals)
    return best.encoding if is_clear and (best.coherence or best.multi_byte_usage) else None
