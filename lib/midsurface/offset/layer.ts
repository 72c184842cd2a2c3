import type { Use } from "../../brep/adjacency.ts";
import { outlineOf } from "../../brep/outline.ts";
import type { Shape } from "../../brep/shape.ts";
import { memo } from "../../collections.ts";
import type { Arc } from "../../geometry/curve.ts";
import { type Level, levelOf, planeLevel } from "../../geometry/meet.ts";
import { offsetSurface } from "../../geometry/offset.ts";
import { distanceToSurface, sameSurface, type Surface } from "../../geometry/surface.ts";
import { FACET_SHARE, MEETING_SHARE, SAME } from "../../geometry/tolerance.ts";
import { add, along, cross, distance, unit, type Vec3 } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import type { Side, Skins } from "../../sheet/sheet.ts";

/** Skin faces on one surface, which become one face of the midsurface. */
export interface SkinPatch {
  readonly faces: readonly number[];
  /** The offset surface. */
  readonly surface: Surface;
  readonly reversed: boolean;
  readonly thickness: number;
  /** How far it lies under the skin. */
  readonly depth: number;
  /** Its height grows towards the skin. */
  readonly level: Level;
  /** The outline on the skin. */
  readonly loops: readonly (readonly Use[])[];
}

/** An edge of the midsurface, from where the one before it ended. */
export interface RimPiece {
  readonly arc: Arc;
  readonly reversed: boolean;
  readonly end: Vec3;
  /** Whether it lies straight under an edge of the skin. */
  readonly square?: boolean;
}

/**
 * How the outline is found where a cut face beside the skin does not reach the layer, from the most exact way down.
 * `search`: on whichever face nearby does, as under a chamfer. `beside`: on that face's surface carried on, as where two
 * flanges are fused. `under`: straight under the skin's outline everywhere.
 */
export const TRIMS = ["search", "beside", "under"] as const;

export function cannotOffset(cause: string, faces: readonly number[]): Refusal {
  return new Refusal(
    "unsupportedGeometry",
    `No midsurface could be made: ${cause}. Simplify the part at the faces named. If inspect lists them as a hole, boss or the like, pipeline takes that off with remove=ID.`,
    { faces },
  );
}

/** The surface that lies `depth` under one skin, as untrimmed patches. */
export class OffsetLayer {
  readonly shape: Shape;
  readonly thickness: number;
  readonly patches: readonly SkinPatch[];
  readonly #patchOf: SkinPatch[] = [];

