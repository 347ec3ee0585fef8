import type { ReadOptions } from '@tallyline/contracts';
import { distinctNames } from '@tallyline/contracts/data-files';
import { JobError } from '@tallyline/contracts/errors';
import type { Source } from '@tallyline/csv';
import { identify, listMembers, type Member, memberSource, openWorkbook } from '@tallyline/formats';
import type { AnalysisRequest } from '../request.ts';

/** The value of the option `sheet` that asks for every sheet that is not hidden. */
const ALL_SHEETS = '*';
/** A byte of an archive or workbook takes about as long to read as this many of plain text. */
const PACKED_WEIGHT = 8;
/** All that planning reads of most files. */
const HEAD_BYTES = (64 << 10) + 1;
const OPENED_AHEAD = 8;

/** A file as it was uploaded, or named on the command line. */
export interface InputFile {
  name: string;
  size: number;
  /** Options for this file alone. The job's override them. */
  options?: ReadOptions | undefined;
  open(): Promise<Source>;
}

/** What gets a plan of its own: a file, a member of a zip archive, or under `sheet=*` a sheet. Plain JSON. */
export interface Part {
  /** The index of its file, and its own among that file's parts. */
  file: number;
  place: number;
  /** Distinct within the job. It is `fileName`, and for one of several sheets, the sheet's name in brackets. */
  name: string;
  /** The value of the key `#file`. */
  fileName: string;
  member?: Member;
  /** Its share of the file's stored bytes, and the bytes of plain text that would take as long to read. */
  bytes: number;
  weight: number;
  /** These override the job's. */
  options?: ReadOptions;
  maxUnpackedBytes: number;
  /** It is the whole job, so no message need name it. */
  isAlone: boolean;
}

/** A file's parts, and the names of what it holds that is no data. */
export interface Listing {
  parts: Part[];
  ignored: string[];
}

/** Rises in the order in which the job's parts would be read one after another. */
export const orderOf = ({ file, place }: Part): number => file * 2 ** 32 + place;

/** The files of a job, and what is asked of them. It lists their parts, and opens each. */
export class FileSet {
  readonly files: readonly InputFile[];
  readonly request: AnalysisRequest;
  readonly #names: string[];
  /** The file that was opened last, and those that will be next. */
  readonly #opened = new Map<number, Promise<Source>>();
  #member: { file: number; offset: number; source: Source } | undefined;

  constructor(files: readonly InputFile[], request: AnalysisRequest) {
    this.files = files;
    this.request = request;
    this.#names = distinctNames(files.map(({ name }) => name));
  }

