import type { Frequencies } from '../backend.js';
import { wantedTerms, type Phrase } from '../query/expression.js';
import type { SearchPlan } from '../query/plan.js';
import { AS_TYPED_BONUS, emphasisOf, featuresOf, WEIGHTS, type Evidence } from '../query/relevance.js';
import { bm25, idf, occurrenceFinder, worthsOf } from '../query/scorer.js';
import type { Word } from '../text/words.js';
import { addToScores, both, greatest, has, heaviest, idsOf, sizeOf, without, type IdSet } from './id-sets.js';
import { matching, wholeMatches, withAnyOf } from './matching.js';
import type { Postings } from './postings.js';
import type { Snapshot } from './snapshot.js';

/** So many matches are read and scored in full. The others follow in the order of their rough scores. */
const SCORED_IN_FULL = 150;
/** The entries of FTS5's lists that one search may read to find adjacent words: about a tenth of a second. */
const ADJACENCY_BUDGET = 800_000;
const MAX_ADJACENT = 4000;
/** Beside a rare word, FTS5 skips through a common word's list at about this many entries a step. */
const SKIP_COST = 40;

/** What BM25 gives, as a share of a word's rarity, for being there, for being frequent and for being in the headline. */
const ROUGH_WORTH = { plain: 0.5, frequent: 0.2, headline: 0.25 } as const;

/** In an index larger than this, the rough score of a long query goes by its rarest words alone. */
const LARGE_INDEX = 20_000;
const MAX_KEYWORDS = 10;
/** Where more than LARGE_INDEX articles have some of them, at least so many get a rough score. */
const MIN_CANDIDATES = 5000;

interface Candidates {
  set: IdSet;
  /** Greatest first. */
  ids: Int32Array;
}

/** Rewards the query as one phrase and then its pairs, the cheapest first, in the newest rows that the budget covers. */
function addAdjacency(
  scores: Float64Array,
  postings: Postings,
  { set, ids }: Candidates,
  evidence: Evidence,
  phrase?: Word[],
): void {
  const form = evidence.spellings.length ? 'exact' : 'plain';
  const [first, last] = [ids[ids.length - 1], ids[0]];
  const priced = (words: Word[]): { words: Word[]; cost: number; worth: number } => {
    const frequencies = words.map((word) => postings.frequency(word, form));
    const rarest = Math.min(...frequencies);
    const entries = frequencies.reduce((sum, frequency) => sum + Math.min(frequency, SKIP_COST * rarest), 0);
    const worth = emphasisOf(evidence, words) * WEIGHTS.pairs * (words.length - 1) * idf(postings.rows, rarest / 10);
    return { words, cost: (entries * (last - first + 1)) / postings.rows, worth };
  };
  const pairs = evidence.pairs.map(priced).sort((a, b) => a.cost - b.cost);
  let budget = ADJACENCY_BUDGET;
  for (const { words, cost, worth } of phrase ? [priced(phrase), ...pairs] : pairs) {
    if (budget <= 0) return;
    const from = last - Math.ceil((last - first) * Math.min(1, budget / cost));
    const adjacent = postings.phraseWithin(
      words.map((word) => ({ ...word, bound: form === 'exact' })),
      { first: from, last },
      { limit: MAX_ADJACENT, among: set },
    );
    addToScores(scores, set, adjacent, ROUGH_WORTH.plain * worth);
    if (words === phrase && sizeOf(both(set, adjacent)) >= SCORED_IN_FULL) return;
    const stoppedAt = idsOf(adjacent)[MAX_ADJACENT - 1] ?? from;
    budget -= (cost * (last - stoppedAt)) / (last - first);
  }
}

function addRoughScores(scores: Float64Array, postings: Postings, set: IdSet, evidence: Evidence): void {
  for (const word of evidence.words) {
    const worth = emphasisOf(evidence, [word]) * idf(postings.rows, postings.frequency(word, 'plain'));
    for (const form of ['plain', 'frequent', 'headline'] as const) {
      addToScores(scores, set, postings.word(word, form), ROUGH_WORTH[form] * worth);
    }
  }
  for (const word of evidence.spellings) {
    const worth =
      emphasisOf(evidence, [word]) * WEIGHTS.spellings * idf(postings.rows, postings.frequency(word, 'exact'));
    addToScores(scores, set, postings.word(word, 'exact'), ROUGH_WORTH.plain * worth);
  }
  for (const { form, typed } of evidence.aliases) {
    const worth = typed.reduce((sum, word) => sum + idf(postings.rows, postings.frequency(word, 'plain')), 0);
    addToScores(scores, set, without(postings.withAll(form), postings.withAll(typed)), ROUGH_WORTH.plain * worth);
  }
}

