function tokenTable(name: string, columns = 'text'): string {
  return `
  CREATE VIRTUAL TABLE ${name} USING fts5(${columns}, content = '', columnsize = 0, tokenize = "ascii tokenchars '_'");
  INSERT INTO ${name} (${name}, rank) VALUES ('hashsize', 67108864), ('automerge', 8);`;
}

/** Scripts for `openDatabase`. An article's `id` is never used again: a newer version gets a new one. */
export const MIGRATIONS = [
  `
  CREATE TABLE parts (path TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE articles (
    id INTEGER PRIMARY KEY,
    news_id TEXT NOT NULL UNIQUE,
    version INTEGER NOT NULL,
    story INTEGER NOT NULL,
    sketch BLOB NOT NULL
  );
  CREATE INDEX articles_by_story ON articles (story);
  CREATE TABLE texts (id INTEGER PRIMARY KEY, text TEXT NOT NULL);
  CREATE TABLE story_keys (key INTEGER, id INTEGER, PRIMARY KEY (key, id)) WITHOUT ROWID;
  CREATE TABLE tags (tag TEXT PRIMARY KEY, count INTEGER NOT NULL) WITHOUT ROWID;

  -- The rows ever written, superseded ones too, and their words in each searched field.
  CREATE TABLE totals (rows INTEGER NOT NULL, title INTEGER NOT NULL, sapo INTEGER NOT NULL, content INTEGER NOT NULL);
  INSERT INTO totals VALUES (0, 0, 0, 0);

  -- See columns.ts.
  CREATE TABLE kinds (
    id INTEGER PRIMARY KEY,
    site TEXT NOT NULL,
    topic TEXT NOT NULL,
    predicted_topic TEXT NOT NULL,
    sentiment TEXT NOT NULL,
    UNIQUE (site, topic, predicted_topic, sentiment)
  );
  CREATE TABLE blocks (block INTEGER PRIMARY KEY, revision INTEGER NOT NULL, columns BLOB NOT NULL);

  -- See tokens.ts. Only the first release reads and writes common_tokens.
  ${tokenTable('plain_tokens')}
  ${tokenTable('exact_tokens')}
  CREATE TABLE common_tokens (key INTEGER PRIMARY KEY, bits BLOB NOT NULL);
  `,
  `
  -- See field-tokens.ts, vocabulary.ts and upgrade.ts.
  ${tokenTable('field_tokens', 'title, tags, captions, author, address')}
  CREATE VIRTUAL TABLE vocabulary USING fts5vocab(plain_tokens, row);
  CREATE TABLE outdated (rows INTEGER NOT NULL);
  INSERT INTO outdated SELECT rows FROM totals;
  `,
  `
  -- See events.ts. The stories of one event share \`min_story\`, and the first \`grouped.rows\` rows have their events.
  CREATE TABLE story_events (story INTEGER PRIMARY KEY, event TEXT NOT NULL, min_story INTEGER NOT NULL);
  CREATE INDEX story_events_by_event ON story_events (event);
  CREATE TABLE grouped (rows INTEGER NOT NULL);
  INSERT INTO grouped VALUES (0);
  `,
  `
  -- See arrivals.ts.
  ALTER TABLE articles ADD COLUMN arrival INTEGER NOT NULL DEFAULT 0;
  CREATE INDEX articles_by_arrival ON articles (arrival);
  `,
  `
  -- See segment-format.ts and segments.ts.
  CREATE TABLE segments (id INTEGER PRIMARY KEY, first INTEGER NOT NULL, rows INTEGER NOT NULL, lastPosition INTEGER NOT NULL);
  CREATE TABLE words (word TEXT PRIMARY KEY, id INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE word_counts (id INTEGER PRIMARY KEY, articles INTEGER NOT NULL);
  CREATE TABLE postings (key INTEGER PRIMARY KEY, summary BLOB, rows BLOB NOT NULL, positions BLOB NOT NULL);
  ALTER TABLE totals ADD COLUMN words INTEGER NOT NULL DEFAULT 0;
  UPDATE outdated SET rows = (SELECT rows FROM totals);

  -- As in the blocks, for the grouping of events, which then need not hold them all.
  ALTER TABLE articles ADD COLUMN time INTEGER;
  ALTER TABLE articles ADD COLUMN site TEXT;
  CREATE INDEX articles_by_time ON articles (time) WHERE time IS NOT NULL;
  `,
];
