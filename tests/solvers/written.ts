import { sideBySide } from "../../lib/mesh/analysis_model.ts";
import { DEFAULT_MATERIAL } from "../../lib/mesh/materials.ts";
import { deckOf } from "../../lib/solvers/deck.ts";
import { SOLVERS } from "../../lib/solvers/solvers.ts";

/** Shell models as one deck, in steel. */
export function written(format, models) {
  const model = sideBySide(models.map((each, index) => ({ ...each, index, material: DEFAULT_MATERIAL })));
  return SOLVERS[format].write(deckOf(model));
}
