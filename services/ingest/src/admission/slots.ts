/** An upload of this size holds as much memory as any larger one. */
const SLOT_BYTES = 4 * 1024 * 1024;
/** How many of the smallest uploads fit in one slot. A power of two, so that shares add up exactly. */
const SHARES = 32;
/** Where there are several tenants, the most of all slots that one may hold. */
const TENANT_SHARE = 0.75;

/** Bounds the memory of uploads under way. A small one takes only a share of a slot. */
export class Slots {
  readonly #total: number;
  readonly #perTenant: number;
  readonly #heldBy = new Map<string, number>();
  #held = 0;

  constructor(total: number, tenants: number) {
    this.#total = total;
    this.#perTenant = tenants > 1 ? Math.ceil(total * TENANT_SHARE) : total;
  }

  get held(): number {
    return this.#held;
  }

  /** Gives the function that frees what was taken, or `undefined` if there is no room. */
  take(tenant: string, bytes: number): (() => void) | undefined {
    const share = Math.min(1, Math.max(1, Math.ceil((bytes / SLOT_BYTES) * SHARES)) / SHARES);
    const ofTenant = this.#heldBy.get(tenant) ?? 0;
    if (this.#held + share > this.#total || ofTenant + share > this.#perTenant) return undefined;
    this.#add(tenant, share);
    return () => this.#add(tenant, -share);
  }

  #add(tenant: string, share: number): void {
    this.#held += share;
    this.#heldBy.set(tenant, (this.#heldBy.get(tenant) ?? 0) + share);
  }
}
