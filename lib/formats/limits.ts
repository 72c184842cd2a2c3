import { Refusal } from "../refusal.ts";

export function tooManyFaces(maxFaces: number, count?: number): Refusal {
  const fact = count ? `${count} faces and the limit is ${maxFaces}` : `more than ${maxFaces} faces`;
  return new Refusal("tooLarge", `The file has ${fact}. Send fewer bodies at a time, or raise MIDFOLD_MAX_FACES.`);
}
