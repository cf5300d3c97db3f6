import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { TinbaiError, InputError, messageOf, UnavailableError } from '../../core/errors.js';
import { withoutSecrets } from '../../core/secrets.js';
import { sleep } from '../../core/waiting.js';

const FIRST_ANSWER_STEPS = 500;
const CALL_DEADLINE_MS = 15_000;

const CONNECTION_ERROR = /Connection is closed|connection close|Stream isn't writeable|ECONN|EPIPE/;
/** The address may lead to a new primary by now, which only a new connection reaches. */
const DEMOTED = /\b(READONLY|MASTERDOWN|MOVED) /;

/** Refusals that end without a restart of tinbai. Redis 6 puts a script's code in the middle of the message. */
const REFUSALS: [RegExp, string][] = [
  [/\bOOM /, 'is full and refuses writes. Raise its maxmemory, or free some memory.'],
  [
    /\b(READONLY|MASTERDOWN) /,
    'is a read-only replica. Promote it, or make the address in REDIS_URL lead to the primary.',
  ],
  [/\bMISCONF /, 'cannot save to its disk, and refuses writes. Free some space there; its log has the cause.'],
  [/\bNOREPLICAS /, 'refuses writes until enough of its replicas are connected. Start them.'],
  [/\bMOVED /, "is a cluster node that does not hold tinbai's keys. Make REDIS_URL lead to the node that does."],
  [/\b(CLUSTERDOWN|TRYAGAIN|ASK) /, 'is in a cluster that is not ready.'],
  [/\bLOADING /, 'is loading its data.'],
  [/\bBUSY /, 'is busy with a long script.'],
];

export interface RedisConnection {
  redis: Redis;
  location: string;
  /** Runs commands, and throws UnavailableError where the client would wait for the server without end. */
  guard<Result>(call: () => Promise<Result>): Promise<Result>;
}

/** ioredis sends no server name, without which a host that serves many databases cannot tell which is meant. */
function tlsOptions({ protocol, hostname }: URL): Pick<RedisOptions, 'tls'> {
  const isName = !isIP(hostname.replace(/^\[|\]$/g, ''));
  return protocol === 'rediss:' && isName ? { tls: { servername: hostname } } : {};
}

/** Undefined for an answer that says nothing about the server's state or setup. */
function refusalOf(reason: string, location: string, prefix: string): TinbaiError | undefined {
  const subject = `Redis at ${location}`;
  if (/WRONGPASS|NOAUTH/.test(reason))
    return new TinbaiError(`${subject} refuses the password. Correct it in REDIS_URL.`);
  if (/\bNOPERM /.test(reason))
    return new TinbaiError(`${subject} forbids a command (${reason}). Allow this user every command on ${prefix}:*.`);
  if (/\b(CROSSSLOT|MOVED) /.test(reason) && !/\{.+\}/.test(prefix)) {
    return new TinbaiError(
      `${subject} is in cluster mode, where tinbai's keys must share one slot. Set REDIS_PREFIX={${prefix}}, with the braces.`,
    );
  }
  const [, cause] = REFUSALS.find(([code]) => code.test(reason)) ?? [];
  const node = /\bMOVED \d+ (\S+)/.exec(reason)?.[1];
  return cause ? new UnavailableError(`${subject} ${cause}${node ? ` That is ${node} now.` : ''}`) : undefined;
}

/** A transaction fails with a general message, and keeps the cause apart. */
function reasonOf(error: unknown): string {
  return messageOf((error as { previousErrors?: unknown[] } | undefined)?.previousErrors?.[0] ?? error);
}

export async function connectRedis(url: string, prefix: string): Promise<RedisConnection> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url)) {
    throw new InputError(
      'REDIS_URL is not a Redis address. Write it as redis://127.0.0.1:6379 or rediss://:password@host:6379.',
    );
  }
  const location = withoutSecrets(url.replace(/\?.*/, ''));
  let cause = 'no answer';
  let refusesWrites = false;
  const redis = new Redis(url, {
    ...tlsOptions(new URL(url)),
    maxRetriesPerRequest: null,
    // The callers repeat what they lost; a command sent again by the client would run twice.
    autoResendUnfulfilledCommands: false,
    connectTimeout: 20_000,
    disconnectTimeout: 100,
    retryStrategy: (attempt: number) => Math.min(attempt * 200, 1000),
    reconnectOnError({ message }: Error) {
      if (!DEMOTED.test(message)) return false;
      cause = message;
      refusesWrites = true;
      return true;
    },
  });
  const pending = new Set<() => void>();
  redis.on('error', (error) => (cause = messageOf(error)));
  redis.on('ready', () => (cause = 'the connection was lost'));
  redis.on('close', () => pending.forEach((fail) => fail()));
  // Counted in short steps, so that time which this process spends loading other modules is not held against Redis.
  for (let step = 0; step < FIRST_ANSWER_STEPS && /^(connecting|connect|wait)$/.test(redis.status); step++)
    await sleep(10);

  const outage = (reason: string): TinbaiError =>
    refusalOf(reason, location, prefix) ??
    new UnavailableError(`Redis at ${location} is down (${reason}). Start it, or correct REDIS_URL.`);

  function translate(error: unknown): unknown {
    const reason = reasonOf(error);
    if (CONNECTION_ERROR.test(reason)) return outage(cause);
    const refusal = refusalOf(reason, location, prefix);
    refusesWrites ||= refusal instanceof UnavailableError;
    return refusal ?? error;
  }

  /** Such a server still answers reads, and the success of one would be taken for the end of the outage. */
  async function onceWritable<Result>(call: () => Promise<Result>): Promise<Result> {
    await redis.set(`${prefix}:probe`, 1, 'PX', 1000);
    refusesWrites = false;
    return call();
  }

  function guard<Result>(call: () => Promise<Result>): Promise<Result> {
    if (redis.status !== 'ready') return Promise.reject(outage(cause));
    return new Promise((resolve, reject) => {
      const forget = (): void => {
        clearTimeout(deadline);
        pending.delete(fail);
      };
      const fail = (): void => {
        forget();
        reject(outage(cause));
      };
      // A primary whose machine has gone never closes the socket.
      const deadline = setTimeout(() => {
        cause = 'no answer';
        if (redis.status === 'ready') redis.disconnect(true);
        fail();
      }, CALL_DEADLINE_MS);
      pending.add(fail);
      (refusesWrites ? onceWritable(call) : call())
        .then(resolve, (error: unknown) => reject(translate(error)))
        .finally(forget);
    });
  }

  return { redis, location, guard };
}
