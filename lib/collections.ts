/** 0, 1, … count − 1. */
export function range(count: number): number[] {
  const list = new Array<number>(count);
  for (let i = 0; i < count; i++) list[i] = i;
  return list;
}

export function sum<T>(items: Iterable<T>, value: (item: T) => number): number {
  let total = 0;
  // So many kinds of list pass through here that an iterator is never optimised away.
  if (Array.isArray(items)) { for (let i = 0; i < items.length; i++) total += value(items[i]); }
  else for (const item of items) total += value(item);
  return total;
}

/** The first item with the highest score. */
export function maxBy<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let best: T | undefined;
  let highest = -Infinity;
  for (const item of items) {
    const value = score(item);
    if (!(value > highest || best === undefined)) continue;
    best = item;
    highest = value;
  }
  return best;
}

/** The least and greatest value. Unlike a spread into `Math.min`, it takes lists of any length. */
export function span<T>(items: Iterable<T>, value: (item: T) => number): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const item of items) {
    const x = value(item);
    if (x < low) low = x;
    if (x > high) high = x;
  }
  return [low, high];
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The item at `index`, counting round the list in either direction. */
export function cyclic<T>(items: readonly T[], index: number): T {
  return items[((index % items.length) + items.length) % items.length];
}

/** The items from `from` up to `to`, going round the end of the list if need be. Equal places give them all. */
export function cyclicSlice<T>(items: readonly T[], from: number, to: number): T[] {
  return from < to ? items.slice(from, to) : [...items.slice(from), ...items.slice(0, to)];
}

/** The last row may be shorter. */
export function rowsOf<Item>(items: readonly Item[], perRow: number): Item[][] {
  return range(Math.ceil(items.length / perRow)).map((row) => items.slice(perRow * row, perRow * (row + 1)));
}

/** The distinct values, least first. */
export function rising(values: readonly number[]): number[] {
  return unique(values).sort((a, b) => a - b);
}

/** A function that computes each answer once. */
export function memo<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) known.set(key, value = compute(key));
    return value as V;
  };
}

/** The same for small whole numbers, and answers that are never undefined. */
export function memoByIndex<V>(compute: (index: number) => V): (index: number) => V {
  const known: (V | undefined)[] = [];
  return (index) => {
    // A list with wide holes becomes a hash table.
    while (known.length <= index) known.push(undefined);
    return known[index] ??= compute(index);
  };
}

/** Everything that can be reached from `seeds`, seeds first. */
export function flood<T>(seeds: Iterable<T>, neighbours: (item: T) => Iterable<T>): T[] {
  const reached = new Set(seeds);
  for (const item of reached) for (const next of neighbours(item)) reached.add(next);
  return [...reached];
}

/** The groups that `items` form when each is joined to those of its neighbours that are items too. */
export function components<T>(items: Iterable<T>, neighbours: (item: T) => readonly T[]): T[][] {
  const left = new Set(items);
  const groups: T[][] = [];
  for (const item of left) {
    const group = [item];
    left.delete(item);
    for (const member of group) for (const next of neighbours(member)) if (left.delete(next)) group.push(next);
    groups.push(group);
  }
  return groups;
}

/** The value that carries the most weight, counting values within a share `spread` of each other as one. */
export function commonest(samples: readonly { value: number; weight: number }[], spread: number): number | undefined {
  const sorted = samples.toSorted((a, b) => a.value - b.value);
  let best = 0;
  let bestStart = 0;
  for (let start = 0, end = 0, weight = 0; end < sorted.length; end++) {
    weight += sorted[end].weight;
    while (sorted[end].value > sorted[start].value * (1 + spread)) weight -= sorted[start++].weight;
    if (weight > best * (1 + 1e-9)) [best, bestStart] = [weight, start];
  }
  // The window's weighted median is a value that was really measured.
  let passed = 0;
  return sorted.slice(bestStart).find(({ weight }) => (passed += weight) >= best / 2)?.value;
}

/** Disjoint sets of integers. A set is named by its smallest member. */
export class Partition {
  readonly #parent = new Map<number, number>();

  find(item: number): number {
    let root = item;
    for (let up = this.#parent.get(root); up !== undefined; up = this.#parent.get(root)) root = up;
    if (root !== item) this.#parent.set(item, root);
    return root;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first !== second) this.#parent.set(Math.max(first, second), Math.min(first, second));
  }

  groups(items: Iterable<number>): number[][] {
    return [...Map.groupBy(items, (item) => this.find(item)).values()];
  }
}

/** Every two items, in their order. */
export function pairsOf<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((first, i) => items.slice(i + 1).map((second): [T, T] => [first, second]));
}

/** The first few names, for a message. */
export function listed(names: readonly string[], most = 8): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** The chunks end to end, in a buffer of their own. */
export function joined(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const all = new Uint8Array(sum(chunks, ({ length }) => length));
  let at = 0;
  for (const chunk of chunks) {
    all.set(chunk, at);
    at += chunk.length;
  }
  return all;
}

/** At most `count` of the items, evenly spaced. */
export function subsample<T>(items: readonly T[], count: number): readonly T[] {
  return items.length <= count ? items : range(count).map((i) => items[Math.floor(i * items.length / count)]);
}
