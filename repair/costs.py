"""What each repair costs, in nats.

`PHONE`, `VOTE_SHARPNESS` and the confusions were fitted by `bench/fit_costs.py`, and then rounded
part of the way back towards phonetic first guesses. The others were set by hand, on the same scale.
"""

# Sounds

PHONE = 5.2
"""One phone heard as a wholly different one. The confusions below are shares of this."""

CONSONANT = 0.29  # any two consonants, and on top of that:
VOICING = 0.13
PLACE = 0.17
PLACE_STEP = 0.03
NEAR_MANNER = 0.12
FAR_MANNER = 0.7
SONORANT_MANNER = 0.52  # a nasal for a liquid or a glide
NASALS = 0.32  # their place is hard to hear
VOWEL = 0.33  # any two vowels, and on top of that:
VOWEL_DISTANCE = 0.41
SCHWA = 0.28
RHOTIC_VOWEL = 0.45  # many accents drop its r
VOWEL_FOR_GLIDE = 0.3
VOWEL_FOR_CONSONANT = 1.5
DIACRITIC = 0.2  # not fitted: English has no such pairs
# In noise a recognizer loses sounds far more often than it makes them up. The weak ones are ə, ɪ, t, d, h and ʔ.
OMISSION = 0.5
WEAK_OMISSION = 0.3
FAINT_OMISSION = 0.43  # ð and ɹ
INTRUSION = 0.95
WEAK_INTRUSION = 0.6

# Jokers

SOUND_ALIKE = 0.5
"""Any word put in for its sound, so that a word as written beats its homophone."""

WORST_MATCH = 0.62
"""The most that a sound-alike may differ, in whole confusions for each of its phones."""

INSIDE_WORD = 0.3
"""A word that ends in the middle of what the recognizer took for one word."""

CROSSING = 0.7
"""Going over to another hypothesis for a word."""

MISSING_ANCHOR = 0.5
"""An anchor that was not heard, when another of its tree was; its phones are paid for as well."""

MISSING_WORD = 1.0
"""Any other word that was not heard, likewise."""

HOLE = 7.0
"""An under-specified joker for a category."""

UNKNOWN_PHONE = 2.0
"""Each phone that such a joker covers. A sound-alike that costs more than this a phone is no better than chance."""

NEW_WORD = 0.55
"""Where phones were heard, they cost this share of what the grammar of word structure gives them instead."""

FRAGMENT_PHONE = 1.0
"""The same, where it covers only words that its own instances use."""

SOFT_CLASH = 2.0
"""A soft feature that does not agree, unless its author gives a cost."""

# Spontaneous speech

FILLED_PAUSE = 0.3
STUTTER = 6.0
"""More than a word costs in a sentence, so that a "medium medium roast" keeps its size."""
RESTART = 6.5
LOOP = 1.5
"""Or a stock phrase."""
CORRECTION = 1.0
GIVEN_UP_WORD = 3.2
"""Each word before a correction: about what a word costs in a sentence. Were it cheaper, a misheard
"no" would set the beam, and push the whole sentence out of it."""
RETRACTED_WORD = 4.2
"""Dearer still, or "never mind" would beat the free text that holds it."""
CARRIED_WORD = 1.0
NEXT_COMMAND = 1.0
"""After a conjunction. The second sentence pays for its own rules too."""
NEXT_SENTENCE = 2.5
"""With no conjunction."""
NEXT_ITEM = 3.0
"""An item of a list with no comma before it; twice this with no determiner either. It must exceed `NEXT_SENTENCE`."""
EARLIER_ENDING = 2.5
"""A conjunct that takes its last words from the one before, where it more often shares them with the one after."""
EARLIER_VALUE = 7.0
"""The same, where they hold a value: the fan of "the lights in the hall and the fan" may be anywhere."""
PRONOUN = 1.0

# Wording

