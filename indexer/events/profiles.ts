import { setImmediate as nextTurn } from 'node:timers/promises';
import { profileOf, type StoryProfile } from './grouping.js';
import type { EventMember, EventStore } from './store.js';

const TEXTS_AT_ONCE = 100;

const keyOf = ({ newsId, version }: EventMember): string => `${version} ${newsId}`;

/** Keeps those of the last grouping, which under a running crawl is of nearly the same articles as the next. */
export class Profiles {
  private known = new Map<string, StoryProfile>();

  constructor(private readonly store: EventStore) {}

  /** Reads the texts of those that are not known yet. */
  async read(members: EventMember[]): Promise<void> {
    const missing = members.filter((member) => !this.known.has(keyOf(member)));
    for (let from = 0; from < missing.length; from += TEXTS_AT_ONCE) {
      const some = missing.slice(from, from + TEXTS_AT_ONCE);
      const texts = await this.store.texts(some.map(({ newsId }) => newsId));
      some.forEach((member, at) => texts[at] && this.known.set(keyOf(member), profileOf(texts[at], member.time)));
      // A crawl's new articles are written on this same thread.
      await nextTurn();
    }
  }

  /** Gives the profiles of these, and forgets all others. Undefined for an article that has gone meanwhile. */
  async only(members: EventMember[]): Promise<(StoryProfile | undefined)[]> {
    const keys = members.map(keyOf);
    this.known = new Map(keys.flatMap((key) => (this.known.has(key) ? [[key, this.known.get(key)!]] : [])));
    await this.read(members);
    return keys.map((key) => this.known.get(key));
  }
}
