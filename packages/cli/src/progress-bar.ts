const CELLS = 24;
const REDRAW_MS = 80;
const ERASE_LINE = '\r\x1b[2K';

/** A fraction from 0 to 1 as a bar and a percentage. */
export function bar(fraction: number): string {
  const done = Math.min(1, Math.max(0, fraction));
  const full = Math.round(done * CELLS);
  return `${'█'.repeat(full)}${'░'.repeat(CELLS - full)} ${String(Math.floor(done * 100)).padStart(3)}%`;
}

/** One line of progress on a terminal. Anywhere else it writes nothing. */
export class ProgressBar {
  readonly #output: NodeJS.WriteStream;
  #drawnAt = Number.NEGATIVE_INFINITY;

  constructor(output: NodeJS.WriteStream = process.stderr) {
    this.#output = output;
  }

  show(fraction: number): void {
    if (!this.#output.isTTY || performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    this.#output.write(ERASE_LINE + bar(fraction));
  }

  clear(): void {
    if (this.#drawnAt >= 0) this.#output.write(ERASE_LINE);
  }
}
