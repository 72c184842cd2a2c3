import { z } from "zod";
import { eachPart, onCopy, perBody, type Sameness } from "../../assembly/parts.ts";
import type { PartRules } from "../../bend/rule.ts";
import type { Placement } from "../../brep/copies.ts";
import { coarseShapeOf } from "../../brep/solid.ts";
import { listed, rising, span, unique } from "../../collections.ts";
import { writeGlb } from "../../formats/meshes/write_glb.ts";
import { movePoint, moveVector } from "../../geometry/transform.ts";
import type { Vec2, Vec3 } from "../../geometry/vec.ts";
import { checkSheet } from "../../inspect/checks/checks.ts";
import type { RuleBreach, RuleLimits } from "../../inspect/checks/rules.ts";
import { layersOf } from "../../inspect/colours.ts";
import { allFaces, type ListedFeature, sheetFeatures, wallFeatures } from "../../inspect/features.ts";
import { type CommonPoint, findHardEdges, type HardEdge } from "../../inspect/hard_edges.ts";
import type { Linear } from "../../inspect/linear.ts";
import { findPressedIn, type HardwareEntry, type PressedIn, withHardware } from "../../inspect/pressed_in.ts";
import { readingWarnings, type Study, study, thicknessOf } from "../../inspect/study.ts";
import { type BodyClass, survey } from "../../inspect/survey.ts";
import type { TubeEntry } from "../../inspect/tube.ts";
import { type Parameter, readParameters } from "../../parameters/parameters.ts";
import { Refusal, type RefusalData } from "../../refusal.ts";
import type { BendEntry } from "../../sheet/allowances.ts";
import { facesOf } from "../../sheet/sheet.ts";
import { figuresOf, type FormMode } from "../../unfold/flat.ts";
import { materialsOf, partRuleOptions, partRulesOf, requireBends } from "../bend_rule.ts";
import { batchOf, type BodyEntry, counted, distinct, entriesOf, linesOf, readBodies, warningsOf } from "../bodies.ts";
import {
  inMillimetres,
  inUnit,
  lengthsIn,
  saidIn,
  type ShopUnit,
  shopUnitOption,
  valuesInMillimetres,
  withUnit,
} from "../inches.ts";
import { commonOptions } from "../options.ts";
import type { Report, Stage } from "../stage.ts";
import { loftOptions } from "../unfold/options.ts";
import { inspectOptions, readChecks, withParameters, withRuleOptions } from "./options.ts";
import { partsList } from "./parts_list.ts";

export interface InspectedBend extends BendEntry {
  /** Null for a sharp corner, which has no faces. */
  readonly feature: string | null;
  readonly joins: readonly string[];
  readonly dieWidth: number | null;
}

/** What does not apply to a class is null, or an empty list. */
export interface Inspection {
  readonly class: BodyClass;
  /** Why the class is not `sheet`. */
  readonly reason: RefusalData | null;
  readonly thickness: number | null;
  /** The least and most of its flat walls. */
  readonly thicknessRange: readonly [number, number] | null;
  /** The bend table's name for that stock. */
  readonly gauge: string | null;
  readonly volume: number;
  readonly linear: Linear | null;
  /** There if it can be cut from a length of tube, section or bar. */
  readonly tube: TubeEntry | null;
  readonly flatSize: Vec2 | null;
  readonly flatArea: number | null;
  readonly cutLength: number | null;
  readonly pierces: number | null;
  readonly warnings: readonly RuleBreach[];
  readonly bends: readonly InspectedBend[];
  /** Those that the bend table has for this thickness. */
  readonly dieWidths: readonly number[];
  readonly hardEdges: readonly HardEdge[];
  readonly commonPoints: readonly CommonPoint[];
  readonly features: readonly ListedFeature[];
  /** For each face, the ids of its feature and that one's pattern. */
  readonly faceFeatures: readonly (readonly string[])[];
  readonly parameters: Readonly<Record<string, Parameter>> | null;
}

export interface InspectReport extends Report {
  readonly unit: ShopUnit;
  /** Every body could be read. */
  readonly valid: boolean;
  readonly bodies: readonly (BodyEntry<Sameness & Inspection> & HardwareEntry)[];
  readonly pressedIn: readonly PressedIn[];
}

