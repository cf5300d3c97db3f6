import { explain, InputError } from '../core/errors.js';
import { log } from '../core/log.js';
import { didYouMean } from '../core/nearest.js';
import { commandLine } from '../core/package.js';
import type { Settings } from '../core/settings.js';
import { parseTimeRange } from '../core/time.js';
import { withIndex } from '../indexer/open.js';
import { checkRequest } from '../indexer/query/plan.js';
import { FACETS, type SearchIndex, type SearchRequest, type SearchResult } from '../indexer/search-index.js';

const MAX_ARTICLES_TO_UPGRADE = 3000;
const MAX_UPGRADE_MS = 30_000;

export interface SearchOptions extends Omit<SearchRequest, 'since' | 'until' | 'arrived'> {
  /** A day or a time in Vietnam, such as `2026-01-31`. Both are included. */
  since?: string;
  until?: string;
}

/** Tells an empty index and a mistyped filter from words that no article has. */
export async function explainNothing(settings: Settings, index: SearchIndex, request: SearchRequest): Promise<void> {
  const { total, counts } = await index.search({ limit: 0 });
  if (total === 0) {
    log.info(
      `The index is empty. Fill it with \`${commandLine('crawl', '--site 24h')}\` or \`${commandLine('index')}\`.`,
    );
  }
  for (const facet of FACETS) {
    for (const value of [request[facet] ?? []].flat()) {
      if ((await index.search({ [facet]: value, limit: 0 })).total > 0) continue;
      const values = counts[facet].map((count) => count.value);
      const absent = `No article has the ${facet.replace('_', ' ')} "${value}".`;
      if (facet === 'site' && !value.includes('.')) {
        const { names } = await (await import('../crawlers/sites/registry.js')).loadSites(settings);
        if (!names.includes(value.toLowerCase()))
          throw new InputError(`${absent} ${didYouMean(value, [...names, ...values])}`);
      } else if (total > 0) log.info(`${absent} ${didYouMean(value, values)}`);
    }
  }
}

/** A small index of an earlier release is upgraded on the spot. A large one answers as it is. */
async function upgradeIfQuick(settings: Settings, index: SearchIndex): Promise<void> {
  if (!(await index.isOutdated())) return;
  if ((await index.count()) > MAX_ARTICLES_TO_UPGRADE) {
    log.info(
      `The index is of an earlier release, and tags and captions are not searched yet. Run \`${commandLine('index')}\`.`,
    );
    return;
  }
  const { syncIndex } = await import('./indexing.js');
  await syncIndex(settings, { signal: AbortSignal.timeout(MAX_UPGRADE_MS) }).catch((error: unknown) =>
    log.info(`The index is of an earlier release, and was not brought up to date. ${explain(error)}`),
  );
}

/** A caller that searches often passes an open index; otherwise one is opened for this search. */
export async function search(settings: Settings, options: SearchOptions, opened?: SearchIndex): Promise<SearchResult> {
  const request: SearchRequest = { ...options, since: undefined, until: undefined, ...parseTimeRange(options) };
  return withIndex(settings, opened, async (index) => {
    checkRequest(request);
    await upgradeIfQuick(settings, index);
    const result = await index.search(request);
    if (result.total === 0) await explainNothing(settings, index, request);
    return result;
  });
}
