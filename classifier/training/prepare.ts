import { tmpdir } from 'node:os';
import { InputError } from '../../core/errors.js';
import { loadAlgorithm } from '../algorithms/registry.js';
import { checkpoint, ROWS_PER_CHECKPOINT } from '../checkpoint.js';
import { termKeys } from '../features/term-keys.js';
import { MAX_TERMS, Vectorizer } from '../features/vectorizer.js';
import { TermCounter, type Vocabulary } from '../features/vocabulary.js';
import type { Recipe } from '../recipe.js';
import { readCorpus, type Examples } from './corpus.js';
import { RecordStore } from './record-store.js';
import { splitCorpus, type Split } from './split.js';
import { datasetsOf, type Datasets, type StoredFeatures } from './stored-features.js';
import { LabelTally, type TopicRules } from './topics.js';

export interface TrainingData {
  recipe: Recipe;
  examples: Examples;
  /** Never trained on. Without it, parts of the training texts are held out. */
  validation?: Examples;
  /** Without it, 30% of the examples are the test. */
  test?: Examples;
  topics?: TopicRules;
  seed?: number;
  /** For what does not fit in memory. */
  scratchFolder?: string;
  /** Once it is raised, training rejects with its reason. */
  signal?: AbortSignal;
}

export interface Features extends Datasets {
  vocabulary: Vocabulary;
  stored: StoredFeatures;
  /** The terms in all training rows, which is what a pass over them costs. */
  size: number;
}

/** Texts that have been read, cleaned and split, with the features of the recipe that they were read for. */
export interface Prepared extends Features {
  labels: string[];
  samples: string[][];
  /** By training row; the same for copies and reprints. */
  digests: number[];
  sections: ReturnType<LabelTally['sections']>;
  warnings: string[];
  signal?: AbortSignal;
  /** Features of a variation. Datasets from an earlier call may no longer be used. */
  featuresFor(recipe: Recipe): Promise<Features>;
  close(): void;
}

/** Terms × labels: 48 MB of weights. */
const MAX_WEIGHTS = 12_000_000;
/** Where both are this few, even a term that was seen once is worth keeping. */
const [FEW_TEXTS, FEW_TERMS] = [200, 2000];

async function forEachText(
  positions: number[],
  visit: (position: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  for (let start = 0; start < positions.length; start += ROWS_PER_CHECKPOINT) {
    await checkpoint(signal);
    positions.slice(start, start + ROWS_PER_CHECKPOINT).forEach(visit);
  }
}

async function vocabularyOf(
  texts: RecordStore,
  split: Split,
  recipe: Recipe,
  signal?: AbortSignal,
): Promise<Vocabulary> {
  const counter = new TermCounter();
  await forEachText(split.training, (position) => counter.addText(termKeys(texts.get(position), recipe)), signal);
  const most = Math.min(recipe.vocabulary, MAX_TERMS, Math.floor(MAX_WEIGHTS / split.labels.length));
  const vocabulary = counter.vocabulary(most, recipe.leastTexts);
  if (split.training.length < FEW_TEXTS && vocabulary.keys.length < FEW_TERMS) return counter.vocabulary(most, 1);
  if (vocabulary.keys.length) return vocabulary;
  throw new InputError(
    `No word is in ${recipe.leastTexts} or more training texts. Name the right column with --text-column.`,
  );
}

async function featuresOf(
  texts: RecordStore,
  split: Split,
  rows: RecordStore,
  recipe: Recipe,
  withSequence: boolean,
  signal?: AbortSignal,
): Promise<Features> {
  const vocabulary = await vocabularyOf(texts, split, recipe, signal);
  const vectorizer = new Vectorizer(vocabulary, recipe, withSequence);
  await forEachText(split.training, (position) => rows.add(vectorizer.count(texts.get(position))), signal);
  const stored = { texts, rows, split, vectorizer };
  return { vocabulary, ...datasetsOf(stored), size: rows.length, stored };
}

export async function prepare(material: TrainingData): Promise<Prepared> {
  const { recipe, examples, validation, test, topics = {}, seed = 0, scratchFolder = tmpdir(), signal } = material;
  const texts = new RecordStore(scratchFolder);
  let current: { key: string; rows: RecordStore; features: Promise<Features> } | undefined;
  const close = (): void => [texts, current?.rows].forEach((store) => store?.close());
  try {
    const tally = new LabelTally(topics);
    const corpus = await readCorpus([examples, validation ?? [], test ?? []], recipe, tally, texts, signal);
    const split = splitCorpus(corpus, tally.names(), { top: topics.top, seed, hasTest: test !== undefined });
    if (validation && !split.validation.length)
      throw new InputError('No validation text has a label. Add labels, or leave --validation out.');

    const featuresFor = async (variation: Recipe): Promise<Features> => {
      const { needsSequence = false } = await loadAlgorithm(variation.algorithm);
      const { wordGrams, characterGrams, weighting, vocabulary, leastTexts } = variation;
      const key = JSON.stringify([wordGrams, characterGrams, weighting, vocabulary, leastTexts, needsSequence]);
      if (current?.key === key) return current.features;
      current?.rows.close();
      const rows = new RecordStore(scratchFolder);
      current = { key, rows, features: featuresOf(texts, split, rows, variation, needsSequence, signal) };
      return current.features;
    };

    const warnings = [
      ...tally.unusedRules().map((label) => `No text has the label "${label}", so its rule did nothing.`),
      ...split.warnings,
    ];
    const digests = split.training.map((position) => corpus.digests[position]);
    return {
      ...(await featuresFor(recipe)),
      labels: split.labels,
      samples: split.samples,
      digests,
      sections: tally.sections(),
      warnings,
      signal,
      featuresFor,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