function mostTelling(postings: Postings, evidence: Evidence): Evidence {
  if (postings.rows <= LARGE_INDEX || evidence.words.length <= MAX_KEYWORDS) return evidence;
  const byRarity = evidence.words.map((word) => ({ word, frequency: postings.frequency(word, 'plain') }));
  byRarity.sort((first, second) => first.frequency - second.frequency);
  const words = byRarity.slice(0, MAX_KEYWORDS).map(({ word }) => word);
  const isTelling = (word: Word): boolean => words.some(({ hash }) => hash === word.hash);
  return {
    ...evidence,
    words,
    pairs: evidence.pairs.filter((pair) => pair.every(isTelling)),
    spellings: evidence.spellings.filter(isTelling),
  };
}

/**
 * The articles that have any word of the evidence. Where they are very many, only those that have the most of its most
 * telling words, by their rarity.
 */
export function partialMatches(snapshot: Snapshot, plan: SearchPlan): IdSet {
  const { postings } = snapshot;
  const matches = wholeMatches(snapshot, plan);
  const { words } = mostTelling(postings, plan.evidence);
  const likeliest = withAnyOf(snapshot, matches, words);
  const count = sizeOf(likeliest);
  if (count < Math.max(SCORED_IN_FULL, plan.limit)) return withAnyOf(snapshot, matches, plan.evidence.words);
  if (count <= LARGE_INDEX) return likeliest;
  const weightOf = (word: Word): number =>
    Math.ceil(2 * emphasisOf(plan.evidence, [word]) * idf(postings.rows, postings.frequency(word, 'plain')));
  return heaviest(
    likeliest,
    words.map((word) => [postings.word(word, 'plain'), weightOf(word)]),
    MIN_CANDIDATES,
  );
}

export function frequenciesOf(postings: Postings, phrases: Phrase[]): Frequencies {
  const countOf = (phrase: Phrase): number =>
    phrase.length === 1
      ? postings.frequency(phrase[0], phrase[0].bound ? 'exact' : 'plain')
      : postings.pairFrequency(phrase);
  return { articles: postings.rows, counts: phrases.map(countOf) };
}

/** FTS5's own bm25() knows no pairs, so an article is scored from its text. */
function scorerFor({ postings, totals, text }: Snapshot, evidence: Evidence): (id: number) => number {
  const worths = worthsOf(evidence, frequenciesOf(postings, featuresOf(evidence)));
  const meanLength = (WEIGHTS.title * totals.title + WEIGHTS.sapo * totals.sapo + totals.content) / totals.rows;
  const find = occurrenceFinder(evidence);
  return (id) => bm25(find(text(id)), worths, meanLength);
}

/** Gives the candidates' scores by id. */
export function rank(
  snapshot: Snapshot,
  candidates: Candidates,
  { where, evidence, preferred }: SearchPlan,
): Float64Array {
  const { postings } = snapshot;
  const { set, ids } = candidates;
  const scores = snapshot.keysFor(ids);
  if (ids.length === 0) return scores;
  const asTyped = preferred ? matching(snapshot, set, preferred) : postings.emptySet();
  if (ids.length > SCORED_IN_FULL) {
    const required = (where.kind === 'all' ? where.of : [where]).filter((part) => part.kind === 'term');
    const runs = required.map(({ forms }) => forms[0]);
    const phrase = runs.length > 1 && runs.length === wantedTerms(where).length ? runs.flat() : [];
    // The pairs within a word or a quoted phrase are in every match already.
    const isOpen = ([first, second]: Phrase): boolean =>
      !runs.some((run) => run.some(({ hash }, at) => hash === first.hash && run[at + 1]?.hash === second.hash));
    const telling = mostTelling(postings, { ...evidence, pairs: evidence.pairs.filter(isOpen) });
    addRoughScores(scores, postings, set, telling);
    addToScores(scores, set, asTyped, AS_TYPED_BONUS);
    addAdjacency(scores, postings, candidates, telling, phrase.length > 2 ? phrase : undefined);
  }
  const best = greatest(ids, scores, SCORED_IN_FULL);
  const scoreOf = scorerFor(snapshot, evidence);
  const fullScores = best.map((id) => scoreOf(id) + (has(asTyped, id) ? AS_TYPED_BONUS : 0));
  const shrink = (0.99 * Math.min(...fullScores)) / (scores[best[best.length - 1]] || 1);
  for (let at = 0; at < ids.length; at++) scores[ids[at]] *= shrink;
  best.forEach((id, place) => (scores[id] = fullScores[place]));
  return scores;
}
