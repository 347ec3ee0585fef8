import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import packet from 'dns-packet';

const NO_SUCH_NAME = 3;

/** Answers as Docker's DNS does: a service's name gives the address of each replica, with a long time to live. */
export async function startDns(addressesOf) {
  const socket = createSocket('udp4').on('message', (message, peer) => {
    const { id, questions } = packet.decode(message);
    const [{ name }] = questions;
    const answers = addressesOf(name).map((data) => ({ type: 'A', name, ttl: 600, data }));
    const flags = answers.length > 0 ? 0 : NO_SUCH_NAME;
    socket.send(packet.encode({ type: 'response', id, flags, questions, answers }), peer.port, peer.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return { address: `127.0.0.1:${socket.address().port}`, stop: () => socket.close() };
}
