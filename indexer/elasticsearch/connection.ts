import { readFileSync } from 'node:fs';
import { Client, ClusterConnectionPool, errors, HttpConnection, type ClientOptions } from '@elastic/elasticsearch';
import { TinbaiError, InputError, messageOf, UnavailableError } from '../../core/errors.js';
import { withoutSecrets } from '../../core/secrets.js';
import type { Settings } from '../../core/settings.js';
import { blockedError, isBlock } from './write-blocks.js';

const REQUEST_TIMEOUT_MS = 60_000;

export function nodesOf(settings: Settings): URL[] {
  const typed = (settings.text('ELASTICSEARCH_URL') ?? '').split(/[\s,]+/).filter(Boolean);
  if (typed.length && typed.every((node) => /^https?:\/\//.test(node) && URL.canParse(node))) {
    return typed.map((node) => new URL(node));
  }
  // The value is not shown: where it cannot be parsed, its password cannot be told from the rest.
  throw new InputError('ELASTICSEARCH_URL is not a list of addresses. Write it as http://es1:9200,http://es2:9200.');
}

export function locationOf(settings: Settings): string {
  return nodesOf(settings)
    .map((node) => node.origin)
    .join(',');
}

function credentialsOf(settings: Settings): ClientOptions['auth'] {
  const apiKey = settings.text('ELASTICSEARCH_API_KEY');
  if (apiKey && /[^\w+/=:-]/.test(apiKey))
    throw new InputError('ELASTICSEARCH_API_KEY is not an API key. Give its "encoded" form.');
  if (apiKey) return { apiKey: apiKey.includes(':') ? Buffer.from(apiKey).toString('base64') : apiKey };
  const inAddress = nodesOf(settings).find((node) => node.password);
  const password = settings.text('ELASTICSEARCH_PASSWORD') ?? decodeURIComponent(inAddress?.password ?? '');
  const username = settings.text('ELASTICSEARCH_USERNAME') ?? decodeURIComponent(inAddress?.username || 'elastic');
  return password ? { username, password } : undefined;
}

function authorityOf(settings: Settings): ClientOptions['tls'] {
  const path = settings.text('ELASTICSEARCH_CA_FILE');
  try {
    return path ? { ca: readFileSync(path) } : undefined;
  } catch (error) {
    throw new InputError(`ELASTICSEARCH_CA_FILE cannot be read (${messageOf(error)}). Name a certificate in PEM form.`);
  }
}

export function connect(settings: Settings, nodes = nodesOf(settings), requestTimeout = REQUEST_TIMEOUT_MS): Client {
  return new Client({
    nodes: nodes.map((node) => node.origin + node.pathname),
    // The default, undici, can lose a request for good when a proxy accepts the connection and closes it at once.
    Connection: HttpConnection,
    auth: credentialsOf(settings),
    tls: authorityOf(settings),
    // Unlike the default pool, this one stops using a node at its first failure, so each retry goes to another.
    ConnectionPool: ClusterConnectionPool,
    maxRetries: nodes.length - 1,
    requestTimeout,
  });
}

/** The kind of error that Elasticsearch answered with, such as `index_not_found_exception`. */
export function typeOf(error: unknown): string {
  return error instanceof errors.ResponseError ? (error.body?.error?.type ?? '') : '';
}

/** Undefined where no answer came. */
export function statusOf(error: unknown): number | undefined {
  return error instanceof errors.ResponseError ? error.statusCode : undefined;
}

/** A serverless project sets its own shards and replicas. */
export function isServerlessRefusal(error: unknown): boolean {
  return statusOf(error) === 400 && /serverless/i.test(messageOf(error));
}

export function isRetryable(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** The client's errors carry the whole request. Ours keep only its message. */
export function explainError(error: unknown, location: string): unknown {
  if (!(error instanceof errors.ElasticsearchClientError)) return error;
  const cause = withoutSecrets(error.message).replace(/\s+/g, ' ').slice(0, 300) || error.name;
  const subject = `Elasticsearch at ${location}`;
  const status = statusOf(error);
  if (error instanceof errors.ProductNotSupportedError) {
    return new TinbaiError(`The server at ${location} is not Elasticsearch 8 or later. Check ELASTICSEARCH_URL.`);
  }
  if (status === undefined && /certificate/i.test(cause)) {
    return new TinbaiError(
      `${subject} is not trusted (${cause}). Set ELASTICSEARCH_CA_FILE to its authority's certificate.`,
    );
  }
  if (status === undefined)
    return new UnavailableError(`${subject} does not answer (${cause}). Start it, or check ELASTICSEARCH_URL.`);
  if (status === 401) {
    return new TinbaiError(
      `${subject} refused the sign-in. Set ELASTICSEARCH_API_KEY, or ELASTICSEARCH_USERNAME and ELASTICSEARCH_PASSWORD.`,
    );
  }
  if (isBlock(typeOf(error), status)) return blockedError(cause);
  if (status === 403)
    return new TinbaiError(`${subject} forbids this (${cause}). See docs/search.md for the privileges needed.`);
  // A 404 is an index or a search context that a rebuild or a lost node has just taken away.
  if (isRetryable(status) || status === 404) return new UnavailableError(`${subject} is not ready (${cause}).`);
  return new TinbaiError(`${subject} refused a request (${cause}).`);
}
