/**
 * The check that does not rest on recognition. The blank is folded up again and compared with the solid in both
 * directions: samples of the solid's surface must lie on the blank's, and points of the blank's contours must have metal
 * at them. Where the two differ, either a second operation can make the one from the other, and the place is reported, or
 * none can, and the blank is wrong.
 */
import type { Path } from "../../geometry/paths/path.ts";
import type { Development } from "../development.ts";
import type { FlatBend } from "../flat.ts";
import type { Piece } from "../piece.ts";
import { type Deviation, findDeviations } from "./deviations.ts";
import {
  bendInUncutMetal,
  blankBeyond,
  type Fault,
  metalBeyond,
  missingCut,
  tabNotLaidOut,
  turnedUpEdge,
} from "./faults.ts";
import { Folded } from "./folded.ts";

/** A blank, where the pieces' maps put it. */
export interface FlatToFold {
  readonly contours: readonly Path[];
  /** Metal that two bends both need, and that is knowingly left out. */
  readonly contested: readonly Path[];
  readonly bends: readonly FlatBend[];
}

export interface Comparison {
  readonly deviations: readonly Deviation[];
  readonly faults: readonly Fault[];
}

export function foldBack(development: Development, pieces: readonly Piece[], blank: FlatToFold): Comparison {
  const folded = new Folded(development, pieces, blank.contours);
  const deviations = findDeviations(folded);
  const faults = [
    ...deviations.map((deviation) =>
      metalBeyond(folded, deviation, blank.contested) ?? turnedUpEdge(folded, deviation) ??
        tabNotLaidOut(folded, deviation) ?? missingCut(folded, deviation)
    ),
    blankBeyond(folded, deviations),
    ...blank.bends.map((bend) => bendInUncutMetal(folded, bend)),
  ];
  return { deviations, faults: faults.filter((fault) => fault !== undefined) };
}
