import { flood } from "../../collections.ts";
import { SURFACES } from "./assembly.ts";
import { Entities, list } from "./entities.ts";
import { ExchangeFile, type Instance } from "./exchange_file.ts";
import { addProducts, framed } from "./write_step.ts";

/** A file of one solid or surface model, unplaced, with all that it refers to and the units of its representation. */
export function excerptOf(file: ExchangeFile, item: Instance, representation: Instance): ExchangeFile {
  const context = file.follow(file.values(representation)[2])!;
  const reached = flood([item, context], (each) => file.references(each).flatMap((id) => file.get(id) ?? []));
  const out = new Entities(file.lastId);
  const type = item.type === SURFACES ? "MANIFOLD_SURFACE_SHAPE_REPRESENTATION" : "ADVANCED_BREP_SHAPE_REPRESENTATION";
  addProducts(out)("", () => out.add(type, "''", list([`#${item.id}`]), `#${context.id}`));
  return new ExchangeFile(framed([...reached.map((each) => file.textOf(each)), out].join("\n")));
}
