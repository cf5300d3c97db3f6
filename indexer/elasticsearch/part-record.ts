import { randomUUID } from 'node:crypto';
import type { Client, estypes } from '@elastic/elasticsearch';
import { shortHash } from '../../core/digest.js';
import type { Backlog } from '../events/store.js';
import { sendBulk, type Operation } from './bulk.js';
import { scan } from './scan.js';

const PAGE = 5000;

/** The last relabelling that ran to its end: with which models, and when it began. */
export interface LabelPass {
  stamp: string;
  startedAt: number;
}

interface Entry {
  path?: string;
  days?: number[];
}

const backlogOf = (generation: string): string => `${generation}:backlog`;

/** What has been done to each generation, by its uuid. It is kept in Elasticsearch so that all workers share it. */
export class PartRecord {
  constructor(
    private readonly client: Client,
    readonly index: string,
  ) {}

  async paths(generation: string): Promise<Set<string>> {
    const paths = new Set<string>();
    for await (const hits of this.entries({ term: { generation } })) {
      for (const { _source } of hits) if (_source?.path) paths.add(_source.path);
    }
    return paths;
  }

  /** `days` are those whose articles have changed, and so wait for their events. */
  async add(generation: string, paths: string[], days: number[] = []): Promise<void> {
    const operations = paths.map((path): Operation => [
      { index: this.placeOf(generation, path) },
      { generation, path },
    ]);
    const note: Operation = [
      { index: this.placeOf(generation, randomUUID()) },
      { generation: backlogOf(generation), days },
    ];
    await sendBulk(this.client, days.length ? [note, ...operations] : operations);
  }

  async hasBacklog(generation: string): Promise<boolean> {
    const place = { index: this.index, ignore_unavailable: true };
    await this.client.indices.refresh(place);
    const query = { term: { generation: backlogOf(generation) } };
    const { hits } = await this.client.search({ ...place, query, size: 1, allow_partial_search_results: false });
    return hits.hits.length > 0;
  }

  async backlog(generation: string): Promise<Backlog | undefined> {
    const days = new Set<number>();
    const deletions: Operation[] = [];
    for await (const hits of this.entries({ term: { generation: backlogOf(generation) } })) {
      for (const { _index, _id, _source } of hits) {
        deletions.push([{ delete: { _index, _id } }]);
        for (const day of _source?.days ?? []) days.add(day);
      }
    }
    return deletions.length
      ? { days: [...days], clear: async () => void (await sendBulk(this.client, deletions)) }
      : undefined;
  }

  async forget(generation: string, paths: string[]): Promise<void> {
    await sendBulk(
      this.client,
      paths.map((path) => [{ delete: this.placeOf(generation, path) }]),
    );
  }

  async keepOnly(generations: string[]): Promise<void> {
    for await (const hits of this.entries({
      bool: { must_not: { terms: { generation: [...generations, ...generations.map(backlogOf)] } } },
    })) {
      await sendBulk(
        this.client,
        hits.map(({ _index, _id }) => [{ delete: { _index, _id } }]),
      );
    }
  }

  async lastLabelPass(generation: string): Promise<LabelPass | undefined> {
    const id = this.placeOf(generation, 'labels')._id;
    return (await this.client.get<LabelPass>({ index: this.index, id }, { ignore: [404] }))._source;
  }

  async noteLabelPass(generation: string, pass: LabelPass): Promise<void> {
    await sendBulk(this.client, [[{ index: this.placeOf(generation, 'labels') }, { generation, ...pass }]]);
  }

  private placeOf(generation: string, name: string): { _index: string; _id: string } {
    return { _index: this.index, _id: `${generation}:${shortHash(name)}` };
  }

  private async *entries(query: estypes.QueryDslQueryContainer): AsyncGenerator<estypes.SearchHit<Entry>[]> {
    await this.client.indices.refresh({ index: this.index, ignore_unavailable: true });
    for await (const { hits } of scan<Entry>(this.client, this.index, { query, size: PAGE })) yield hits;
  }
}
