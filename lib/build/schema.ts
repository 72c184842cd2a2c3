/** The form of a feature tree. Editors get it as JSON Schema, so the descriptions are written for them. */
import { z } from "zod";
import { type Definition, DEFINITIONS, FORM_MODES } from "../parameters/definitions.ts";
import { LOFT_MODES } from "../unfold/flat.ts";

const POSITIONS = ["bendOutside", "profileOnEdge", "constrained", "offsetFromBendStart", "offsetFromBendApex"];
export const SHAPES = ["rectangle", "trapezoid", "l", "t", "user"] as const;
export const PROFILES = ["i", "arc", "s", "joggle", "open", "flushed", "duck", "c", "z", "user"] as const;

const oneOf = <const T extends readonly string[]>(choices: T) => z.enum(choices, `one of ${choices.join(", ")}`);
const object = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape, "an object");
const optional = <Shape extends z.ZodRawShape>(shape: Shape) => object(shape).partial();

const quantity = z.union([z.number(), z.string().min(1)], "a number or a formula");
const number = (description: string) => quantity.describe(description);
const flag = (description: string) => z.boolean("true or false").describe(description);
const index = z.int("a whole number").min(0, "0 or more");
const pair = z.array(quantity, "two numbers").length(2, "two numbers");
const POINT = "[x, y] or [x, y, bulge]";
const path = z.array(z.array(quantity, POINT).min(2, POINT).max(3, POINT), "a list of points")
  .min(2, "a list of two points or more")
  .describe(`Points, each ${POINT}. A bulge is tan(sweep / 4) of the arc to the next, positive counter-clockwise.`);

/** A field that follows a parameter when it is left out. */
function following(name: keyof typeof DEFINITIONS, description: string): z.ZodType {
  const definition: Definition = DEFINITIONS[name];
  return (definition.kind === "choice" ? oneOf(definition.choices) : quantity).describe(
    `${description} Default: ${name}.`,
  );
}

const edgeTreatment = optional({
  type: following("SMT_DFLT_EDGE_TREA_TYPE", "How two straights end at a corner."),
  width: following("SMT_DFLT_EDGE_TREA_WIDTH", "gap: between the inside edges. blind: the first wall's retreat."),
  width2: number("blind: the second wall's retreat. Default: width."),
  gap: following("SMT_GAP", "open and overlap: the clearance."),
  flip: flag("overlap: the second wall covers the first."),
  closeCorner: flag("open: carries the bends to the corner's bisector plane."),
});

const miter = z.union([
  z.boolean(),
  optional({
    width: following("SMT_DFLT_MITER_CUT_WIDTH", "The gap."),
    offset: following("SMT_DFLT_MITER_CUT_OFFSET", "How far the cut runs past the overlap."),
    keepDeformAreas: flag("Keeps that run-out off the bends."),
  }),
], "false or an object").describe("Trims what would intersect at a corner to its bisector plane. On unless false.");

const cornerRelief = optional({
  type: following("SMT_DFLT_CRNR_REL_TYPE", "The shape where two bends meet."),
  width: following("SMT_DFLT_CRNR_REL_WIDTH", "Its diameter, side or width."),
  depthType: following("SMT_DFLT_CRNR_REL_DEPTH_TYPE", "Where it lies along its axis."),
  depth: following("SMT_DFLT_CRNR_REL_DEPTH", "blind: how far it reaches past the origin."),
  origin: oneOf(["cornerPoint", "bendLines"]).describe("Where the bends start, or where their centre lines cross."),
  orientation: oneOf(["bisector", "diagonal"]).describe("Its axis: the bisector, or the line through both origins."),
  rotation: number("Degrees about its anchor, from u towards v."),
  offset: number("A shift across the bisector, towards the later edge."),
  flatOnly: flag("Cuts it in the flat, and leaves the solid with a V notch."),
});

const bendRelief = optional({
  type: following("SMT_DFLT_BEND_REL_TYPE", "The cut in the parent beside a bend."),
  width: following("SMT_DFLT_BEND_REL_WIDTH", "Its width."),
  depthType: following("SMT_DFLT_BEND_REL_DEPTH_TYPE", "Where its bottom lies."),
  depth: following("SMT_DFLT_BEND_REL_DEPTH", "blind: the bottom's distance from the edge."),
  lengthType: following("SMT_DFLT_BEND_REL_LENGTH_TYPE", "How far it runs from its bottom."),
  length: following("SMT_DFLT_BEND_REL_LENGTH", "blind: that length."),
  angle: following("SMT_DFLT_BEND_REL_ANGLE", "stretch: how far the web's far side leans."),
});

const id = z.string("text").regex(/^[\p{L}_][\p{L}\d_-]{0,63}$/u, "a word of up to 64 letters, digits, _ and -");
const on = z.string("a wall's name").describe("The wall that it is on, such as base, f1, f1.0, f1@2 or p1#3.");
const center = pair.describe("[u, v] in the wall's frame.");
const rotation = number("Degrees from u towards v.");
const bendRule = {
  kFactor: number("The K of its bends, which beats the part's rule."),
  yFactor: number("K × π/2."),
  bendTable: z.string("a table's name").min(1, "a table's name").describe("A bend table's name, or name@version."),
};
const end = z.union([quantity, object({ to: pair })], 'a number, "none" or {"to": [u, v]}')
  .describe('Positive extends this end and negative trims it. "none" stops at the middle, {"to": [u, v]} by a point.');
