import type { Command } from 'commander';
import { TinbaiError } from '../../core/errors.js';
import { log } from '../../core/log.js';
import { commandLine } from '../../core/package.js';
import { loadSettings } from '../../core/settings.js';
import { counted } from '../../core/text.js';
import { describeSummary } from '../../app/crawl-progress.js';
import { limitHeapGrowth } from '../bulk-load.js';
import { addWorkOptions } from '../flags/crawl.js';
import { crawl, DEFAULT_INTERVAL_SECONDS, type CrawlFlags } from '../../app/crawl.js';
import { addExamples, decimalNumber, wholeNumber } from '../options.js';
import { printJson, printLine } from '../output.js';
import { stopSignal } from '../stop-signal.js';

async function run(flags: CrawlFlags & { json?: boolean }): Promise<void> {
  const startedAt = Date.now();
  const { problems, waiting, ...summary } = await crawl(loadSettings(), { ...flags, signal: stopSignal() });
  if (flags.json) printJson(flags.enqueueOnly ? { ...summary, waiting } : summary);
  else if (flags.enqueueOnly)
    printLine(`The queue holds ${counted(waiting, 'link')}. To fetch them: ${commandLine('worker')}`);
  else printLine(`${describeSummary(summary)} It took ${((Date.now() - startedAt) / 1000).toFixed(1)} s.`);
  if (waiting && !flags.enqueueOnly)
    log.info(`The queue still holds ${counted(waiting, 'link')}, which the next run takes up.`);
  if (summary.failed) log.warn(`Later runs try the failed links again. To see them: ${commandLine('failed')}`);
  if (problems.length) throw new TinbaiError(problems.join('\n'));
}

export function define(command: Command): void {
  command
    .option('--site <site>', "24h, soha, baophapluat, all, a name from your site files, or any paper's address")
    .option('--limit <n>', 'stop after this many new articles, newest first', wholeNumber(1))
    .option('--since <date>', 'reach back to this day (default: the latest news)')
    .option('--until <date>', 'leave out what was published after this day')
    .option('--watch', 'keep polling for news until stopped')
    .option(
      '--interval <seconds>',
      `time between polls (default: ${DEFAULT_INTERVAL_SECONDS})`,
      decimalNumber(0.1, 86_400),
    )
    .option('--refetch <reason>', 'fetch again the links that were skipped for this reason, such as not_found')
    .option('--enqueue-only', 'only queue the links, for workers to fetch');
  addWorkOptions(command).option('--json', 'print the summary as JSON');
  addExamples(command, [
    ['--site 24h', 'the latest news of one site'],
    ['--site all --since 2026-01-01', 'everything since a day'],
    ['--site all --watch', 'keep up with the news'],
    ['--site 24h --refetch error_page', 'try again what a long outage left out'],
    ['--site https://vnexpress.net --limit 50', 'any other paper'],
  ]).action((flags: CrawlFlags) => {
    // Not a required option: commander would report that first, and never name the nearest flag to a mistyped --site.
    if (!flags.site) command.error(`error: say which site to crawl, as in: ${commandLine('crawl', '--site 24h')}`);
    limitHeapGrowth('roomy');
    return run(flags);
  });
}
