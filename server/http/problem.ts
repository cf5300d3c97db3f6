import { STATUS_CODES } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import { z } from 'zod';
import { DamagedModel, NoModelYet, UnknownModel } from '../../classifier/model-errors.js';
import { PolicyNotFound, PolicyOutdated } from '../../classifier/moderation/policy.js';
import { explain, TinbaiError, InputError } from '../../core/errors.js';
import { log } from '../../core/log.js';
import { withoutSecrets } from '../../core/secrets.js';

const STATUSES = {
  bad_json: 400,
  bad_request: 400,
  token_required: 401,
  host_not_allowed: 403,
  not_found: 404,
  unknown_model: 404,
  unknown_policy: 404,
  wrong_method: 405,
  outdated_policy: 409,
  too_large: 413,
  wrong_media_type: 415,
  internal: 500,
  no_model: 503,
  damaged_model: 503,
  unavailable: 503,
} as const;

export type ProblemCode = keyof typeof STATUSES;

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.enum(Object.keys(STATUSES) as ProblemCode[]).describe('The cause, for programs.'),
    detail: z.string().describe('The cause and what to do, for people.'),
  })
  .meta({ id: 'Problem' });

export class Problem extends Error {
  constructor(
    readonly code: ProblemCode,
    detail: string,
  ) {
    super(detail);
  }
}

export function statusOf(code: ProblemCode): number {
  return STATUSES[code];
}

/** A subclass stands before its parent. */
const CODES_OF_ERRORS: [abstract new (...args: never[]) => Error, ProblemCode][] = [
  [NoModelYet, 'no_model'],
  [UnknownModel, 'unknown_model'],
  [DamagedModel, 'damaged_model'],
  [PolicyNotFound, 'unknown_policy'],
  [PolicyOutdated, 'outdated_policy'],
  [InputError, 'bad_request'],
  [TinbaiError, 'unavailable'],
];

function problemOf(error: unknown, request: Request): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof URIError)
    return new Problem('bad_request', 'The address has a broken % escape. Write % as %25.');
  const known = CODES_OF_ERRORS.find(([kind]) => error instanceof kind);
  if (known) return new Problem(known[1], withoutSecrets(explain(error)));
  log.error(`${request.method} ${request.path}: ${explain(error)}`);
  return new Problem('internal', "The request failed through a fault in tinbai. The server's log has the cause.");
}

/** The last middleware: every error leaves as RFC 9457 problem details. */
export function sendProblem(error: unknown, request: Request, response: Response, _next: NextFunction): void {
  const { code, message } = problemOf(error, request);
  if (response.headersSent) {
    // A broken connection is the only way left to say that a download is not whole.
    log.warn(`${request.path} was cut short: ${message}`);
    response.destroy();
    return;
  }
  const status = STATUSES[code];
  if (code === 'token_required' && !response.hasHeader('WWW-Authenticate')) response.set('WWW-Authenticate', 'Bearer');
  if (code === 'unavailable') response.set('Retry-After', '5');
  response.status(status).type('application/problem+json');
  response.json({ type: 'about:blank', title: STATUS_CODES[status], status, code, detail: message });
}
