import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Panel } from './panel.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function writtenTo(isTTY: boolean) {
  const written = [];
  const panel = new Panel(2, { isTTY, write: (text) => written.push(text) });
  panel.show('a\x1b[2J.csv', 'uploading', 0.25);
  panel.show('b.csv', 'processing', 1);
  panel.end('b.csv');
  vi.advanceTimersByTime(100);
  panel.close('the\nend');
  vi.advanceTimersByTime(1000);
  return written;
}

test('on a terminal, draws a bar for each file under way and one for all, then erases them', () => {
  expect(writtenTo(true)).toEqual([
    expect.stringMatching(/^.* 25% uploading {2}a \[2J\.csv.*\n.* 50% 1 of 2 files.*\n$/),
    '\x1b[2F\x1b[J',
    'the end\n',
  ]);
});

test('anywhere else, writes only lines', () => {
  expect(writtenTo(false)).toEqual(['the end\n']);
});