function inspection(
  found: Study,
  rules: PartRules,
  parameters: Record<string, Parameter>,
  limits: RuleLimits,
): Inspection {
  const { shape, flat, allowances, rule, linear } = found;
  const sheet = found.sheet instanceof Refusal ? undefined : found.sheet;
  const thickness = thicknessOf(found);
  const figures = flat instanceof Refusal ? undefined : figuresOf(flat);
  const features = sheet ? sheetFeatures(sheet, rule!, flat) : thickness === null ? [] : wallFeatures(found);
  const faceFeatures = shape.brep.faces.map((): string[] => []);
  for (const feature of features) {
    for (const face of allFaces(feature)) {
      faceFeatures[face] = [feature.id, ...feature.pattern ? [feature.pattern] : []];
    }
  }
  return {
    class: found.class,
    reason: flat instanceof Refusal ? flat.data : null,
    thickness,
    thicknessRange: thickness === null
      ? null
      : span([thickness, ...features.flatMap((each) => each.thicknessRange ?? [])], (each) => each),
    gauge: allowances?.gauge ?? null,
    volume: shape.volume(),
    linear,
    tube: found.stock?.tube ?? null,
    flatSize: figures?.size ?? null,
    flatArea: figures?.area ?? null,
    cutLength: figures?.cutLength ?? null,
    pierces: figures?.pierces ?? null,
    warnings: sheet && /sheet/i.test(found.class) ? checkSheet(sheet, flat, limits) : [],
    bends: allowances?.bends.map((bend, i) => ({
      ...bend,
      feature: facesOf(bend).length ? bend.id : null,
      joins: sheet!.bends[i].joins,
      dieWidth: rules.ruleFor(bend.id).diesFor(sheet!.thickness).used ?? parameters.dieWidth.value as number | null,
    })) ?? [],
    dieWidths: sheet ? rising(rules.ruleFor().diesFor(sheet.thickness).all) : [],
    ...sheet ? findHardEdges(sheet) : { hardEdges: [], commonPoints: [] },
    features,
    faceFeatures,
    parameters: thickness === null ? null : parameters,
  };
}

/** The inspection of a part, with the points and faces of a copy of it. */
function placed(found: Inspection, copy: Placement): Inspection {
  const move = (point: Vec3): Vec3 => movePoint(copy.motion, point);
  const faceFeatures = [...found.faceFeatures];
  const renumbered = <Faces extends Partial<Record<string, readonly number[]>>>(faces: Faces): Faces =>
    Object.fromEntries(
      Object.entries(faces).map(([role, list]) => [role, list!.map((face) => copy.faces[face])]),
    ) as unknown as Faces;
  found.faceFeatures.forEach((ids, face) => faceFeatures[copy.faces[face]] = ids);
  return {
    ...found,
    reason: found.reason && onCopy(Refusal.from(found.reason), copy).data,
    linear: found.linear && { ...found.linear, axis: moveVector(copy.motion, found.linear.axis) },
    warnings: found.warnings.map((warning) => ({ ...warning, point: move(warning.point) })),
    bends: found.bends.map((bend) => ({ ...bend, faces: renumbered(bend.faces) })),
    hardEdges: found.hardEdges.map((edge) => ({ ...edge, start: move(edge.start), end: move(edge.end) })),
    commonPoints: found.commonPoints.map(({ edges, point }) => ({ edges, point: move(point) })),
    features: found.features.map((feature) => ({
      ...feature,
      faces: renumbered(feature.faces),
      point: move(feature.point),
      curve: feature.curve?.map(move) ?? null,
    })),
    faceFeatures,
  };
}

