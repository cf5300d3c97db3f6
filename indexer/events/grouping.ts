// Groups the stories of some days into events. It is pure: the same stories give the same events in any order of arrival.
import { fold } from '../../core/text.js';
import { DAY_MS, HOUR_MS, vietnamDay } from '../../core/time.js';
import { dayOf } from '../query/counting.js';
import { averageLink, type Graph } from './average-link.js';
import { neighboursOf, type Neighbour } from './neighbours.js';
import { termsOf, type EventText, type Terms } from './terms.js';
import { vectorsOf, type Vectors } from './vectors.js';

/** From an event's first report to its last. */
export const MAX_EVENT_MS = 4 * DAY_MS;
const THRESHOLD = 0.1;
/** Similarity falls to 37% over this time. */
const DECAY_MS = 100 * HOUR_MS;
/** An article that is like many others needs to be that much more like the reports of its own event. */
const CROWD = { from: 2, to: 17 };
/** The reports of a large event are each other's crowd, and must still come together. */
const MAX_CROWD = 0.15;
/** Days with few articles show no crowd, and a shared city or subject would then be enough. */
const MIN_CROWD = 0.1;
/** Across days, an article must also stand out from what is written on its subject every day. */
const ROUTINE = { from: 1, to: 5 };
const OTHER_DAY_MS = 20 * HOUR_MS;
/** Two articles that are in one event already stay so until they are clearly apart. */
const STAY_BONUS = 1.1;

export interface StoryProfile {
  terms: Terms;
  /** The day that its headline names, if that is about the day of publication: "giá vàng hôm nay", "xổ số 30/1". */
  edition?: string;
}

export interface DatedStory extends StoryProfile {
  time: number;
  site: string;
  /** Where it is now. */
  event?: string;
  /** It shows what is usual in these days, but joins nothing. */
  isFixed?: boolean;
}

function editionOf(title: string, time: number): string | undefined {
  for (const [, day, month] of title.matchAll(/(?<![\d.,/-])(\d\d?)(?:[/.-]| tháng )(\d\d?)(?![\d%])/g)) {
    const ending = `-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
    const named = [0, 1, -1].map((days) => vietnamDay(time + days * DAY_MS)).find((near) => near.endsWith(ending));
    if (named) return named;
  }
  return /nay\b/i.test(title) && /\bhom nay\b/.test(fold(title)) ? vietnamDay(time) : undefined;
}

export function profileOf(text: EventText, time: number): StoryProfile {
  return { terms: termsOf(text), edition: editionOf(text.title, time) };
}

/** The mean cosine of the neighbours at these ranks. */
function meanAt(neighbours: Neighbour[], { from, to }: { from: number; to: number }): number {
  return neighbours.slice(from, to).reduce((sum, { cosine }) => sum + cosine, 0) / (to - from);
}

/** Each other paper's nearest article may be its own report of the same event, and so is no sign of a crowd. */
function withoutCounterparts(near: Neighbour[], node: number, stories: DatedStory[]): Neighbour[] {
  const sites = new Set([stories[node].site]);
  return near.filter((other) => sites.has(stories[other.node].site) || !sites.add(stories[other.node].site));
}

function similarityGraph(stories: DatedStory[], vectors: Vectors): Graph {
  const times = stories.map(({ time }) => time);
  const days = times.map(dayOf);
  const neighbours = neighboursOf(vectors, times, MAX_EVENT_MS);
  const surplus = neighbours.map((near, node) => withoutCounterparts(near, node, stories));
  const crowds = surplus.map((near) => Math.min(MAX_CROWD, Math.max(MIN_CROWD, meanAt(near, CROWD))));
  const routines = surplus.map((near, node) => {
    const ofOtherDays = near.filter((other) => Math.abs(times[other.node] - times[node]) > OTHER_DAY_MS);
    return Math.max(crowds[node], meanAt(ofOtherDays, ROUTINE));
  });
  const graph: Graph = stories.map(() => new Map());
  neighbours.forEach((near, node) => {
    for (const { node: other, cosine } of near) {
      const usual = days[node] === days[other] ? crowds : routines;
      const excess = cosine - (usual[node] + usual[other]) / 2;
      if (excess <= 0 || stories[node].isFixed || stories[other].isFixed) continue;
      const stays = stories[node].event !== undefined && stories[node].event === stories[other].event;
      const similarity = excess * Math.exp(-Math.abs(times[node] - times[other]) / DECAY_MS) * (stays ? STAY_BONUS : 1);
      graph[node].set(other, similarity);
      graph[other].set(node, similarity);
    }
  });
  return graph;
}

/** `stories` are oldest first, and so is each group of their positions. */
export function groupIntoEvents(stories: DatedStory[]): number[][] {
  const graph = similarityGraph(stories, vectorsOf(stories.map(({ terms }) => terms)));
  const firsts = stories.map(({ time }) => time);
  const lasts = [...firsts];
  const editions = stories.map(({ edition }) => edition);
  const groups = averageLink(graph, {
    threshold: THRESHOLD,
    canMerge: (one, other) =>
      Math.max(lasts[one], lasts[other]) - Math.min(firsts[one], firsts[other]) <= MAX_EVENT_MS &&
      (!editions[one] || !editions[other] || editions[one] === editions[other]),
    onMerge(into, from) {
      firsts[into] = Math.min(firsts[into], firsts[from]);
      lasts[into] = Math.max(lasts[into], lasts[from]);
      editions[into] ??= editions[from];
    },
  });
  return groups.map((group) => group.sort((a, b) => a - b));
}
