/** A typed array that grows. Lists of millions take half the memory of plain arrays, and leave less garbage. */
export class List<Items extends Int32Array | Float64Array> {
  /** Longer than the list, and replaced when it grows. */
  items: Items;
  length = 0;

  constructor(readonly kind: new (length: number) => Items, first: ArrayLike<number> = []) {
    (this.items = new kind(first.length + 1024)).set(first);
    this.length = first.length;
  }

  /** Gives the new item's index. */
  add(item: number): number {
    if (this.length === this.items.length) {
      const old = this.items;
      (this.items = new this.kind(2 * old.length)).set(old);
    }
    this.items[this.length] = item;
    return this.length++;
  }

  /** The items so far, not copied. */
  get all(): Items {
    return this.items.subarray(0, this.length) as Items;
  }
}
