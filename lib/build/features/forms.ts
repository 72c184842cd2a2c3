/** Dimples, embosses, louvers and ribs: a section swept round a footprint, with a plateau inside it. */
import { EXACT, rounded } from "../../geometry/paths/crossings.ts";
import { movePath } from "../../geometry/paths/motion.ts";
import {
  beside,
  discOf,
  headingAt,
  line,
  type Path,
  pathArea,
  pointAlong,
  polar,
  polygon,
  reversePath,
} from "../../geometry/paths/path.ts";
import { compose, translation } from "../../geometry/transform.ts";
import { radians } from "../../geometry/vec.ts";
import { extruded } from "../chart.ts";
import { type Fields, LEAST, MOST, POSITIVE, type Range } from "../fields.ts";
import { faultOf, type FeatureInstance, type Form, type Model } from "../model.ts";
import {
  adding,
  cutting,
  isMaterial,
  layersFor,
  loopsOf,
  loopsWithin,
  type Plate,
  type Rim,
  rimsOf,
  SQUARE,
  WELDED,
} from "../plate.ts";
import { discAt, placed } from "./cuts.ts";
import { isSimple, loopAt } from "./outlines.ts";
import { riseOf } from "./profiles.ts";
import { type Span, spansOf, swept } from "./sweep.ts";

const HEIGHT: Range = ["above or below 0", (height) => Math.abs(height) >= 100 * LEAST && Math.abs(height) <= MOST];
const SLOPE: Range = ["from 1 to 90", (angle) => angle >= 1 && angle <= 90];

/** A form in its own frame. */
interface Pressing {
  /** Counter-clockwise. A louver's is open at its slit. */
  readonly guide: Path;
  readonly footprint: Path;
  readonly spans: readonly Span[];
  readonly hasPlateau: boolean;
}

/** The same loop, counter-clockwise, with no point where it runs straight on. */
const plain = (path: Path): Path => loopsOf([adding(rimsOf(path, "", String))])[0];
const clears = (path: Path, reach: number): boolean =>
  path.every((each) => each.bulge <= 0 || discOf(each).radius > reach + LEAST);
const closed = (path: Path): Path => [...path, line(path.at(-1)!.to, path[0].from)];
const inset = (path: Path, reach: number): Path => path.map((segment) => beside(segment, reach));

function formOf(instance: FeatureInstance, model: Model): Pressing {
  const { fields } = instance;
  const { thickness } = model;
  const kind = fields.take<string>("kind");
  const height = fields.number("height", HEIGHT);
  const radius = fields.number("radius", POSITIVE, thickness / 2);
  const steepest = Math.acos(Math.max(0, 1 - Math.abs(height) / (2 * radius + thickness)));
  const angle = fields.has("angle") ? radians(fields.number("angle", SLOPE)) : Math.min(Math.PI / 4, steepest);
  const length = (Math.abs(height) - riseOf(angle, radius, thickness)) / Math.sin(angle);
  const way = Math.sign(height);
  if (length < -EXACT) {
    throw fields.fault("angle", "it leaves a negative straight. Lower it or the radius, or raise the height");
  }
  const spans = spansOf([
    { angle: way * angle, radius, length: length < EXACT ? 0 : length },
    { angle: -way * angle, radius, length: 0 },
  ], thickness);
  const [reach] = spans.at(-1)!.at(1, 0);
  const tooSmall = (key: string): Error =>
    fields.fault(
      key,
      `it is too small for sides that take ${reach.toFixed(3)} each, and corners of ${
        (reach + thickness / 2).toFixed(3)
      }`,
    );
  const eased = (path: Path): Path | undefined => rounded(path, (turned) => thickness / 2 + (turned > 0 ? reach : 0));
  if (kind !== "louver") {
    const guide = kind === "dimple" ? discAt(fields) : eased(plain(loopAt(fields, "outline")));
    if (!guide || !clears(guide, reach) || !isSimple(guide) || !isSimple(inset(guide, reach))) {
      throw tooSmall(kind === "dimple" ? "diameter" : "outline");
    }
    return { guide, footprint: guide, spans, hasPlateau: true };
  }
  const [x, y] = ["length", "width"].map((key) => fields.number(key, POSITIVE) / 2);
  if (Math.min(x, 2 * y) < reach + thickness / 2 + 2 * model.clearance(instance)) {
    throw tooSmall(x < 2 * y ? "length" : "width");
  }
  const [guide, outline] = [y - model.clearance(instance), y].map((top) =>
    placed(fields, eased(polygon([[-x, top], [-x, -y], [x, -y], [x, top]]).slice(0, 3))!)
  );
  return { guide, footprint: closed(outline), spans, hasPlateau: true };
}

