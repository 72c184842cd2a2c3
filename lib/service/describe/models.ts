/** The fields of answers that a connector offers to later steps. Reports have more, so every object is open. */
import { z } from "zod";
import { REFUSALS } from "../../refusal.ts";

const text = (description: string): z.ZodString => z.string().describe(description);
const number = (description: string): z.ZodNumber => z.number().describe(description);
const list = (shape: z.ZodRawShape): z.ZodArray => z.array(z.looseObject(shape));
const warnings = z.array(z.string());
const valid = z.boolean().describe("Every body was done and passed its checks.");

const File = z.looseObject({
  id: text("Give this to the next stage as its fileId.").optional(),
  name: z.string(),
  format: z.string(),
  bytes: z.number(),
  url: text("A link that needs no key.").optional(),
  expiresAt: z.string().optional(),
  base64: text("Its content, in place of id and url, from an instance that has no store.").optional(),
});
const fault = z.looseObject({ code: z.enum(Object.keys(REFUSALS)), detail: text("The cause and the remedy.") });

const bodies = (figures: z.ZodRawShape = {}): z.ZodArray =>
  z.array(z.looseObject({ ...figures, error: fault }).partial().extend({ index: z.number(), name: z.string() }));
const reader = z.enum(["direct", "kernel"]).optional().describe("What read the CAD file.");
const report = (shape: z.ZodRawShape): z.ZodObject =>
  z.looseObject({ ...shape, reader, warnings, files: z.array(File) });

const thickness = number("In millimetres, unless the request has unit=in.");
const cutLength = thickness;
const gauge = z.string().nullable().describe("The bend table's name for the stock.");
const size = z.array(z.number());
const bends = list({ id: z.string(), angle: number("Degrees turned from flat."), allowance: z.number().nullable() });
const features = list({ id: z.string(), type: z.string(), size: number("In mm²."), reason: z.string() });
const errors = list({ kind: z.string(), message: z.string(), point: z.array(z.number()) });
const massChangePercent = number("What defeaturing did to the mass. It is positive if the part is heavier.");
const defeatured = {
  facesBefore: z.number(),
  facesAfter: z.number(),
  faceReductionPercent: z.number(),
  massChangePercent,
  removed: features,
  kept: features,
};
const surfaces = bodies({ thickness, area: number("In mm²."), patches: list({ thickness, area: z.number() }), bends });
const Table = z.looseObject({
  name: z.string(),
  version: z.number(),
  dialect: z.string(),
  type: z.string(),
  unit: z.string(),
  materials: z.array(z.string()),
  dieWidths: z.array(z.number()),
  reading: z.looseObject({
    unit: z.string(),
    types: z.array(z.string()),
    kFactor: z.array(z.number()).nullable().describe("The least and the most."),
    ignored: list({ cell: z.string(), text: z.string() }),
  }).optional().describe("In the answer to an upload, how the file was read."),
});
const Allowance = z.looseObject({
  allowance: z.number(),
  deduction: z.number().nullable(),
  setback: z.number().nullable(),
  kFactor: z.number(),
  yFactor: z.number(),
  neutralRadius: z.number(),
  method: z.string(),
  warnings,
});
const Job = z.looseObject({
  id: z.string(),
  stage: z.string(),
  status: z.enum(["queued", "running", "succeeded", "failed", "cancelled"]),
  statusUrl: text("It answers 202 until it gives the result, and needs no key."),
  progress: z.string().optional(),
  valid: valid.optional(),
  files: z.array(File).optional(),
  error: fault.optional(),
});

const massRatio = z.number().describe("The shell's mass over the solid's.");
const hardware = z.boolean().describe("It is a nut, screw, standoff, stud or washer.");
const pressedIn = list({
  body: z.number(),
  kind: z.string(),
  sheet: z.number(),
  hole: z.string(),
  diameter: z.number(),
});

