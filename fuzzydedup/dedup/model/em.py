"""Fitting the model to a sample of pairs, with no labels, by expectation-maximisation.

Each round shares every sampled pair among the classes by how well they explain it, and then
re-estimates from those shares:

- *match* (the m probabilities): how often duplicates reach each level in each field;
- *chance* (the u probabilities): the same for all other pairs;
- *excess*: for each rival, the share of its pairs at each level that chance does not explain.

Every estimate is pulled towards the priors and held within bounds. Unbounded, the match class
drifts to whatever dependence between columns is largest, which is seldom the duplicates.
"""

from collections.abc import Sequence

import numpy as np

from fuzzydedup.dedup import tuning
from fuzzydedup.dedup.fields import Field, Scheme, are_nameless, are_people
from fuzzydedup.dedup.kinds import KINDS
from fuzzydedup.dedup.kinds.kind import Role
from fuzzydedup.dedup.levels import BANDS, BY_DISTANCE, LEVELS, TWO_PEOPLE, Level, Method, levels_of
from fuzzydedup.dedup.model import priors
from fuzzydedup.dedup.model.mixture import Floats, Model
from fuzzydedup.dedup.model.pair_classes import FREE, TIED, PairClass, pair_classes
from fuzzydedup.dedup.model.pair_sample import PairSample
from fuzzydedup.dedup.model.patterns import Patterns

_ALIKE_NAMES = (Level.LOOKALIKE, Level.NUMBER)  # the levels of Tim and Tom


def learn(scheme: Scheme, pair_sample: PairSample, threads: int = 1) -> Model:
    """The model that best explains the sample."""
    fit = _Fit(scheme, pair_sample)
    for _ in range(tuning.EM_ROUNDS):
        fit.improve(threads)
    return fit.model()


def _shares(counts: Floats) -> Floats:
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def _level_bounds(fields: Sequence[Field], classes: Sequence[PairClass]) -> Floats:
    """The classes' bounds by level. They are on agreeing, and spare what is merely alike."""
    bounds = np.array([pair_class.bounds for pair_class in classes]).T[:, None, :].repeat(LEVELS, 1)
    for f, field in enumerate(fields):
        for a, pair_class in enumerate(classes):
            if not 0 < pair_class.bounds[f] < FREE:
                continue
            if field.method == Method.EMAIL:  # namesakes have alike addresses
                bounds[f, Level.TYPO :, a] = FREE
            elif field.kind == "unique":  # siblings have numbers in a row
                bounds[f, [Level.TYPO, Level.TYPOS, Level.SIMILAR_3], a] = FREE
            elif field.method in BY_DISTANCE:  # what is not quite at one place may well be near
                bounds[f, Level.SIMILAR_1 :, a] = FREE
            elif field.method in (Method.CODE, Method.DATE):  # and neighbours alike numbers
                bounds[f, [Level.TYPOS, Level.SIMILAR_3], a] = FREE
            elif field.method == Method.WORDS:
                spared = Level.NUMBER if pair_class.is_named_alike else Level.SIMILAR_5
                spared = Level.CONTAINED if pair_class.has_alike_names else spared
                if field.role == Role.NAME:  # with a word left on each side, they may be siblings
                    alike = bounds[f, Level.SIMILAR_1 : Level.SIMILAR_5, a]
                    np.maximum(alike, tuning.ALIKE_NEIGHBOURS, out=alike)
                bounds[f, spared if field.role == Role.NAME else Level.NUMBER :, a] = FREE
    return bounds


