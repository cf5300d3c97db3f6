import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { seededRandom } from '../../classifier/random.js';
import { makeArticle, type Article } from '../../core/article.js';
import { cleanLine, slugOf } from '../../core/text.js';
import { DAY_MS, preciseVietnamTime, vietnamTime } from '../../core/time.js';
import type { Archive } from '../../storage/archive/archive.js';
import { encodePart } from '../../storage/archive/part-format.js';
import { readLabelledTexts } from '../../storage/user-files/labelled-texts.js';

/** With its title, sapo and address a row then takes about 2 KB. */
const BODY_BYTES = 1500;
/** Of the sentences in an article, those that come from another topic. */
const OFF_TOPIC_SHARE = 0.2;
/** Real archives keep gaining names and numbers, so the vocabulary must not stop growing with the corpus's. */
const NEW_NAME_SHARE = 0.25;
const NAME_SYLLABLES = 'ka ri mo sen tor vi lan dex pu zor bel na gor shi ten wu fa lek mir do'.split(' ');
const ROWS_PER_WRITE = 500;

interface Topic {
  name: string;
  slug: string;
  /** Half-sentences as UTF-8, escaped as Spark does. Joining bytes is ten times faster than encoding each row. */
  openings: Buffer[];
  endings: Buffer[];
}

