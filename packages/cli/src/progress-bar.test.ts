import { expect, it } from 'vitest';
import { ProgressBar } from './progress-bar.ts';

function written(isTTY) {
  let text = '';
  const bar = new ProgressBar({ isTTY, write: (more) => (text += more) });
  bar.show(0.5);
  bar.clear();
  return text;
}

it('draws on a terminal and then erases itself, and writes nothing elsewhere', () => {
  expect(written(true)).toBe(`\r\x1b[2K${'█'.repeat(12)}${'░'.repeat(12)}  50%\r\x1b[2K`);
  expect(written(false)).toBe('');
});
