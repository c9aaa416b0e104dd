"""Finding Home Assistant's built-in grammars, in the package `home-assistant-intents`."""

from importlib.util import find_spec
from pathlib import Path

from ltfg.errors import GrammarError, Place
from ltfg.extras import advice_to_install

PREFIX = "hass:"


def built_in_folder() -> Path | None:
    package = find_spec("home_assistant_intents")
    return Path(package.origin).with_name("data") if package and package.origin else None


def built_in_file(name: str, place: Place) -> Path:
    """Returns the file that `hass:LANGUAGE` names."""
    if built_in_folder() is None:
        raise GrammarError(advice_to_install("hass"), place)
    known, language = _files(), _tag(name.removeprefix(PREFIX))
    if language not in known:
        listed = ", ".join(path.stem for path in known.values())
        raise GrammarError(f"Home Assistant has no such language; it has {listed}", place)
    return known[language]


def nearest_built_in(language: object) -> Path | None:
    """Returns the file of a language, or else that of the language without its region."""
    known, tag = _files(), _tag(language)
    return known.get(tag) or known.get(tag.partition("-")[0])


def _files() -> dict[str, Path]:
    folder = built_in_folder()
    return {path.stem.lower(): path for path in sorted(folder.glob("*.json"))} if folder else {}


def _tag(language: object) -> str:
    return str(language).lower().replace("_", "-")
