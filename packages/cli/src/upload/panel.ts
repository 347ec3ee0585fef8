import { bar } from '../progress-bar.ts';

const REDRAW_MS = 100;
const MOST_BARS = 10;
/** With wrapping off, a line takes one row however long it is, so the panel knows how many rows to erase. */
const unwrapped = (text: string): string => `\x1b[?7l${text}\x1b[?7h`;

/** Names and messages come from files and servers, and must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

/** On a terminal, a bar for each file under way, below the lines printed so far. Elsewhere, only those lines. */
export class Panel {
  readonly #output: NodeJS.WriteStream;
  readonly #bars = new Map<string, string>();
  readonly #files: number;
  readonly #timer: NodeJS.Timeout | undefined;
  #ended = 0;
  #rows = 0;

  constructor(files: number, output: NodeJS.WriteStream = process.stderr) {
    this.#files = files;
    this.#output = output;
    this.#timer = output.isTTY ? setInterval(() => this.#draw(), REDRAW_MS).unref() : undefined;
  }

  show(file: string, stage: string, fraction: number): void {
    this.#bars.set(file, `${bar(fraction)} ${stage.padEnd(10)} ${printable(file)}`);
  }

  end(file: string): void {
    this.#bars.delete(file);
    this.#ended++;
  }

  print(line: string, to: NodeJS.WriteStream = this.#output): void {
    this.#replace([]);
    to.write(`${printable(line)}\n`);
  }

  close(summary: string): void {
    clearInterval(this.#timer);
    this.print(summary);
  }

  #draw(): void {
    const lines = [...this.#bars.values()].slice(0, Math.min(MOST_BARS, (this.#output.rows || 24) - 2));
    if (this.#files > 1) lines.push(`${bar(this.#ended / this.#files)} ${this.#ended} of ${this.#files} files`);
    this.#replace(lines);
  }

  #replace(lines: string[]): void {
    const erase = this.#rows > 0 ? `\x1b[${this.#rows}F\x1b[J` : '';
    const text = erase + lines.map((line) => `${unwrapped(line)}\n`).join('');
    if (text) this.#output.write(text);
    this.#rows = lines.length;
  }
}
