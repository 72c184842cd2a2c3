import type { Vec3 } from "../../geometry/vec.ts";
import type { Outcome } from "../../defeature/defeature.ts";
import type { FeatureType } from "../../sheet/sheet.ts";

export interface FeatureEntry {
  readonly id: string;
  readonly type: FeatureType;
  /** In mm². */
  readonly size: number;
  readonly extent: number;
  readonly phase: Outcome["phase"] | "dormant";
  readonly reason: string;
  readonly body: number;
  readonly point: Vec3;
  /** Indices of the input body's faces. */
  readonly faces: readonly number[];
  readonly parent?: string;
  readonly pattern?: string;
  readonly members?: readonly string[];
}
