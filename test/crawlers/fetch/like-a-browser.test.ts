import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { RefusedFetchError } from '../../../crawlers/fetch/fetch-error.js';
import { clientFor } from '../../support/client.js';
import { answer, plainArticle } from '../../support/paper.js';

const TEXT = 'Tin bài';
const LENGTH = `Content-Length: ${Buffer.byteLength(TEXT)}`;
const HTML = { 'content-type': 'text/html' };

async function bodyFrom(route) {
  const { get } = await clientFor({ 'bao.example/a': route, 'bao.example/b': TEXT });
  return String((await get('/a')).body);
}

describe('cookies', () => {
  const wantsCookie = (status, headers, body) => (request, response) =>
    request.headers.cookie === 'phien=1'
      ? response.end(TEXT)
      : response.writeHead(status, { 'set-cookie': 'phien=1; Path=/', ...headers }).end(body);

  test('one that a redirect or a refresh sets is sent back', async () => {
    expect(await bodyFrom(wantsCookie(302, { location: '/a' }))).toBe(TEXT);
    expect(await bodyFrom(wantsCookie(200, HTML, '<meta http-equiv="refresh" content="0">'))).toBe(TEXT);
  });

  test('each goes only where it belongs, while it lasts', async () => {
    const cookies = ['a=1', 'b=2; Path=/kin', 'c=3; Domain=other.example', 'd=4; Max-Age=0', 'e=5; Domain=example'];
    const { get, requests } = await clientFor({ 'bao.example/a': answer(200, { 'set-cookie': cookies }), '*': '' });
    await get('/a');
    await get('/b');
    expect(requests.at(-1).headers.cookie).toBe('a=1');
  });

  test('a cookie for every article read does not pile up, nor push out the session', async () => {
    const { get, requests } = await clientFor({
      '*': (request, response) => response.writeHead(200, { 'set-cookie': `${request.url.split('/')[2]}=1` }).end(),
    });
    for (let n = 0; n < 70; n++) await get(`/doc${n}`);
    const sent = requests.at(-1).headers.cookie.split('; ');
    expect(sent).toHaveLength(50);
    expect(sent).toEqual(expect.arrayContaining(['doc0=1', 'doc68=1']));
  });
});

describe('refresh', () => {
  test.each([
    '<meta http-equiv="refresh" content="0; url=/b">',
    `<META CONTENT="3;URL='https://bao.example/b'" HTTP-EQUIV=Refresh>`,
    '<meta http-equiv="refresh" content="010; url=/b">',
    '<base href="/x/"><meta http-equiv="refresh" content="0, ../b#top">',
  ])('%s is followed', async (markup) => expect(await bodyFrom(markup)).toBe(TEXT));

  test('so is the header', async () => expect(await bodyFrom(answer(200, { refresh: '0;url=/b' }))).toBe(TEXT));

  test.each([
    '<meta http-equiv="refresh" content="5">',
    '<meta http-equiv="refresh" content="1800">',
    '<meta http-equiv="refresh" content="600; url=/b">',
    '<noscript><meta http-equiv="refresh" content="0; url=/b"></noscript>',
    '<!-- <meta http-equiv="refresh" content="0; url=/b"> -->',
    '<meta http-equiv="refresh" content="0; url=javascript:go()">',
  ])('%s is not', async (markup) => expect(await bodyFrom(markup)).toBe(markup));

  test('it keeps to the hosts and to robots.txt', async () => {
    const to = (address) => `<meta http-equiv="refresh" content="0; url=${address}">`;
    const { failure } = await clientFor({
      'bao.example/robots.txt': 'User-agent: *\nDisallow: /kin',
      'bao.example/a': to('https://other.example/'),
      'bao.example/b': to('/kin'),
    });
    expect([(await failure('/a')).reason, (await failure('/b')).reason]).toEqual(['off_site', 'robots']);
  });
});

