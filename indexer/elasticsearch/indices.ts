import type { Client, estypes } from '@elastic/elasticsearch';
import { TinbaiError, UnavailableError } from '../../core/errors.js';
import { commandLine } from '../../core/package.js';
import type { Settings } from '../../core/settings.js';
import { isServerlessRefusal, typeOf } from './connection.js';
import { aliasOf, INDEX_FORMAT, indexSettings, MAPPING } from './mapping.js';

/** One of the indices `<alias>-<number>`. The alias points at one; a rebuild makes the next. */
export interface Generation {
  name: string;
  /** New even where a deleted index is made again under its old name, so its record of parts never carries over. */
  uuid: string;
  aliases: string[];
  /** Undefined for an index that tinbai did not make. */
  format?: number;
}

/** Where the record of loaded parts is kept, for all generations. */
export function recordIndexOf(settings: Settings): string {
  return `${aliasOf(settings)}-parts`;
}

export async function describeIndices(client: Client, index: string[]): Promise<Generation[]> {
  const filter_path = '*.settings.index.uuid,*.mappings._meta,*.aliases';
  const found = await client.indices.get({ index, ignore_unavailable: true, filter_path });
  return Object.entries(found).map(([name, { settings, aliases, mappings }]) => ({
    name,
    uuid: settings?.index?.uuid ?? '',
    aliases: Object.keys(aliases ?? {}),
    format: mappings?._meta?.tinbai_format as number | undefined,
  }));
}

/** Workers that start together all try, and one wins. */
async function createIndex(client: Client, request: estypes.IndicesCreateRequest): Promise<void> {
  try {
    await client.indices.create(request);
  } catch (error) {
    if (typeOf(error) === 'resource_already_exists_exception') return;
    const { number_of_shards: shards, number_of_replicas: _, ...settings } = request.settings ?? {};
    if (shards === undefined || !isServerlessRefusal(error)) throw error;
    await createIndex(client, { ...request, settings });
  }
}

export async function createGeneration(
  client: Client,
  settings: Settings,
  index: string,
  alias: string,
  overrides?: estypes.IndicesIndexSettings,
): Promise<void> {
  const request = { index, settings: { ...indexSettings(settings), ...overrides }, mappings: MAPPING };
  await createIndex(client, { ...request, aliases: { [alias]: {} } });
}

async function createRecordIndex(client: Client, settings: Settings): Promise<void> {
  await createIndex(client, {
    index: recordIndexOf(settings),
    settings: { number_of_shards: 1, number_of_replicas: indexSettings(settings).number_of_replicas },
    mappings: { dynamic: false, properties: { generation: { type: 'keyword' } } },
  });
}

export function checkIsOurs(generations: Generation[], alias: string): void {
  if (generations.every(({ format }) => format !== undefined)) return;
  throw new TinbaiError(
    `Elasticsearch has an index "${alias}" that tinbai did not make. Set ELASTICSEARCH_INDEX to a free name.`,
  );
}

/** The generation behind an alias. What is missing is made, but for the index of a rebuild. */
export async function generationAt(client: Client, settings: Settings, alias: string): Promise<Generation> {
  const recordIndex = recordIndexOf(settings);
  const found = await describeIndices(client, [alias, recordIndex]);
  const generations = found.filter(({ name }) => name !== recordIndex);
  checkIsOurs(generations, alias);
  if (generations.length === found.length) await createRecordIndex(client, settings);
  if (generations.length === 0) {
    if (alias !== aliasOf(settings))
      throw new TinbaiError('Another rebuild has taken the place of this one. Let it finish.');
    await createGeneration(client, settings, `${alias}-0`, alias);
    generations.push(...(await describeIndices(client, [alias])));
  }
  if ((generations[0]?.format ?? Infinity) <= INDEX_FORMAT) return generations[0];
  if (generations.length === 0) throw new UnavailableError(`The index ${alias}-0 is not behind the alias ${alias}.`);
  throw new TinbaiError(
    `The index "${alias}" is of a newer tinbai. Upgrade tinbai, or run \`${commandLine('index', '--rebuild')}\`.`,
  );
}

/** Deletes the generations older than `name` that readers do not use, and gives those that are left. */
export async function deleteOlder(client: Client, alias: string, name: string): Promise<Generation[]> {
  const numberOf = (index: string): number => Number(/^\d+$/.exec(index.slice(alias.length + 1))?.[0]);
  const all = await describeIndices(client, [`${alias}-*`]);
  const isOld = (index: Generation): boolean =>
    index.format !== undefined && numberOf(index.name) < numberOf(name) && !index.aliases.includes(alias);
  for (const old of all.filter(isOld)) await client.indices.delete({ index: old.name, ignore_unavailable: true });
  return all.filter((index) => !isOld(index));
}