function escaped(text: string): Buffer {
  return Buffer.from(text.replace(/["\\]/g, '\\$&'));
}

/** The 27 topics of VNTC (Hoang, Dinh, Nguyen and Ngo, 2007), each as the halves of its sentences. */
async function readTopics(corpora: string): Promise<Topic[]> {
  const topics = new Map<string, Topic>();
  for await (const { text, label } of readLabelledTexts(join(corpora, 'data/vntc27/train.jsonl.gz'))) {
    const topic = topics.get(label) ?? { name: label, slug: slugOf(label), openings: [], endings: [] };
    topics.set(label, topic);
    for (const sentence of cleanLine(text).split(/(?<=[.!?]) /)) {
      const middle = sentence.indexOf(' ', sentence.length / 2);
      if (sentence.length < 50 || sentence.length > 220 || middle < 0) continue;
      topic.openings.push(escaped(sentence.slice(0, middle + 1)));
      topic.endings.push(escaped(sentence.slice(middle + 1)));
    }
  }
  return [...topics.values()];
}

function addressOf(row: number, slug: string): { id: string; url: string } {
  if (row % 3 === 0) return { id: `${1e6 + row}`, url: `https://www.24h.com.vn/${slug}/ban-tin-c46a${1e6 + row}.html` };
  if (row % 3 === 1) return { id: `${1e5 + row}`, url: `https://baophapluat.vn/ban-tin-${slug}-post${1e5 + row}.html` };
  const id = `198260115${String(row).padStart(9, '0')}`;
  return { id, url: `https://soha.vn/ban-tin-${slug}-${id}.htm` };
}

function* madeRows(topics: Topic[], count: number): Generator<Buffer> {
  const random = seededRandom(2026);
  const pick = <Item>(items: Item[]): Item => items[Math.floor(random() * items.length)];
  const [quote, space, lineBreak, between] = ['"', ' ', '\n', '","'].map((text) => Buffer.from(text));
  let pieces: Buffer[] = [];
  for (let row = 0; row < count; row++) {
    // The power makes some topics several times as common as others, as in a real paper.
    const topic = topics[Math.floor(random() ** 1.5 * topics.length)];
    const { id, url } = addressOf(row, topic.slug);
    pieces.push(quote);
    for (let bytes = 0, sentences = 0; bytes < BODY_BYTES; sentences++) {
      const source = random() < OFF_TOPIC_SHARE ? pick(topics) : topic;
      const [opening, ending] = [pick(source.openings), pick(source.endings)];
      if (sentences) pieces.push(sentences % 3 ? space : lineBreak);
      pieces.push(opening);
      if (!sentences && random() < NEW_NAME_SHARE) {
        pieces.push(Buffer.from(`${Array.from({ length: 2 + (row % 4) }, () => pick(NAME_SYLLABLES)).join('')} `));
      }
      pieces.push(ending);
      bytes += opening.length + ending.length;
    }
    pieces.push(Buffer.from(`",${id},"`), pick(topic.openings), pick(topic.endings), between, pick(topic.openings));
    pieces.push(Buffer.from(`",${topic.name},${url},\n`));
    if ((row + 1) % ROWS_PER_WRITE && row + 1 < count) continue;
    yield Buffer.concat(pieces);
    pieces = [];
  }
}

/**
 * Gives a function that writes `count` distinct articles of about 2 KB in the seven-column layout: no header, and
 * Spark's `\"`. Each sentence joins the halves of two real ones. A smaller file is the start of a larger one.
 */
export async function articleMaker(corpora: string): Promise<(file: string, count: number) => Promise<void>> {
  const topics = await readTopics(corpora);
  return (file, count) => pipeline(madeRows(topics, count), createWriteStream(file));
}

export const ARTICLES_PER_DAY = 1000;
export const SITES = ['24h', 'soha', 'baophapluat', 'vnexpress.net', 'dantri.com.vn', 'tuoitre.vn'];
const REPRINT_SHARE = 0.05;
/** Articles that take up the headline's and the lead's words of one from the hours before. */
const FOLLOW_UP_SHARE = 0.2;
const AUTHORS = 400;
const TAGS_PER_TOPIC = 300;
const PARTS_AT_ONCE = 12;

/**
 * An endless run of articles of about 2 KB, oldest first, with the sites, tags, reprints and events of a real archive.
 * The first is published at `firstTime`.
 */
export async function datedArticles(
  corpora: string,
  firstTime = Date.parse('2024-01-01T00:00:00+07:00'),
  bodyCharacters = 1200,
): Promise<Generator<Article, never>> {
  const unescaped = (halves: Buffer[]): string[] => halves.map((half) => String(half).replace(/\\(.)/g, '$1'));
  const topics = (await readTopics(corpora)).map((topic) => ({
    ...topic,
    openings: unescaped(topic.openings),
    endings: unescaped(topic.endings),
  }));
  const random = seededRandom(2026);
  const pick = <Item>(items: Item[]): Item => items[Math.floor(random() * items.length)];
  const madeName = (length: number): string => Array.from({ length }, () => pick(NAME_SYLLABLES)).join('');
  const authors = Array.from({ length: AUTHORS }, () => `${madeName(2)} ${madeName(2)}`);
  function* articles(): Generator<Article, never> {
    const recent: Article[] = [];
    for (let n = 0; ; n++) {
      const [topic, site, kind] = [pick(topics), pick(SITES), recent.length ? random() : 1];
      const sentence = (name = ''): string => `${pick(topic.openings)}${name}${pick(topic.endings)}`;
      const tag = (): string => topic.openings[Math.floor(random() ** 3 * TAGS_PER_TOPIC)].split(' ', 2).join(' ');
      const content = sentence(random() < NEW_NAME_SHARE ? `${madeName(2 + (n % 4))} ` : '');
      const text = { topic: topic.name, title: pick(topic.openings).trim(), sapo: sentence(), content };
      while (text.content.length < bodyCharacters) text.content += `\n${sentence()}`;
      const earlier = pick(recent);
      if (kind < REPRINT_SHARE) Object.assign(text, { sapo: earlier.sapo, content: earlier.content });
      else if (kind < REPRINT_SHARE + FOLLOW_UP_SHARE)
        Object.assign(text, { title: earlier.sapo, sapo: earlier.title });
      const time = firstTime + (n * DAY_MS) / ARTICLES_PER_DAY;
      yield (recent[n % 200] = makeArticle({
        ...text,
        news_id: `${site}:${n}`,
        site,
        url: `https://${site.split('.')[0]}.example/${topic.slug}/ban-tin-${n}.html`,
        published_at: vietnamTime(time),
        crawled_at: preciseVietnamTime(time),
        author: pick(authors),
        tags: [...new Set([tag(), tag(), tag()])],
      }));
    }
  }
  return articles();
}

/** Adds `count` articles in one part for each site and day, as a compacted archive has them. */
export async function fillArchive(archive: Archive, made: Generator<Article, never>, count: number): Promise<void> {
  const writing: Promise<unknown>[] = [];
  for (let left = count; left > 0; left -= ARTICLES_PER_DAY) {
    const day = Array.from({ length: Math.min(left, ARTICLES_PER_DAY) }, () => made.next().value);
    for (const site of new Set(day.map((article) => article.site))) {
      const own = day.filter((article) => article.site === site);
      writing.push(archive.writePart(archive.newPartPath(site, Date.parse(own[0].crawled_at)), own));
    }
    if (writing.length >= PARTS_AT_ONCE) await Promise.all(writing.splice(0));
  }
  await Promise.all(writing);
}

/** As one CSV file with a header, in the columns of the archive. */
export async function writeDatedArticles(corpora: string, file: string, count: number): Promise<void> {
  const made = await datedArticles(corpora);
  function* chunks(): Generator<Buffer> {
    for (let done = 0; done < count; done += ROWS_PER_WRITE) {
      const part = encodePart(Array.from({ length: Math.min(ROWS_PER_WRITE, count - done) }, () => made.next().value));
      yield done ? part.subarray(part.indexOf('\n') + 1) : part;
    }
  }
  await pipeline(chunks(), createWriteStream(file));
}
