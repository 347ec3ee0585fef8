// The least that any service must do with an upload: write it to disk and sync it. Usage: bare-server PORT FILE
import { createWriteStream } from 'node:fs';
import { createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';

const [port, path] = process.argv.slice(2) as [string, string];

createServer(async (request, reply) => {
  if (request.method === 'POST')
    await pipeline(request, createWriteStream(path, { flush: true, highWaterMark: 1 << 20 }));
  reply.end('{}');
}).listen(Number(port), '127.0.0.1');
