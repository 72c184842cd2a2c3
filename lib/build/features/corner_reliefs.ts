/** The shapes that are cut out of the notch where two bends meet. */
import { span } from "../../collections.ts";
import { crossings } from "../../geometry/paths/crossings.ts";
import { movePath, placement, undo } from "../../geometry/paths/motion.ts";
import { bearing, between, circle, gap, type Path, polar, polygon } from "../../geometry/paths/path.ts";
import { radians } from "../../geometry/vec.ts";
import { ANY, POSITIVE, ZERO_OR_MORE } from "../fields.ts";
import type { Corner, Model } from "../model.ts";
import { cutting, rimsOf } from "../plate.ts";
import { across } from "./corners.ts";
import { obround, rectangle } from "./outlines.ts";
import { optionOf } from "./seams.ts";

/** Each shape about its anchor, with x into the parent, and how far it reaches that way. */
const SHAPES: Readonly<Record<string, (half: number, far: number) => [Path, number]>> = {
  circular: (half) => [circle({ centre: [0, 0], radius: half }), half],
  square(half) {
    const reach = half * Math.SQRT2;
    return [polygon([[reach, 0], [0, reach], [-reach, 0], [0, -reach]]), reach];
  },
  rectangular: (half, far) => [rectangle([-far, -half], [0, half]), 0],
  obround: (half, far) => [obround(-far, 0, half), half],
};

export function cutCornerRelief(corner: Corner, model: Model): void {
  const fields = optionOf(corner, "cornerRelief");
  const shape = SHAPES[fields.choice("type", "SMT_DFLT_CRNR_REL_TYPE")];
  if (!shape) return;
  const { point, ends, decider: { run, vertex } } = corner;
  const { parent } = run;
  const runs = ends.map((end) => end.run);
  const members = runs.flatMap(({ members }) => members.slice(0, members[1]?.wall ? 2 : 1));
  const [middle] = crossings(
    across(runs[0], runs[0].members[0].high / 2),
    across(runs[1], runs[1].members[0].high / 2),
  );
  const [first, second] = ends.map(({ run, at }) => run.frame([at, -1]));
  const bisector = bearing(point, between(first, second, 0.5));
  const origin = fields.take("origin") === "bendLines" ? middle : point;
  const axis = fields.take("orientation") === "diagonal" ? bearing(middle, point) : bisector;

  const width = fields.number("width", POSITIVE, "SMT_DFLT_CRNR_REL_WIDTH");
  const depthType = fields.choice("depthType", "SMT_DFLT_CRNR_REL_DEPTH_TYPE");
  const depth = depthType === "blind"
    ? fields.number("depth", ZERO_OR_MORE, "SMT_DFLT_CRNR_REL_DEPTH")
    : undo(placement(origin, axis))(point)[0];
  const [path, reach] = shape(
    width / 2,
    2 * (span(members, ({ high }) => high)[1] + gap(middle, point) + depth + width),
  );
  const later = ends[1].run.frame([ends[1].at - ends[1].out, 0]);
  const sideways = bisector + Math.PI / 2 * Math.sign(undo(placement(point, bisector))(later)[1]);
  // A mirrored copy's relief is mirrored too.
  const hand = (corner.decider === ends[0]) === (corner.decider.out > 0) ? 1 : -1;
  const anchor = polar(
    polar(origin, depthType === "onOrigin" ? 0 : depth - reach, axis),
    hand * fields.number("offset", ANY, 0),
    sideways,
  );
  const turned = radians(fields.number("rotation", ANY, 0)) * (parent.toFlat.mirrors ? -hand : hand);
  const rims = rimsOf(
    movePath(placement(anchor, axis + turned), path),
    run.name,
    () => `${parent.name}/corner${vertex}`,
  );
  model.cut(cutting(rims, fields.flag("flatOnly") ? "flat" : undefined), [
    parent.plate,
    ...members.map(({ plate }) => plate),
  ]);
}
