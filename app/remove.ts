import { readdirSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { escapeUTF8 } from 'entities';
import { makeArticle, versionOf, type Article } from '../core/article.js';
import { explain, TinbaiError, InputError } from '../core/errors.js';
import { commandLine } from '../core/package.js';
import type { Settings } from '../core/settings.js';
import { syncCatalog } from '../storage/archive/catalog-sync.js';
import type { PartFault } from '../storage/archive/inspection.js';
import { removedRows } from '../storage/archive/purge.js';
import {
  addressKey,
  markFinished,
  recordRemoval,
  Removals,
  textKeys,
  type Removal,
} from '../storage/archive/removals.js';
import { rowKey, summaryOf, type RowSummary } from '../storage/archive/row-summary.js';
import { idsNamedBy, noSuchArticle, storedSite } from './articles.js';
import { syncIndex } from './indexing.js';
import { placeOfAddress } from './place-of-address.js';
import { purgeStore, quotesOf } from './purge.js';
import { emptyRecovery, repairPart } from './repair.js';
import { withStores, type Stores } from './stores.js';

export interface RemoveOptions {
  /** Ids or addresses. */
  articles?: string[];
  site?: string;
  /** Without it, nothing is changed. */
  yes?: boolean;
  signal?: AbortSignal;
}

export interface RemovedArticle extends Pick<Article, 'news_id' | 'site' | 'url' | 'title'> {
  versions: number;
}

export interface RemoveResult {
  /** Articles taken out; 0 without `yes`. */
  removed: number;
  /** Articles that go, or would go. */
  matched: number;
  /** Those of a whole site are not listed. */
  articles: RemovedArticle[];
  site?: string;
  /** What was named but is not stored: removed before, or an address that is only kept out. */
  not_stored: string[];
  /** Other articles with the same text, which stay unless they are named. */
  reprints: Pick<Article, 'news_id' | 'url'>[];
  /** Rejected rows and training reports that quote the articles. They are deleted whole. */
  files: string[];
}

/** Folders of the data folder with text that came from articles, and that a command makes again. */
const QUOTING_FOLDERS = ['rejected', 'reports'];
const IDS_AT_ONCE = 1000;

function filesQuoting({ dataFolder }: Settings, rows: Article[]): string[] {
  const quotes = rows.flatMap((row) => quotesOf(row, ['sapo', 'content']));
  const forms = [...new Set(quotes.flatMap((quote) => [quote, escapeUTF8(quote), quote.replaceAll('"', '""')]))];
  const folders = QUOTING_FOLDERS.map((name) => join(dataFolder, name)).filter(
    (folder) => forms.length && existsSync(folder),
  );
  return folders
    .flatMap((folder) =>
      readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? join(folder, entry.name) : [])),
    )
    .filter((file) => {
      const bytes = readFileSync(file);
      return forms.some((form) => bytes.includes(form));
    });
}

/** A takedown goes ahead while the index is down or damaged; the index is then cleared when the removal is finished. */
function unlessIndexFails(error: unknown): undefined {
  if (error instanceof TinbaiError && !(error instanceof InputError)) return undefined;
  throw error;
}

/** Finds the rows at any address of an article, by its link id. It reads a site's addresses once for all `typed`. */
function rowsByLinkId({ catalog, sites }: Stores, typed: string[]): Map<string, RowSummary[]> {
  const places = typed
    .flatMap((text) => [text, ...catalog.rowsOf(text).map(({ url }) => url)])
    .flatMap((url) => placeOfAddress(sites, url) ?? []);
  const found = new Map<string, RowSummary[]>(places.flatMap(({ id }) => (id ? [[id, []]] : [])));
  for (const site of new Set(places.flatMap((place) => (place.id ? place.site : [])))) {
    for (const row of catalog.rowsOfSite(site)) found.get(placeOfAddress(sites, row.url)?.id ?? '')?.push(row);
  }
  return found;
}

