import type { FindMeasure } from "../../sheet/features/catalogue.ts";
import type { Find } from "../../sheet/features/find.ts";
import type { Skins } from "../../sheet/sheet.ts";

export type GaugedSolid = Pick<Skins, "shape" | "thickness" | "regions">;

export interface SolidFind extends Find {
  readonly measure: FindMeasure;
  readonly children?: readonly SolidFind[];
}
