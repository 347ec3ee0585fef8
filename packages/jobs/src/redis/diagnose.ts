import { Connection, PROBE_KEY } from './connection.ts';
import { evictionFault, serverInfo } from './server.ts';

export interface RedisCheck {
  /** What holds if it passes. */
  claim: string;
  /** Throws the reason why it does not. It may give a warning. */
  run(): Promise<string | undefined>;
}

/** What `tallyline doctor` tries on Redis, each on a new connection. The first is the check of `/readyz`. */
export function redisChecks(url: string, timeoutMs: number): RedisCheck[] {
  const connected = (check: (connection: Connection) => Promise<string | undefined>) => async () => {
    const connection = new Connection(url, timeoutMs);
    await connection.settled();
    return check(connection).finally(() => connection.redis.disconnect());
  };
  return [
    { claim: 'answers, runs scripts and takes writes', run: connected(takesWrites) },
    { claim: 'allows blocking reads and subscriptions', run: connected(allowsWaiting) },
    { claim: 'never evicts keys', run: connected(neverEvicts) },
  ];
}

async function takesWrites(connection: Connection): Promise<undefined> {
  await connection.ping();
}

async function allowsWaiting(connection: Connection): Promise<undefined> {
  try {
    await connection.redis.bzpopmin(`${PROBE_KEY}:empty`, 1);
    await connection.redis.subscribe(PROBE_KEY);
  } catch (error) {
    throw new Error(connection.explain(error));
  }
}

async function neverEvicts(connection: Connection): Promise<string | undefined> {
  const policy = await serverInfo(connection, 'memory', 'maxmemory_policy');
  const fault = evictionFault(policy);
  if (fault) throw new Error(fault);
  if (policy) return undefined;
  return 'INFO is denied or does not tell. Check that maxmemory-policy is noeviction, or add +info to the ACL.';
}