HARMLESS = 2.5
"""A phrase that adds nothing: about what a word costs in a sentence, so that a reading which has a use for it wins."""
DETERMINER = 1.5
PREPOSITION = 3.5
LIGHT_VERB = 3.0
UNSAID = 0.8
"""Such a word that the grammar has and the speaker left out costs this share of one that the speaker added."""
DANGLING = 4.0
"""More for a preposition or a determiner at the very end."""
WAKE_WORD = 1.5
UNKNOWN_NAME = 6.0
"""A greeting, and a name of address that is on no list."""
INFLECTION = 2.5
OWN_SYNONYM = 2.5
"""One that a wording file or a model gives."""
SYNONYM = 4.0
"""One that the language or the grammar's alternatives give."""
PARTICLE = 0.5
FUSED_NUMBER = 4.0
REDUNDANT = 4.5
"""A word too many, which the grammar has elsewhere for the same meaning."""
IMPLIED = 4.0
IMPLIED_WORD = 2.5
"""A sentence with words that were not said, where the others allow few intents; and each such word."""
PARTIAL_NAME = 5.0
"""However many of the name's words were left out, so that names which fit as well cost the same."""
COMMON_PART = 4.0
"""More where all that was said of it is a word of the grammar's own sentences, such as "light"."""
JUMP = 1.0
JUMP_BACK = 2.0
"""Going on at a later phrase than the next, or at an earlier one."""
LEFTOVER = 3.0
DOUBTED_PHONE = 1.5
"""A word with no account, beyond its rarity; and each of its phones, as far as it may have been misheard."""
AMONG_MISHEARINGS = 3.5
"""More for each rewording in a sentence that was also misheard, where it may well be one more mishearing."""
BARE_VALUE = 4.0
"""A reworded sentence of which nothing but values is left."""

# Spelling, which is no repair

FOLDED = 0.5
"""A word that matches only without its accents or apostrophes."""

SPLIT = 1.0
"""One word of the grammar written as two."""

JOINED = 1.0
"""Two words of the grammar written as one."""

DIGIT_BY_DIGIT = 2.0
"""A number taken as a row of digits."""

FREE_TEXT_LETTER = 1.6
"""Each letter in a free-text slot. Any less, and a made-up "play" with a long title beats every honest repair."""

EXACT_FREE_TEXT_LETTER = 0.6
"""The same, in a sentence that needed no repair."""

CLASS_WORD = 7.0
"""Any word in a class that has not been trained, or between tags."""

# Tags

FILLER_LETTER = 0.8
FILLER_LETTERS = 5
"""A word between tags costs as one in a class, and more for each of its first letters."""

TAG_REPAIR = 1.0
"""In a row of tags, a repair costs this share more."""

REPAIRED_TAG = 0.7
CHANCE_PHONES = 3.5
TELLING_PHONES = 14
"""A repaired tag's log odds: the first, times how far its phones, from the second to the third, exceed its repairs."""

OVERRULED_TAG = 0.7
"""The share of its support that goes where the same words make another tag as they stand."""

# The vote

HYPOTHESIS_SCALE = 0.3
"""Recognizers are too sure of their first choice, so their log scores are multiplied by this."""

LATTICE_SCALE = 0.7
"""The same for a graph of many paths, whose unlikely words would add up to too much."""

FRAME_SCALE = 0.6
"""The same for CTC frames, in the chart."""

FRAME_VOTE = 0.3
"""And in the vote, where the sounds of their best letters count too."""

UNHEARD_LETTER = 10.0
"""The most that a letter costs in a frame."""

OMITTED_LETTER = 2.5
"""A letter that has no frame."""

WORST_LETTER = 2.5
"""The most that a word may cost in the frames, for each of its letters."""

NEXT_RANK = 0.25
"""Each step down a list that has no scores."""

VOTE_SHARPNESS = 0.08
"""Near 0 a sentence must be close to all hypotheses; at 1 it is enough to be close to one."""
