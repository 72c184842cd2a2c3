/** Frees the end of a bend from the parent's material beside it. */
import { unique } from "../../collections.ts";
import { subdivided } from "../../geometry/curve.ts";
import { inTurn, type Motion, movePath, placement, undo } from "../../geometry/paths/motion.ts";
import { between, boxOf, line, type Path, polygon } from "../../geometry/paths/path.ts";
import { piecesOf } from "../../geometry/paths/region.ts";
import { cross, dot, lerp, radians, sub, unit, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { ruled } from "../chart.ts";
import { type Fields, LEAST, POSITIVE, type Range, ZERO_OR_MORE } from "../fields.ts";
import { type End, faultOf, type Model } from "../model.ts";
import { adding, cutting, isMaterial, layersFor, loopsWithin, type Rim, rimsOf, SQUARE, WELDED } from "../plate.ts";
import { rectangle } from "./outlines.ts";

const LEANING: Range = ["from 0 to 80", (angle) => angle >= 0 && angle <= 80];

/** Runs from `bottom` to `top` along y, between x = 0 and the width. */
function slot(width: number, bottom: number, top: number, isRound: boolean): Path {
  const path = rectangle([0, isRound ? bottom + width / 2 : bottom], [width, top]);
  return path.map((segment, i) => ({ ...segment, bulge: Number(isRound && i === 0) }));
}

/** `beside` lays x away from the bend's end, and y outward from its start line. */
function stretch(end: End, fields: Fields, beside: Motion, name: string, model: Model): void {
  const { run } = end;
  const { plate: bend, high, turn } = run.members[0];
  const { thickness } = model;
  const host = run.parent.plate;
  const width = fields.number("width", POSITIVE, "SMT_DFLT_BEND_REL_WIDTH");
  const depth = -run.start;
  const far: Vec2 = [
    width + depth * Math.tan(radians(fields.number("angle", LEANING, "SMT_DFLT_BEND_REL_ANGLE"))),
    depth,
  ];
  const refuse = (cause: string): Error => faultOf(run, "relief", `a stretch relief needs ${cause}`);
  if (depth < LEAST || !turn!.radius) throw refuse("a bend that has a radius and starts inside the edge");
  const path = movePath(beside, polygon([[0, 0], [width, 0], far, [0, depth]]));
  model.cut(cutting(rimsOf(path, run.name, () => name), "solid"), [host]);

  const rails = [
    (share: number, z: number): Vec3 => bend.chart.at(beside([0, share * high]), z),
    (share: number, z: number): Vec3 => host.chart.at(beside(between([width, 0], far, share)), z),
  ];
  if (beside.mirrors) rails.reverse();
  const at = ([x, y]: Vec2, z: number): Vec3 => lerp(rails[0](y, z), rails[1](y, z), x);
  const STEP = 1e-4;
  const isSound = (x: number, y: number, z: number): boolean => {
    const [a, b, c] = [at([x + STEP, y], z), at([x, y + STEP], z), at([x, y], z + STEP)].map((next) =>
      unit(sub(next, at([x, y], z)))
    );
    return dot(cross(a, b), c) > 0.05;
  };
  const shares = subdivided([0, 1], 8);
  if (!shares.every((x) => shares.every((y) => isSound(x, y, 0) && isSound(x, y, thickness)))) {
    throw refuse("more width, or its web would fold over itself");
  }
  const web = model.addPlate(name, run.name, "web", ruled(at), new Set([host, bend]));
  web.layers.push(adding(rimsOf(SQUARE, run.name, (i) => i === 2 ? `${name}/edge` : WELDED)));
  model.joints.push([[host, path[0]], [web, beside.mirrors ? line([1, 0], [0, 0]) : SQUARE[0]]]);
}

export function cutBendRelief(end: End, model: Model): void {
  const { run, out } = end;
  const { parent, members } = run;
  const side = out < 0 ? "start" : "end";
  if (end.corner || !members[0].turn) return;
  const beside = inTurn(placement([end.at, 0], out < 0 ? Math.PI : 0, out < 0), run.frame);
  const back = undo(beside);
  const plates = unique([parent.plate, parent.standsOn ?? parent.plate]);
  if (!plates.some(({ layers }) => isMaterial(layersFor(layers, "solid"), beside([LEAST / 10, 10 * LEAST])))) return;

  const name = `${run.stem}/relief/${side}`;
  const fields = run.fields.in(`relief.${side}`, "relief");
  const rimsAt = (path: Path): Rim[] => rimsOf(movePath(beside, path), run.name, () => name);
  const bounds = plates.flatMap(({ layers }) => layers.filter(({ adds }) => adds).flatMap(({ rims }) => rims));
  const far = boxOf(movePath(back, bounds))[3] + 1;
  const before = plates.map(({ layers }) => layersFor(layers, "flat"));
  /** Cuts the material within a path from its `bottom` up to the first free boundary. */
  const cutToNext = (path: Path, bottom: number): void =>
    plates.forEach((plate, k) => {
      const met = piecesOf(loopsWithin(before[k], rimsAt(path), "material"))
        .filter(([outer]) => boxOf(movePath(back, outer))[1] <= Math.max(bottom, 0) + 10 * LEAST).flat(2);
      if (met.length) model.cut(cutting(met.map((rim) => ({ ...rim, source: run.name, face: name }))), [plate]);
    });

  const type = fields.choice("type", "SMT_DFLT_BEND_REL_TYPE");
  const gap = model.clearance(run);
  if (type === "stretch") {
    stretch(end, fields, beside, name, model);
    // Past the bend, the wall must part from the parent.
    const { high } = members[0];
    if (-run.start > high + LEAST) model.cut(cutting(rimsAt(rectangle([0, high], [gap, -run.start])), "flat"), plates);
    return;
  }
  if (type === "rectangular" || type === "obround") {
    const width = fields.number("width", POSITIVE, "SMT_DFLT_BEND_REL_WIDTH");
    const round = type === "obround" ? width / 2 : 0;
    const depthType = fields.choice("depthType", "SMT_DFLT_BEND_REL_DEPTH_TYPE");
    const bottom = depthType === "blind"
      ? -run.start - fields.number("depth", ZERO_OR_MORE, "SMT_DFLT_BEND_REL_DEPTH")
      : depthType === "upToBend"
      ? -model.scope.number("reliefExtension") - round
      : 0;
    const lengthType = fields.choice("lengthType", "SMT_DFLT_BEND_REL_LENGTH_TYPE");
    const length = lengthType === "blind"
      ? fields.number("length", POSITIVE, "SMT_DFLT_BEND_REL_LENGTH")
      : Math.max(far - bottom, width);
    if (length < round + LEAST) throw fields.fault("length", "it must be over half the width");
    const path = slot(width, bottom, bottom + length, round > 0);
    if (lengthType === "toNext") cutToNext(path, bottom);
    else model.cut(cutting(rimsAt(path)), plates);
  }
  // Whatever a slot leaves beside the bend and its wall is ripped.
  cutToNext(slot(gap, 0, far, false), 0);
  if (run.start < -LEAST) model.cut(cutting(rimsAt(slot(gap, 0, -run.start, false))), plates);
}
