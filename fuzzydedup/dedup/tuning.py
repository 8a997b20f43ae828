"""The tuned numbers of dedup, each with its reason, in the order of the stages.

What is believed of one kind of column stands with that kind, in ``kinds/``. Sizes that only bound
time or memory stand beside the code that they bound.
"""

import numpy as np

from fuzzydedup.dedup.levels import LEVELS, Level, Method

# Profiling

VALUES_EXAMINED = 500  # gives the share of a column's values that pass a test to a few hundredths
ENOUGH_ROWS = 30  # with fewer, that all values differ or that none do may well be chance
MOST_CATEGORIES = 60  # a little more than there are US states
WELL_FILLED = 0.5  # a column that is blank in most rows cannot say what the rows are about
MOST_HOLDERS = 10  # a code that is on more rows than this, on average, is that of a group
AS_VARIED = 0.7  # of two columns of names, the first is the rows' own if it is this varied
LONGEST_TITLES = 20  # words, on average; longer texts describe a thing and do not name it
OFTEN_ALONE = 0.15  # rows are of firms if this share of them name a firm but no person
LATEST_BIRTHS = 2005  # dates that are mostly later are more likely those of orders or visits
REPEATED = 0.85  # a column is redundant if this share of its words is found in others
REPEATED_NAME = 0.65  # lower, as a full name adds middle names to its parts
UNSEEN_VALUES = 200  # added to a column's own, as a word in 2 of 5 values is not thereby common
WEIGHT_POWER = 1.5  # so that one rare word outweighs several common ones
GENERIC_WEIGHT = 0.3  # the most for a kind's generic words
TIMES_USUAL = 8  # how much commoner than nine values in ten a placeholder is
ENOUGH_NAMES = 30  # a value under so many names is a placeholder, not a large family's
LEAST_AFFINITY = 0.5  # the same telling kind is enough, and so is half of the words in common
MOST_SLOTS = 4  # values of one attribute in a row; comparing them costs the square
OVERLAPPING = 0.03  # columns are filled in each other's stead if fewer rows than this have both
STAND_IN_FILL = 0.1  # and if each is filled this often, since sparse columns seldom meet anyway
STAND_IN_WORDS = 0.3  # and if this share of each one's values hold a word of the other
ALIASES = 0.2  # two columns name the same thing if they agree in this share of the rows
DETERMINED = 0.9  # of different entities that share one field, those that share a field it settles
DEPENDENCE_ROWS = 5000  # enough for groups to show; a rarer dependence does little harm
FEWEST_GROUPS = 8  # shared values that must show it
SPELLED_OUT = 0.2  # of rows, those whose address holds their name, if addresses are made from names
FEWEST_REPEATS = 12  # people entered twice, to show what does not go with a person
UNRELATED = 0.1  # it does not if it agrees among them no more than this beyond chance
GROUP_CODE = 0.1  # a number is a group's if this share of its shared values are under three names

# Candidates

SMALL_TABLE = 100_000  # rows: up to here, q-grams take a second or two
MIDDLING_TABLE = 250_000  # up to here, every row can be compared with all its nearest
ENOUGH_COMBINATIONS = 6  # with fewer, one or two typos can break them all
FEW_MATES = 8  # a key is selective if a row shares it with no more than this many others
GRAMS_A_ROW = 16  # in a large table, where only some q-grams are keys
MEETINGS = 3_000_000  # rows times the largest block: bounds the work that one key can cause

# The priors of the levels

