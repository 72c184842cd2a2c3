/** Words and numbers in messages. */
import { maxBy } from "./collections.ts";

/** The candidate that a mistyped `word` most likely meant. */
export function nearestWord(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.slice(0, 60).toLowerCase();
  return maxBy(candidates, (candidate) => {
    let row = [...Array(typed.length + 1).keys()];
    for (const letter of candidate.toLowerCase()) {
      const next = [row[0] + 1];
      for (let i = 0; i < typed.length; i++) {
        next.push(Math.min(row[i] + Number(typed[i] !== letter), row[i + 1] + 1, next[i] + 1));
      }
      row = next;
    }
    return -row[typed.length] / Math.max(typed.length, candidate.length);
  });
}

/** A user's value, short enough for a message. */
export function quoted(value: unknown): string {
  const text = typeof value === "number" ? String(value) : JSON.stringify(value) ?? "nothing";
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

/** A number with digits enough for a message. */
export const roughly = (value: number): number => Number(value.toPrecision(4));
