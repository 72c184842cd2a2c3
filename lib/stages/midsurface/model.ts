/** From the bodies' shells to one model, with its figures and its files. */
import type { BodyName } from "../../assembly/parts.ts";
import { listed, span, sum } from "../../collections.ts";
import type { Vec3 } from "../../geometry/vec.ts";
import type { HardwareKind } from "../../inspect/hardware.ts";
import type { ConnectionEntry, KindChoice } from "../../join/connections.ts";
import type { BodyGroup } from "../../join/groups.ts";
import { joinBodies, type JoinedModel } from "../../join/join.ts";
import { type AssemblyMember, gapFor, type RigidMember, touchesAmong } from "../../join/member.ts";
import type { Labels } from "../../kernel/read_cad.ts";
import { type AnalysisModel, sideBySide } from "../../mesh/analysis_model.ts";
import { type ElasticMaterial, massOf } from "../../mesh/materials.ts";
import { type SetEntry, withSets } from "../../mesh/named_sets.ts";
import { type MeshQuality, qualityOf } from "../../mesh/quality.ts";
import { Refusal } from "../../refusal.ts";
import { BARE_FORMATS, SOLVER_FORMATS } from "../../solvers/solvers.ts";
import { combineMasses, type Mass, massOfFacets, massOfMesh } from "../../validate/mass.ts";
import { roughly } from "../../words.ts";
import { tablesNamed } from "../bend_rule.ts";
import { type Batch, batchOf, type BodyResult, counted } from "../bodies.ts";
import type { Context } from "../stage.ts";
import type { PartBody } from "../trees.ts";
import { asksFor, type Meshed, type MeshOptions } from "./meshing.ts";
import { deckMaterialsOf, type Materials, type ModelOptions } from "./model_options.ts";
import { joinedRoster, looseRoster, type Roster } from "./roster.ts";
import { defaultFormatsOf, joinedWriters, type ShellWriters, shellWriters } from "./writers.ts";

export interface MassEntry {
  /** In kilograms. */
  readonly mass: number;
  readonly centreOfGravity: Vec3;
}

/** A body that is in the model as a mass on a spider. */
export interface RigidEntry extends BodyName {
  readonly kind: HardwareKind | "block";
  readonly mass: number;
}

/** The first three are there with any mesh, and the rest with `join`. */
export interface ModelFigures {
  readonly mass?: { readonly model: MassEntry; readonly solids: MassEntry };
  readonly materials?: readonly (ElasticMaterial & { readonly bodies: readonly number[] })[];
  readonly sets?: readonly SetEntry[];
  readonly connections?: readonly ConnectionEntry[];
  readonly groups?: readonly BodyGroup[];
  readonly rigidBodies?: readonly RigidEntry[];
  /** Of all the shells, as they are joined. */
  readonly mesh?: MeshQuality;
}

/** What is known of a file's bodies before any is worked. */
export interface Groundwork {
  readonly roster: Roster;
  readonly materials: Materials;
  readonly labels: Labels;
}

export async function groundworkOf(
  { all, bodies, labels }: { all: readonly PartBody[]; bodies: readonly PartBody[]; labels: Labels },
  given: Parameters<typeof deckMaterialsOf>[0],
): Promise<Groundwork> {
  const mayHaveTable = tablesNamed({ table: given.table, bendRules: given.bendRules }).length > 0 ||
    all.some(({ tree }) => tree);
  const materials = deckMaterialsOf(given, all, mayHaveTable);
  return { materials, labels, roster: given.join ? await joinedRoster(bodies) : looseRoster(bodies) };
}

export interface Assembled<Result extends BodyResult<unknown>> {
  /** Without the bodies that have become rigid. */
  readonly batch: Batch<Result>;
  readonly figures: ModelFigures;
  readonly warnings: readonly string[];
  readonly writers: ShellWriters;
  readonly defaultFormats: readonly ("step" | "inp")[];
}

type Given = ModelOptions & MeshOptions;
type Shelled = BodyName & { readonly shell: Meshed };

const DEFAULT_MODES = 10;
const RIGID_MOTIONS = 6;

