/** A flat profile, from JSON or DXF. */
import { z } from "zod";
import { boxTree } from "../geometry/paths/box_tree.ts";
import {
  boxOf,
  flatten,
  gap,
  type Path,
  pathArea,
  pathLength,
  pointAlong,
  reversePath,
} from "../geometry/paths/path.ts";
import { tidy } from "../geometry/paths/tidy.ts";
import { encloses, findCrossing } from "../geometry/polygon.ts";
import { CUT, POINT, SEWING } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { decodeText, detectFlatFormat } from "./detect.ts";
import { readDxf } from "./read_dxf.ts";
import { parseJson } from "./json.ts";

const PATH = "a list of [x, y] or [x, y, bulge]";
const number = z.number(PATH).min(-1e7, PATH).max(1e7, PATH);
const corners = z.array(z.tuple([number, number, number.optional()], PATH), PATH).min(2, PATH);
const profileSchema = z.strictObject({
  outer: corners,
  holes: z.array(corners, `a list of paths, each ${PATH}`).nullish(),
}, "an object with only outer and holes");

export type ProfileJson = z.input<typeof profileSchema>;

/** Layers of a flat pattern that hold no outline. */
const OTHER_LAYERS = /^(BEND.*|FORM|NOTES|DEFPOINTS)$/i;

const say = (point: Vec2): string => `(${point.map((value) => Number(value.toFixed(3))).join(", ")})`;
const bad = (cause: string): Refusal => new Refusal("badProfile", `The profile ${cause}.`);

/** Curves put end to end, in either direction. */
function loopsOf(curves: readonly Path[]): Path[] {
  const left = new Set(curves.filter((path) => pathLength(path) > SEWING));
  const loops: Path[] = [];
  const ends = [...left].flatMap((curve) => [curve, reversePath(curve)].map((path) => ({ curve, path })));
  const near = boxTree(ends, ({ path: [{ from }] }) => [...from, ...from]);
  for (const first of left) {
    const loop = [...first];
    left.delete(first);
    for (let end = loop.at(-1)!.to; gap(end, loop[0].from) > SEWING; end = loop.at(-1)!.to) {
      const [next, other] = near([...end, ...end], SEWING).filter(({ curve }) => left.has(curve));
      if (!next || other) {
        throw bad(
          next
            ? `forks or is drawn twice at ${say(end)}. Delete the extra lines`
            : `is open at ${say(end)}. Close it there`,
        );
      }
      left.delete(next.curve);
      loop.push(...next.path);
    }
    loops.push(loop.map((segment, i) => ({ ...segment, from: loop.at(i - 1)!.to })));
  }
  return loops;
}

/** In millimetres. */
const WIDEST = 1e7;

/** The outline and then the holes, each with the material on its left. `most` is the most segments that it may have. */
export function readProfile(bytes: Uint8Array, most: number): Path[] {
  const text = decodeText(bytes).trimStart();
  if (!text) throw new Refusal("emptyFile", "The file is empty. Send a profile as JSON or DXF.");
  let loops: Path[];
  if (detectFlatFormat(text) === "json") {
    const { outer, holes } = parseJson(text, profileSchema);
    loops = [outer, ...holes ?? []].map((path) =>
      path.map(([x, y, bulge = 0], i) => ({
        from: [x, y],
        to: path[(i + 1) % path.length].slice(0, 2) as unknown as Vec2,
        bulge,
      }))
    );
  } else if (detectFlatFormat(text) === "dxf") {
    loops = loopsOf(readDxf(text).filter(({ layer }) => !OTHER_LAYERS.test(layer)).map(({ path }) => path));
    loops.sort((a, b) => Math.abs(pathArea(b)) - Math.abs(pathArea(a)));
  } else {
    const what = text.startsWith("AutoCAD Binary")
      ? "a binary DXF"
      : /^AC10/.test(text)
      ? "a DWG drawing"
      : "neither JSON nor DXF";
    throw new Refusal("unknownFormat", `The file is ${what}. Send a text DXF, or JSON with outer and holes.`);
  }
  if (!loops.length) throw bad("has no closed outline");
  if (loops.flat().length > most) {
    throw new Refusal("tooLarge", `The profile has over ${most} segments. Simplify it, or raise MIDFOLD_MAX_FACES.`);
  }

  const paths = loops.map((loop, i) => {
    const path = tidy(loop);
    const area = pathArea(path);
    return area > 0 === (i === 0) ? path : reversePath(path);
  });
  const [left, bottom, right, top] = boxOf(paths.flat());
  if (Math.max(right - left, top - bottom) > WIDEST) {
    throw bad("is over 10 km across. Check its unit, and look for a stray point");
  }
  const rings = paths.map((path) => flatten(path, Math.max(CUT, 1e-5 * (right - left + top - bottom))));
  const crossing = findCrossing(rings, POINT);
  const empty = paths.find((path) => !(Math.abs(pathArea(path)) > CUT ** 2));
  if (crossing) throw bad(`crosses itself near ${say(crossing)}`);
  if (empty) throw bad(`has a loop with no area at ${say(empty[0].from)}`);
  const stray = paths.find((path, i) => i > 0 && !encloses(rings.toSpliced(i, 1), pointAlong(path[0], 0.5)));
  if (stray) {
    throw bad(`has a loop at ${say(stray[0].from)} that is no hole in its material. Send one profile at a time`);
  }
  return paths;
}
