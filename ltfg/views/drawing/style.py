"""The CSS of all that is drawn, light and dark. Every rule is under a class of ours, as a page may have others."""

from pathlib import Path

PICTURE_STYLE = "\n" + Path(__file__).with_name("pictures.css").read_text(encoding="utf-8")
STYLE = PICTURE_STYLE + Path(__file__).with_name("fragments.css").read_text(encoding="utf-8")
