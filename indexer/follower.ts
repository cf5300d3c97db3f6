import type { Article } from '../core/article.js';
import { explain } from '../core/errors.js';
import type { Labeller } from '../core/labeller.js';
import { log } from '../core/log.js';
import { retryWhileUnavailable, sleep } from '../core/waiting.js';
import type { Archive } from '../storage/archive/archive.js';
import type { IndexWriter } from './backend.js';
import { sizeOf, waitingForIndex } from './batcher.js';
import { EventAssigner } from './events/assigning.js';
import { assignEvents, loadMissing, relabel, type LoadOptions } from './loading.js';
import { upgradeIndex } from './upgrade.js';

/** How long `finish` waits for an index that is down. */
const LAST_WAIT_MS = 3000;
const MIN_EVENTS_PAUSE_MS = 1000;
const MAX_EVENTS_PAUSE_MS = 8000;

export interface FollowerResult {
  indexed: number;
  /** The archive has parts that the index lacks. */
  behind: boolean;
}

export interface FollowerParts {
  archive: Archive;
  writer: IndexWriter;
  currentLabeller(): Promise<Labeller | undefined>;
  /** Told the `sizeOf` the articles that are no longer held. */
  onReleased(size: number): void;
}

/** Runs `work` when asked, never twice at once, and once more if it was asked while running. `work` must not throw. */
function onDemand(work: () => Promise<void>): { ask(): void; idle(): Promise<void> } {
  let running = Promise.resolve();
  let isAsked = false;
  return {
    ask() {
      if (isAsked) return;
      isAsked = true;
      running = running.then(async () => {
        // Messages that are already waiting join this run.
        await new Promise((resolve) => setImmediate(resolve));
        isAsked = false;
        await work();
      });
    },
    idle: () => running,
  };
}

/** Keeps an index in step with a running crawl. New articles never wait behind a long catch-up or relabelling. */
export class Follower {
  private readonly result: FollowerResult = { indexed: 0, behind: false };
  private readonly waiting: { part: string; articles: Article[] }[] = [];
  private readonly retryUntil = new AbortController();
  private readonly stopping = new AbortController();
  private readonly reported = new Set<string>();
  private readonly live = onDemand(() => this.writeWaiting());
  private readonly upkeep = onDemand(() => this.loadAndRelabel());
  private readonly events = onDemand(() => this.assignEvents());
  private readonly finishing = new AbortController();
  private assigner?: EventAssigner;
  private eventsDueAt = Date.now() + MIN_EVENTS_PAUSE_MS;
  private stamp?: string;
  private hasTriedUpgrade = false;

  constructor(private readonly parts: FollowerParts) {}

  add(part: string, articles: Article[]): void {
    this.waiting.push({ part, articles });
    this.live.ask();
  }

  catchUp(): void {
    this.upkeep.ask();
  }

  /** Cuts a catch-up short. Articles that were added are still written. */
  stop(): void {
    this.stopping.abort();
  }

  async finish(): Promise<FollowerResult> {
    const giveUp = setTimeout(() => this.retryUntil.abort(), LAST_WAIT_MS);
    await this.live.idle();
    await this.upkeep.idle();
    this.finishing.abort();
    await this.events.idle();
    if (!this.result.behind) await this.parts.writer.publish().catch((error: unknown) => this.fallBehind(error));
    clearTimeout(giveUp);
    return this.result;
  }

  private async options(): Promise<LoadOptions> {
    const retryUntil = this.retryUntil.signal;
    const labeller = await retryWhileUnavailable('The archive', () => this.parts.currentLabeller(), retryUntil);
    return { labeller, retryUntil, signal: this.stopping.signal };
  }

  private async writeWaiting(): Promise<void> {
    const taken = this.waiting.splice(0);
    const batch = {
      articles: taken.flatMap(({ articles }) => articles),
      parts: taken.map(({ part }) => part),
      live: true,
    };
    try {
      const { labeller, retryUntil } = await this.options();
      const count = await waitingForIndex(this.parts.writer.prepare(batch, labeller), retryUntil);
      this.result.indexed += count;
      this.events.ask();
      if (this.result.behind || labeller?.stamp !== this.stamp) this.catchUp();
    } catch (error) {
      this.fallBehind(error);
    }
    this.parts.onReleased(sizeOf(batch.articles));
  }

  private async loadAndRelabel(): Promise<void> {
    const { archive, writer } = this.parts;
    try {
      const options = await this.options();
      this.stamp = options.labeller?.stamp;
      this.result.behind = false;
      const { indexed, damaged } = await loadMissing(archive, writer, options);
      this.result.indexed += indexed;
      this.result.behind ||= this.stopping.signal.aborted;
      for (const message of damaged.values()) this.reportOnce(message);
      await this.upgradeOnce(options);
      await relabel(writer, options);
      this.events.ask();
    } catch (error) {
      this.fallBehind(error);
    }
  }

  /** Once, since a second try would take the place of a rebuild that took the place of the first. */
  private async upgradeOnce(options: LoadOptions): Promise<void> {
    if (this.hasTriedUpgrade || this.stopping.signal.aborted) return;
    this.hasTriedUpgrade = true;
    await upgradeIndex(this.parts.archive, this.parts.writer, options).catch((error: unknown) =>
      this.reportOnce(`The search index was not brought up to date. ${explain(error)}`),
    );
  }

  /** It rests for longer than it has worked, so that a quick crawl keeps most of the processor. */
  private async assignEvents(): Promise<void> {
    const options = { retryUntil: this.retryUntil.signal, signal: this.stopping.signal };
    try {
      await sleep(Math.max(0, this.eventsDueAt - Date.now()), this.finishing.signal);
      const startedAt = Date.now();
      this.assigner ??= new EventAssigner(this.parts.writer.events);
      while (!(await assignEvents(this.assigner, options)) && !options.signal.aborted && !options.retryUntil.aborted)
        await sleep(MIN_EVENTS_PAUSE_MS, options.retryUntil);
      const pauseMs = Math.min(Math.max(MIN_EVENTS_PAUSE_MS, 5 * (Date.now() - startedAt)), MAX_EVENTS_PAUSE_MS);
      this.eventsDueAt = Date.now() + pauseMs;
    } catch (error) {
      if (!this.result.behind) this.reportOnce(`New articles are not being grouped into events. ${explain(error)}`);
    }
  }

  private fallBehind(error: unknown): void {
    this.result.behind = true;
    this.reportOnce(`The search index is behind the archive. ${explain(error)}`);
  }

  private reportOnce(message: string): void {
    if (!this.reported.has(message)) log.warn(message);
    if (this.reported.size === 100) this.reported.clear();
    this.reported.add(message);
  }
}
