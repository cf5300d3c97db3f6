import { parseHtml } from '../html/parse.js';
import type { HttpResponse } from './exchange.js';

/** A longer wait is a page that reloads itself or sends an idle reader home, not a redirect. */
const MAX_DELAY_SECONDS = 10;
const WITHIN_BYTES = 16_384;
const IS_REFRESH = /http-equiv\s*=\s*["']?refresh/i;
/** Many papers have this on every page, which is then spared a parsing. */
const SLOW_RELOAD = / http-equiv="refresh" content="[1-9]\d{2,8}"/gi;
const REFRESH = /^\s*(\d+)[\d.]*\s*(?:[;,\s]\s*(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.*)))?/is;

function metaRefresh(body: Buffer): { content?: string; base?: string } {
  const head = body.subarray(0, WITHIN_BYTES);
  const text = head.toString('latin1');
  if (!IS_REFRESH.test(text) || !IS_REFRESH.test(text.replace(SLOW_RELOAD, ''))) return {};
  // The parser leaves out one that stands in a comment, a script or <noscript>.
  const { elements } = parseHtml(head);
  const meta = elements.find(
    (element) => element.name === 'meta' && /^refresh$/i.test(element.attribute('http-equiv') ?? ''),
  );
  return { content: meta?.attribute('content'), base: elements.find(({ name }) => name === 'base')?.attribute('href') };
}

/** Where a Refresh header or a meta refresh leads at once, if anywhere. It may be the page's own address. */
export function refreshTarget({ headers, body }: HttpResponse, url: URL): URL | undefined {
  const isPage = !headers['content-type'] || /html/i.test(headers['content-type']);
  const { content = '', base = '' } = headers.refresh
    ? { content: String(headers.refresh) }
    : isPage
      ? metaRefresh(body)
      : {};
  const [, seconds, ...targets] = REFRESH.exec(content) ?? [];
  if (!(Number(seconds) <= MAX_DELAY_SECONDS)) return undefined;
  const address = targets.find(Boolean)?.trim();
  const target = address ? URL.parse(address, URL.parse(base, url.href)?.href ?? url.href) : new URL(url);
  if (!target || !/^https?:$/.test(target.protocol)) return undefined;
  target.hash = '';
  return target;
}
