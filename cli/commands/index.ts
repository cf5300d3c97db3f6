import type { Command } from 'commander';
import { TinbaiError } from '../../core/errors.js';
import { commandLine } from '../../core/package.js';
import { loadSettings } from '../../core/settings.js';
import { counted } from '../../core/text.js';
import { updateIndex } from '../../app/indexing.js';
import { limitHeapGrowth } from '../bulk-load.js';
import { addExamples } from '../options.js';
import { printJson, printLine } from '../output.js';
import { stopSignal } from '../stop-signal.js';

async function run({ rebuild, force, json }: { rebuild?: boolean; force?: boolean; json?: boolean }): Promise<void> {
  const signal = stopSignal();
  const settings = loadSettings();
  // The embedded index keeps large batches alive, which makes each collection long.
  limitHeapGrowth(settings.text('ELASTICSEARCH_URL') ? 'tight' : 'roomy');
  const { indexed, relabelled, damaged, lacking } = await updateIndex(settings, { rebuild, force, signal });
  if (signal.aborted && rebuild)
    throw new TinbaiError('The rebuild was stopped. Search still works; run it again to finish.');
  if (json) printJson({ indexed });
  else if (signal.aborted) printLine(`Stopped after ${counted(indexed, 'article')}. Run the command again to go on.`);
  else if (indexed === 0 && !rebuild && !lacking && !damaged) printLine('The index has every article of the archive.');
  else printLine(`Indexed ${counted(indexed, 'article')}.`);
  if (relabelled && !json) printLine(`Labelled ${counted(relabelled, 'indexed article')} with the current models.`);
  if (lacking) {
    throw new TinbaiError(
      `The index lacks ${counted(lacking, 'article')} of parts that it has loaded. Run \`${commandLine('index', '--rebuild')}\`.`,
    );
  }
  if (damaged)
    throw new TinbaiError(`${counted(damaged, 'damaged part')} could not be indexed; see the warnings above.`);
}

export function define(command: Command): void {
  command
    .option('--rebuild', 'load the whole archive into a new index, and swap it in when it is ready')
    .option('--force', 'with --rebuild: also where the index holds the last copy of some articles')
    .option('--json', 'print {indexed}')
    .action(run);
  addExamples(command, [
    ['', 'load what the index lacks, and apply any new model'],
    ['--rebuild', 'start afresh; searches and crawls go on meanwhile'],
  ]);
}
