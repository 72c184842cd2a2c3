import { Refusal } from "../refusal.ts";

export function tooManyFaces(maxFaces: number, count?: number): Refusal {
  const fact = count ? `${count} faces and the limit is ${maxFaces}` : `more than ${maxFaces} faces`;
  return new Refusal("tooLarge", `The file has ${fact}. Send fewer bodies at a time, or raise MIDFOLD_MAX_FACES.`);
}

/** Refuses a text with too many faces by their `mark` alone, which is far quicker than reading it. */
export function requireFewMarks(text: string, mark: string, maxFaces: number): void {
  let count = 0;
  for (let at = -1; (at = text.indexOf(mark, at + 1)) >= 0;) count++;
  if (count > maxFaces) throw tooManyFaces(maxFaces, count);
}

/** A reader holds all the lines and words of a mesh at once, and so many of them take the memory of one element. */
const PER_ELEMENT = { lines: 3, words: 30 };
/** For the headings, materials and sets of even the smallest mesh. */
const LEAST_ELEMENTS = 1000;
const [LINE_FEED, RETURN, COMMA] = [10, 13, 44];

/** Refuses a mesh in text that would fill the memory before its elements could be counted. */
export function requireShortText(bytes: Uint8Array, maxElements: number): void {
  let lines = 0;
  let words = 0;
  for (let i = 1; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === RETURN || byte === LINE_FEED && bytes[i - 1] !== RETURN) lines++;
    if (byte === COMMA || byte && byte <= 32 && bytes[i - 1] > 32 && bytes[i - 1] !== COMMA) words++;
  }
  const room = Math.max(LEAST_ELEMENTS, maxElements);
  if (lines <= PER_ELEMENT.lines * room && words <= PER_ELEMENT.words * room) return;
  throw new Refusal(
    "tooLarge",
    `The mesh has ${lines} lines and ${words} values, which is too long for the limit of ${maxElements} elements. ` +
      "Send a coarser one, or raise MIDFOLD_MAX_ELEMENTS.",
  );
}
