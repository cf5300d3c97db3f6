import { InputError } from '../core/errors.js';
import { didYouMean } from '../core/nearest.js';
import type { Settings } from '../core/settings.js';
import { parseTimeRange } from '../core/time.js';
import type { EventList, EventsRequest } from '../indexer/events/types.js';
import { withIndex } from '../indexer/open.js';
import type { SearchIndex } from '../indexer/search-index.js';
import { isSameSite } from '../indexer/text/site-name.js';

export interface EventsOptions extends Omit<EventsRequest, 'since' | 'until'> {
  /** A day or a time in Vietnam, such as `2026-01-31`. Both are included. */
  since?: string;
  until?: string;
}

/** A mistyped site would seem to have missed every event. */
async function checkSite(settings: Settings, index: SearchIndex, typed?: string): Promise<void> {
  if (!typed || (await index.search({ site: typed, limit: 0 })).total) return;
  const { names } = await (await import('../crawlers/sites/registry.js')).loadSites(settings);
  const known = [...(await index.search({ limit: 0 })).counts.site.map(({ value }) => value), ...names];
  if (!known.some((site) => isSameSite(typed, site)))
    throw new InputError(`No article is of the site "${typed}". ${didYouMean(typed, known)}`);
}

/** A caller that asks often passes an open index; otherwise one is opened for this call. */
export async function events(settings: Settings, options: EventsOptions, opened?: SearchIndex): Promise<EventList> {
  const request = { ...options, ...parseTimeRange(options) } as EventsRequest;
  return withIndex(settings, opened, async (index) => {
    for (const site of [request.site, request.without]) await checkSite(settings, index, site);
    return index.events(request);
  });
}
