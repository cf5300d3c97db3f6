import type { Article } from '../core/article.js';
import type { Labeller } from '../core/labeller.js';
import { retryWhileUnavailable } from '../core/waiting.js';
import type { IndexBatch, IndexWriter } from './backend.js';

/** What an article takes beside its text, as a number of characters. */
const ARTICLE_OVERHEAD = 400;

export function sizeOf(articles: Article[]): number {
  return articles.reduce((size, { sapo, content }) => size + sapo.length + content.length + ARTICLE_OVERHEAD, 0);
}

export function waitingForIndex<Result>(call: () => Promise<Result>, retryUntil?: AbortSignal): Promise<Result> {
  return retryWhileUnavailable('The search index', call, retryUntil);
}

/** Gathers articles into batches of the size that a writer wants, and prepares each while the last is being written. */
export class Batcher {
  private articles: Article[] = [];
  private parts: string[] = [];
  private size = 0;
  private writing = Promise.resolve();

  /** `onWritten` is told how many rows of each batch were new to the index. */
  constructor(
    private readonly writer: IndexWriter,
    private readonly options: { labeller?: Labeller; retryUntil?: AbortSignal },
    private readonly onWritten: (count: number) => void,
    private readonly placements?: IndexBatch['placements'],
  ) {}

  async add(articles: Article[]): Promise<void> {
    if (this.size >= this.writer.batchCharacters) await this.flush();
    for (const article of articles) this.articles.push(article);
    this.size += sizeOf(articles);
  }

  /** Call it once all their rows have been added. */
  endParts(paths: string[]): void {
    for (const path of paths) this.parts.push(path);
  }

  /** Starts to write what has been added. */
  async flush(): Promise<void> {
    const { articles, parts, placements, options } = this;
    if (articles.length === 0 && parts.length === 0) return;
    const write = this.writer.prepare({ articles, parts, placements }, options.labeller);
    [this.articles, this.parts, this.size] = [[], [], 0];
    await this.writing;
    this.writing = waitingForIndex(write, options.retryUntil).then(this.onWritten);
    // A failure is thrown by the next flush, or by `written`.
    this.writing.catch(() => undefined);
  }

  /** Writes all the pages, and then records the parts that they came from. Once the signal is raised it records none. */
  async copy(pages: AsyncIterable<Article[]>, parts: string[], signal?: AbortSignal): Promise<void> {
    try {
      for await (const page of pages) {
        if (signal?.aborted) return;
        await this.add(page);
      }
      this.endParts(parts);
      await this.flush();
    } finally {
      await this.written();
    }
  }

  /** Always wait for it, also after an error. */
  written(): Promise<void> {
    return this.writing;
  }
}
