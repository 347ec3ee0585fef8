import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, Service, TcpProxy, TestRedis } from '../support/index.ts';
import type { Dice } from './dice.ts';

export interface Fault {
  name: string;
  /** Faults overlap, but never two on one target. */
  target: object;
  /** Resolves once the target has been put back. */
  strike(dice: Dice): Promise<unknown>;
}

/** The longest outlasts a job's lock and the timeouts for Redis and the store. */
const aWhile = (dice: Dice) => sleep(dice.pick([300, 1000, 3000, 6000]));

function serviceFaults(role: string, service: Service): Fault[] {
  const restart = (end: 'kill' | 'stop') => async () => {
    const exit = await service[end]();
    if (exit !== (end === 'kill' ? 'SIGKILL' : 0)) throw new Error(`it ended with ${exit}`);
    await service.start('/healthz');
  };
  async function pause(dice: Dice) {
    service.signal('SIGSTOP');
    await aWhile(dice);
    service.signal('SIGCONT');
  }
  return [
    { name: `kill -9 ${role}`, target: service, strike: restart('kill') },
    { name: `SIGTERM ${role}`, target: service, strike: restart('stop') },
    { name: `pause ${role}`, target: service, strike: pause },
  ];
}

function redisFaults(redis: TestRedis): Fault[] {
  const restartFrom = async (snapshotAgeMs: number) => {
    await redis.command('SAVE');
    await sleep(snapshotAgeMs);
    await redis.stop();
    await redis.start();
  };
  const flush = () => redis.command('FLUSHALL');
  return [
    { name: 'flush Redis', target: redis, strike: flush },
    { name: 'restart Redis empty', target: redis, strike: () => flush().then(() => restartFrom(0)) },
    { name: 'restart Redis from an old snapshot', target: redis, strike: (dice) => restartFrom(dice.below(2000)) },
  ];
}

function outages(name: string, proxy: TcpProxy): Fault[] {
  return (['refuse', 'hang'] as const).map((how) => ({
    name: `${how} connections to ${name}`,
    target: proxy,
    async strike(dice) {
      proxy[how]();
      await aWhile(dice);
      proxy.restore();
    },
  }));
}

/** Cuts at a byte, not at a time, so that the cut falls inside a request or a reply. */
function cuts(name: string, proxy: TcpProxy, withinBytes: number): Fault {
  async function strike(dice: Dice) {
    for (let cut = 0; cut < 20; cut++) {
      proxy.cutAfter(dice.below(withinBytes), dice.pick(['up', 'down']));
      await sleep(50);
    }
    proxy.restore();
  }
  return { name: `cut connections to ${name} in mid-body`, target: proxy, strike };
}

const SLOW_DOWN = '<Error><Code>SlowDown</Code><Message>Please reduce your request rate.</Message></Error>';

function throttling(proxy: TcpProxy): Fault {
  async function strike(dice: Dice) {
    const headers = `Connection: close\r\nContent-Type: application/xml\r\nContent-Length: ${SLOW_DOWN.length}`;
    proxy.answerWith(`HTTP/1.1 503 Slow Down\r\n${headers}\r\n\r\n${SLOW_DOWN}`);
    await aWhile(dice);
    proxy.restore();
  }
  return { name: 'the store answers SlowDown', target: proxy, strike };
}

/** One of each kind of fault, each on a replica that the dice choose. `door` is between the clients and the gateway. */
export function everyFault(cluster: Cluster, door: TcpProxy, dice: Dice): Fault[] {
  const { redis, redisProxy, storeProxy } = cluster;
  return [
    ...(['ingest', 'processor', 'status'] as const).flatMap((role) => serviceFaults(role, dice.pick(cluster[role]))),
    ...redisFaults(redis),
    ...outages('Redis', redisProxy),
    cuts('Redis', redisProxy, 2000),
    ...(storeProxy
      ? [...outages('the store', storeProxy), cuts('the store', storeProxy, 20_000), throttling(storeProxy)]
      : []),
    cuts('the gateway', door, 5000),
  ];
}