  constructor(
    readonly skins: Pick<Skins, "shape" | "thickness" | "regions" | "sideOf" | "panels">,
    readonly side: Side,
    readonly depth: number,
    readonly trim: typeof TRIMS[number],
  ) {
    const { shape, regions, sideOf } = skins;
    [this.shape, this.thickness] = [shape, skins.thickness];
    this.patches = regions.faces.filter(([face]) => sideOf[face] === side).flatMap((faces) => {
      const loops = shape.adjacency.boundary(faces);
      const first = shape.brep.faces[faces[0]];
      // As one face, a region with a rip in it would touch itself, and one that goes right round would lack a seam.
      const corners = loops.flat().map(({ start }) =>
        shape.brep.vertices[start].map((x) => Math.round(x / SAME)).join()
      );
      const whole = faces.length > 1 && loops.length && new Set(corners).size === corners.length &&
        outlineOf({ ...first, loops }, shape.polyline).closed;
      return whole
        ? [this.#patch(faces, loops)]
        : faces.map((face) => this.#patch([face], shape.adjacency.loops[face]));
    });
  }

  #patch(faces: readonly number[], loops: SkinPatch["loops"]): SkinPatch {
    const { surface: skin, reversed } = this.shape.brep.faces[faces[0]];
    const sense = reversed ? -1 : 1;
    // A flank of another thickness can have its own middle only where no tangent neighbour must be met.
    const flank = this.skins.panels.find((panel) => !panel.even && panel.faces[this.side].includes(faces[0]));
    const thickness = flank?.thickness ?? this.thickness;
    const isFree = flank &&
      loops.flat().every((use) => use.twin.face === use.face || this.shape.crease(use).kind !== "smooth");
    const depth = isFree ? this.depth * thickness / this.thickness : this.depth;
    const surface = offsetSurface(skin, -sense * depth);
    if (!surface) throw cannotOffset("a corner's outside radius is smaller than the offset", faces);
    const natural = levelOf(surface);
    const level: Level = (point) => {
      const { height, normal } = natural(point);
      return { height: height * sense, normal: [normal[0] * sense, normal[1] * sense, normal[2] * sense] };
    };
    const patch = { faces, surface, reversed, thickness, depth, level, loops };
    for (const face of faces) this.#patchOf[face] = patch;
    return patch;
  }

  /** The patch of a face of this skin. */
  patchOf(face: number): SkinPatch | undefined {
    return this.#patchOf[face];
  }

  /** Whether the edge joins two patches, as against ending the skin. */
  isJoint(use: Use): boolean {
    return this.#patchOf[use.twin.face] !== undefined;
  }

  /** Whether the face beyond the edge lies on the same surface, as a rim does that was split off the skin. */
  isFlush({ face, twin }: Use): boolean {
    return sameSurface(this.shape.brep.faces[face].surface, this.shape.brep.faces[twin.face].surface);
  }

  readonly faceLevel: (face: number) => Level = memo((face) => levelOf(this.shape.brep.faces[face].surface));

  /** The point at the layer's depth straight under a point of a skin face. */
  under(face: number, point: Vec3): Vec3 {
    return along(point, this.shape.normal(face, point), -this.#patchOf[face].depth);
  }

  /** The path straight under an edge of the skin, in the direction of its use. */
  guide(use: Use): (share: number) => Vec3 {
    const { shape } = this;
    const { face, edge } = use;
    if (shape.brep.faces[face].surface.kind !== "cone" || shape.brep.edges[edge].curve.kind !== "line") {
      return (share) => this.under(face, shape.along(use, share).point);
    }
    // A cone has one normal all along a straight edge, but none at its apex.
    const normal = shape.normal(face, shape.along(use, 0.5).point);
    return (share) => along(shape.along(use, share).point, normal, -this.#patchOf[face].depth);
  }

  /** The plane that stands square on the skin along an edge, at its start (0) or end (1). */
  fence(use: Use, end: 0 | 1): Level {
    const { shape } = this;
    const point = shape.brep.vertices[end ? use.end : use.start];
    const own = shape.normal(use.face, point);
    const normal = this.isJoint(use) ? add(own, shape.normal(use.twin.face, point)) : own;
    return planeLevel(point, unit(cross(shape.along(use, end).tangent, normal)));
  }

  /** How far things may miss each other near an edge: a share of the thickness, or the file's own inexactness there. */
  readonly slack: (use: Use) => number = memo((use) => {
    const { shape } = this;
    const middle = shape.along(use, 0.5).point;
    const misses = [
      distance(shape.along(use, 0).point, shape.brep.vertices[use.start]),
      distance(shape.along(use, 1).point, shape.brep.vertices[use.end]),
      ...[use.face, use.twin.face].map((face) => distanceToSurface(shape.brep.faces[face].surface, middle)),
    ];
    return Math.max(MEETING_SHARE * this.thickness, 3 * Math.max(...misses));
  });

  /** Whether a point lies in the face, or in another of its region. */
  isOn(face: number, point: Vec3, slack: number): boolean {
    // Near a skin the point lies by a face's curved edges, which are only known as facets.
    const nearSkin = Math.abs(this.depth / this.thickness - 0.5) > 0.45;
    const { regions } = this.skins;
    const margin = nearSkin ? slack + 2 * FACET_SHARE * this.thickness : slack;
    return [face, ...regions.faces[regions.of[face]].filter((other) => other !== face)].some((each) =>
      this.shape.contains(each, point, slack, margin)
    );
  }
}
