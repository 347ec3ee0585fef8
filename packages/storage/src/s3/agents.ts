import { type ClientRequestArgs, Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { OnReadOpts } from 'node:net';
import type { Duplex } from 'node:stream';

/** The most that one read takes from a socket. */
const READ_BYTES = 256 << 10;

/** All of a thread's sockets share it: Node's HTTP parser has copied out what it keeps by the time that a read ends. */
const buffer = Buffer.allocUnsafeSlow(READ_BYTES);

/** Left to itself a socket reads 64 KiB at a time, each into a new buffer. This has it read into `buffer` instead. */
function withSharedBuffer<Agent extends HttpAgent>(agent: Agent): Agent {
  const connect = agent.createConnection.bind(agent);
  agent.createConnection = (options, onConnect): Duplex | null | undefined => {
    const callback = (bytes: number): boolean => {
      socket?.emit('data', buffer.subarray(0, bytes));
      return true;
    };
    const reading: ClientRequestArgs & { onread: OnReadOpts } = { ...options, onread: { buffer, callback } };
    const socket = connect(reading, onConnect);
    return socket;
  };
  return agent;
}

/** The SDK's connections. They have no cap: with one, a few slow readers would hold all and starve every other call. */
export const createAgents = (): { httpAgent: HttpAgent; httpsAgent: HttpsAgent } => ({
  httpAgent: withSharedBuffer(new HttpAgent({ keepAlive: true })),
  httpsAgent: withSharedBuffer(new HttpsAgent({ keepAlive: true })),
});
