"""The grammars that ship with the package."""

from pathlib import Path


def bundled_grammars() -> dict[str, Path]:
    package = Path(__file__).resolve().parents[1]
    # A wheel has them inside the package, and a checkout beside it.
    folder = package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"
    return {path.stem: path for path in sorted(folder.glob("*.ltfg"))}
