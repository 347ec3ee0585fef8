import type { ObjectStore } from '@tallyline/storage';
import type { Caller } from './caller.ts';
import type { Order } from './orders.ts';
import type { Site } from './site.ts';
import type { Witness } from './witness.ts';

/** What the clients of one run share. */
export interface Scene {
  callers: Record<string, Caller>;
  /** The tenant whose jobs are a fault, and are in no order. */
  greedy: Caller;
  /** Reached directly, to damage objects. */
  store: ObjectStore;
  site: Site;
  witness: Witness;
  /** In the order of their 202s. */
  accepted: Accepted[];
  /** How many of those their clients are done with. */
  settled: number;
  /** How many objects have been damaged. */
  damaged: number;
  /** Aborts when the run is over, or out of time. */
  signal: AbortSignal;
}

export interface Accepted {
  order: Order;
  id: string;
  /** How many whole requests were sent for it. One that got no answer may have made a job all the same. */
  requests: number;
}