  requestOf({ file, options, maxUnpackedBytes }: Part): AnalysisRequest {
    return {
      options: { ...this.#optionsOf(file), ...options },
      limits: { ...this.request.limits, maxUnpackedBytes },
    };
  }

  /** Whether the part is one sheet of a workbook whose sheets are all read. */
  isOfAllSheets({ file, options }: Part): boolean {
    return options?.sheet !== undefined && this.#optionsOf(file).sheet === ALL_SHEETS;
  }

  /** Starts to fetch the first of the files that will be read next, so that many small ones do not each cost a wait. */
  openAhead(files: readonly number[], from: number): void {
    for (const file of files.slice(from, from + OPENED_AHEAD)) this.#fetch(file);
  }

  async open({ file, member }: Pick<Part, 'file' | 'member'>): Promise<Source> {
    for (const other of this.#opened.keys())
      if (other < file || other > file + OPENED_AHEAD) this.#opened.delete(other);
    const source = await this.#fetch(file);
    if (!member) return source;
    if (this.#member?.file !== file || this.#member.offset !== member.offset) {
      this.#member = { file, offset: member.offset, source: withHeadHeld(memberSource(source, member)) };
    }
    return this.#member.source;
  }

  async list(file: number): Promise<Listing> {
    const { size } = this.files[file] as InputFile;
    const name = this.#names[file] as string;
    const { maxUnpackedBytes } = this.request.limits;
    const isAlone = this.files.length === 1;
    const whole: Part = { file, place: 0, name, fileName: name, bytes: size, weight: size, maxUnpackedBytes, isAlone };
    const { parts, ignored } = await naming(whole, () => this.#listMembers(whole));
    const listed: Part[] = [];
    for (const part of parts) for (const sheet of await naming(part, () => this.#listSheets(part))) listed.push(sheet);
    return { parts: listed.map((part, place) => ({ ...part, place })), ignored };
  }

  async #listMembers(whole: Part): Promise<Listing> {
    const source = await this.open(whole);
    const container = await identify(source);
    if (container === 'text') return { parts: [whole], ignored: [] };
    if (container !== 'zip') return { parts: [{ ...whole, weight: whole.bytes * PACKED_WEIGHT }], ignored: [] };

    const { data, others } = await listMembers(source, whole.maxUnpackedBytes);
    const pathOf = (name: string): string => (whole.isAlone ? name : `${whole.name}/${name}`);
    const names = distinctNames(data.map(({ name }) => pathOf(name)));
    const unpackedBytes = data.reduce((bytes, { size }) => bytes + size, 0);
    const parts = data.map((member, index): Part => {
      const name = names[index] as string;
      const share = unpackedBytes === 0 ? 1 : member.size / unpackedBytes;
      return {
        ...whole,
        name,
        fileName: name,
        member,
        bytes: Math.round(whole.bytes * share),
        weight: member.packedSize * PACKED_WEIGHT + member.size,
        // Members that are packed themselves share the archive's limit, or each could unpack to all of it.
        maxUnpackedBytes: Math.floor(whole.maxUnpackedBytes * share),
        isAlone: whole.isAlone && data.length === 1,
      };
    });
    return { parts, ignored: others.map(pathOf) };
  }

  async #listSheets(part: Part): Promise<Part[]> {
    if (this.#optionsOf(part.file).sheet !== ALL_SHEETS) return [part];
    const source = await this.open(part);
    if ((await identify(source)) !== 'workbook') return [part];
    const sheets = (await openWorkbook(source, part)).sheets.filter(({ hidden }) => !hidden);
    if (sheets.length === 0) throw new JobError('NO_VALID_ROWS', 'The workbook shows no sheet.');
    return sheets.map(({ name }) => ({
      ...part,
      name: `${part.name} [${name}]`,
      bytes: Math.round(part.bytes / sheets.length),
      weight: part.weight / sheets.length,
      options: { sheet: name },
      isAlone: false,
    }));
  }

  #optionsOf(file: number): ReadOptions {
    return { ...this.files[file]?.options, ...this.request.options };
  }

  #fetch(file: number): Promise<Source> {
    let source = this.#opened.get(file);
    if (!source) {
      source = (this.files[file] as InputFile).open().then(withHeadHeld);
      // A file that was fetched ahead fails the job when its turn comes.
      source.catch(() => {});
      this.#opened.set(file, source);
    }
    return source;
  }
}

/** Does work on a part, and has any fault of the part name it. */
export async function naming<Value>(part: Part, work: () => Promise<Value> | Value): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof JobError && (!part.isAlone || part.member)) error.message = named(part, error.message);
    throw error;
  }
}

export const named = ({ name }: Part, message: string): string =>
  `${JSON.stringify(name.length > 200 ? `…${name.slice(-200).replace(/^[\udc00-\udfff]/, '')}` : name)}: ${message}`;

/** Telling a file's format and sampling it each read its first bytes. With this, they cost one request. */
function withHeadHeld(source: Source): Source {
  if (source.size <= HEAD_BYTES) return source;
  let head: Promise<Buffer> | undefined;
  async function fetchHead(): Promise<Buffer> {
    const copies: Buffer[] = [];
    for await (const chunk of source.read(0, HEAD_BYTES)) copies.push(Buffer.from(chunk));
    return Buffer.concat(copies);
  }
  async function* fromHead(start: number, end: number): AsyncIterable<Uint8Array> {
    head ??= fetchHead();
    yield (await head).subarray(start, end);
  }
  return {
    size: source.size,
    read: (start, end, room) => (end <= HEAD_BYTES ? fromHead(start, end) : source.read(start, end, room)),
  };
}
