// What SQLite and Elasticsearch each do for events.
import type { EventText } from './terms.js';

/** In epoch milliseconds, with `until` left out. */
export interface TimeSpan {
  since: number;
  until: number;
}

/** A dated article, without its text. */
export interface EventMember {
  newsId: string;
  version: number;
  site: string;
  time: number;
  story: string;
  /** An event has the `news_id` of one of its articles as its id. */
  event: string;
}

export interface EventAssignment {
  event: string;
  /** All the stories of the event. */
  stories: string[];
  /** False where all their articles have this event already. */
  isChange: boolean;
}

/** The articles that were indexed since events were last assigned. */
export interface Backlog {
  /** The days of publication, as `dayOf` numbers them. */
  days: number[];
  /** What has arrived meanwhile stays in the next backlog. */
  clear(): Promise<void>;
}

export interface EventStore {
  /** Whether a long backlog is grouped on a second thread, which takes more memory. */
  readonly usesThread: boolean;
  /** Gives a function that unlocks, or undefined if another process has the lock. A process that dies loses it. */
  lock(): Promise<(() => Promise<void>) | undefined>;
  /** Quicker than `backlog`. */
  hasBacklog(): Promise<boolean>;
  backlog(): Promise<Backlog | undefined>;
  /** Newest first, a page at a time. */
  members(period: TimeSpan): AsyncIterable<EventMember[]>;
  /** When each story was first published. A story of one article may be left out. */
  firstTimes(stories: string[]): Promise<Map<string, number>>;
  /** Undefined for an article that has gone meanwhile. */
  texts(newsIds: string[]): Promise<(EventText | undefined)[]>;
  assign(assignments: EventAssignment[]): Promise<void>;
}
