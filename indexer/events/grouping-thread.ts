// Groups one chunk of a long backlog on a second thread, while the next is read.
import { startThread, type Thread } from '../../core/threads.js';
import { groupIntoEvents, type DatedStory } from './grouping.js';

/** The terms of all stories in one array, which is moved to the thread where thousands would be copied. */
interface PackedStories {
  terms: Int32Array;
  stories: (Omit<DatedStory, 'terms'> & { termsEnd: number })[];
}

/** The thread's task. */
export function groupPacked({ terms, stories }: PackedStories): number[][] {
  return groupIntoEvents(
    stories.map(({ edition, time, site, event, isFixed, termsEnd }, at) => ({
      terms: terms.subarray(at && stories[at - 1].termsEnd, termsEnd),
      edition,
      time,
      site,
      event,
      isFixed,
    })),
  );
}

export function startGroupingThread(): Thread {
  return startThread('indexer/events/grouping-thread.js', { maxYoungGenerationSizeMb: 8 });
}

export function groupOnThread(thread: Thread, all: DatedStory[]): Promise<number[][]> {
  const terms = new Int32Array(all.reduce((sum, story) => sum + story.terms.length, 0));
  let termsEnd = 0;
  const stories = all.map(({ terms: own, edition, time, site, event, isFixed }) => {
    terms.set(own, termsEnd);
    return { edition, time, site, event, isFixed, termsEnd: (termsEnd += own.length) };
  });
  return thread.run('groupPacked', { terms, stories } satisfies PackedStories, [terms.buffer]);
}