/** The rows of the article that a user names, under each id that it is stored with. */
async function rowsNamedBy(
  stores: Stores,
  typed: string,
  atLink: Map<string, RowSummary[]>,
  faults: PartFault[],
): Promise<RowSummary[]> {
  const { archive, catalog, index, sites } = stores;
  const linkId = placeOfAddress(sites, typed)?.id;
  const isNamed = ({ news_id, url }: RowSummary): boolean =>
    news_id === typed || news_id === linkId || url === typed || (!!linkId && placeOfAddress(sites, url)?.id === linkId);
  const named: RowSummary[] = idsNamedBy(typed, catalog, sites).flatMap((id) => catalog.rowsOf(id).filter(isNamed));
  for (const fault of faults) named.push(...((await archive.expectedRows(fault)) ?? []).filter(isNamed));
  const linkIds = new Set([linkId, ...named.map(({ url }) => placeOfAddress(sites, url)?.id)]);
  for (const id of linkIds) named.push(...(atLink.get(id ?? '') ?? []));
  const indexed = named.length ? undefined : await index.get(linkId ?? typed).catch(unlessIndexFails);
  if (indexed) return [summaryOf(makeArticle(indexed))];
  // By site too: an old import may have given another site's article the same bare id.
  const articles = new Map(named.map((row) => [`${row.site}\n${row.news_id}`, row]));
  const versions = [...articles.values()].flatMap(({ news_id, site }) =>
    catalog.rowsOf(news_id).filter((row) => row.site === site),
  );
  return [...named, ...versions];
}

function removalOf(
  { sites }: Stores,
  rows: RowSummary[],
  texts: Article[],
  addresses: string[],
  site?: string,
): Removal {
  const articles = new Map(rows.map(({ news_id, site }) => [`${site}\n${news_id}`, { news_id, site }]));
  const keys = new Set([...rows.map(({ digest }) => digest), ...texts.flatMap(textKeys)]);
  for (const url of [...rows.map((row) => row.url), ...addresses]) {
    // Not an address such as a home page's, which many imported rows may share.
    const place = placeOfAddress(sites, url);
    if (place?.id) articles.set(`${place.site}\n${place.id}`, { news_id: place.id, site: place.site });
    if (place?.id) keys.add(addressKey(url));
  }
  const removed_at = rows.reduce((latest, { version }) => Math.max(latest, version), Date.now());
  return { removed_at, sites: site ? [site] : [], articles: [...articles.values()], keys: [...keys] };
}

function listed(rows: RowSummary[], texts: Article[]): RemovedArticle[] {
  const titles = new Map(texts.map((article) => [`${versionOf(article)} ${article.news_id}`, article.title]));
  const articles = new Map<string, RemovedArticle>();
  const distinct = [...new Map(rows.map((row) => [rowKey(row), row])).values()];
  for (const { news_id, site, url, version } of distinct.sort((one, other) => one.version - other.version)) {
    const before = articles.get(`${site}\n${news_id}`);
    const title = titles.get(`${version} ${news_id}`) ?? before?.title ?? '';
    articles.set(`${site}\n${news_id}`, { news_id, site, url, title, versions: (before?.versions ?? 0) + 1 });
  }
  return [...articles.values()];
}

async function reprintsOf(
  { index }: Stores,
  articles: RemovedArticle[],
  going: Removals,
): Promise<RemoveResult['reprints']> {
  const reprints = new Map<string, string>();
  for (const { news_id } of articles) {
    const related = await index.related(news_id).catch(unlessIndexFails);
    for (const reprint of related?.reprints ?? [])
      if (!going.covers(reprint)) reprints.set(reprint.news_id, reprint.url);
  }
  return [...reprints].map(([news_id, url]) => ({ news_id, url }));
}

/** The removal to record, or none where all that is named has been removed before. */
async function plan(stores: Stores, options: RemoveOptions): Promise<[RemoveResult, Removal?]> {
  const { archive, catalog, sites, signal } = stores;
  const { faults } = await syncCatalog(catalog, archive, { signal });
  const earlier = await archive.removals();
  const counts = catalog.articlesBySite();
  const site =
    options.site === undefined
      ? undefined
      : storedSite(options.site, [...Object.keys(counts), ...earlier.sites], sites);
  const named: RowSummary[] = [];
  const notStored: string[] = [];
  const addresses: string[] = [];
  const names = [...new Set(options.articles?.map((text) => text.trim()))];
  const atLink = rowsByLinkId(stores, names);
  for (const typed of names) {
    const rows = await rowsNamedBy(stores, typed, atLink, faults);
    const linkId = placeOfAddress(sites, typed)?.id;
    const isOut = [...earlier.all.values()].some(({ articles }) =>
      articles.some(({ news_id }) => news_id === (linkId ?? typed)),
    );
    if (!rows.length && !linkId && !isOut) throw noSuchArticle(typed);
    if (!rows.length) notStored.push(typed);
    if (linkId && (rows.length || !isOut)) addresses.push(typed);
    named.push(...rows);
  }
  // A second look finds the rows that have one of these articles' addresses under another id.
  const draft = new Removals(new Map([['', removalOf(stores, named, [], addresses)]]));
  const texts = named.length || addresses.length ? await removedRows(archive, draft, signal) : [];
  const rows = [...named, ...texts.map(summaryOf)];
  const articles = listed(rows, texts);
  const result = {
    removed: 0,
    matched: site ? (counts[site] ?? 0) : articles.length,
    articles,
    site,
    not_stored: notStored,
    reprints: await reprintsOf(stores, articles, draft),
    files: filesQuoting(stores.settings, texts),
  };
  const isNew = rows.length || addresses.length || (site && (counts[site] || !earlier.coversSite(site)));
  return isNew ? [result, removalOf(stores, rows, texts, addresses, site)] : [result];
}