const weighed = z.looseObject({ mass: z.number().describe("In kilograms."), centreOfGravity: z.array(z.number()) });
const indices = z.array(z.number());
const model = {
  mass: z.looseObject({ model: weighed, solids: weighed }).optional(),
  sets: list({ name: z.string(), kind: z.enum(["body", "hole", "edge", "face"]), point: z.array(z.number()) })
    .optional(),
  connections: list({ id: z.string(), kind: z.string(), bodies: indices, point: z.array(z.number()) }).optional(),
  groups: list({ bodies: indices, distance: z.number().optional() }).optional(),
};

const defects = z.looseObject({
  triangles: z.number(),
  openEdges: z.number(),
  nonManifoldEdges: z.number(),
  intersections: z.number(),
  flippedPatches: z.number(),
});

/** A stage's or calculator's model is named after it. */
export const MODELS: Readonly<Record<string, z.ZodType>> = {
  Defeature: report({ valid, ...defeatured, bodies: bodies() }),
  Midsurface: report({ valid, massRatio, bodies: surfaces, ...model }),
  Validate: report({ valid, errors, massRatio, bodies: bodies() }),
  Pipeline: report({
    valid,
    massChangePercent,
    massRatio,
    bodies: bodies(),
    ...model,
    defeature: z.looseObject(defeatured),
    midsurface: z.looseObject({ bodies: surfaces }),
    validation: z.looseObject({ valid, errors }),
  }),
  Inspect: report({
    bodies: bodies({
      class: z.string(),
      hardware,
      quantity: z.number(),
      thickness: thickness.nullable(),
      gauge,
      flatSize: size.nullable(),
      cutLength: cutLength.nullable(),
      bends,
    }),
    pressedIn,
  }),
  Unfold: report({
    valid,
    sheetsValid: z.boolean().describe(
      "Every sheet has a flat that passed its checks. Hardware and other solids do not count.",
    ),
    bodies: bodies({
      hardware,
      quantity: z.number(),
      thickness,
      gauge,
      size,
      area: z.number(),
      cutLength,
      pierces: z.number(),
      bends,
      operations: list({ kind: z.enum(["machine", "add", "form", "trim"]), names: z.array(z.string()) }),
    }),
    pressedIn,
  }),
  Build: report({
    valid,
    volume: number("In mm³.").optional(),
    size: size.optional(),
    flatSize: size.nullable().optional(),
    bends: bends.optional(),
    able: list({ feature: z.string(), operation: z.string(), form: z.string() }).optional(),
    bodies: bodies({
      thickness,
      volume: z.number(),
      size,
      flatSize: size.nullable(),
      cutLength: cutLength.nullable(),
      bends,
    }),
  }),
  Midcurve: report({ valid, segments: list({ from: size, to: size, bulge: z.number(), thickness }) }),
  Topology: report({ valid, counts: z.looseObject({}), bendsAndWelds: z.number(), spareJoints: z.number() }),
  Repair: report({
    valid,
    method: z.string(),
    before: defects,
    after: defects,
    maxDeviation: number("In mm."),
    keptAreaPercent: z.number(),
  }),
  BendAllowance: Allowance,
  BendAllowances: z.looseObject({ rows: z.array(Allowance.extend({ error: fault }).partial()), warnings }),
  FlatLength: z.looseObject({ length: z.number(), unit: z.string(), warnings }),
  Table,
  Tables: z.looseObject({ tables: z.array(Table) }),
  File,
  Job,
  Report: report({ valid: valid.optional() }),
  Callback: z.looseObject({
    type: z.enum(["job.succeeded", "job.failed", "job.cancelled"]),
    timestamp: z.string(),
    data: Job,
  }),
  Secret: z.looseObject({ secret: text("whsec_ and base64, for a Standard Webhooks library.") }),
  Problem: fault.extend({ type: z.string(), title: z.string(), status: z.number(), option: z.string().optional() }),
};
