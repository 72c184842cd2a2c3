/** The checks that share no reasoning with any method. */
import { unique } from "../collections.ts";
import { acceptsFaces } from "../kernel/checker.ts";
import { Refusal } from "../refusal.ts";
import { facesOf } from "../sheet/sheet.ts";
import type { ValidationError } from "../validate/findings.ts";
import { exactSubject, type Subject } from "../validate/specimen.ts";
import { type Failure, localThickness, type Midsurface } from "./midsurface.ts";

/** What the kernel's checker finds, or failing that, what `validate` does. */
export function verify(
  { shape, patches }: Pick<Midsurface, "shape" | "patches">,
  validate: () => readonly ValidationError[],
): Failure[] {
  const sourcesOf = (face: number): number[] => facesOf(patches[face]);
  if (!acceptsFaces(shape, shape.faces)) {
    const faces = shape.faces.filter((face) => !acceptsFaces(shape, [face])).flatMap(sourcesOf);
    return [{ check: "faces", message: "a patch's outline touches or crosses itself", faces }];
  }
  return validate().map(({ kind, message, faces, solidFaces }) => ({
    check: kind,
    message,
    faces: [...solidFaces, ...faces.flatMap(sourcesOf)],
  }));
}

export function failedCheck(errors: readonly { readonly message: string }[], faces: readonly number[]): Refusal {
  const first = errors[0].message.replace(/\.$/, "");
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
  const detail = `The midsurface failed its checks: ${first}${more}. bestEffort=true returns it all the same.`;
  return new Refusal("failedCheck", detail, { errors, faces: unique(faces) });
}

export const refusalFor = (failures: readonly Failure[]): Refusal =>
  failedCheck(failures, failures.flatMap(({ faces }) => faces));

/** A surface for `validate`, with the thickness that its patches claim. */
export function subjectOf({ shape, patches }: Pick<Midsurface, "shape" | "patches">): Subject {
  return exactSubject(shape.brep, (face, point) => localThickness(patches[face], point));
}
