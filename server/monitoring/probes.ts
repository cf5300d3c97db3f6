import { messageOf, UnavailableError } from '../../core/errors.js';
import type { CrawlOverview, Health } from '../../core/health.js';
import { withoutSecrets } from '../../core/secrets.js';
import { PARTS, type PartName, type Services } from '../../app/services.js';
import type { ArchiveLoss } from '../../storage/archive/loss-monitor.js';

/** Half of the time that Prometheus gives a scrape by default. */
const DEADLINE_MS = 5000;

export interface Probes {
  /** Never throws. */
  health(): Promise<Record<PartName, Health>>;
  crawl(): Promise<CrawlOverview>;
  indexedArticles(): Promise<number>;
  archivedArticles(): Promise<number | undefined>;
  archiveLoss(): Promise<ArchiveLoss | undefined>;
}

/** Callers at one time share one call, so that an open /healthz cannot multiply the load on a part. */
function probe<T>(part: PartName, call: () => Promise<T>): () => Promise<T> {
  let pending: Promise<T> | undefined;
  return () =>
    (pending ??= new Promise<T>((resolve, reject) => {
      const late = `The part "${part}" gave no answer in ${DEADLINE_MS / 1000} s. Run \`tinbai status\` to see what is down.`;
      const timer = setTimeout(() => reject(new UnavailableError(late)), DEADLINE_MS).unref();
      void call()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    }).finally(() => (pending = undefined)));
}

function downBecause(error: unknown): Health {
  return { kind: '', location: '', state: 'down', detail: withoutSecrets(messageOf(error)) };
}

export function probesOf(services: Services): Probes {
  const checks = PARTS.map((part) => probe(part, () => services.health(part)));
  return {
    async health() {
      const [queue, files, index] = await Promise.all(checks.map((check) => check().catch(downBecause)));
      return { queue, files, index };
    },
    crawl: probe('queue', () => services.crawl()),
    indexedArticles: probe('index', async () => (await services.index()).count()),
    archiveLoss: () => services.archiveLoss().catch(() => undefined),
    archivedArticles: () => services.archivedArticles(),
  };
}
