"""Jokers, and the strategies that add them to a chart."""

from repair.bottom_up import BOTTOM_UP
from repair.coordination import COORDINATION
from repair.jokers import SOUND, WORDING, Evidence, LexicalAnalysis, Strategy
from repair.order import LOOSE
from repair.rewording import REWORDING
from repair.skip import SKIP
from repair.sound_alike import SOUND_ALIKE
from repair.spontaneous import SPONTANEOUS
from repair.top_down import TOP_DOWN

STRATEGIES = (BOTTOM_UP, TOP_DOWN, SOUND_ALIKE, SKIP, *SPONTANEOUS, COORDINATION, *REWORDING, *LOOSE)

__all__ = ["SOUND", "STRATEGIES", "WORDING", "Evidence", "LexicalAnalysis", "Strategy"]
