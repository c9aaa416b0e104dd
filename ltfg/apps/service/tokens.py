"""The secret that a client must show."""

import os
import re

from ltfg.apps.web import is_loopback
from ltfg.errors import LtfgError, Place
from ltfg.text.files import read_text

VARIABLE = "LTFG_TOKEN"


def token_for(host: str, given: str | None, file: str | None) -> str | None:
    """Return the token, or None on loopback. An empty one is an error, as it is likely an unset variable."""
    if given is not None and file is not None:
        raise LtfgError("give --token or --token-file, not both")
    if file is not None:
        return _checked(read_text(file), file)
    if given is not None:
        return _checked(given, "--token")
    if VARIABLE in os.environ:
        return _checked(os.environ[VARIABLE], VARIABLE)
    if not is_loopback(host):
        raise LtfgError(f"other machines may reach '{host}', so it needs a token: --token-file, --token or {VARIABLE}")
    return None


def _checked(token: str, origin: str) -> str:
    if not re.fullmatch(r"[!-~]+", token.strip()):
        raise LtfgError("a token must be one word of ASCII letters, digits and signs", Place(origin))
    return token.strip()
