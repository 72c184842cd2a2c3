import type { Brep } from "../brep/brep.ts";
import { unfaceted } from "../brep/unfacet.ts";
import { sum } from "../collections.ts";
import { DRAFT, SMOOTH } from "../geometry/tolerance.ts";
import { cross, dot, norm, TURN } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { isWideEnough, readPlates } from "../sheet/plates.ts";
import { gauge, type Gauged, recogniseGauged } from "../sheet/recognise.ts";
import { anyFace, facesOf, type Sheet } from "../sheet/sheet.ts";
import { roughly } from "../words.ts";
import { isThin, taperedThickness } from "./flat_walls.ts";
import { type Hardware, hardwareOf } from "./hardware.ts";
import { type Linear, linearOf } from "./linear.ts";
import { isHollow, type TubeFound, tubeOf } from "./tube.ts";

export type BodyClass = "sheet" | "poorSheet" | "linear" | "thinWalled" | "solid";

/** What can be said of any solid, before it is unfolded. */
export interface Survey extends Gauged {
  /** Or why it is none. */
  readonly sheet: Sheet | Refusal;
  /** It is too thick for a shell, and was read as a plate. These are the other thicknesses that it could have. */
  readonly stocky?: { readonly others: readonly number[] };
  readonly hardware?: Hardware;
  /** Most of it is tapered walls, and its thickness is their mean. */
  readonly isTapered?: boolean;
  readonly stock?: TubeFound;
  /** What was done to the solid to read it. */
  readonly remarks?: readonly string[];
}

/**
 * Refuses only a solid that is not sound. `thickness` is the one that it is said to have. A nut in an assembly is bought,
 * but one that is sent `alone` is to be cut.
 */
export function survey(brep: Brep, thickness?: number, alone = true): Survey {
  const rounded = unfaceted(brep);
  const measured = gauge(rounded?.brep ?? brep, thickness);
  const hardware = hardwareOf(measured.shape);
  const stock = hardware && hardware.kind !== "stud" ? undefined : tubeOf(measured.shape);
  const remarks = rounded && [
    `Runs of narrow flat faces were taken for ${rounded.cylinders} round ones, which moves them by up to ${
      roughly(rounded.sag)
    } mm.`,
  ];
  const gauged = { ...measured, hardware, stock, remarks };
  const sheet = orRefusal(() => recogniseGauged(gauged, "blank"));
  const tapered = sheet instanceof Refusal && !thickness ? taperedThickness(gauged) : undefined;
  if (tapered) return { ...gauged, sheet, thickness: tapered, isTapered: true };
  const mayBePlate = sheet instanceof Refusal && gauged.thickness && (sheet.code === "notThin" || thickness) &&
    (alone || !gauged.hardware);
  const readings = mayBePlate ? readPlates(gauged) : [];
  const [plate, ...others] = readings.filter((each) => thickness || isWideEnough(each));
  if (!plate) {
    const flat = readings.find(({ bends }) => !bends.length);
    const advice = flat && ` To cut it from plate all the same, give thickness=${roughly(flat.thickness)}.`;
    return {
      ...gauged,
      sheet: advice && sheet instanceof Refusal ? new Refusal(sheet.code, sheet.message + advice) : sheet,
    };
  }
  return {
    ...gauged,
    thickness: plate.thickness,
    sheet: plate,
    stocky: { others: others.map((each) => each.thickness) },
  };
}

/** `failure` is why a sheet did not unfold. */
export function classify(
  { shape, probes, sheet, isTapered, stock }: Survey,
  failure?: Refusal,
): { class: BodyClass; linear: Linear | null } {
  const linear = linearOf(shape);
  if (!(sheet instanceof Refusal) && !(failure && (stock && isHollow(stock.tube) || isTube(sheet, failure)))) {
    return { class: failure ? "poorSheet" : "sheet", linear };
  }
  if (linear) return { class: "linear", linear };
  const walled = sum(
    probes(),
    ({ face, exit, area }) => exit && exit.tilt < DRAFT && isThin(shape, face, exit.depth) ? area : 0,
  );
  const isThinWalled = isTapered || !(sheet instanceof Refusal) ||
    sheet.code === "rolledStock" || sheet.code === "branched" && walled > shape.area() / 2;
  return { class: isThinWalled ? "thinWalled" : "solid", linear };
}

/** Whether most of the sheet is a ring that turns once about one axis. A tray with fused corners is closed, but no tube. */
function isTube({ shape, skins, walls, bends }: Sheet, { code, data }: Refusal): boolean {
  const faces = new Set(data.faces);
  const ring = walls.filter((wall) => faces.has(anyFace(wall)));
  const ids = ring.map(({ id }) => id);
  if (code !== "closedProfile" || shape.area(faces) < shape.area(skins.bottom)) return false;
  const turning = bends.filter((bend) =>
    facesOf(bend).length ? faces.has(facesOf(bend)[0]) : bend.joins.every((id) => ids.includes(id))
  );
  const axis = ring.map(({ normal }) => cross(ring[0].normal, normal)).find((each) => norm(each) > SMOOTH);
  const turned = sum(turning, ({ angle, inside }) => inside === "top" ? -angle : angle);
  return turning.length === 1 ||
    Math.abs(turned - TURN) < 10 * SMOOTH && ring.every(({ normal }) => !axis || Math.abs(dot(normal, axis)) < SMOOTH);
}