export function assemble<Result extends BodyResult<unknown>>(
  whole: Batch<Result>,
  shellOf: (result: Result) => Meshed,
  groundwork: Groundwork,
  given: Given,
  { progress }: Context,
): Assembled<Result> {
  const { roster, materials } = groundwork;
  const worked = whole.bodies.map(({ index, name }, i) => ({ index, name, result: whole.results[i] }));
  const isRigid = ({ result }: typeof worked[number]): boolean =>
    Boolean(given.join) && result instanceof Refusal && result.code === "notThin";
  const kept = worked.filter((each) => !isRigid(each));
  const batch = batchOf(kept, kept.map(({ result }) => result));
  const shelled = kept.flatMap(({ result, ...body }) =>
    result instanceof Refusal ? [] : [{ ...body, shell: shellOf(result) }]
  );
  const shells = shelled.map(({ shell }) => shell);
  const rigid = worked.filter(isRigid).map(({ index, name }): RigidMember => ({
    index,
    name,
    solid: roster.solidOf(index),
    material: materials.of({ index, name }),
    hardware: roster.hardwareOf(index),
  }));
  const joined = given.join ? joinAll(shelled, rigid, groundwork, given, progress) : undefined;
  const warnings = joined ? joinWarnings(joined, worked, rigid, given) : touchWarnings(shelled, roster, given.joinGap);
  const meshed = shelled.filter(({ shell }) => shell.model);
  if (!meshed.length) {
    return { batch, figures: {}, warnings, writers: shellWriters(shells), defaultFormats: defaultFormatsOf(shells) };
  }

  const labels = groundwork.labels();
  const { model, entries } = withSets(
    joined?.model ??
      sideBySide(meshed.map((body) => ({ ...body.shell.model!, index: body.index, material: materials.of(body) }))),
    labels ?? [],
    roster.solidOf,
  );
  const pieces = joined?.groups.filter(({ bodies }) => meshed.some(({ index }) => bodies.includes(index))) ?? meshed;
  const deck = {
    units: given.deckUnits,
    modes: given.analysis && RIGID_MOTIONS * pieces.length + (given.modes ?? DEFAULT_MODES),
  };
  const figures = {
    ...materialFigures(model, meshed, rigid, materials),
    sets: entries,
    ...joined && joinFigures(joined, rigid),
  };
  const unlabelled = "The names and colours of the file's faces could not be read, so they have no sets.";
  return {
    batch,
    figures,
    warnings: [...warnings, ...materials.warnings, ...labels ? [] : [unlabelled]],
    writers: joined ? joinedWriters(model, joined.connections, deck) : shellWriters(shells, model, deck),
    defaultFormats: joined || given.analysis ? ["inp"] : defaultFormatsOf(shells),
  };
}

function joinAll(
  shelled: readonly Shelled[],
  rigid: readonly RigidMember[],
  { roster, materials }: Groundwork,
  { joinGap, connections = {}, elements }: Given,
  progress: Context["progress"],
): JoinedModel {
  const shells = shelled.map(({ shell: { model, found }, ...body }): AssemblyMember => ({
    ...body,
    solid: roster.solidOf(body.index),
    material: materials.of(body),
    model: model!,
    thickness: found.thickness,
  }));
  const members = [...shells, ...rigid].sort((a, b) => a.index - b.index);
  return joinBodies(members, { gap: joinGap, choices: connections, quads: elements !== "tri", progress });
}

function materialFigures(
  model: AnalysisModel,
  shelled: readonly Shelled[],
  rigid: readonly RigidMember[],
  materials: Materials,
): Pick<ModelFigures, "mass" | "materials"> {
  // A volume that is weighted by its density is a mass.
  const weighed = ({ volume, centre }: Mass, material: ElasticMaterial): Mass => ({
    volume: massOf(volume, material),
    centre,
  });
  const entryOf = (parts: readonly Mass[]): MassEntry => {
    const { volume, centre } = combineMasses(parts);
    return { mass: volume, centreOfGravity: centre };
  };
  const bodies = [...shelled, ...rigid].sort((a, b) => a.index - b.index);
  return {
    mass: {
      model: entryOf([
        ...model.bodies.map(({ elements, material }) =>
          weighed(massOfMesh({ nodes: model.nodes, elements }), material)
        ),
        ...model.masses.map(({ node, mass }) => ({ volume: mass, centre: model.nodes[node] })),
      ]),
      solids: entryOf([
        ...shelled.map((body) => weighed(body.shell.solid, materials.of(body))),
        ...rigid.map(({ solid, material }) => weighed(massOfFacets(solid), material)),
      ]),
    },
    materials: [...Map.groupBy(bodies, materials.of)].map(([material, own]) => ({
      ...material,
      bodies: own.map(({ index }) => index),
    })),
  };
}