describe('sloppy headers', () => {
  test.each([
    ['a control character', `HTTP/1.1 200 OK\r\nSet-Cookie: a=\x01b\r\n${LENGTH}\r\n\r\n${TEXT}`],
    ['a repeated length', `HTTP/1.1 200 OK\r\n${LENGTH}\r\n${LENGTH}\r\n\r\n${TEXT}`],
    ['a list of lengths', `HTTP/1.1 200 OK\r\n${LENGTH}, 8\r\n\r\n${TEXT}`],
    [
      'a length beside chunks',
      `HTTP/1.1 200 OK\r\n${LENGTH}\r\nTransfer-Encoding: chunked\r\n\r\n8\r\n${TEXT}\r\n0\r\n\r\n`,
    ],
    [
      'spaces in names, and a line with none',
      `HTTP/1.1 200 OK\r\nX Cache: a\r\nVia : b\r\nstray\r\n${LENGTH}\r\n\r\n${TEXT}`,
    ],
    ['bare line feeds and a folded line', `\nHTTP/1.1 200\nX-A: a\n b\n${LENGTH}\n\n${TEXT}`],
    ['early hints', `HTTP/1.1 103 Early Hints\r\nX A: a\r\n\r\nHTTP/1.1 200 OK\r\nX B: b\r\n\r\n${TEXT}`],
    ['100 KB of them', `HTTP/1.1 200 OK\r\nX-A: ${'a'.repeat(100_000)}\r\n${LENGTH}\r\n\r\n${TEXT}`],
    ['bytes after the body', `HTTP/1.1 200 OK\r\n${LENGTH}\r\n\r\n${TEXT}<!-- cached -->`],
  ])('%s', async (_, raw) => expect(await bodyFrom((request) => request.socket.end(raw))).toBe(TEXT));

  test('a host that has them is asked twice only once', async () => {
    const { get, keys } = await clientFor({
      'bao.example/a': (request) => request.socket.write(`HTTP/1.1 200 OK\r\nX A: a\r\n${LENGTH}\r\n\r\n${TEXT}`),
    });
    for (let n = 0; n < 3; n++) expect(String((await get('/a')).body)).toBe(TEXT);
    expect(keys().filter((key) => key.endsWith('/a'))).toHaveLength(4);
  });

  test('what is not HTTP fails as such', async () => {
    const { failure } = await clientFor({ 'bao.example/a': (request) => request.socket.end('SSH-2.0\r\n\r\n') });
    expect(await failure('/a')).toMatchObject({ reason: 'bad_http' });
  });
});

describe('encodings', () => {
  /** A frame with a window of 128 KB. A block is raw (type 0) or one byte repeated (type 1). */
  function zstd(blocks) {
    const parts = blocks.map(({ type, size, bytes }, at) => {
      const header = Buffer.alloc(3);
      header.writeUIntLE(size * 8 + type * 2 + Number(at === blocks.length - 1), 0, 3);
      return Buffer.concat([header, bytes]);
    });
    return Buffer.concat([Buffer.from('28b52ffd0038', 'hex'), ...parts]);
  }
  const plain = Buffer.from(TEXT);

  test.each([
    ['gzip, br', brotliCompressSync(gzipSync(TEXT))],
    ['br, identity, Deflate', deflateSync(brotliCompressSync(TEXT))],
    ['zstd', zstd([{ type: 0, size: plain.length, bytes: plain }])],
    ['gzip', Buffer.concat([gzipSync(TEXT), Buffer.from('\n<!-- cached -->')])],
    ['gzip', Buffer.concat([gzipSync(TEXT), Buffer.from('1f8b0000', 'hex')])],
    ['x-gzip', gzipSync(TEXT).subarray(0, -8)],
    ['gzip', plain],
    ['br', plain],
    ['UTF-8', plain],
  ])('%# labelled %s is read', async (encoding, body) => {
    expect(await bodyFrom(answer(200, { 'content-encoding': encoding }, body))).toBe(TEXT);
  });

  test('one that cannot be read is named, and the size limit holds for zstd', async () => {
    const { failure } = await clientFor({
      'bao.example/a': answer(200, { 'content-encoding': 'compress' }, Buffer.from('1f9d900102', 'hex')),
      'bao.example/b': answer(200, {}, zstd(Array(100).fill({ type: 1, size: 2 ** 17, bytes: Buffer.from('a') }))),
    });
    expect(await failure('/a')).toMatchObject({
      reason: 'unknown_encoding',
      message: expect.stringContaining('"compress"'),
    });
    expect(await failure('/b')).toMatchObject({ reason: 'too_large' });
  });
});

describe('bot gates', () => {
  const COOKIE_SCRIPT = '<script>document.cookie = "vao=1"; location.href = location.href;</script>';

  test.each([
    ['sets a cookie', answer(200, HTML, `<html><body>${COOKIE_SCRIPT}</body></html>`)],
    ['Cloudflare', answer(403, { 'cf-mitigated': 'challenge' })],
    ['Cloudflare', answer(503, HTML, '<title>Just a moment...</title><script>window._cf_chl_opt={}</script>')],
    ['CAPTCHA', answer(200, HTML, '<form><div class="g-recaptcha"></div></form>')],
    ['bot check', answer(200, HTML, '<title>Xác minh bạn không phải là người máy</title>')],
  ])('%#: "%s" is named, and is not passed', async (name, route) => {
    const { failure, requests } = await clientFor({ 'bao.example/a': route });
    const error = await failure('/a');
    expect(error).toBeInstanceOf(RefusedFetchError);
    expect(error).toMatchObject({ reason: 'challenge', message: expect.stringContaining(name) });
    expect(requests).toHaveLength(2);
  });

  test.each([
    plainArticle(1) + COOKIE_SCRIPT,
    `<div id="root"></div>${COOKIE_SCRIPT}`,
    'document.cookie = 1; location.reload()',
  ])('page %# has the same script, and is none', async (body) => expect(await bodyFrom(body)).toBe(body));
});
