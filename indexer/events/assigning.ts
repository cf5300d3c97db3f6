// Gives newly indexed articles their events. The days around them are grouped afresh, so order of arrival does not matter.
import type { Thread } from '../../core/threads.js';
import { DAY_MS, VIETNAM_OFFSET_MS } from '../../core/time.js';
import { groupIntoEvents, MAX_EVENT_MS, type DatedStory } from './grouping.js';
import { groupOnThread, startGroupingThread } from './grouping-thread.js';
import { Profiles } from './profiles.js';
import type { EventAssignment, EventMember, EventStore, TimeSpan } from './store.js';

/** Articles that are read before a grouping: the least if they cover so long a time, or else the most. */
const CHUNK = { least: 12_000, most: 24_000, coveredMs: 3 * MAX_EVENT_MS };
/** For the next grouping. With CHUNK it bounds memory. */
const MAX_HELD_OVER = 8000;

/** A story, by its earliest article. */
interface Story extends DatedStory {
  lead: EventMember;
  /** Those of its articles that have been seen. */
  members: EventMember[];
}

export interface AssignOptions {
  signal?: AbortSignal;
  onProgress?(articles: number): void;
}

/** The periods in which an event may hold an article of these days, newest first. Near ones are joined. */
function periodsAround(days: number[]): TimeSpan[] {
  const periods: TimeSpan[] = [];
  for (const day of [...new Set(days)].sort((a, b) => b - a)) {
    const start = day * DAY_MS - VIETNAM_OFFSET_MS;
    const [since, until] = [start - MAX_EVENT_MS, start + DAY_MS + MAX_EVENT_MS];
    const newer = periods.at(-1);
    if (newer && newer.since - until < 2 * MAX_EVENT_MS) newer.since = since;
    else periods.push({ since, until });
  }
  return periods;
}

/** Of the ids that its own articles lend, the one that most of its stories have already. The earliest wins a tie. */
function eventIdOf(stories: Story[]): string {
  const votes = new Map(stories.flatMap(({ members }) => members.map(({ newsId }) => [newsId, 0])));
  for (const { members } of stories) {
    for (const { event } of members) if (votes.has(event)) votes.set(event, votes.get(event)! + 1);
  }
  return [...votes].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

function assignmentOf(stories: Story[]): EventAssignment[] {
  const event = eventIdOf(stories);
  const members = stories.flatMap((story) => story.members);
  const isChange = members.some((member) => member.event !== event);
  return isChange || members.length > 1 ? [{ event, stories: stories.map(({ lead }) => lead.story), isChange }] : [];
}

export class EventAssigner {
  private readonly profiles: Profiles;

  /** `chunk` is for tests. */
  constructor(
    private readonly store: EventStore,
    private readonly chunk = CHUNK.most,
  ) {
    this.profiles = new Profiles(store);
  }

  /** False if some articles still wait, because another process is at work or the signal was raised. */
  async assignWaiting(options: AssignOptions = {}): Promise<boolean> {
    if (!(await this.store.hasBacklog())) return true;
    const unlock = await this.store.lock();
    if (!unlock) return false;
    try {
      const backlog = await this.store.backlog();
      let done = 0;
      const onPage = (count: number): void => options.onProgress?.((done += count));
      for (const period of periodsAround(backlog?.days ?? [])) await this.regroup(period, onPage, options.signal);
      if (options.signal?.aborted) return false;
      await backlog?.clear();
      return true;
    } finally {
      await unlock();
    }
  }

  private async regroup(period: TimeSpan, onPage: (count: number) => void, signal?: AbortSignal): Promise<void> {
    // Read further, so that every event that reaches into the period is seen whole.
    const wider = { since: period.since - MAX_EVENT_MS, until: period.until + MAX_EVENT_MS };
    let fresh: EventMember[] = [];
    let thread: Thread | undefined;
    let heldOver = Promise.resolve<EventMember[]>([]);
    try {
      for await (const page of this.store.members(wider)) {
        if (signal?.aborted) return;
        fresh.push(...page);
        onPage(page.length);
        if (thread) await this.profiles.read(page);
        const oldest = fresh.at(-1)!.time;
        const isEnough = fresh.length >= CHUNK.least && fresh[0].time - oldest >= CHUNK.coveredMs;
        if (fresh.length < this.chunk && !isEnough) continue;
        if (this.store.usesThread) thread ??= startGroupingThread();
        const stories = await this.storiesOf([...(await heldOver), ...fresh], period);
        fresh = [];
        heldOver = this.settle(stories, oldest + MAX_EVENT_MS, thread);
        // With a thread, the next chunk is read meanwhile, and a failure is thrown after that.
        if (thread) heldOver.catch(() => undefined);
        else await heldOver;
      }
      await this.settle(await this.storiesOf([...(await heldOver), ...fresh], period), -Infinity);
    } finally {
      await heldOver.finally(() => thread?.close());
    }
  }

  /** Stores the events that began after `settledAfter`. Gives the articles of the others, which older ones may yet join. */
  private async settle(stories: Story[], settledAfter: number, thread?: Thread): Promise<EventMember[]> {
    const assignments: EventAssignment[] = [];
    const heldOver: EventMember[] = [];
    for (const positions of thread ? await groupOnThread(thread, stories) : groupIntoEvents(stories)) {
      const group = positions.map((position) => stories[position]);
      if (group[0].time <= settledAfter && heldOver.length < MAX_HELD_OVER)
        heldOver.push(...group.flatMap((story) => story.members));
      else if (!group[0].isFixed) assignments.push(...assignmentOf(group));
    }
    if (assignments.length) await this.store.assign(assignments);
    return heldOver;
  }

  /** Oldest first. A reprint of a story that began before these articles stays with its story, and is left out. */
  private async storiesOf(members: EventMember[], { since, until }: TimeSpan): Promise<Story[]> {
    const open = new Set(members.filter(({ time }) => time >= since && time < until).map(({ event }) => event));
    const byStory = new Map<string, EventMember[]>();
    for (const member of members.toSorted((a, b) => a.time - b.time || (a.newsId < b.newsId ? -1 : 1)))
      if (!byStory.get(member.story)?.push(member)) byStory.set(member.story, [member]);
    const firstTimes = await this.store.firstTimes([...byStory.keys()]);
    const begun = [...byStory.values()].filter(([lead]) => (firstTimes.get(lead.story) ?? lead.time) >= lead.time);
    const profiles = await this.profiles.only(begun.map(([lead]) => lead));
    return begun.flatMap((own, at) => {
      const [lead, profile] = [own[0], profiles[at]];
      return profile
        ? {
            terms: profile.terms,
            edition: profile.edition,
            time: lead.time,
            site: lead.site,
            event: lead.event,
            isFixed: !own.some(({ event }) => open.has(event)),
            lead,
            members: own,
          }
        : [];
    });
  }
}
