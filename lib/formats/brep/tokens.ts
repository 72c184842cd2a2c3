import { Refusal } from "../../refusal.ts";
import type { Vec3 } from "../../geometry/vec.ts";

/** In millimetres. Beyond it, rounding is coarser than any sheet. */
const FARTHEST = 1e12;

/** The words of a BREP file, read in order. */
export class Tokens {
  readonly #words: string[];
  #at = 0;

  constructor(text: string) {
    this.#words = text.trim().split(/\s+/);
  }

  fail(expected: string): never {
    const found = this.#words[this.#at - 1];
    throw new Refusal(
      "malformedFile",
      found === undefined
        ? `The BREP file is cut short: it ends where ${expected} should follow. Export or upload it again.`
        : `The BREP file is damaged: expected ${expected} at word ${this.#at}, found "${
          found.slice(0, 20)
        }". Export it again.`,
    );
  }

  peek(): string | undefined {
    return this.#words[this.#at];
  }

  word(): string {
    return this.#words[this.#at++] ?? this.fail("more data");
  }

  number(): number {
    const value = Number(this.#words[this.#at++]);
    return Number.isFinite(value) ? value : this.fail("a number");
  }

  /** A whole number no greater than the words that remain, so that a false count allocates nothing. */
  count(): number {
    const value = this.number();
    if (!Number.isInteger(value) || value < 0) this.fail("a count");
    if (value > this.#words.length - this.#at) {
      this.#at = this.#words.length + 1;
      this.fail(`${value} more entries`);
    }
    return value;
  }

  vector(): Vec3 {
    const vector = [this.number(), this.number(), this.number()] as const;
    return vector.every((x) => Math.abs(x) < FARTHEST) ? vector : this.fail("a coordinate of a sensible size");
  }

  list<T>(count: number, read: (index: number) => T): T[] {
    const items: T[] = [];
    for (let i = 0; i < count; i++) items.push(read(i));
    return items;
  }

  /** An entry of `table`, by its number from 1. */
  pick<T>(table: readonly T[], what: string): T {
    return table[this.number() - 1] ?? this.fail(`the number of ${what}`);
  }

  /** Moves past the next `word`. */
  skipPast(word: string): void {
    this.#at = this.#words.indexOf(word, this.#at) + 1 || this.#words.length + 1;
    if (this.#at > this.#words.length) this.fail(`"${word}"`);
  }

  /** The entries of the next section with this heading. */
  section<T>(heading: string, read: () => T): T[] {
    this.skipPast(heading);
    return this.list(this.count(), read);
  }
}