function ribOf(fields: Fields, thickness: number): Pressing {
  const crest = fields.number("profileRadius", [
    `over the thickness, ${thickness}`,
    (r) => r > thickness + LEAST && r < MOST,
  ], "ribProfileRadius");
  const radius = fields.number("roundRadius", POSITIVE, "ribRoundRadius");
  const angle = Math.acos(radius / (crest + radius));
  const spans = spansOf(
    [{ angle, radius, length: 0 }, { angle: -angle, radius: crest - thickness, length: 0 }],
    thickness,
  );
  const [reach] = spans[1].at(1, 0);
  const given = fields.path("curve", "open");
  const curve = rounded(given, () => reach + thickness / 2);
  const both = curve ? [curve, reversePath(curve)] : [];
  const sides = both.map((path) => inset(path, -reach));
  const outline = sides.flatMap((side, k) => [...side, { from: side.at(-1)!.to, to: sides[1 - k][0].from, bulge: 1 }]);
  if (!curve || !both.every((path) => clears(path, reach)) || !isSimple(outline)) {
    throw fields.fault(
      "curve",
      `it turns too tightly, or comes too near itself, for a rib ${(2 * reach).toFixed(3)} wide`,
    );
  }
  return { guide: plain(outline), footprint: plain(outline), spans, hasPlateau: false };
}

export function layForm(instance: FeatureInstance, model: Model): () => void {
  const { name, fields, moved } = instance;
  const frame = model.frameOf(instance);
  const { spans, hasPlateau, ...paths } = fields.feature.type === "rib"
    ? ribOf(fields, model.thickness)
    : formOf(instance, model);
  const [guide, outline] = [paths.guide, paths.footprint].map((path) =>
    movePath(frame, frame.mirrors ? reversePath(path) : path)
  );
  const isSlit = guide.length < outline.length;
  const [reach, height] = spans.at(-1)!.at(1, 0);
  const slit = `${name}/slit`;
  model.expect(2 * guide.length);
  return () => {
    const inside = polar(pointAlong(guide[0], 0.5), reach / 2, headingAt(guide[0], 0.5) + Math.PI / 2);
    const host = moved
      ? model.plates.find(({ kind, layers }) => kind === "wall" && isMaterial(layers, inside))
      : model.hostOf(fields).plate;
    if (!host) throw faultOf(instance, "on", "it lands on no wall");
    const fold = host.chart.fold!;
    const family = new Set<Plate>([host]);
    const footprint = cutting(rimsOf(outline, name, () => slit), "solid");
    host.layers.push(footprint);
    guide.forEach((segment, i) =>
      spans.forEach((span, k) => {
        const plate = model.addPlate(name, name, "form", swept(fold, segment, span), family);
        const isFree = (side: number): boolean =>
          isSlit && (side === 3 && i === 0 || side === 1 && i === guide.length - 1);
        plate.layers.push(adding(rimsOf(SQUARE, name, (side) => isFree(side) ? slit : WELDED)));
        family.add(plate);
        if (isSlit && !k && !segment.bulge) model.joints.push([[host, segment], [plate, SQUARE[0]]]);
      })
    );
    const top = inset(guide, reach);
    const plateau = hasPlateau
      ? model.addPlate(name, name, "form", extruded(compose(fold, translation([0, 0, height]))), family)
      : undefined;
    plateau?.layers.push(adding(rimsOf(isSlit ? closed(top) : top, name, (i) => i < top.length ? WELDED : slit)));
    model.forms.push({ ...instance, host, footprint, plateau, unfoldMode: fields.take("unfoldMode") });
  };
}

/** Gives each plateau the cuts that were made where it stands, and refuses a form whose sides have no whole sheet. */
export function settleForm(form: Form): void {
  const { host, footprint, plateau } = form;
  const inner = plateau?.layers[0].rims ?? [];
  const others = layersFor(host.layers, "solid").filter((layer) => layer !== footprint);
  const air: Rim[][] = loopsWithin(others, footprint.rims, "air");
  if (!air.length) return;
  const onTop = inner.length ? loopsWithin(others.filter(({ only }) => !only), inner, "air") : [];
  if (Math.abs(pathArea(air.flat()) - pathArea(onTop.flat())) > EXACT) {
    throw faultOf(form, "on", `its sides must lie on uncut sheet within ${host.name}, clear of other forms`);
  }
  plateau!.layers.push(cutting(onTop.flat()));
}
