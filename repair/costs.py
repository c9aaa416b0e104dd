"""What each repair costs, in nats. `bench/tune.py` shows what moving each one does."""

import os, json

PHONE = 3.0
"""One phone heard as a wholly different one. `repair.phones` gives other confusions as shares of this."""

SOUND_ALIKE = 0.5
"""Any word put in for its sound, so that a word as written beats its homophone."""

WORST_MATCH = 0.62
"""The most that a sound-alike may differ, in whole confusions for each of its phones. Beyond, nothing supports it."""

INSIDE_WORD = 0.3
"""A word that ends in the middle of what the recognizer took for one word."""

CROSSING = 0.7
"""Going over to another hypothesis for a word."""

MISSING_ANCHOR = 0.5
"""An anchor that was not heard, when another of its tree was; its phones are paid for as well."""

MISSING_WORD = 1.0
"""Any other word that was not heard, likewise."""

HOLE = 7.0
"""A slot left open."""

UNKNOWN_PHONE = 1.1
"""Each phone that an open slot covers."""

STRAY_WORD = 0.0
"""A word passed over; its phones are paid for as well."""

FOLDED = 0.5
"""A word that matches only without its accents or apostrophes. This and the next three are spelling, not repair."""

SPLIT = 1.0
"""One word of the grammar written as two."""

JOINED = 1.0
"""Two words of the grammar written as one."""

DIGIT_BY_DIGIT = 2.0
"""A number taken as a row of digits."""

FREE_TEXT_LETTER = 0.6
"""Each letter in a free-text slot, or such a slot would beat every word that the grammar knows."""

SOFT_CLASH = 2.0
"""A soft feature that does not agree, unless its author gives a cost."""

HYPOTHESIS_SCALE = 0.3
"""Recognizers are too sure of their first choice, so their log scores are multiplied by this."""

NEXT_RANK = 0.25
"""Each step down a list that has no scores."""

VOTE_SHARPNESS = 0.3
"""Near 0 a sentence must be close to all hypotheses; at 1 it is enough to be close to one."""
globals().update(json.loads(os.environ.get("COSTS", "{}")))
