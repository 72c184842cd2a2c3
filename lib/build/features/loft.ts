/** The lofted bend: a ruled inside skin between two paths, with the material to the right of travel. */
import { range } from "../../collections.ts";
import { subdivided } from "../../geometry/curve.ts";
import { EXACT } from "../../geometry/paths/crossings.ts";
import {
  gap,
  headingAt,
  partOf,
  pathArea,
  pathLength,
  pointAlong,
  polygon,
  type Segment,
} from "../../geometry/paths/path.ts";
import { moveVector, rotation } from "../../geometry/transform.ts";
import {
  along,
  angleBetween,
  cross,
  dot,
  frameAt,
  lerp,
  norm,
  sub,
  toLocal,
  unit,
  type Vec2,
  type Vec3,
  ZERO,
} from "../../geometry/vec.ts";
import { MOST_SAMPLES } from "../../unfold/flat.ts";
import { type Chart, extruded, overSquare, ruled } from "../chart.ts";
import { LEAST, POSITIVE, wholeUpTo } from "../fields.ts";
import type { FeatureInstance, Model } from "../model.ts";
import { adding, type Plate, rimsOf, SQUARE } from "../plate.ts";
import { ownRuleOf } from "./runs.ts";

/** In radians: patches that meet at less than this run on smoothly. */
const STRAIGHT_ON = 1e-7;

/** The skin between one edge of each path. Its places are shares along the edges, and up the ruling. */
interface Patch {
  readonly rails: readonly Segment[];
  at(share: number, up: number): Vec3;
  /** Into the material. */
  normal(share: number, up: number): Vec3;
}

function patchOf(rails: readonly Segment[], height: number): Patch {
  const lengths = rails.map((rail) => pathLength([rail]));
  const at = (share: number, up: number): Vec3 =>
    lerp([...pointAlong(rails[0], share), 0], [...pointAlong(rails[1], share), height], up);
  const speed = (k: number, share: number): Vec3 => {
    if (!lengths[k]) return speed(1 - k, share);
    const heading = headingAt(rails[k], share);
    return [lengths[k] * Math.cos(heading), lengths[k] * Math.sin(heading), 0];
  };
  return {
    rails,
    at,
    normal: (share, up) => unit(cross(lerp(speed(0, share), speed(1, share), up), sub(at(share, 1), at(share, 0)))),
  };
}

const isTwisted = ({ normal }: Patch, share: number): boolean =>
  angleBetween(normal(share, 0), normal(share, 1)) > STRAIGHT_ON;

export function layLoft(instance: FeatureInstance, model: Model): void {
  const { fields, name } = instance;
  const { thickness } = model;
  const isClosed = fields.flag("closed");
  const height = fields.number("height", POSITIVE);
  const [from, to] = ["from", "to"].map((key) => {
    const path = fields.path(key, isClosed ? "closed" : "open", true);
    if (isClosed && pathArea(path) <= 0) throw fields.fault(key, "a closed path must run counter-clockwise");
    return path;
  });
  if (from.length !== to.length) throw fields.fault("to", `it has ${to.length} edges, and from has ${from.length}`);
  const patches = range(from.length).map((i) => {
    let rails = [from[i], to[i]];
    if (rails.every((rail) => !gap(rail.from, rail.to))) {
      throw fields.fault(`to.${i}`, "this edge has no length in either path");
    }
    if (isClosed && i === from.length - 1) {
      const kept = 1 - model.clearance(instance) / Math.min(...rails.map((rail) => pathLength([rail]) || Infinity));
      if (kept < LEAST || rails.some((rail) => !gap(rail.from, rail.to))) {
        throw fields.fault("closed", "the rip at point 0 needs a last edge with a length in both paths");
      }
      rails = rails.map((rail) => partOf(rail, 0, kept));
    }
    return patchOf(rails, height);
  });

  const samples = fields.has("samples") ? fields.number("samples", wholeUpTo(MOST_SAMPLES)) : undefined;
  model.loft = { ...instance, rule: ownRuleOf(fields), unfoldMode: fields.take("unfoldMode"), samples };

  const family = new Set<Plate>();
  const add = (label: string, chart: Chart, corners: readonly Vec2[] = SQUARE.map(({ from }) => from)): void => {
    const plate = model.addPlate(`${name}.${label}`, name, "loft", chart, family);
    plate.layers.push(
      adding(rimsOf(polygon(corners), name, (i) => `${plate.name}/${["end", "to", "start", "from"][i]}`)),
    );
    family.add(plate);
  };
  patches.forEach((patch, i) => {
    const { at, normal, rails } = patch;
    const before = patches[i - 1];
    const shares = subdivided([0, 1], 8);
    if (before && [0, 0.5, 1].some((up) => angleBetween(before.normal(1, up), normal(0, up)) > STRAIGHT_ON)) {
      const [foot, head] = [0, 1].map((up) => at(0, up));
      const axis = unit(sub(head, foot));
      const start = before.normal(1, 0);
      if (isTwisted(before, 1) || isTwisted(patch, 0) || dot(cross(start, normal(0, 0)), axis) <= 0) {
        throw fields.fault(`from.${i}`, "a kink must turn left, between skins that do not twist. Round it with an arc");
      }
      // The outside of a kink is round, like that of a bend of radius 0.
      const angle = angleBetween(start, normal(0, 0));
      const turned = (share: number): Vec3 => moveVector(rotation(ZERO, axis, share * angle), start);
      const frame = frameAt(foot, axis, turned(0.5 + Math.PI / angle));
      add(
        `kink${i}`,
        overSquare(
          ([x, y], z) => along(lerp(foot, head, x), turned(1 - y), z),
          (radius) => radius ? { kind: "cylinder", frame, radius } : undefined,
        ),
      );
    }
    if (!rails.some(({ bulge }) => bulge) && !isTwisted(patch, 0)) {
      const frame = frameAt(at(0, 0), normal(0, 0));
      const corners = [at(1, 0), at(1, 1), at(0, 1), at(0, 0)];
      return add(
        String(i),
        extruded(frame),
        corners.map((corner): Vec2 => [toLocal(frame, corner)[0], toLocal(frame, corner)[1]]),
      );
    }
    const place: Chart["at"] = ([x, y], z) => along(at(1 - y, x), normal(1 - y, x), z);
    const isSound = (x: number, y: number): boolean => {
      const step = (z: number): Vec3 => sub(place([x, y + 1e-4], z), place([x, y], z));
      return dot(step(thickness), step(0)) >= 0 && norm(step(thickness)) > EXACT * 1e-2 &&
        dot(normal(1 - y, 0), normal(1 - y, 1)) > 0;
    };
    if (!shares.every((y) => [0, 0.5, 1].every((x) => isSound(x, y)))) {
      throw fields.fault(
        `from.${i}`,
        "the sheet would fold over itself on this edge, which curves or twists too tightly",
      );
    }
    add(String(i), ruled(place));
  });
}
