import type { Vec3 } from "../../geometry/vec.ts";
import type { Feature, FeatureType, Removal } from "../sheet.ts";

/** A feature as a finder sees it, before it is measured and named. */
export interface Find {
  readonly type: FeatureType;
  /** Those of its children included. */
  readonly faces: readonly number[];
  readonly removal: Removal;
  readonly rank?: Feature["rank"];
  readonly children?: readonly Find[];
  /** Where the rim would have its corner without the feature. */
  readonly corner?: Vec3;
}

export const FILL: Removal = { by: "fill" };
