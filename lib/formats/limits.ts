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
