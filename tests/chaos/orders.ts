import { Dice, deckOf } from './dice.ts';
import { FILES, type SalesFile } from './files.ts';

export const TENANTS = ['acme', 'Bolt', 'cobalt', 'delta-4'];

const LIGHT_FILES = { small: 22, question: 6, several: 4, records: 4, packed: 4, corrupt: 2, picture: 2 };
const HEAVY_FILES = { sharded: 3, shardedQuestion: 1, swelling: 1, large: 1 };

const DECKS = {
  file: deckOf({ ...LIGHT_FILES, ...HEAVY_FILES }),
  route: deckOf({ raw: 3, form: 3, json: 2, url: 2, resumable: 1, report: 1 }),
  sending: deckOf({ once: 4, unkeyed: 2, racing: 2, cutFirst: 2 }),
  following: deckOf({ stream: 6, wait: 2, webhook: 2 }),
  fate: deckOf({ kept: 12, deletedDamaged: 1, cancelled: 2, deletedEarly: 3, deletedLate: 2 }),
};

type Traits = { [Name in keyof typeof DECKS]: (typeof DECKS)[Name][number] };

/** One job, and what its client does with it. The title is unique, and so tells whose a job in a list is. */
export interface Order extends Traits {
  title: string;
  tenant: string;
  /** Made anew at each call, so that a run never holds more files than it has clients. */
  makeFile(): SalesFile;
  /** How long after the 202 it is cancelled or deleted. */
  regretMs: number;
  /** For a report, the order whose upload it reads. */
  source?: Order;
}

const canBeReportedOn = ({ route, fate }: Order) => fate === 'kept' && (route === 'raw' || route === 'form');

/** Mends the combinations that make no sense. */
function possible(order: Order, earlier: Order[]): Order {
  const { route, file, fate, following } = order;
  if (following === 'webhook' && fate !== 'kept') return possible({ ...order, following: 'stream' }, earlier);
  if (file === 'several' && route !== 'form' && route !== 'report') return { ...order, route: 'form' };
  if (route === 'json' && file !== 'small') return { ...order, route: 'raw' };
  // Pieces that arrive after a delete are kept for a day, which is longer than a run.
  if (route === 'resumable' && fate.startsWith('deleted')) return { ...order, route: 'form' };
  if (route !== 'report') return order;
  const source = earlier.findLast(canBeReportedOn);
  if (!source) return { ...order, route: 'form' };
  return { ...order, source, tenant: source.tenant, file: source.file, makeFile: source.makeFile };
}

export function planOrders(seed: number, count: number): Order[] {
  const dice = new Dice(seed, 'orders');
  // Past 1,000 jobs the heavy files grow no more numerous: the S3 server keeps every byte in memory.
  const file = [
    ...DECKS.file,
    ...Array.from({ length: Math.ceil(count / 1000) - 1 }, () => deckOf(LIGHT_FILES)).flat(),
  ];
  const hands = Object.entries({ ...DECKS, file }).map(([name, deck]) => ({
    name,
    cards: dice.deal<string>(deck, count),
  }));
  const orders: Order[] = [];
  for (let index = 0; index < count; index++) {
    const traits = Object.fromEntries(hands.map(({ name, cards }) => [name, cards[index]])) as Traits;
    const title = `order-${index}`;
    if (traits.fate === 'deletedDamaged') Object.assign(traits, { file: 'small', route: 'raw' });
    const makeFile = () => FILES[traits.file](new Dice(seed, title));
    orders.push(
      possible({ ...traits, title, makeFile, tenant: dice.pick(TENANTS), regretMs: dice.below(300) }, orders),
    );
  }
  return orders;
}
