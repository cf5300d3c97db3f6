// Every query here also works on an index of format 1, where a field that is not mapped matches nothing.
import type { estypes } from '@elastic/elasticsearch';
import { InputError } from '../../core/errors.js';
import { unifyTones } from '../../core/text.js';
import type { Expression, Phrase, Scope, Syllable, Term } from '../query/expression.js';
import type { SearchPlan } from '../query/plan.js';
import { AS_TYPED_BONUS, emphasisOf, WEIGHTS, type Evidence } from '../query/relevance.js';
import type { Sort } from '../search-index.js';
import { addressKeys } from '../text/address.js';
import { SEARCHED_FIELDS } from '../text/article-words.js';
import { tonePlacements } from '../text/syllables.js';
import type { Word } from '../text/words.js';
import { arrivalFilters } from './arrivals.js';
import { facetKey } from './documents.js';

type DslQuery = estypes.QueryDslQueryContainer;

/** Elasticsearch allows 1,024 clauses on a small heap with many cores, and more on others. A few are left for the caller. */
export const MAX_CLAUSES = 1000;
/** Of each shard's best matches for a sentence's words, so many are scored on its pairs too. */
const RESCORED = 500;
/** Lucene takes a phrase's rarity as the sum of its words', which is more than that of a pair as one term. */
const PHRASE_WEIGHT = 0.5;
const MAX_RANKED_PAIRS = 24;

/** For each scope, the fields that match without accents, each with the one that has the spelling alone. */
const PROSE = SEARCHED_FIELDS.map((field) => [field, `${field}.exact`]);
const TAGS = ['tags.text', 'tags.exact'];
const FIELDS: Record<Scope, string[][]> = {
  prose: PROSE,
  text: [...PROSE, TAGS, ['captions', 'captions.exact']],
  title: [PROSE[0]],
  tag: [TAGS],
  author: [['author.text', 'author.exact']],
};
/** An index of format 1 has these as whole values only. */
const KEYWORD_FIELDS: Partial<Record<Scope, string>> = { tag: 'tags', author: 'author' };
const WEIGHTED = { title: WEIGHTS.title, sapo: WEIGHTS.sapo, content: 1 };

const anyOf = (should: DslQuery[]): DslQuery =>
  should.length === 1 ? should[0] : { bool: { should, minimum_should_match: 1 } };
const plainOf = (words: Word[]): string => words.map((word) => word.plain).join(' ');

/** The two placements of the tone that are in use. A misplaced one is rare, and would score high for it. */
function acceptedPlacements(word: Word): string[] {
  return tonePlacements(word).filter((spelling) => unifyTones(spelling) === unifyTones(word.typed));
}

/** All that text/words.ts takes for one spelling: the tone on any vowel, and the Icelandic Ð that old fonts used for Đ. */
function everyWriting(word: Word): string[] {
  return tonePlacements(word).flatMap((text) => (text.startsWith('đ') ? [text, `ð${text.slice(1)}`] : [text]));
}

function withSyllable(syllable: Syllable, fields: string[][], placementsOf = everyWriting): DslQuery {
  const query = syllable.bound ? placementsOf(syllable).join(' ') : syllable.plain;
  return { combined_fields: { query, fields: fields.map((pair) => pair[Number(syllable.bound === true)]) } };
}

function withPlainPhrase(phrase: Phrase, fields: string[][]): DslQuery {
  return {
    multi_match: { query: plainOf(phrase), type: 'phrase', analyzer: 'exact', fields: fields.map(([plain]) => plain) },
  };
}

/** With `isLean`, an accent binds anywhere in the article, and not at the phrase's own place. That takes few clauses. */
function withPhrase(phrase: Phrase, fields: string[][], isLean = false): DslQuery {
  if (phrase.length === 1) return withSyllable(phrase[0], fields, isLean ? acceptedPlacements : everyWriting);
  const bound = phrase.filter((syllable) => syllable.bound);
  if (bound.length === 0) return withPlainPhrase(phrase, fields);
  if (isLean) {
    const spelled = bound.slice(0, 4).map((syllable) => withSyllable(syllable, fields, acceptedPlacements));
    return { bool: { filter: [withPlainPhrase(phrase, fields), ...spelled] } };
  }
  return anyOf(
    fields.map(([plain, exact]) => {
      const intervals = phrase.map((syllable) =>
        syllable.bound
          ? {
              any_of: { intervals: everyWriting(syllable).map((query) => ({ match: { query, analyzer: 'exact' } })) },
            }
          : { match: { query: syllable.plain, analyzer: 'exact', use_field: plain } },
      );
      return { intervals: { [exact]: { all_of: { ordered: true, max_gaps: 0, intervals } } } };
    }),
  );
}

function withTerm({ forms, scope, text }: Term, economy: number): DslQuery {
  const keyword = KEYWORD_FIELDS[scope];
  return anyOf([
    ...forms.map((form) => withPhrase(form, FIELDS[scope], economy > 0)),
    ...(keyword ? [{ term: { [keyword]: { value: text, case_insensitive: true } } }] : []),
  ]);
}

function withAddress(address: string): DslQuery {
  const keys = addressKeys(address);
  const starts = ['https://', 'https://www.', 'http://', 'http://www.'];
  const urls = keys.flatMap((key) => starts.flatMap((start) => [start + key, `${start}${key}/`]));
  return anyOf([{ terms: { url_key: keys } }, { terms: { url: [address, ...urls] } }]);
}

