/** The checks that share no reasoning with any method. */
import type { Brep } from "../brep/brep.ts";
import { unique } from "../collections.ts";
import { acceptsFaces } from "../kernel/checker.ts";
import type { ShellModel } from "../mesh/model.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { facesOf } from "../sheet/sheet.ts";
import type { ValidationError } from "../validate/findings.ts";
import { meshSubject } from "../validate/mesh_specimen.ts";
import { exactSubject, type Subject } from "../validate/specimen.ts";
import { validateSurface } from "../validate/validate.ts";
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

/** What `validate` finds wrong with a mesh. A solid with no two faces opposed gives it nothing to judge by. */
export function verifyMesh(solid: Brep, model: ShellModel): Failure[] {
  const validation = orRefusal(() => validateSurface(solid, meshSubject(model)));
  if (validation instanceof Refusal && validation.code !== "notThin") throw validation;
  const errors = validation instanceof Refusal ? [] : validation.errors;
  return errors.map(({ kind, message, solidFaces }) => ({ check: kind, message, faces: solidFaces }));
}
