/** A part while its tree is replayed. Points are those of the flat unless a frame is named. */
import type { BendRule } from "../bend/rule.ts";
import { inTurn, type Motion } from "../geometry/paths/motion.ts";
import type { Path, Segment } from "../geometry/paths/path.ts";
import type { Transform } from "../geometry/transform.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import type { FormMode, LoftMode } from "../unfold/flat.ts";
import { quoted } from "../words.ts";
import type { Chart, Turn } from "./chart.ts";
import { type Fields, LEAST, type Scope } from "./fields.ts";
import { type Joint, liesInFlat, meet, type Plate, type Sketch } from "./plate.ts";
import { fault, ownerOf } from "./tree.ts";

/** A feature, or one copy of it. */
export interface FeatureInstance {
  readonly fields: Fields;
  readonly name: string;
  /** What carries the feature to this copy. */
  readonly moved?: Motion;
}

export interface TreeWall {
  readonly name: string;
  readonly source: string;
  readonly plate: Plate;
  readonly toFlat: Motion;
  /** In its own frame, as its feature gives it. */
  readonly drawn: Path;
  /** The same, once corners have moved its sides. */
  outline: Path;
  /** Where they have moved its first and last side to. */
  readonly sides: (Segment | undefined)[];
  /** The plate that its last edge is joined to, unless it is a first wall. */
  readonly standsOn?: Plate;
  /** For an outline point, how much a chamfer or round has taken of the edges before and after it. */
  readonly eased: Map<number, Vec2>;
  readonly runs: Run[];
}

/** A bend or a straight, from `low` to `high` along its run's v. */
export interface Member {
  readonly plate: Plate;
  readonly low: number;
  readonly high: number;
  readonly turn?: Turn;
  readonly wall?: TreeWall;
  /** A bend's closed outlines in its run's frame. They differ where a relief is in the flat only. */
  outlines?: { readonly solid: Path; readonly flat: Path };
}

export interface End {
  readonly run: Run;
  /** The way along u in which it faces. */
  readonly out: 1 | -1;
  /** The u at which it leaves the start line, and that at which it leaves the parent's edge. */
  at: number;
  onEdge: number;
  /** The nearer end of the edge, and the number that the feature's `corners` know it by. */
  readonly vertex: number;
  readonly key: number;
  /** How far it passes that point. */
  readonly past: number;
  corner?: Corner;
  /** The first bend's side, from the start line on, in the run's frame. */
  notch?: { readonly solid: Path; readonly flat: Path };
  /** The u of the first straight's side at each v. */
  seam?: (v: number) => number;
}

/** What stands on one edge. Its frame has u along the edge, and v away from the line where the first bend starts. */
export interface Run extends FeatureInstance {
  /** The name of its walls and bends. */
  readonly stem: string;
  readonly order: number;
  readonly parent: TreeWall;
  readonly edge: number;
  readonly frame: Motion;
  /** How far outward of the edge the start line lies. */
  readonly start: number;
  readonly members: readonly Member[];
  readonly ends: End[];
}

/** Where two runs meet. The first end is on the edge that leads to the point. */
export interface Corner {
  readonly ends: readonly [End, End];
  /** That of the later run, whose options count. */
  readonly decider: End;
  /** Where the start lines cross. */
  readonly point: Vec2;
  /** In radians, positive if the corner is convex. */
  readonly turned: number;
}

export interface ModelBend {
  readonly id: string;
  readonly run: Run;
  readonly member: Member;
  /** In degrees, as it was given. */
  readonly angle: number;
  readonly rule: BendRule;
}

/** The plates of one form or rib, which stand in a footprint cut from `host`. */
export interface Form extends FeatureInstance {
  readonly host: Plate;
  readonly footprint: Sketch;
  readonly plateau?: Plate;
  readonly unfoldMode: FormMode | undefined;
}

/** What a lofted bend says of its flat. */
export interface Loft extends FeatureInstance {
  readonly rule: Parameters<Rules>[1];
  readonly unfoldMode: LoftMode | undefined;
  readonly samples: number | undefined;
}