/** At once, so that no search finds them while the rest is done. */
async function hideInIndex({ index, writer, signal }: Stores, removals: Removals, pending: Removal[]): Promise<void> {
  const ids: string[] = [];
  for (const { news_id } of pending.flatMap(({ articles }) => articles)) {
    const article = await index.get(news_id);
    if (article && removals.covers(article)) ids.push(news_id);
  }
  const sites = pending.flatMap((removal) => removal.sites);
  for await (const article of sites.length ? index.walk({ site: sites }) : []) {
    signal?.throwIfAborted();
    if (removals.covers(article)) ids.push(article.news_id);
    if (ids.length >= IDS_AT_ONCE) await writer.remove(ids.splice(0));
  }
  if (ids.length) await writer.remove(ids);
}

async function clearFiles(stores: Stores, removals: Removals): Promise<void> {
  const { settings, archive, catalog, sites, signal } = stores;
  const rows = await removedRows(archive, removals, signal);
  for (const file of filesQuoting(settings, rows)) rmSync(file, { force: true });
  // A damaged part must be rewritten too, so its other rows are recovered first.
  for (const fault of (await syncCatalog(catalog, archive, { signal })).faults) {
    const expected = fault.kind === 'damaged' ? await archive.expectedRows(fault) : undefined;
    if (!expected?.some((row) => removals.covers(row))) continue;
    const recovery = emptyRecovery();
    await repairPart(stores, fault, recovery);
    archive.warnOnce(`${archive.nameOf(fault.path)} was damaged, and has been repaired; rows lost: ${recovery.lost}.`);
  }
  await purgeStore(archive, rows, sites, signal);
  await syncCatalog(catalog, archive, { signal });
  if (!catalog.eraseForgotten()) throw new TinbaiError('Another command has been reading the catalog for a minute.');
}

/**
 * Carries through the removals that are on record and unfinished. Every step is safe to repeat. The index is built
 * anew, since neither index erases the words of a row that is deleted.
 */
export async function finishRemovals(stores: Stores): Promise<void> {
  const { settings, archive, writer, signal } = stores;
  const removals = await archive.removals();
  const pending = removals.unfinished.flatMap((path) => removals.all.get(path) ?? []);
  if (!pending.length) return;
  try {
    await hideInIndex(stores, removals, pending).catch(unlessIndexFails);
    await clearFiles(stores, removals);
    const wasLoaded =
      (await writer.loadedParts().catch(unlessIndexFails))?.size !== 0 || (await stores.index.count()) > 0;
    if (wasLoaded) await syncIndex(settings, { rebuild: true, signal });
    signal?.throwIfAborted();
  } catch (error) {
    if (!(error instanceof TinbaiError) && !signal?.aborted) throw error;
    throw new TinbaiError(
      `The removal is on record, but is not finished. ${signal?.aborted ? 'It was stopped.' : explain(error)} ` +
        `Run the same command again, or \`${commandLine('verify', '--repair')}\`, to finish it.`,
    );
  }
  await markFinished(archive.files, removals.unfinished);
}

/** Takes every version of some articles, or of a site's, out of everything, and keeps them out. */
export function remove(settings: Settings, options: RemoveOptions): Promise<RemoveResult> {
  if (!options.articles?.length === (options.site === undefined)) {
    throw new InputError('Name the articles by id or address, or else a whole site with --site.');
  }
  return withStores(settings, options.signal, async (stores) => {
    const [result, removal] = await plan(stores, options);
    if (!options.yes) return result;
    if (removal) await recordRemoval(stores.archive.files, removal);
    await finishRemovals(stores);
    return { ...result, removed: result.matched };
  });
}
