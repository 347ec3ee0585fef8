import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { startSite } from '../../../tests/support/site.ts';
import { sendWebhook } from './webhook.ts';

const secret = `whsec_${btoa('a key that only this test uses')}`;
const send = (url, allowHosts, idleMs = 30_000) =>
  sendWebhook({ url, id: 'msg_1', secrets: [secret], body: '{"title":"Café €"}' }, { allowHosts, idleMs });

test('is verified by the standardwebhooks package, with its secret only', async () => {
  const site = await startSite((response) => response.writeHead(204).end());
  await send(site.url, [site.host]);
  const [{ body, headers }] = site.visits;
  expect(new Webhook(secret).verify(body, headers)).toEqual({ title: 'Café €' });
  expect(() => new Webhook(`whsec_${btoa('another key')}`).verify(body, headers)).toThrow();
});

test('takes a redirect as a failure', async () => {
  const site = await startSite((response) => response.writeHead(307, { location: '/elsewhere' }).end());
  await expect(send(site.url, [site.host])).rejects.toThrow('answered 307');
  expect(site.visits).toHaveLength(1);
});

test('is not sent to a name that resolves to a private address', async () => {
  const site = await startSite((response) => response.end());
  await expect(send(`http://localhost:${site.port}`, [])).rejects.toThrow('is not a public address');
  expect(site.connections()).toBe(0);
});

test('gives up on a receiver that drips its answer', async () => {
  const site = await startSite(({ socket }) => {
    socket.write('HTTP/1.1 200 OK\r\nx: ');
    const drip = setInterval(() => socket.write('x'), 20);
    socket.on('close', () => clearInterval(drip));
  });
  await expect(send(site.url, [site.host], 300)).rejects.toThrow('0.3 seconds');
});
