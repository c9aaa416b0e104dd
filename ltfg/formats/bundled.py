"""The grammars that ship with the package."""

import re
from pathlib import Path


def bundled_grammars() -> dict[str, Path]:
    package = Path(__file__).resolve().parents[1]
    # A wheel has them inside the package, and a checkout beside it.
    folder = package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"
    return {path.stem: path for path in sorted(folder.glob("*.ltfg"))}


def advice_to_include(category: str) -> str:
    """Returns a hint for an error's message if a library defines this name. Only libraries' names have dots."""
    definition = re.compile(rf"^(rule|list|number) {re.escape(category)}[ \[]", re.MULTILINE)
    for name, path in bundled_grammars().items() if "." in category else ():
        if definition.search(path.read_text(encoding="utf-8")):
            return f'; add include "{name}"'
    return ""
