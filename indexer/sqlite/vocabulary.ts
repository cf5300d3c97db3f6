import { distance } from 'fastest-levenshtein';
import type { Database } from '../../core/database.js';
import { addTo } from '../query/counting.js';
import { selectValue } from './statements.js';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const MAX_LETTERS = 24;
/** A word two slips away is found only if it starts with the same letters. */
const SAME_START = 3;

/** The words that one letter left out, added, changed or moved would make. */
function oneSlipAway(word: string): Set<string> {
  const words = new Set<string>();
  for (let at = 0; at <= word.length; at++) {
    const [head, tail] = [word.slice(0, at), word.slice(at)];
    words.add(head + tail.slice(1)).add(head + tail.slice(1, 2) + tail.slice(0, 1) + tail.slice(2));
    for (const letter of LETTERS) words.add(head + letter + tail).add(head + letter + tail.slice(1));
  }
  return words;
}

/** The words of the segments, and those of FTS5. It reads a word's whole list to count it, so it is only looked into. */
const VOCABULARIES = [
  'SELECT word, articles FROM words JOIN word_counts USING (id)',
  'SELECT term AS word, doc AS articles FROM vocabulary',
];

export function similarWords(database: Database, plain: string, maxSlips: number): Map<string, number> {
  const words = new Map<string, number>();
  if (plain.length > MAX_LETTERS) return words;
  const [near, start] = [oneSlipAway(plain), plain.slice(0, SAME_START)];
  for (const vocabulary of VOCABULARIES) {
    for (const word of near) {
      const count = selectValue<number>(database, `SELECT articles FROM (${vocabulary}) WHERE word = ?`, word);
      if (count) addTo(words, word, count);
    }
    if (maxSlips < 2) continue;
    const withStart = database.prepare<[string, string], [string, number]>(
      `SELECT * FROM (${vocabulary}) WHERE word >= ? AND word <= ? AND instr(word, '_') = 0 AND articles > 0`,
    );
    for (const [word, count] of withStart.raw().all(`${start}a`, `${start}{`))
      if (!near.has(word) && distance(word, plain) <= maxSlips) addTo(words, word, count);
  }
  return words;
}