# For each level between SAME and DIFFERENT: its share of matches, and of unrelated pairs.
_NAMES = {
    Level.VARIANT: (0.01, 1e-5),
    Level.TYPO: (0.08, 2e-4),
    Level.LOOKALIKE: (0.005, 5e-4),
    Level.TYPOS: (0.02, 5e-4),
    Level.CONTAINED: (0.02, 5e-4),
    Level.PART: (0.01, 1e-3),
    Level.NUMBER: (1e-3, 2e-4),  # alike, but each is spelt so in its own e-mail address
    Level.SIMILAR_1: (0.002, 2e-3),
    Level.SIMILAR_2: (0.003, 1e-2),
    Level.SIMILAR_3: (0.002, 1e-2),
    Level.SIMILAR_5: (0.003, 5e-2),
}
_CODES = {
    Level.TYPO: (0.05, 1e-4),
    Level.TYPOS: (0.008, 3e-3),
    Level.CONTAINED: (0.01, 1e-5),
    Level.SIMILAR_3: (0.02, 3e-2),
}
LEVEL_SHARES = {
    Method.GIVEN: _NAMES
    | {Level.VARIANT: (0.06, 1e-3), Level.LOOKALIKE: (0.002, 4e-3), Level.SIMILAR_2: (0.003, 3e-2)},
    Method.NAME: _NAMES,
    Method.CODE: _CODES,
    Method.DATE: _CODES | {Level.VARIANT: (0.02, 1e-4), Level.TYPO: (0.05, 2e-3)},
    Method.EMAIL: {
        Level.TYPO: (0.05, 1e-5),
        Level.TYPOS: (0.01, 2e-5),
        Level.NUMBER: (0.005, 1e-3),
        Level.SIMILAR_1: (0.04, 1e-4),
        Level.SIMILAR_2: (0.02, 3e-4),
        Level.SIMILAR_3: (0.04, 5e-3),
    },
    Method.WORDS: {
        Level.VARIANT: (0.04, 1e-6),
        Level.TYPO: (0.12, 1e-5),
        Level.LOOKALIKE: (0.005, 1e-3),
        Level.TYPOS: (0.02, 1e-5),
        Level.CONTAINED: (0.1, 2e-4),
        Level.PART: (0.02, 2e-3),
        Level.NUMBER: (0.003, 2e-3),
        Level.SIMILAR_1: (0.02, 2e-4),
        Level.SIMILAR_2: (0.015, 1e-3),
        Level.SIMILAR_3: (0.01, 3e-3),
        Level.SIMILAR_4: (0.007, 1e-2),
        Level.SIMILAR_5: (0.005, 2e-2),
        Level.SIMILAR_6: (0.005, 5e-2),
    },
    Method.SITE: {Level.CONTAINED: (0.02, 1e-6), Level.SIMILAR_1: (0.02, 1e-5)},
    Method.YEAR: {
        Level.TYPO: (0.1, 0.035),
        Level.TYPOS: (0.02, 0.035),
        Level.SIMILAR_1: (0.01, 0.12),
        Level.SIMILAR_2: (0.01, 0.1),
        Level.SIMILAR_3: (0.003, 0.1),
    },
    Method.QUANTITY: {
        Level.TYPO: (0.06, 0.01),
        Level.TYPOS: (0.08, 0.03),
        Level.SIMILAR_1: (0.1, 0.06),
        Level.SIMILAR_2: (0.08, 0.1),
        Level.SIMILAR_3: (0.05, 0.15),
    },
    Method.POINT: {
        Level.TYPO: (0.2, 2e-5),
        Level.LOOKALIKE: (0.15, 5e-5),
        Level.TYPOS: (0.1, 2e-4),
        Level.CONTAINED: (0.05, 1e-3),
        Level.SIMILAR_1: (0.02, 5e-3),
        Level.SIMILAR_2: (0.01, 2e-2),
        Level.SIMILAR_3: (0.005, 0.1),
        Level.SIMILAR_4: (0.002, 0.2),
    },
    Method.SUFFIX: {},
    Method.SEX: {},
}
UNFORESEEN = (1e-3, 1e-4)  # a level that a method gives only for fields that changed places

TWO_PEOPLE_POWER = 2
"""How many more times a differing gender or identifier counts where the given names differ too."""
CARELESS = 0.25
"""It counts just once in a column that differs this often among duplicates, relative to chance."""

