"""Why an utterance came out as it did, as plain data for `ltfg.views.drawing`."""

from ltfg.views.explanation.assembly import explain, listing
from ltfg.views.explanation.parts import Explanation

__all__ = ["Explanation", "explain", "listing"]
