import { InvalidArgumentError, type Command } from 'commander';
import { ARCHIVE_TOPICS, trainWithOptions, type SavedTraining, type TrainingOptions } from '../../app/train.js';
import type { Hyperparameters } from '../../classifier/algorithms/algorithm.js';
import { ALGORITHM_NAMES, type AlgorithmName } from '../../classifier/algorithms/registry.js';
import { DEFAULT_MODEL } from '../../classifier/model-errors.js';
import { PRESETS } from '../../classifier/presets.js';
import { ACCENTS, SEGMENTERS, WEIGHTINGS } from '../../classifier/recipe.js';
import {
  attemptTable,
  comparisonTable,
  confusionTable,
  labelTable,
  lengthTable,
  score,
  sectionTable,
} from '../../classifier/report/tables.js';
import { loadSettings } from '../../core/settings.js';
import { counted } from '../../core/text.js';
import { limitHeapGrowth } from '../bulk-load.js';
import { addFileOptions } from '../flags/files.js';
import { addExamples, decimalNumber, oneOf, wholeNumber } from '../options.js';
import { printJson, printLine, printTable } from '../output.js';

function collectAlgorithms(typed: string, earlier: AlgorithmName[] = []): AlgorithmName[] {
  return [...earlier, ...typed.split(',').map((name) => oneOf(ALGORITHM_NAMES)(name.trim()))];
}

function collectOption(typed: string, earlier: Hyperparameters = {}): Hyperparameters {
  const [, name, value] = /^(\w+)=(.+)$/.exec(typed.trim()) ?? [];
  if (Number.isFinite(Number(value)) && Number(value) >= 0) return { ...earlier, [name]: Number(value) };
  throw new InvalidArgumentError('Write it as name=number, such as cost=0.5, with a number of 0 or more.');
}

function classWeights(typed: string): number {
  return typed === 'balanced' ? 1 : typed === 'none' ? 0 : decimalNumber(0, 1)(typed);
}

function printReport(report: SavedTraining): void {
  const tables = [
    sectionTable(report),
    attemptTable(report),
    report.comparison.length > 1 ? comparisonTable(report) : [],
    labelTable(report),
    confusionTable(report),
    lengthTable(report),
  ];
  for (const table of tables.filter((rows) => rows.length > 1)) {
    printTable(table);
    printLine();
  }
  const { name, algorithm, labels, terms, texts } = report;
  printLine(
    `Trained "${name}" (${algorithm}, ${counted(labels.length, 'label')}, ${counted(terms, 'term')}) on ${counted(texts.training, 'text')} in ${report.seconds.toFixed(1)} s.`,
  );
  printLine(
    `On ${counted(texts.test, 'test text')}: accuracy ${score(report.accuracy)}, macro F1 ${score(report.macro_f1)}, calibration error ${score(report.calibration_error)}.`,
  );
  printLine(`Model:  ${report.model_file}`);
  printLine(`Report: ${report.report_file}`);
}

export function define(command: Command): void {
  command
    .optionsGroup('What to learn from:')
    .option('--site <name>', "only this site's articles of the archive")
    .option(
      '--top <n>',
      `only the labels with most texts (default: ${ARCHIVE_TOPICS} of the archive, all of a file)`,
      wholeNumber(2),
    )
    .option('--leave-out <labels...>', 'labels to leave out, such as "Bạn đọc"')
    .option('--merge <file>', 'a CSV file of two columns: a label, and the label that it joins')
    .option(
      '--common-topics',
      'merge sections into the common topics, and leave catch-alls out (default for the archive)',
    )
    .option('--no-common-topics', 'take the sections as they are')
    .option('--rename-labels', 'do not keep the label names of the model in use')
    .option(
      '--data <files...>',
      'CSV, TSV, JSON, .xlsx or Parquet files, a folder of those, or a folder for each label, in place of the archive',
    )
    .option('--test <file>', 'texts to test on (default: 30% of the data)')
    .option('--validation <file>', 'texts to choose and calibrate on (default: held out of the training part)')
    .option('--text-column <name>', 'the column of the text, by name or number')
    .option('--label-column <name>', 'the column of the label, by name or number')
    .option('--keep-html', 'leave tags and entities in the texts of the files');
  addFileOptions(command)
    .optionsGroup('Text (the defaults come from the preset):')
    .option('--preset <name>', Object.keys(PRESETS).join(', '), oneOf(Object.keys(PRESETS)), 'news')
    .option('--segmenter <name>', `${SEGMENTERS.join(', ')}; none takes syllables as words`, oneOf(SEGMENTERS))
    .option('--stop-words', 'drop Vietnamese stop words')
    .option('--no-stop-words', 'keep them')
    .option('--accents <way>', ACCENTS.join(', '), oneOf(ACCENTS))
    .option('--ngrams <n>', 'the longest run of words that makes a term', wholeNumber(1, 4))
    .option('--features <kind>', WEIGHTINGS.join(', '), oneOf(WEIGHTINGS))
    .option('--vocabulary <n>', 'the most terms to keep', wholeNumber(1))
    .option('--slang <file>', 'more teen code for --preset comments: a CSV file of spelling and meaning')
    .optionsGroup('Learning:')
    .option(
      '--algorithm <names...>',
      `${ALGORITHM_NAMES.join(', ')}; several are compared (default: nb, or the preset's)`,
      collectAlgorithms,
    )
    .option('--set <name=number...>', "an algorithm's options, such as cost=0.5", collectOption)
    .option('--tune', 'search for the best options by 5-fold cross-validation')
    .option('--class-weights <power>', 'none, balanced, or a number from 0 to 1 between them', classWeights)
    .option('--seed <n>', 'of the split and the algorithms', wholeNumber(0, 2 ** 31 - 1), 0)
    .optionsGroup('Results:')
    .option('--name <name>', 'what to call the model', DEFAULT_MODEL)
    .option('--report <file>', 'where to write the HTML report (default: reports/<name>.html in the data folder)')
    .option('--no-index', "leave the index's labels as they are")
    .option('--json', 'print the report as JSON')
    .action(async (flags: TrainingOptions & { json?: boolean }) => {
      limitHeapGrowth('roomy');
      const report = await trainWithOptions(loadSettings(), flags);
      if (flags.json) printJson(report);
      else printReport(report);
    });
  addExamples(command, [
    ['', "Naive Bayes on the archive's 20 largest topics"],
    ['--algorithm nb,svm,logistic', 'compare three algorithms and keep the one that validates best'],
    ['--data comments.csv --preset comments --name toxic', 'a model for short informal text, from a labelled file'],
  ]);
}