function matching(expression: Expression, economy: number): DslQuery {
  if (expression.kind === 'term') return withTerm(expression, economy);
  if (expression.kind === 'address') return withAddress(expression.text);
  if (expression.kind === 'filter')
    return { terms: { facet_keys: expression.keys.map((key) => facetKey(expression.facet, key)) } };
  const parts = expression.of.map((part) => matching(part, economy));
  if (expression.kind === 'any') return anyOf(parts);
  return { bool: expression.kind === 'all' ? { filter: parts } : { must_not: parts } };
}

/** As Lucene counts them: one for each word of `combined_fields`, each field of a phrase, and each word of an interval. */
export function clausesIn(query: unknown): number {
  if (typeof query !== 'object' || query === null) return 0;
  const { combined_fields: combined, multi_match: multi, match, term, terms, range } = query as DslQuery;
  if (combined) return combined.query.split(' ').length;
  if (multi) return multi.fields?.length ?? 1;
  return match || term || terms || range
    ? 1
    : Object.values(query).reduce((sum: number, part) => sum + clausesIn(part), 0);
}

/** The first that Elasticsearch takes of the queries that `build` makes with a growing `economy`. */
function bounded(build: (economy: number) => DslQuery): DslQuery {
  for (const economy of [0, 1, 2]) {
    const query = build(economy);
    if (clausesIn(query) <= MAX_CLAUSES) return query;
  }
  throw new InputError('The query has too many words and names for Elasticsearch. Divide it into two searches.');
}

function scoredWords(evidence: Evidence): DslQuery[] {
  const scored = (words: Word[], subfield: string, weight: number, formsOf: (word: Word) => string[]): DslQuery[] => {
    const fields = Object.entries(WEIGHTED).map(([field, boost]) => `${field}${subfield}^${boost}`);
    return [...new Set(words.map((word) => emphasisOf(evidence, [word])))].map((emphasis) => {
      const query = words
        .filter((word) => emphasisOf(evidence, [word]) === emphasis)
        .flatMap(formsOf)
        .join(' ');
      return { combined_fields: { query, fields, boost: weight * emphasis } };
    });
  };
  return [
    ...scored(evidence.words, '', 1, ({ plain }) => [plain]),
    ...scored(evidence.spellings, '.exact', WEIGHTS.spellings, acceptedPlacements),
  ];
}

function scoredPhrases(evidence: Evidence, maxPairs: number): DslQuery[] {
  const { pairs, aliases } = evidence;
  const fields = Object.entries(WEIGHTED).map(([field, weight]) => `${field}^${Math.sqrt(weight).toFixed(2)}`);
  const scored = (phrase: Phrase, boost: number): DslQuery => ({
    multi_match: { query: plainOf(phrase), type: 'phrase', analyzer: 'exact', fields, tie_breaker: 0.3, boost },
  });
  return [
    ...pairs.slice(0, maxPairs).map((pair) => scored(pair, PHRASE_WEIGHT * WEIGHTS.pairs * emphasisOf(evidence, pair))),
    ...aliases.map(({ form, typed }) => scored(form, Math.min(2, typed.length / form.length))),
  ];
}

function filtersOf({ where, since, until, arrived }: SearchPlan, economy: number): DslQuery[] {
  const anyTime = since === undefined && until === undefined;
  const dates = anyTime ? [] : [{ range: { published_at: { gte: since, lte: until, format: 'epoch_millis' } } }];
  const words = where.kind === 'all' && where.of.length === 0 ? [] : [matching(where, economy)];
  return [...words, ...dates, ...(arrived ? arrivalFilters(arrived) : [])];
}

export function wholeQuery(plan: SearchPlan): DslQuery {
  const { sort, evidence, preferred } = plan;
  return bounded((economy) => {
    const filter = filtersOf(plan, economy);
    // Only so does Elasticsearch count values from its term lists, and not article by article.
    if (filter.length === 0 && sort !== 'relevance') return { match_all: {} };
    if (sort !== 'relevance') return { bool: { filter } };
    const bonus = preferred
      ? [{ constant_score: { filter: matching(preferred, economy), boost: AS_TYPED_BONUS } }]
      : [];
    const finer = economy < 2 ? [...scoredPhrases(evidence, MAX_RANKED_PAIRS), ...bonus] : [];
    return { bool: { filter, should: [...scoredWords(evidence), ...finer] } };
  });
}

/** Words pick each shard's best articles, and pairs, which take positions to find, are sought in those alone. */
export function nearestRequest(plan: SearchPlan): Pick<estypes.SearchRequest, 'query' | 'rescore'> {
  const query = bounded((economy) => ({
    bool: { filter: filtersOf(plan, economy), should: scoredWords(plan.evidence), minimum_should_match: 1 },
  }));
  const phrases = scoredPhrases(plan.evidence, Infinity);
  const rescore = { window_size: Math.max(RESCORED, plan.limit), query: { rescore_query: anyOf(phrases) } };
  return { query, rescore: phrases.length ? rescore : undefined };
}

/** Of the headline, the lead and the body. */
export function proseQuery(phrase: Phrase): DslQuery {
  return withPhrase(phrase, PROSE);
}

const LAST_DATE_MS = 8.64e15;

/** `news_id` settles ties, so that pages neither repeat nor skip an article. */
export function sortFor(sort: Sort): estypes.Sort {
  // `_last` would give an undated article a sort value that JSON rounds, and that `search_after` then refuses.
  const [order, missing] = sort === 'oldest' ? (['asc', LAST_DATE_MS] as const) : (['desc', -LAST_DATE_MS] as const);
  const byDate = { published_at: { order, missing } };
  return [...(sort === 'relevance' ? ['_score'] : []), byDate, 'news_id'];
}
