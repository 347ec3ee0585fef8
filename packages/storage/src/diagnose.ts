import { randomBytes, randomUUID } from 'node:crypto';
import { putChecked, readChecked } from './checksums.ts';
import { StoreUnsuitableError } from './errors.ts';
import { type ObjectStore, PROBE_PREFIX } from './store.ts';

/** Over two of S3's smallest parts. */
const LARGE_BYTES = 11 * 1024 * 1024;
const RACES = 4;
/** Few, because SeaweedFS lets losers retry its lock only every two seconds, so many would time out. */
const RACERS = 3;

export interface StoreCheck {
  /** What holds if it passes. */
  claim: string;
  /** Throws the reason why it does not. */
  run(): Promise<void>;
}

async function createsOnce(store: ObjectStore, folder: string): Promise<void> {
  for (let race = 0; race < RACES; race++) {
    const racers = Array.from({ length: RACERS }, (_, racer) => store.create(`${folder}${race}`, `racer ${racer}`));
    const winners = (await Promise.all(racers)).filter(Boolean).length;
    if (winners !== 1) throw new StoreUnsuitableError(`${winners} of ${RACERS} racing writers created one key.`);
  }
}

async function listsAtOnce(store: ObjectStore, folder: string): Promise<void> {
  await store.put(`${folder}listed`, 'x');
  for await (const { key } of store.list(folder)) if (key === `${folder}listed`) return;
  throw new Error('An object was missing from a listing made after its write. Use a strongly consistent store.');
}

async function streamsLargeObjects(store: ObjectStore, folder: string): Promise<void> {
  const object = await putChecked(store, `${folder}large`, [randomBytes(LARGE_BYTES)]);
  for await (const _ of readChecked(store, object, { start: LARGE_BYTES / 4 }));
  for await (const _ of store.listUnfinished(folder));
}

/**
 * What `tallyline doctor` tries on a store. The first is the check of `/readyz`, and the others take too long for it.
 * Each deletes what it wrote.
 */
export function storeChecks(store: ObjectStore): StoreCheck[] {
  const inFolder = (check: (store: ObjectStore, folder: string) => Promise<void>) => async (): Promise<void> => {
    const folder = `${PROBE_PREFIX}${randomUUID()}/`;
    await check(store, folder).finally(() => store.deletePrefix(folder));
  };
  return [
    { claim: 'takes listings, writes, conditional writes and deletes', run: () => store.ping() },
    { claim: 'lets only one of several writers create a key', run: inFolder(createsOnce) },
    { claim: 'lists an object as soon as it is written', run: inFolder(listsAtOnce) },
    { claim: 'takes a large object in parts, and gives a range of it back', run: inFolder(streamsLargeObjects) },
  ];
}