RARITY_MATTERS = np.zeros(LEVELS)
"""For each level, the power of a value's frequency in its chance of coming about by accident."""
RARITY_MATTERS[Level.SAME] = 1
RARITY_MATTERS[[Level.VARIANT, Level.TYPO, Level.LOOKALIKE]] = 0.7
RARITY_MATTERS[[Level.TYPOS, Level.CONTAINED]] = 0.5

# Organisations take pains to have names of their own. However often one name comes up, it is not
# by chance: the rows are one entity, or branches.
OWN_NAMES = {
    Level.SAME: 1e-9,
    Level.VARIANT: 1e-9,
    Level.TYPO: 5e-6,
    Level.TYPOS: 5e-6,
    Level.CONTAINED: 5e-5,
}
UNLIKE = Level.SIMILAR_4  # and worse
MOST_RENAMED = 0.2  # of duplicates, those with unlike names
MOST_RENAMED_UNSEEN = 0.02  # the same, where no birth date or number tells them from relatives
MOST_REBORN = 0.35  # and with unlike birth dates
# Within one table, a fair share of duplicates have the same name but for typos. Where hardly any
# do, the "matches" are a range of products or of companies. Two tables may word all differently.
MOST_REWORDED = 0.55
# With fewer than this share, they are neighbours, and the class is cut down to match.
FEWEST_NAMED_ALIKE = 0.35
SIGN_OF_CONTAINED = 0.25  # how far a name inside another counts towards that
MOST_RENUMBERED = 0.02  # of duplicates, those in one street at quite another number
MOST_VAGUE = 0.35  # of duplicates, those whose short values are only vaguely alike
CHANGED_IN_COPIES = 0.02  # of the values of duplicates, where rows have no name
MOST_OF_PRIOR = 16  # how far learning may raise a short value's levels of vague likeness


# The bounds on the rival classes

JUNIORS = 0.05  # of two who share something else, those who share a name too
ONE_NAME_ONE_DOOR = 0.001  # the same, for anything but people
ALIKE_NEIGHBOURS = 0.2  # the same, for names that are only alike: a hotel's cafe and its grill
REGIONAL = 0.3  # of namesakes, those in one area without a class of their own
TWINS = 0.1  # of two who share something else, those who share a birth date or an identifier
COINCIDENCE = 0.02  # of namesakes, those with the same phone or street
SWITCHBOARD = 0.3  # of branches, those with the same phone or e-mail
LEAST_FILL = 0.15  # a sparser field is blank in nearly every pair, so it anchors nothing
TELLING_FILL = 0.4  # a sparser field seldom tells a rival from a match
SHARED_UNIQUE = 1e-4  # of any two entities, those with one unique number

# Learning

EM_ROUNDS = 25  # fixed, so that the time does not depend on the file
# How many pairs each prior is worth.
MATCH_PRIOR = 30
CHANCE_PRIOR = 2000
RIVAL_PRIOR = 10
UNSEEN_IN_EACH = 1.5  # pairs added to every class: in five rows, spouses are as likely as not
UNSEEN_PAIRS = 300  # added to chance, so that two rows alone need evidence to be one
LEAST_CHANCE = 0.02  # of the pairs at any level, this share is never put down to matches
LEAST_OF_PRIOR = 0.02  # near misses are too rare for a sample to show that they are any rarer
# One pair drawn at random stands for very many, but may speak for only one in so many of a class.
MATCH_VOICES = 1000
RIVAL_VOICES = 100
EXPECTED_SHARING = 0.7  # of a rival's pairs, in a field that they are free to share
SHARED_MAILBOX = 0.25  # people share one this much less readily than a door or a phone
NUMBERED_RIVALS = 0.1  # of two things with something in common, those named alike but for a mark
ALIKE_SISTERS = 0.15  # of sister companies, those at each level of merely alike names
ALIKE_RELATIVES = 0.04  # parents like names such as Tim and Tom, for twins above all
TWO_TYPOS_TO_ONE = 3  # by chance, names are two typos apart so many times as often as one
MOVERS = np.array([0.05, 1.0])  # the fewest and most pairs who moved, for each who did not

