/** Who does which part of one task. Its own worker leads, and workers that have nothing else to do help. */

interface Claim {
  readonly worker: object;
  readonly delivery: PromiseWithResolvers<unknown>;
  isDelivered: boolean;
}

export class Board {
  readonly #claims = new Map<number, Claim>();
  #parts = 0;

  get unclaimed(): number {
    return this.#parts - this.#claims.size;
  }

  /** Whether the part is the worker's to do. It asks again if it has to start over with the kernel loaded. */
  claim(worker: object, part: number, parts: number): boolean {
    this.#parts = parts;
    if (!this.#claims.has(part)) {
      this.#claims.set(part, { worker, delivery: Promise.withResolvers(), isDelivered: false });
    }
    const claim = this.#claims.get(part)!;
    return claim.worker === worker && !claim.isDelivered;
  }

  deliver(part: number, parcel: unknown): void {
    const claim = this.#claims.get(part)!;
    claim.isDelivered = true;
    claim.delivery.resolve(parcel);
  }

  /** Undefined if its worker ended without it. */
  collect(part: number): Promise<unknown> {
    return this.#claims.get(part)!.delivery.promise;
  }

  leave(worker: object): void {
    for (const claim of this.#claims.values()) if (claim.worker === worker) claim.delivery.resolve(undefined);
  }
}
