/** Words and numbers in messages. */
import { maxBy } from "./collections.ts";

/** How many letters must be added, dropped or changed to make one word of the other, in any case. */
function editDistance(word: string, candidate: string): number {
  const typed = word.slice(0, 60).toLowerCase();
  let row = [...Array(typed.length + 1).keys()];
  for (const letter of candidate.slice(0, 200).toLowerCase()) {
    const next = [row[0] + 1];
    for (let i = 0; i < typed.length; i++) {
      next.push(Math.min(row[i] + Number(typed[i] !== letter), row[i + 1] + 1, next[i] + 1));
    }
    row = next;
  }
  return row[typed.length];
}

/** A word of which more than this share must change is no misspelling. */
const MOST_CHANGED = 0.5;

/** For a message: the candidate that a mistyped `word` most likely meant, with a space before it, or else nothing. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  const changed = (candidate: string): number =>
    editDistance(word, candidate) / Math.max(Math.min(word.length, 60), candidate.length);
  const nearest = maxBy(candidates, (candidate) => -changed(candidate));
  return nearest !== undefined && changed(nearest) <= MOST_CHANGED ? ` Did you mean ${quoted(nearest)}?` : "";
}

/** The candidate that `word` is a slip for: it has the same first letter, and is off by one, or by two that are swapped. */
export function slipFor(word: string, candidates: readonly string[]): string | undefined {
  const letters = (text: string): string => [...text.toLowerCase()].sort().join("");
  return candidates.find((candidate) =>
    word[0]?.toLowerCase() === candidate[0].toLowerCase() && candidate.length > 3 &&
    editDistance(word, candidate) <= (letters(word) === letters(candidate) || candidate.length > 9 ? 2 : 1)
  );
}

/** A user's value, short enough for a message. */
export function quoted(value: unknown): string {
  const text = typeof value === "number" ? String(value) : JSON.stringify(value) ?? "nothing";
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

/** A number with digits enough for a message. */
export const roughly = (value: number): number => Number(value.toPrecision(4));
