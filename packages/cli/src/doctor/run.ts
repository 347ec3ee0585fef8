import { redisChecks, verifyJobs } from '@tallyline/jobs';
import { readSettings, SettingError, type Settings, weakSecretWarnings } from '@tallyline/runtime';
import { type ObjectStore, openStore, storeChecks } from '@tallyline/storage';

interface Check {
  claim: string;
  /** Throws a fault, or gives a warning as text. */
  run(): Promise<unknown>;
}

function print(verdict: 'ok' | 'warning' | 'FAULT', claim: string, detail?: string): void {
  console.log(`  ${verdict.padEnd(8)}${claim}`);
  for (const line of detail?.split('\n') ?? []) console.log(`${' '.repeat(10)}${line}`);
}

/** Gives whether all passed. If the first fails the server cannot be used, and the rest would only repeat why. */
async function runChecks(checks: Check[]): Promise<boolean> {
  let isSound = true;
  for (const check of checks) {
    try {
      const warning = await check.run();
      if (typeof warning === 'string') print('warning', check.claim, warning);
      else print('ok', check.claim);
    } catch (error) {
      print('FAULT', check.claim, (error as Error).message);
      isSound = false;
      if (check === checks[0]) break;
    }
  }
  return isSound;
}

function checkSettings(): Settings | undefined {
  console.log('Settings');
  try {
    const settings = readSettings(process.env);
    print('ok', 'are valid');
    for (const warning of weakSecretWarnings(settings)) print('warning', warning);
    return settings;
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    print('FAULT', 'are valid', error.message);
    return undefined;
  }
}

async function checkRedis({ redisUrl, redisTimeoutMs }: Settings): Promise<boolean> {
  if (!redisUrl) {
    console.log('Redis: not tried. REDIS_URL is unset, so "tallyline serve" starts its own.');
    return true;
  }
  // Not the whole URL, which may hold a password.
  const { host, pathname } = new URL(redisUrl);
  console.log(`Redis at ${host}${pathname}`);
  return runChecks(redisChecks(redisUrl, redisTimeoutMs));
}

async function checkJobs(store: ObjectStore): Promise<boolean> {
  console.log('Stored jobs');
  let [whole, damaged] = [0, 0];
  try {
    for await (const { job, damage } of verifyJobs(store)) {
      if (damage) print('FAULT', `job ${job.id} of ${job.tenant}`, damage);
      if (damage) damaged++;
      else whole++;
    }
  } catch (error) {
    print('FAULT', `could not be read past the first ${whole + damaged}`, (error as Error).message);
    return false;
  }
  print('ok', `${whole} of ${whole + damaged} are whole`);
  if (damaged > 0) console.log('Restore the damaged objects from a backup, or delete their jobs.');
  return damaged === 0;
}

/** Returns the exit code. */
export async function run(verify: boolean): Promise<number> {
  const settings = checkSettings();
  if (!settings) return 1;
  const results = [await checkRedis(settings)];

  const config = settings.store;
  console.log(config.kind === 's3' ? `The bucket ${config.bucket}` : `The folder ${config.path}`);
  const store = await openStore(config);
  results.push(await runChecks(storeChecks(store)));
  if (verify) results.push(await checkJobs(store));

  const isSound = results.every(Boolean);
  console.log(isSound ? '\nNo fault found.' : '\nMend each FAULT above, and run this again.');
  return isSound ? 0 : 1;
}
