"""The grammars that ship with the package."""

import re
from pathlib import Path


def _folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel has them inside the package, and a checkout beside it.
    return package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"


def bundled_grammars() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_folder().glob("*.ltfg"))}


def bundled_file(name: str) -> Path | None:
    return path if (path := _folder() / name).is_file() else None


def advice_to_include(category: str) -> str:
    """Returns a hint for an error's message if a library defines this name. Only libraries' names have dots."""
    definition = re.compile(rf"^(rule|list|number) {re.escape(category)}[ \[]", re.MULTILINE)
    for name, path in bundled_grammars().items() if "." in category else ():
        if definition.search(path.read_text(encoding="utf-8")):
            return f'; add include "{name}"'
    return ""
