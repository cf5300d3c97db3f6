// The index of a rebuild, until it is put in use. It is loaded with no replicas, which are then copied as files: that
// spares every other node the analysis of each article.
import type { Client, estypes } from '@elastic/elasticsearch';
import { UnavailableError } from '../../core/errors.js';
import { sleep } from '../../core/waiting.js';
import { RebuildLost } from '../backend.js';
import { isServerlessRefusal, statusOf, typeOf } from './connection.js';

/** A lost shard is waited for as long as the load has taken, which is what starting again would cost, and at least this. */
const MIN_WAIT_MS = 20_000;
/** Failures further apart than this are of two outages. */
const MAX_RETRY_PAUSE_MS = 10_000;
const LARGE_SEGMENT_BYTES = 16 << 20;
const POLL_MS = 250;
/** With no copy under way for this many polls, the rest have no node to go to. */
const IDLE_POLLS = 6;

export function loadingSettings(isReplicated: boolean): estypes.IndicesIndexSettings {
  return { refresh_interval: '-1', ...(!isReplicated && { number_of_replicas: 0 }) };
}

export class Draft {
  /** It has the time at which the rebuild started as its number. */
  readonly index: string;
  private outage?: { since: number; seenAt: number };

  constructor(
    private readonly client: Client,
    readonly aliasInUse: string,
    readonly generation = Date.now(),
  ) {
    this.index = `${aliasInUse}-${generation}`;
  }

  /** Gives the index its lasting settings. Returns once the replicas are in place, or no more can be placed. */
  async replicate(settings: estypes.IndicesIndexSettings, signal?: AbortSignal): Promise<void> {
    const { client, index } = this;
    const { refresh_interval, number_of_replicas } = settings;
    await client.indices.putSettings({ index, settings: { refresh_interval } });
    try {
      // What is not flushed would be replayed on each replica, article by article.
      await client.indices.flush({ index });
      await this.mergeSmallSegments();
      await client.indices.putSettings({ index, settings: { number_of_replicas } });
      for (let idle = 0; idle < IDLE_POLLS && !signal?.aborted; await sleep(POLL_MS, signal)) {
        const { _shards: copies } = await client.indices.stats({ index, metric: 'docs', filter_path: '_shards' });
        const recoveries = await client.indices.recovery({ index, active_only: true });
        const isCopying = Boolean(recoveries[index]?.shards.length);
        if (!isCopying && copies.successful === copies.total) return;
        await this.requireShards();
        idle = isCopying ? 0 : idle + 1;
      }
    } catch (error) {
      if (statusOf(error) !== 410 && !isServerlessRefusal(error)) throw error;
    }
  }

  /** A write to a missing shard would wait for minutes before it failed. */
  async requireShards(): Promise<void> {
    if (await this.lacksShard())
      throw new UnavailableError(`A node that holds a part of the index ${this.index} is down.`);
  }

  /** Call it when a request that began at `startedAt` found the index unavailable. Throws RebuildLost. */
  async giveUpIfLost(startedAt: number): Promise<void> {
    if (!(await this.lacksShard())) return;
    const since = this.outage && startedAt - this.outage.seenAt < MAX_RETRY_PAUSE_MS ? this.outage.since : startedAt;
    this.outage = { since, seenAt: Date.now() };
    if (Date.now() - since > Math.max(MIN_WAIT_MS, since - this.generation))
      throw new RebuildLost(`A node that holds a part of the index ${this.index} has not come back.`);
  }

  /** A load leaves many small segments beside a few large ones, and a search pays for each. */
  private async mergeSmallSegments(): Promise<void> {
    const { client, index } = this;
    await client.indices.refresh({ index });
    const { indices } = await client.indices.segments({ index });
    const sizes = Object.values(indices[index]?.shards ?? {})
      .flat()
      .map(({ segments }) => Object.values(segments).map(({ size_in_bytes }) => size_in_bytes));
    // Lucene merges the smallest first, so the large ones stay as they are.
    const max_num_segments =
      1 + Math.max(0, ...sizes.map((own) => own.filter((size) => size >= LARGE_SEGMENT_BYTES).length));
    if (sizes.some((own) => own.length > max_num_segments))
      await client.indices.forcemerge({ index, max_num_segments });
  }

  /**
   * The cluster's health would say, but takes a privilege that loading does not otherwise need. A shard that fails for
   * another reason, such as a node that is short of memory, is still there.
   */
  private async lacksShard(): Promise<boolean> {
    try {
      const { _shards: shards } = await this.client.search({ index: this.index, size: 0, track_total_hits: false });
      const refusing = shards.failures?.filter(({ reason }) => reason.type !== 'no_shard_available_action_exception');
      return shards.successful < shards.total && !refusing?.length;
    } catch (error) {
      return typeOf(error) === 'search_phase_execution_exception' && statusOf(error) === 503;
    }
  }
}
