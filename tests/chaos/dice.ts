import { createHash } from 'node:crypto';

/** Repeatable chance. Each use has dice of its own, so the order in which things happen changes no throw. */
export class Dice {
  #state: number;

  constructor(seed: number, use: string) {
    this.#state = createHash('sha256').update(`${seed} ${use}`).digest().readInt32LE() | 1;
  }

  /** A whole number from 0 to `limit - 1`. */
  below(limit: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) % limit;
  }

  pick<Item>(items: Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Deals from a deck that is shuffled again when it runs out, so that even a short run meets every card. */
  deal<Card>(deck: Card[], count: number): Card[] {
    const left: Card[] = [];
    return Array.from({ length: count }, () => {
      if (left.length === 0) left.push(...deck);
      return left.splice(this.below(left.length), 1)[0];
    });
  }
}

/** A deck with so many cards of each name. */
export const deckOf = <Name extends string>(counts: Record<Name, number>): Name[] =>
  (Object.keys(counts) as Name[]).flatMap((name) => Array<Name>(counts[name]).fill(name));