class _Fit:
    """The estimates. Arrays are by field, then level, then class."""

    def __init__(self, scheme: Scheme, pair_sample: PairSample) -> None:
        self._scheme, self._pair_sample, fields = scheme, pair_sample, scheme.fields
        self._patterns = Patterns(pair_sample)
        self._classes = pair_classes(fields)
        self._matches = sum(pair_class.is_match for pair_class in self._classes)
        self._bounds = _level_bounds(fields, self._classes)
        is_given = np.array([f.role == Role.NAME and f.kind == "given" for f in fields])
        self._relatives = np.outer(is_given, np.arange(len(self._classes)) > self._matches)
        is_worded = np.array([f.role == Role.NAME and f.method == Method.WORDS for f in fields])
        self._siblings = np.outer(is_worded, np.arange(len(self._classes)) > self._matches)
        is_mailbox = [are_people(fields) and f.kind == "email" for f in fields]
        self._readiness = np.where(is_mailbox, tuning.SHARED_MAILBOX, 1)
        self._unseen = tuning.UNSEEN_IN_EACH * np.array(
            [self._readiness[list(pair_class.anchors)].prod() for pair_class in self._classes]
        )
        self._tied = self._bounds == TIED
        self._prior_match = np.array([priors.among_matches(field) for field in fields])
        if are_nameless(fields):
            self._prior_match = np.array([priors.of_copies(row) for row in self._prior_match])
        self._prior_chance = np.array([priors.by_chance(field) for field in fields])
        self._most_chance = np.array(
            [priors.most_by_chance(f, is_lone=len(fields) == 1) for f in fields]
        )
        self._seen = np.array(
            [
                np.bincount(levels_of(cells), pair_sample.weights, LEVELS)
                for cells in pair_sample.cells.T
            ],
            float,
        )
        self._seen[:, Level.BLANK] = 0

        self._match = self._prior_match
        self._chance = self._estimate_chance(np.zeros_like(self._seen))
        self._excess = self._expected_excess()
        first_guess = np.full(len(self._classes), pair_sample.rows / 4)
        first_guess[1 : self._matches] /= 10
        self._pairs = self._estimate_pairs(first_guess)

    def improve(self, threads: int) -> None:
        """Do one round."""
        model, pair_sample, matches = self.model(), self._pair_sample, self._matches
        heaviest = np.maximum(self._pairs / tuning.RIVAL_VOICES, pair_sample.scale)
        heaviest[:matches] = max(self._pairs[0] / tuning.MATCH_VOICES, pair_sample.scale)
        counts = self._patterns.tally(model.mixture, heaviest, threads)
        counts = counts.reshape(len(self._seen), LEVELS, BANDS, -1)
        counted = counts[0].sum(axis=(0, 1))
        counts[:, Level.BLANK] = 0
        by_level = counts.sum(axis=2)
        counted[0] *= self._genuine(by_level[..., 0])
        self._pairs = self._estimate_pairs(counted)
        self._match = self._estimate_match((by_level * self._tied)[..., :matches].sum(axis=2))
        self._chance = self._estimate_chance(by_level[..., :matches].sum(axis=2))
        beyond_chance = counts * (1 - model.plain[:, :, None, :] / model.ratios)
        self._excess = self._estimate_excess(beyond_chance.sum(axis=2), by_level)

    def _genuine(self, matched: Floats) -> float:
        """How many of the "matches" can be duplicates, given how few of them have one name."""
        names = matched[self._siblings.any(axis=1)].sum(axis=0)
        if self._pair_sample.is_across or not names.any():
            return 1
        alike = names[: Level.CONTAINED].sum() + tuning.SIGN_OF_CONTAINED * names[Level.CONTAINED]
        return float(min(alike / names.sum() / tuning.FEWEST_NAMED_ALIKE, 1))

    def _estimate_pairs(self, counted: Floats) -> Floats:
        pairs = counted + self._unseen
        if self._pair_sample.is_across:  # a row is expected to have about one partner
            pairs[0] = min(pairs[0], self._pair_sample.rows / 2 + tuning.UNSEEN_IN_EACH)
        pairs[1 : self._matches] = counted[1 : self._matches] - 1
        pairs[1 : self._matches] = np.clip(pairs[1 : self._matches], *pairs[0] * tuning.MOVERS)
        # Chance keeps all pairs, so a rival is left only what chance cannot explain.
        pairs[self._matches] = self._pair_sample.pairs + tuning.UNSEEN_PAIRS
        return np.asarray(pairs)

    def _estimate_match(self, counts: Floats) -> Floats:
        if are_nameless(self._scheme.fields):
            return self._prior_match
        counts = np.maximum(counts - self._pair_sample.scale, 0)  # a pair may not vouch for itself
        match = _shares(counts + tuning.MATCH_PRIOR * self._pair_sample.scale * self._prior_match)
        if len(match) == 1:  # a lone field cannot show that its weak agreements are matches
            match = (match + self._prior_match) / 2
        fields, is_across = self._scheme.fields, self._pair_sample.is_across
        rows = zip(fields, match, self._prior_match, strict=True)
        return np.array([priors.credible(*row, beside=fields, is_across=is_across) for row in rows])

    def _estimate_chance(self, matched: Floats) -> Floats:
        least = tuning.LEAST_CHANCE * self._seen
        counts = np.maximum(self._seen - matched, least) + tuning.CHANCE_PRIOR * self._prior_chance
        ceiling = np.maximum(self._most_chance, least / counts.sum(axis=1, keepdims=True))
        floor = tuning.LEAST_OF_PRIOR * self._prior_chance
        floor[:, Level.SAME], floor[:, Level.BLANK] = 0, 1
        chance = np.maximum(np.minimum(_shares(counts), ceiling), floor)
        own = self._most_chance[:, Level.TYPO] < 1
        by_density = np.maximum(
            counts[:, Level.TYPOS] / tuning.TWO_TYPOS_TO_ONE, least[:, Level.TYPO]
        )
        by_density /= counts.sum(axis=1)
        chance[own, Level.TYPO] = np.minimum(chance[:, Level.TYPO], by_density)[own]
        if len(chance) == 1:
            self._allow_for_dense_names(chance[0], self._seen[0] / counts.sum())
        return np.asarray(chance)

    @staticmethod
    def _allow_for_dense_names(chance: Floats, seen: Floats) -> None:
        """Duplicates have one typo far more often than two. The other pairs are chance."""
        two = max(seen[Level.TYPOS] - seen[Level.TYPO] / 2, 0)
        one = min(two / tuning.TWO_TYPOS_TO_ONE, seen[Level.TYPO])
        levels = [Level.TYPO, Level.TYPOS]
        chance[levels] = np.maximum(chance[levels], [one, two])

    def _expected_excess(self) -> Floats:
        expected = tuning.EXPECTED_SHARING * self._readiness[:, None, None]
        sharing = np.minimum(self._bounds[:, [Level.SAME]], expected)
        excess = self._match[..., None] * sharing
        is_mailbox = self._readiness < 1  # those who are alike in anything have alike addresses
        alike = slice(Level.SIMILAR_2, Level.DIFFERENT)
        excess[is_mailbox, alike, self._matches + 1 :] = self._match[is_mailbox, alike, None]
        excess[:, Level.DIFFERENT] = 0
        for level in _ALIKE_NAMES:
            excess[:, level][self._relatives] = tuning.ALIKE_RELATIVES
        excess[:, Level.NUMBER][self._siblings] = tuning.NUMBERED_RIVALS
        sisters = self._siblings & [pair_class.is_named_alike for pair_class in self._classes]
        for grade in range(Level.SIMILAR_1, Level.SIMILAR_5):
            excess[:, grade][sisters] = tuning.ALIKE_SISTERS
        return np.asarray(excess)

    def _estimate_excess(self, counts: Floats, totals: Floats) -> Floats:
        prior = tuning.RIVAL_PRIOR * self._pair_sample.scale
        totals = totals.sum(axis=1, keepdims=True)
        own = self._pair_sample.scale * (totals < prior)  # in a small class, a pair's own say
        excess = (np.maximum(counts - own, 0) + prior * self._expected_excess()) / (totals + prior)
        bounds = np.minimum(self._bounds, FREE)
        limits = np.where(bounds < FREE, bounds * self._match[..., None], 1)
        limits[:, Level.DIFFERENT] = 0
        for level in _ALIKE_NAMES:
            limits[:, level][self._relatives] = tuning.ALIKE_RELATIVES
        limits[:, Level.NUMBER][self._siblings] = 1
        return np.asarray(np.minimum(excess, limits))

    def model(self) -> Model:
        """The model that the present estimates make."""
        ratio = self._match / self._chance
        ratio[:, Level.DIFFERENT] = np.minimum(ratio[:, Level.DIFFERENT], 1)
        shared = np.where(self._tied, ratio[..., None], self._excess / self._chance[..., None])
        rest = np.maximum(1 - self._excess.sum(axis=1, keepdims=True), 1e-4)
        plain = np.where(self._tied, 0, rest)

        # An anchor takes no account of rarity: n rows that share a value make n * n pairs of
        # rivals but only about n of duplicates, so a commoner value favours the rival.
        agreeing = self._match.copy()
        agreeing[:, Level.CONTAINED + 1 :] *= 1e-3
        anchored = _shares(agreeing) / self._chance
        for a, pair_class in enumerate(self._classes):
            for f in pair_class.anchors:
                plain[f, :, a], shared[f, :, a] = anchored[f], 0

        for f, field in enumerate(self._scheme.fields):
            if field.kind in ("gender", "identifier", "unique"):
                self._tell_twins_apart(f, plain[f], shared[f])
            if fixed := KINDS[field.kind].fixed_bits:
                plain[f], shared[f] = 1, 0
                for level, bits in fixed.items():
                    plain[f, level, : self._matches] = 2**bits
        plain[:, Level.BLANK], shared[:, Level.BLANK] = 1, 0
        names = tuple(pair_class.name for pair_class in self._classes)
        rarity = self._pair_sample.rarity
        return Model(self._scheme, names, self._matches, self._pairs, plain, shared, rarity)

    def _tell_twins_apart(self, f: int, plain: Floats, shared: Floats) -> None:
        """Set one field's ratios where it differs.

        How often it slips is learned only from duplicates whose given names agree. Among the rest
        are twins, who would teach that it slips all the time.
        """
        levels = [Level.DIFFERENT, TWO_PEOPLE]
        slip = min(self._match[f, Level.DIFFERENT] / self._chance[f, levels].sum(), 1)
        trust = max(1 - slip / tuning.CARELESS, 0)
        plain[TWO_PEOPLE], shared[TWO_PEOPLE] = 1, 0
        plain[levels, : self._matches] = [[slip], [slip ** (1 + tuning.TWO_PEOPLE_POWER * trust)]]
        shared[levels, : self._matches] = 0
