import { Dice, deckOf } from './dice.ts';
import { FILES, type SalesFile } from './files.ts';

export const TENANTS = ['acme', 'Bolt', 'cobalt', 'delta-4'];

const DECKS = {
  file: deckOf({ small: 35, packed: 4, sharded: 6, large: 1, corrupt: 2, picture: 2 }),
  route: deckOf({ raw: 3, form: 3, json: 2, url: 2 }),
  sending: deckOf({ once: 4, unkeyed: 2, racing: 2, cutFirst: 2 }),
  following: deckOf({ stream: 6, wait: 2, webhook: 2 }),
  fate: deckOf({ kept: 13, cancelled: 2, deletedEarly: 3, deletedLate: 2 }),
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
}

export function planOrders(seed: number, count: number): Order[] {
  const dice = new Dice(seed, 'orders');
  const hands = Object.entries(DECKS).map(([name, deck]) => ({ name, cards: dice.deal<string>(deck, count) }));
  return Array.from({ length: count }, (_, index) => {
    const traits = Object.fromEntries(hands.map(({ name, cards }) => [name, cards[index]])) as Traits;
    const title = `order-${index}`;
    return {
      ...traits,
      route: traits.route === 'json' && traits.file !== 'small' ? 'raw' : traits.route,
      following: traits.following === 'webhook' && traits.fate !== 'kept' ? 'stream' : traits.following,
      title,
      tenant: dice.pick(TENANTS),
      makeFile: () => FILES[traits.file](new Dice(seed, title)),
      regretMs: dice.below(300),
    };
  });
}
