import { extract } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { Editor } from "../brep/editor.ts";
import { joinEdges } from "../brep/fill.ts";
import { flawOf } from "../brep/flaws.ts";
import { Shape } from "../brep/shape.ts";
import { flood } from "../collections.ts";
import { FACET_SHARE } from "../geometry/tolerance.ts";
import { acceptsFaces } from "../kernel/checker.ts";
import { Refusal } from "../refusal.ts";
import type { Feature, Featured } from "../sheet/sheet.ts";
import { editFor } from "./budget.ts";
import { faceInTheWay, featuresAtCrossings } from "./clearance.ts";
import { type DefeatureRule, judgeFeatures, type Verdict } from "./verdicts.ts";

export interface Outcome extends Verdict {
  readonly feature: Feature;
  /** The rule would remove it, but it cannot be removed. */
  readonly blocked: boolean;
}

export interface Defeatured {
  readonly brep: Brep;
  /** One for each of the part's features, in order. */
  readonly outcomes: readonly Outcome[];
}

/** Removes the features that the rule picks. One that would leave the solid unsound stays, with the reason. */
export function removeFeatures(part: Featured, rule: DefeatureRule): Defeatured {
  const verdicts = judgeFeatures(part, rule);
  const vetoed = new Map<Feature, string>();
  for (;;) {
    const { brep, outcomes, reshapers } = removeAll(part, verdicts, vetoed);
    const shape = new Shape(brep, part.shape.sag);
    const flawed = flawedFaces(part, shape, reshapers);
    if (!flawed.length && !shape.adjacency.openEdges(shape.faces).length && shape.volume() > 0) {
      const removed = outcomes.filter(({ goes }) => goes).map(({ feature }) => feature);
      const crossing = featuresAtCrossings(part, shape, removed);
      if (!crossing.length) return { brep: extract(brep), outcomes };
      for (const feature of crossing) {
        vetoed.set(topmostOf(feature, removed), "the solid would pass through itself");
      }
      continue;
    }

    // Removals that are each sound may clash, so those that reshaped a flawed face are held back and the rest redone.
    const culprits = flawed.flatMap((face) => reshapers.get(face) ?? []).filter((feature) => !vetoed.has(feature));
    if (!culprits.length) {
      throw new Refusal(
        "failedCheck",
        "Removing features left an unsound solid. Name the features at these faces in keep.",
        { faces: flawed },
      );
    }
    for (const feature of culprits) vetoed.set(feature, "a face beside it would cross itself");
  }
}

/** The feature that took this one with it, or else this one. */
function topmostOf(feature: Feature, removed: readonly Feature[]): Feature {
  const holder = removed.find(({ id }) => id === feature.parent);
  return holder ? topmostOf(holder, removed) : feature;
}

/** The faces that were sound, and after the removals are not. */
function flawedFaces(
  { shape: before, thickness }: Featured,
  shape: Shape,
  reshapers: ReadonlyMap<number, unknown>,
): number[] {
  const slack = FACET_SHARE * thickness;
  const changed = shape.faces.filter((face) =>
    shape.brep.faces[face] !== before.brep.faces[face] || reshapers.has(face)
  );
  const flawed = changed.filter((face) => flawOf(shape, face, slack) && !flawOf(before, face, slack));
  // Dropping a loop cannot spoil a face, but moving an edge can, by less than facets show.
  const reshaped = shape.faces.filter((face) => reshapers.has(face));
  if (flawed.length || acceptsFaces(shape, reshaped)) return flawed;
  return reshaped.filter((face) => !acceptsFaces(shape, [face]) && acceptsFaces(before, [face]));
}

function removeAll(
  part: Featured,
  verdicts: ReadonlyMap<Feature, Verdict>,
  vetoed: ReadonlyMap<Feature, string>,
): { brep: Brep; outcomes: Outcome[]; reshapers: Map<number, Feature[]> } {
  const editor = new Editor(part.shape.brep);
  const children = Map.groupBy(part.features, ({ parent }) => parent);
  const outcomes = new Map(
    part.features.map((feature) => [feature.id, { ...verdicts.get(feature)!, feature, blocked: false }]),
  );
  const removed = new Set<Feature>();
  const goneFaces = new Set<number>();
  const reshapers = new Map<number, Feature[]>();

  /** Removes a feature and all that it holds, or says why not. */
  const remove = (feature: Feature): string | undefined => {
    const family = flood([feature], ({ id }) => children.get(id) ?? []);
    const { removal } = feature;
    // A corner of a notch is no reason to keep the notch, unless it was asked for by name.
    const held = family.find((member) =>
      !verdicts.get(member)!.goes && (member.removal.by === "fill" || verdicts.get(member)!.phase === "request")
    );
    if (held) return `it holds ${held.id}, which stays`;
    if (removal.by === "nothing" || vetoed.has(feature)) {
      return removal.by === "nothing" ? removal.reason : vetoed.get(feature);
    }
    const faces = family.flatMap((member) => member.faces);
    if (faces.some((face) => editor.current(face) !== face)) return "it has become part of a larger face";
    const edit = editFor(editor, part, feature, faces);
    if ("reason" in edit) return edit.reason;
    const obstacle = faceInTheWay(part, feature, faces, edit, (face) => goneFaces.has(face));
    if (obstacle !== undefined) return `face ${obstacle} is in the way`;

    editor.apply(edit);
    for (const edge of edit.edges.keys()) {
      for (const face of editor.facesOf(edge)) {
        (reshapers.get(face) ?? reshapers.set(face, []).get(face)!).push(feature);
      }
    }
    for (
      const vertex of removal.by === "fill" ? [...edit.edges.values()].flatMap(({ start, end }) => [start, end]) : []
    ) {
      const join = joinEdges(editor, vertex);
      if (join) editor.apply(join);
    }
    for (const face of faces) goneFaces.add(face);
    for (const member of family) {
      removed.add(member);
      if (!verdicts.get(member)!.goes) {
        Object.assign(outcomes.get(member.id)!, { goes: true, reason: `it went with ${feature.id}` });
      }
    }
    return undefined;
  };

  // A chamfer along the rim goes before the corners and notches that it runs round, and a holder before what it holds.
  const turn = ({ rank, parent, removal }: Feature): number =>
    (parent ? 3 : 0) + (rank === "tertiary" ? 0 : removal.by === "fill" ? 1 : 2);
  // A blend that rolls over another is the narrower.
  const widthOf = ({ removal, extent }: Feature): number => removal.by === "collapse" ? extent : 0;
  for (
    const feature of part.features.filter((each) => verdicts.get(each)!.goes && !each.members).sort((a, b) =>
      turn(a) - turn(b) || widthOf(a) - widthOf(b)
    )
  ) {
    const reason = removed.has(feature) ? undefined : remove(feature);
    if (reason) {
      Object.assign(outcomes.get(feature.id)!, {
        goes: false,
        blocked: true,
        reason: `it cannot be removed: ${reason}`,
      });
    }
  }
  for (const pattern of part.features) {
    const members = pattern.members?.map((id) => outcomes.get(id)!) ?? [];
    const staying = members.filter(({ goes }) => !goes);
    const outcome = outcomes.get(pattern.id)!;
    if (!members.length || outcome.goes === !staying.length) continue;
    const { goes, phase } = staying[0] ?? members[0];
    Object.assign(outcome, {
      goes,
      phase,
      reason: goes ? "all its members went" : `${staying.length} of its ${members.length} members stay`,
    });
  }
  return { brep: editor.brep, outcomes: [...outcomes.values()], reshapers };
}
