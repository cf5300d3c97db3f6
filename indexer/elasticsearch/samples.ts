// How the index writes a phrase. One search makes several of these, so a large index is first asked in one shard.
import type { estypes } from '@elastic/elasticsearch';
import { SAMPLE_SIZE, type Sample } from '../backend.js';
import type { Phrase } from '../query/expression.js';
import { SEARCHED_FIELDS } from '../text/article-words.js';
import { isSyllable } from '../text/syllables.js';
import { clausesIn, MAX_CLAUSES, proseQuery } from './queries.js';
import { foundIn, SAME_COPIES, totalOf, type SearchClient } from './search-client.js';

const SAMPLES_AT_ONCE = 8;
/** Of a shard's articles that have the syllables, the phrase is sought in so many. */
const MAX_CANDIDATES = 5000;
/** One shard is enough if it has so many examples, or any among so many candidates. */
const ENOUGH = { examples: 3, candidates: 500 };
const UNLIKELY = { least: 3, atOnce: 16 };

async function sampleBy(client: SearchClient, request: estypes.SearchRequest): Promise<Sample & { isCut: boolean }> {
  const examples = { size: SAMPLE_SIZE, _source: [...SEARCHED_FIELDS] };
  const answer = await client.search({
    ...SAME_COPIES,
    ...examples,
    terminate_after: MAX_CANDIDATES,
    track_total_hits: true,
    ...request,
  });
  return {
    together: totalOf(answer),
    anywhere: answer.aggregations?.anywhere?.doc_count ?? totalOf(answer),
    articles: foundIn(answer.hits.hits).map(({ article }) => article),
    isCut: answer.terminated_early === true,
  };
}

async function sampleOf(client: SearchClient, phrase: Phrase): Promise<Sample> {
  const { isLarge, shards } = await client.shape();
  const together = proseQuery(phrase);
  const among = {
    query: { bool: { filter: phrase.map((syllable) => proseQuery([syllable])) } },
    ...(phrase.length > 1 && { post_filter: together, aggs: { anywhere: { filter: { match_all: {} } } } }),
  };
  let anywhere = 0;
  if (isLarge) {
    const one = await sampleBy(client, { ...among, preference: `_shards:0|${SAME_COPIES.preference}` });
    const isCommon = one.anywhere >= ENOUGH.candidates;
    if (one.together >= (isCommon ? 1 : ENOUGH.examples))
      return { together: shards * one.together, anywhere: shards * one.anywhere, articles: one.articles };
    if (isCommon) anywhere = shards * one.anywhere;
  }
  if (anywhere === 0) {
    const all = await sampleBy(client, among);
    if (all.together > 0 || !all.isCut) return all;
    anywhere = all.anywhere;
  }
  // A rare name of common syllables may be anywhere in the index.
  return { ...(await sampleBy(client, { query: { bool: { filter: together } } })), anywhere };
}

/** The many ways to split a foreign word are nearly always absent, which one request can show for them all. */
async function absentAmong(client: SearchClient, phrases: Phrase[]): Promise<Set<Phrase>> {
  const unlikely = phrases.filter((phrase) => phrase.length > 1 && phrase.some(({ plain }) => !isSyllable(plain)));
  const absent = new Set<Phrase>();
  if (unlikely.length < UNLIKELY.least || !(await client.shape()).isLarge) return absent;
  for (let at = 0; at < unlikely.length; at += UNLIKELY.atOnce) {
    const some = unlikely.slice(at, at + UNLIKELY.atOnce);
    const query = { bool: { filter: { bool: { should: some.map(proseQuery) } } } };
    if (clausesIn(query) > MAX_CLAUSES) continue;
    const answer = await client.search({ ...SAME_COPIES, query, size: 0, terminate_after: 1, track_total_hits: true });
    if (totalOf(answer) === 0) for (const phrase of some) absent.add(phrase);
  }
  return absent;
}

export async function samplesOf(client: SearchClient, phrases: Phrase[]): Promise<Sample[]> {
  const absent = await absentAmong(client, phrases);
  const sample = (phrase: Phrase): Sample | Promise<Sample> =>
    absent.has(phrase) ? { together: 0, anywhere: 0, articles: [] } : sampleOf(client, phrase);
  const samples: Sample[] = [];
  for (let at = 0; at < phrases.length; at += SAMPLES_AT_ONCE)
    samples.push(...(await Promise.all(phrases.slice(at, at + SAMPLES_AT_ONCE).map(sample))));
  return samples;
}
