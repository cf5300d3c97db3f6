import { openModels } from '../classifier/models.js';
import { openModerator } from '../classifier/moderation/moderator.js';
import { explain, InputError, Unavailable } from '../core/errors.js';
import { log } from '../core/log.js';
import type { Settings } from '../core/settings.js';
import { startThreads } from '../core/threads.js';
import { sleep } from '../core/waiting.js';
import { crawlOverview } from '../crawlers/overview.js';
import { openQueue } from '../crawlers/queue/open.js';
import { openIndex } from '../indexer/open.js';
import { createApp } from '../server/app.js';
import { tokenFrom } from '../server/http/token.js';
import { listen, type Place } from '../server/listen.js';
import type { Services } from '../server/services.js';
import { openFileStore } from '../storage/files/open.js';

export interface Serving {
  url: string;
  close(): Promise<void>;
}

/** How long a start or a stop waits for a part that does not answer. */
const PATIENCE_MS = 2000;
const ARCHIVE_IDLE_MS = 60_000;

interface Part<T> {
  (): Promise<T>;
  opened?: Promise<T>;
}

/** Opens on first use, and again on the next use if that failed. */
function onDemand<T>(open: () => Promise<T>): Part<T> {
  const part: Part<T> = () =>
    (part.opened ??= open().catch((error: unknown) => {
      part.opened = undefined;
      throw error instanceof InputError ? error : new Unavailable(explain(error).split('\n')[0]);
    }));
  return part;
}

async function briefly(work: Promise<unknown>): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(PATIENCE_MS, done.signal)]).finally(() => done.abort());
}

/** A wrong setting stops the start. A part that is down does not: its routes answer 503 until it is back. */
async function tryOpening(part: Part<unknown>): Promise<void> {
  await part().catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    log.warn(explain(error));
  });
}

export async function startServing(settings: Settings, place: Place): Promise<Serving> {
  const token = tokenFrom(settings);
  const parts = {
    queue: onDemand(() => openQueue(settings)),
    files: onDemand(() => openFileStore(settings)),
    index: onDemand(() => openIndex(settings, { threaded: true })),
  };
  const models = onDemand(async () => openModels(await parts.files()));
  const archiveThread = startThreads('cli/archive-thread.js', 1, ARCHIVE_IDLE_MS);
  const variables = { ...settings.variables, TINBAI_DATA: settings.dataFolder };
  const services: Services = {
    index: parts.index,
    models,
    moderator: onDemand(async () => openModerator(await parts.files(), await models())),
    versions: (newsId) => archiveThread.run('versions', { variables, newsId }),
    crawl: async () => crawlOverview(await parts.queue()),
    health: async (part) => (await parts[part]()).health(),
  };
  const closeParts = (): Promise<void> =>
    briefly(
      Promise.allSettled([
        archiveThread.close(),
        ...[parts.queue, parts.index].map(async (part) => (await part.opened)?.close()),
      ]),
    );

  try {
    await briefly(Promise.all(Object.values(parts).map(tryOpening)));
    // So that the first caller does not wait for the model. Any fault is reported to that caller.
    await briefly(
      models()
        .then((all) => all.get())
        .catch(() => undefined),
    );
    const { url, isLoopback, close } = await listen(createApp(services, token), place);
    if (!isLoopback && !token) {
      log.warn(`Listening on ${place.host} with no token: anyone who can reach it can use it. Set TINBAI_TOKEN.`);
    }
    return { url, close: () => close().then(closeParts) };
  } catch (error) {
    await closeParts();
    throw error;
  }
}
