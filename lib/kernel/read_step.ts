import type { Body, Brep } from "../brep/brep.ts";
import type { ExchangeFile } from "../formats/step/exchange_file.ts";
import { textForKernel } from "../formats/step/for_kernel.ts";
import { checkReferences, checkUsages, solidNames } from "../formats/step/survey.ts";
import { Refusal } from "../refusal.ts";
import { explore, fromKernel, withLean } from "./lean.ts";

/**
 * Reads STEP in any length unit into millimetres, with a named body for each placed solid. One that cannot be
 * read beside others that can is a body with no faces, so that it is not lost in silence.
 */
export function readStepByKernel(file: ExchangeFile, maxFaces: number): Promise<Brep> {
  checkReferences(file);
  checkUsages(file);
  const names = solidNames(file);
  const text = textForKernel(file);
  return withLean("reading the STEP file", (oc, own) => {
    const reader = own(new oc.STEPControl_Reader());
    const progress = own(new oc.Message_ProgressRange());
    oc.FS.writeFile("/in.step", text);
    const status = reader.ReadFile("/in.step");
    oc.FS.unlink("/in.step");
    if (status !== oc.IFSelect_ReturnStatus.IFSelect_RetDone) {
      throw new Refusal("malformedFile", "The STEP file is damaged: its syntax cannot be read. Export it again.");
    }
    reader.TransferRoots(progress);
    const whole = own(reader.OneShape());
    const brep = fromKernel(oc, whole, maxFaces);
    if (whole.IsNull()) return brep;

    // This build reads no names. But a solid that is transferred again is the very shape that the assembly places.
    const placed = explore(oc, whole, "SOLID").map(own);
    const found = placed.map(() => "");
    const unread: Body[] = [];
    if (names.length === 1) found.fill(names[0].name);
    for (const { solid, name } of names.length > 1 ? names : []) {
      const parts = reader.TransferOne(solid.rank, progress)
        ? explore(oc, own(reader.Shape(reader.NbShapes())), "SOLID").map(own)
        : [];
      placed.forEach((candidate, i) => parts.some((part) => part.IsPartner(candidate)) && (found[i] = name));
      if (!parts.length) unread.push({ name, kind: "solid", faces: [] });
    }
    return {
      ...brep,
      bodies: [...brep.bodies.map((body, i) => ({ ...body, name: found[i] ?? "" })), ...placed.length ? unread : []],
    };
  });
}
