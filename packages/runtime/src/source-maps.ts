import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapping } from 'node:module';

/** The URL, line and column at the end of a stack frame. */
const LOCATION = /(file:\/\/\S+\.js):(\d+):(\d+)/g;

const locations = new Map<string, string>();

function readMap(url: string): SourceMap | undefined {
  try {
    return new SourceMap(JSON.parse(readFileSync(new URL(`${url}.map`), 'utf8')));
  } catch {
    return undefined;
  }
}

/**
 * Rewrites a stack's places in the bundle as places in the source, such as `packages/jobs/src/jobs.ts:40:5`.
 *
 * Node's `--enable-source-maps` would read every map at start, and keep it. Here a map is read only when a stack is
 * logged that has a frame not seen before. This also serves a stack that has come from a worker thread as text.
 */
export function mapStack(stack: string): string {
  const maps = new Map<string, SourceMap | undefined>();
  return stack.replace(LOCATION, (location, url: string, line: string, column: string) => {
    if (!locations.has(location)) {
      if (!maps.has(url)) maps.set(url, readMap(url));
      const entry: Partial<SourceMapping> = maps.get(url)?.findEntry(Number(line) - 1, Number(column) - 1) ?? {};
      const { originalSource, originalLine = 0, originalColumn = 0 } = entry;
      const source = originalSource?.replace(/^(\.\.\/)+/, '');
      locations.set(location, source ? `${source}:${originalLine + 1}:${originalColumn + 1}` : location);
    }
    return locations.get(location) ?? location;
  });
}
