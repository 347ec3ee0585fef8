import { parse } from './parse.ts';
import type { CsvRecord, ParseOptions } from './types.ts';

/** `parse` as a `TransformStream`, from bytes or strings to records. */
export class ParseStream<const Options extends ParseOptions = ParseOptions> extends TransformStream<
  Uint8Array | string,
  CsvRecord<Options>
> {
  constructor(options?: Options) {
    // A transformer would have to queue every record of a chunk, however slow the consumer. So the base stream
    // passes chunks on unchanged, and the readable side is replaced by one that parses them on demand.
    super();
    const records = parse(this.readable as ReadableStream, options);
    const source: UnderlyingDefaultSource<CsvRecord<Options>> = {
      async pull(controller) {
        const next = await records.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      async cancel() {
        await records.return?.();
      },
    };
    Object.defineProperty(this, 'readable', { value: new ReadableStream(source, { highWaterMark: 0 }) });
  }
}
