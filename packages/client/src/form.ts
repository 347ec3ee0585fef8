import { chunksOf, type FileLike, type SizedBody } from './body.ts';

/** A `multipart/form-data` body of known size that reads its files only as it is sent, which `FormData` cannot promise. */
export function formOf(files: readonly FileLike[], boundary: string): SizedBody {
  const pieces = files.flatMap((file) => {
    const name = encodeURIComponent(file.name ?? '').replaceAll("'", '%27');
    const head = `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename*=UTF-8''${name || 'Untitled'}\r\n\r\n`;
    return [new Blob([head]), file, new Blob(['\r\n'])];
  });
  pieces.push(new Blob([`--${boundary}--\r\n`]));
  // A browser can send only a Blob.
  if (pieces.every((piece) => piece instanceof Blob)) return new Blob(pieces);
  return {
    size: pieces.reduce((size, piece) => size + piece.size, 0),
    async *stream() {
      for (const piece of pieces) yield* chunksOf(piece.stream());
    },
  };
}