function joinFigures({ model, connections, groups }: JoinedModel, rigid: readonly RigidMember[]): ModelFigures {
  return {
    connections: connections.map(({ site: _, ...entry }) => entry),
    groups,
    rigidBodies: rigid.map(({ index, name, hardware, solid, material }) => ({
      index,
      name,
      kind: hardware?.kind ?? "block",
      mass: massOf(solid.volume, material),
    })),
    mesh: qualityOf({ nodes: model.nodes, elements: model.bodies.flatMap(({ elements }) => elements) }),
  };
}

const nameOf = ({ index, name }: BodyName): string => `${index} (${name})`;

/** One pair is enough to tell. */
function touchWarnings(shelled: readonly Shelled[], roster: Roster, gap?: number): string[] {
  if (shelled.length < 2) return [];
  const bodies = shelled.map((body) => ({
    ...body,
    solid: roster.solidOf(body.index),
    thickness: body.shell.found.thickness,
  }));
  const most = gapFor(span(bodies, ({ thickness }) => thickness)[1], gap);
  const [touch] = touchesAmong(bodies, most, (a, b) => gapFor(Math.min(a.thickness, b.thickness), gap));
  if (!touch) return [];
  const pair = `Bodies ${nameOf(touch.first)} and ${nameOf(touch.second)}`;
  return [`${pair} touch, but each body's shell stands alone. join=true makes one model of them.`];
}

function joinWarnings(
  { model, groups, changed }: JoinedModel,
  bodies: readonly BodyName[],
  rigid: readonly RigidMember[],
  given: Given,
): string[] {
  const namesOf = (indices: readonly number[]): string =>
    listed(bodies.filter(({ index }) => indices.includes(index)).map(nameOf), 4);
  const loose = groups.slice(1).map(({ bodies: own, distance = 0 }) =>
    `${own.length > 1 ? "bodies" : "body"} ${namesOf(own)}, ${roughly(Number(distance.toFixed(3)))} mm from the rest`
  );
  const blocks = rigid.filter(({ hardware }) => !hardware);
  const share = sum(blocks, ({ solid, material }) => massOf(solid.volume, material)) / sum(groups, ({ mass }) => mass);
  const idsOf = (kind: KindChoice): string => listed(changed.filter((each) => each.kind === kind).map(({ id }) => id));
  const asked = SOLVER_FORMATS.filter((format) => asksFor(given, format));
  const bare = asked.every((format) => BARE_FORMATS.includes(format)) ? asked : [];
  return [
    loose.length > 0 &&
    `The model is in ${groups.length} groups that do not hang together. Loose: ${loose.slice(0, 8).join("; ")}${
      loose.length > 8 ? "; and more" : ""
    }. joinGap sets what counts as touching.`,
    blocks.length > 0 &&
    `${counted(blocks.length, "block")} with ${(100 * share).toFixed(0)}% of the mass, too stocky for shells, ${
      blocks.length > 1 ? "are" : "is"
    } rigid in the model, which makes it stiffer: ${namesOf(blocks.map(({ index }) => index))}.`,
    idsOf("lap") && `These seams are too small or crowded to share nodes, and are tied as laps: ${idsOf("lap")}.`,
    idsOf("none") && `These connections could not be made, since others hold their nodes: ${idsOf("none")}.`,
    bare.length > 0 && model.ties.length + model.spiders.length > 0 &&
    `${bare.join(" and ")} cannot hold laps and fasteners, so the bodies are loose there. Use inp, bdf or k.`,
  ].flatMap((warning) => warning || []);
}

/** A line for a person, if the bodies were joined. */
export function sayModel({ connections, groups, mass }: ModelFigures): string[] {
  if (!connections || !groups || !mass) return [];
  const kinds = [...Map.groupBy(connections.filter(({ kind }) => kind !== "none"), ({ kind }) => kind)]
    .map(([kind, each]) => counted(each.length, kind === "rigid" ? "rigid joint" : kind));
  const weights = `${roughly(mass.model.mass)} kg, for ${roughly(mass.solids.mass)} kg of solids`;
  return [`Model: ${[...kinds, counted(groups.length, "group"), weights].join(", ")}`];
}