function say(found: Sameness & Inspection, unit: ShopUnit): string {
  const { class: kind, quantity, thickness, flatSize, bends, cutLength, linear, tube } = found;
  return [
    kind,
    quantity > 1 && `quantity ${quantity}`,
    thickness !== null && `${withUnit([thickness], unit, 3)} thick`,
    tube && !flatSize && `${tube.shape} ${withUnit(tube.section, unit)}`,
    kind === "linear" && `${withUnit([linear!.length], unit)} long`,
    bends.length && counted(bends.length, "bend"),
    flatSize && `flat ${withUnit(flatSize, unit)}, ${withUnit([cutLength!], unit, 0)} of cut`,
  ].filter(Boolean).join(", ");
}

const formats = ["glb", "csv"] as const;
const options = z.object({
  ...partRuleOptions,
  unit: shopUnitOption,
  ...inspectOptions,
  ...loftOptions,
  ...commonOptions(formats),
});

export const inspectStage: Stage<"file", typeof options, InspectReport, typeof formats[number]> = {
  name: "inspect",
  title: "Inspect a part",
  description: "Says what each body is: its class, thickness, bends, features and flat size, and what is hard to make.",
  inputs: ["file"],
  formats,
  options,
  async run({ file }, sent, context) {
    const { tables, limits } = context;
    const { unit } = sent;
    const given = {
      ...inMillimetres(sent),
      parameters: valuesInMillimetres(sent.parameters, unit, "parameters", lengthsIn()),
    };
    const parameters = await readParameters(withRuleOptions(given), limits);
    const limitsAt = await readChecks(given.checks, limits);
    const { all, bodies, warnings } = await readBodies(file, given, context);
    const materialOf = materialsOf(given, all);
    const parts = await eachPart(bodies, (body) => materialOf(body)?.toLowerCase(), context, async (body) => {
      const found = survey(body.brep, parameters.thickness, bodies.length === 1);
      const thickness = found.thickness ?? 1;
      const values = parameters.at(thickness);
      const rules = await partRulesOf(withParameters({ ...given, material: materialOf(body) }, values), tables, limits);
      const studied = study(found, rules, {
        side: "top",
        formMode: values.formUnfoldMode.value as FormMode,
        loftMode: given.loftUnfoldMode,
        samples: given.samples,
        bendLineExtent: 0,
      });
      return { ...studied, inspection: inspection(studied, rules, values, limitsAt(thickness)) };
    });
    const batch = batchOf(
      bodies,
      perBody(parts, (result, copy, sameness) => {
        const { inspection, allowances } = result;
        const rules = unique(inspection.warnings.map(({ rule }) => rule));
        const own = [
          ...readingWarnings(result).map((warning) => saidIn(warning, unit)),
          ...allowances?.warnings ?? [],
          ...inspection.class === "poorSheet" ? [inspection.reason!.detail] : [],
          ...rules.length
            ? [
              `${counted(inspection.warnings.length, "check")} failed; the body's warnings give the places: ${
                listed(rules, 11)
              }.`,
            ]
            : [],
        ];
        return {
          copy,
          found: { ...sameness, ...placed(inspection, copy) },
          warnings: sameness.sameAs === null ? own : [],
        };
      }),
    );
    requireBends(
      given,
      batch.done.flatMap(({ found }) => found.bends.map(({ id }) => id)),
    );
    return {
      report: {
        unit,
        valid: batch.done.length === bodies.length,
        bodies: withHardware(entriesOf(batch, ({ found }) => inUnit(found, unit)), parts),
        pressedIn: inUnit(findPressedIn(parts), unit),
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: {
        glb: () =>
          writeGlb(
            batch.done.flatMap(({ copy, found }) =>
              layersOf(copy.name, coarseShapeOf(copy.brep), found.features).map((layer) => ({
                ...layer,
                body: copy.index,
              }))
            ),
          ),
        csv: () => partsList(parts, unit),
      },
    };
  },
  summarise: ({ bodies, unit }) => {
    const parts = distinct<Sameness & Inspection>(bodies);
    return linesOf<Sameness & Inspection>(parts, (found) => say(found, unit)).flatMap((line, i) => {
      const messages = parts[i].warnings?.map(({ rule, message }) => `  ${rule}: ${message}`) ?? [];
      return [
        line,
        ...messages.slice(0, 5),
        ...messages.length > 5 ? [`  and ${messages.length - 5} more; --json lists them`] : [],
      ];
    });
  },
};
