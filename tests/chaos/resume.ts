import type { Caller } from './caller.ts';
import type { Order } from './orders.ts';

const TUS = { 'tus-resumable': '1.0.0' };

/** Uploads over tus in three requests or more, asking before each how far it has come. Gives the job's id. */
export async function uploadResumably(caller: Caller, order: Order, options: object): Promise<string> {
  const { bytes } = order.makeFile();
  const created = await caller.ask(`/api/upload/resumable?${new URLSearchParams({ ...options })}`, [201], {
    method: 'POST',
    headers: { ...TUS, 'idempotency-key': order.title, 'upload-length': String(bytes.length) },
  });
  const path = created.headers.get('location');
  for (;;) {
    const { headers } = await caller.ask(path, [200], { method: 'HEAD', headers: TUS });
    const offset = Number(headers.get('upload-offset'));
    if (offset === bytes.length) return headers.get('tallyline-job-id');
    await caller.ask(path, [204, 409], {
      method: 'PATCH',
      headers: { ...TUS, 'upload-offset': String(offset), 'content-type': 'application/offset+octet-stream' },
      body: bytes.subarray(offset, offset + Math.ceil(bytes.length / 3)),
    });
  }
}