const seam = { edgeTreatment, miter, cornerRelief };
const attached = {
  angle: following("SMT_DFLT_BEND_ANGLE", "Degrees from flat, positive towards the parent's top."),
  radius: following("SMT_DFLT_BEND_RADIUS", "The bend's radius."),
  radiusSide: following("SMT_DFLT_RADIUS_SIDE", "The skin that has that radius."),
  height: number("The outside height, from the virtual corner."),
  heightIncludesThickness: flag("False measures the height on the inside."),
  position: oneOf(POSITIONS).describe("Where the bend starts, against the edge. Default: bendOutside."),
  offset: number("For the two offset positions."),
  flipThickness: flag("Puts the inside skin on the position's datum."),
  start: end,
  end,
  width: number("A width about the edge's middle, in place of start and end."),
  ...bendRule,
  ...seam,
  corners: z.record(
    z.string().regex(/^\d+$/),
    optional(seam),
    "an object with the number of an outline point for each key",
  )
    .describe("Options for single corners, by the number of the parent's outline point."),
  relief: bendRelief.extend({ start: bendRelief.optional(), end: bendRelief.optional() }),
};
const members = z.array(id, "a list of ids").min(1, "a list of ids").describe("The features to copy.");
const unfoldMode = oneOf(FORM_MODES).describe("What the flat shows of it. Default: formUnfoldMode.");

function feature<Type extends string>(type: Type, description: string, needs: z.ZodRawShape, may: z.ZodRawShape = {}) {
  return object({ ...optional(may).shape, ...needs, id, type: z.literal(type) }).describe(description);
}

const FEATURES = [
  feature("wall", "A plate from z = 0 to the thickness.", { outline: path }, {
    holes: z.array(path, "a list of paths"),
  }),
  feature("flatWall", "A wall of any shape, bent from an edge.", { on, edge: index }, {
    ...attached,
    shape: oneOf(SHAPES),
    inset: pair.describe("trapezoid: how far each end of the tip is drawn in."),
    arm: pair.describe("l and t: how far an arm reaches, and its height."),
    outline: path,
  }),
  feature("flange", "A profile of bends and straights, swept along edges.", {
    on,
    edge: z.union([index, z.array(index).min(1, "one edge or more")], "an edge's number, or a list of them"),
  }, {
    ...attached,
    profile: oneOf(PROFILES),
    length: number("s, joggle, open, flushed and z: the outside length."),
    step: number("joggle: how far the sheet steps. Default: T."),
    gap: number("duck: the clearance at the tip. Default: T / 4."),
    segments: z.array(object({ angle: quantity, radius: quantity.optional(), length: quantity.optional() }), "a list")
      .min(1, "a list of one or more").describe("user: each a bend and then a straight."),
  }),
  feature("hole", "A round hole.", { on, center, diameter: quantity }),
  feature("cutout", "A cut of any outline.", { on, outline: path }),
  feature("slot", "A slot with round ends.", { on, center, length: number("Overall."), width: quantity }, { rotation }),
  feature("chamfer", "Cuts across an outline point.", { on, vertex: index, distance: quantity }),
  feature("round", "Rounds an outline point.", { on, vertex: index, radius: quantity }),
  feature("pattern", "Copies along a line or round a centre.", { of: members, count: number("With the original.") }, {
    on,
    step: pair,
    center,
    stepAngle: quantity,
  }),
  feature("mirror", "A mirrored copy.", { of: members, line: z.array(pair, "two points").length(2, "two points") }, {
    on,
  }),
  feature("form", "Sheet pressed out of its plane.", {
    on,
    kind: oneOf(["dimple", "emboss", "louver"]),
    height: number("Negative presses it down."),
  }, {
    center,
    diameter: quantity,
    outline: path,
    length: quantity,
    width: quantity,
    rotation,
    angle: number("The slope of its sides. Default: 45, or as steep as the height allows."),
    radius: number("The inside radius of its fillets. Default: T / 2."),
    unfoldMode,
  }),
  feature("rib", "A bead along a path.", { on, curve: path }, {
    profileRadius: following("ribProfileRadius", "The radius of its top skin."),
    roundRadius: following("ribRoundRadius", "The fillet to the wall."),
    unfoldMode,
  }),
  feature("loftedBend", "A ruled sheet between two paths, as a first feature.", {
    from: path,
    to: path,
    height: quantity,
  }, {
    closed: flag("The paths are loops, and the sheet is ripped at point 0."),
    unfoldMode: oneOf(LOFT_MODES),
    samples: number("Strips for each curved edge. Default: 16."),
    kFactor: bendRule.kFactor,
    yFactor: bendRule.yFactor,
  }),
] as const;

export type TreeFeatureType = z.output<typeof FEATURES[number]>["type"];

const parameters = z.object(
  Object.fromEntries(
    Object.entries<Definition>(DEFINITIONS).map(([name, definition]) => [
      name,
      (definition.kind === "choice" ? oneOf(definition.choices) : quantity).optional(),
    ]),
  ),
  "an object",
).catchall(quantity).describe("Sheet-metal parameters, and any of your own for formulas to use.");

export const TREE = object({
  $schema: z.string("text").optional(),
  name: z.string("text").max(200, "at most 200 characters").optional(),
  parameters: parameters.optional(),
  features: z.array(
    z.discriminatedUnion("type", FEATURES, `one of ${FEATURES.map(({ shape }) => shape.type.value).join(", ")}`),
    "a list of features",
  ).min(1, "a list of one feature or more").describe("Built in order. Lengths are millimetres and angles degrees."),
});

export const treeSchema = (): object => ({
  title: "Midfold feature tree",
  ...z.toJSONSchema(TREE, { io: "input", reused: "ref", target: "draft-7" }),
});