# Scoring and clustering

# Added for rows that are equal in every field, blanks and all: rows get entered twice.
COPY_BITS = np.float32(3)
HOPELESS = -8.0
"""Odds in bits. A pair above this may still be vouched for by the rest of its clusters."""
# The power mean of the ratios. At 1 a single agreeing pair outvotes all others; near 0 a single
# disagreeing pair does.
CLUSTER_POWER = 1 / 3
SAY_OF_INITIALS = 1e-4  # an initial is heard only where no whole names can be compared
MOST_PASSES = 4  # a refused merge may be accepted once its clusters have grown

# The check on itself

MOST_CHANCE_TWINS = 0.01  # for a row; beyond this, false pairs rival a usual file's duplicates
COPIES_KEPT_APART = 0.99  # in such a table; the rest have the rarest values

# The whole-row view

TOO_LITTLE_WITNESS = 0.75  # of the bits that single out a row: with less, the view alone decides
AMPLE_WITNESS = 2.0  # with this much, no time is spent on the view
CHANCE_SHARE = 0.15  # of rows, those that may have a clear partner in a table with no duplicates
UNSEEN_MATCHES = 10  # pairs added that agree as is usual, for tables with few duplicates
NAME_ALONE = 6.0  # the most bits that a name gives: some one in 65 equal names are of two things
CLEAR_LEAD = 3.5  # bits of likeness by which a row's best candidate is far ahead of the next
PLAUSIBLE = -5.0  # bits of likeness under which even a lone candidate is no partner
USUAL_SHARE = 0.1  # of rows, those with a clear partner
UNSEEN_RECORDS = 20  # added with that share

# In bits. `python -m benchmarks.fit_row_view` fits these, and scores them on unseen tables.
LIKENESS_WEIGHTS = {
    "always": -10.12,
    "name cosine": 0.43,
    "rarest shared word": 6.6,
    "shared code": 3.06,
    "words found": 1.51,
    "many words found among others": 0.36,
    "first words found": 1.4,
    "one name in the other row": 2.82,
    "a word left on each side": -1.51,
    "a rare word left on each side": -3.16,
    "a rare word left on one side": -3.58,
    "a mark left on each side": -4.24,
    "a mark left on one side": -1.02,
    "a code left on each side": -1.52,
}
CONTEST_WEIGHTS = {
    "always": -5.82,
    "name cosine": 0.0,
    "rarest shared word": 1.95,
    "shared code": 1.83,
    "words found": 1.09,
    "many words found among others": 0.12,
    "first words found": 0.9,
    "one name in the other row": 4.11,
    "a word left on each side": -0.45,
    "a rare word left on each side": -0.88,
    "a rare word left on one side": 0.0,
    "a mark left on each side": -2.13,
    "a mark left on one side": -0.81,
    "a code left on each side": -2.23,
    "lead": 0.18,
    "lag": 0.2,
    "first for both": 0.03,
    "lead for one": 0.17,
    "first for both by cosine": 0.29,
    "lead for one by cosine": 0.84,
    "the columns vouch": 5.13,
    "other columns differ": -1.38,
    "rows with a clear partner": 1.79,
    "a word left on a side, where partners are few": -0.71,
}

# Linking one to one

FEWEST_UNMATCHED = 0.05  # the least share of a table's rows that are taken to have no partner
UNSEEN_ROWS = 10  # so that in two tiny tables the rows left over are not pressed into pairs
LIKENESS_BITS = 8  # levels are too coarse to choose among titles; this is the span of likeness

# Learning from decisions

# The prior's standard deviations, in bits.
OVERALL_SPREAD = 1.0
FIELD_SPREAD = 0.75
SURPRISES = 0.02  # answers that rest on what the columns do not hold, or are slips of the finger

# Matching one record

ODDS_OF_BEING_THERE = 1.0  # before looking, as likely as not
FAINT = 0.01  # a less likely row is kept only if nothing speaks against it