/** The rule for a bend, given what its feature asks for. */
export type Rules = (bend: string, own: { kFactor?: number; yFactor?: number; table?: string }) => BendRule;

export class Model {
  readonly plates: Plate[] = [];
  readonly joints: Joint[] = [];
  readonly walls: TreeWall[] = [];
  readonly runs: Run[] = [];
  readonly corners: Corner[] = [];
  readonly bends: ModelBend[] = [];
  readonly forms: Form[] = [];
  /** The layers of features that are there to cut. */
  readonly cuts: Sketch[] = [];
  readonly named = new Map<string, TreeWall>();
  readonly thickness: number;
  loft?: Loft;
  readonly #inFlat: Plate[] = [];
  #faces = 0;

  constructor(readonly scope: Scope, readonly rules: Rules, readonly maxFaces: number) {
    this.thickness = scope.number("SMT_THICKNESS");
  }

  /** Counts faces to come, so that too many are refused before they are made. */
  expect(faces: number): void {
    if ((this.#faces += faces) <= this.maxFaces) return;
    throw new Refusal("tooLarge", `The tree makes over ${this.maxFaces} faces, which is the limit. Make fewer copies.`);
  }

  addPlate(name: string, source: string, kind: Plate["kind"], chart: Chart, neighbours = new Set<Plate>()): Plate {
    const plate = { name, source, kind, chart, layers: [], neighbours };
    this.expect(2);
    this.plates.push(plate);
    if (liesInFlat(plate)) this.#inFlat.push(plate);
    return plate;
  }

  addWall(
    wall: Pick<TreeWall, "name" | "source" | "plate" | "toFlat" | "drawn" | "standsOn">,
    aliases: readonly string[],
  ): TreeWall {
    const whole: TreeWall = { ...wall, outline: wall.drawn, sides: [], eased: new Map(), runs: [] };
    this.expect(wall.drawn.length);
    this.walls.push(whole);
    for (const name of [wall.name, ...aliases]) this.named.set(name, whole);
    return whole;
  }

  /** Takes a layer from the plates that have material in its box by now. */
  cut(layer: Sketch, plates: readonly Plate[] = this.#inFlat): void {
    this.expect(layer.rims.length);
    for (const { layers } of plates) {
      if (layers.some(({ adds, box }) => adds && meet(box, layer.box))) layers.push(layer);
    }
  }

  /** The wall that a feature is `on`. */
  hostOf(fields: Fields): TreeWall {
    const name = fields.take<string>("on")!;
    const wall = this.named.get(name);
    if (wall) return wall;
    const own = this.walls.filter(({ source }) => ownerOf(source) === ownerOf(name)).slice(0, 8);
    const hint = own.length ? `The walls of ${ownerOf(name)} are ${own.map(({ name }) => name).join(", ")}` : "";
    throw fields.fault("on", `there is no wall ${quoted(name)}. ${hint || `${ownerOf(name)} makes none`}`);
  }

  /** What carries an instance's points to the flat. */
  frameOf({ fields, moved }: FeatureInstance): Motion {
    const { toFlat } = this.hostOf(fields);
    return moved ? inTurn(toFlat, moved) : toFlat;
  }

  /** SMT_GAP, for a feature that cannot do without it. */
  clearance({ fields }: FeatureInstance): number {
    const gap = this.scope.number("SMT_GAP");
    if (gap >= LEAST) return gap;
    throw fault(fields.feature.id, undefined, `it needs an SMT_GAP of at least ${LEAST}, and that comes to ${gap}`);
  }
}

export const foldOf = ({ plate }: TreeWall): Transform => plate.chart.fold!;

/** Why an instance cannot be built. A copy's fault is that of the feature that made it. */
export function faultOf({ name, fields }: FeatureInstance, field: string, cause: string): Refusal {
  return name === fields.feature.id
    ? fields.fault(field, cause)
    : fault(ownerOf(name), "of", `in ${name}, a copy of ${fields.feature.id}, ${cause}`);
}
