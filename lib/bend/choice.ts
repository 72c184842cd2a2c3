/** Which of a table's materials and dies a bend is looked up in. */
import { listed, rising, unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { nameKey } from "./chart/pivot.ts";
import { stockNear } from "./stock.ts";
import { figure, type Table, variantsOf } from "./table.ts";
import { convert } from "./units.ts";

/** Lengths are in the table's unit. */
export interface Choice {
  readonly material?: string;
  readonly dieWidth?: number;
}

/** The share by which a die's width may be rounded, as 12.7 mm is to 1/2 in and 9.5 mm to 3/8. */
const DIE_SLACK = 0.005;
const MOST_LISTED = 30;

export const isSameDie = (a: number, b: number): boolean => Math.abs(a - b) <= DIE_SLACK * b;

/** The dies of a table, or of some of its variants, in its unit. */
export function diesOf(table: Table, variants: readonly Table[] = variantsOf(table)): number[] {
  return rising(
    variants.flatMap((variant) =>
      [variant, ...variant.stocks ?? [], ...variant.blocks].flatMap(({ dieWidth }) =>
        dieWidth === undefined ? [] : [figure(convert(dieWidth, variant.unit, table.unit))]
      )
    ),
  );
}

function needsChoice(option: keyof Choice, cause: string, choices: readonly string[]): Refusal {
  return new Refusal("tableChoice", `${cause}. Give ${option} as one of ${listed(choices, MOST_LISTED)}.`, { option });
}

const widthsOf = (table: Table, variants: readonly Table[]): string[] =>
  diesOf(table, variants).map((die) => String(figure(die, 6)));

/** The variants that a request leaves. Refuses a material or die that is none of the table's several. */
export function variantsFor(table: Table, { material, dieWidth }: Choice): readonly Table[] {
  const ofMaterial = material === undefined || !table.variants || table.materials.length < 2
    ? variantsOf(table)
    : named(table, material);
  // A vendor's dialect has its own rule for dies.
  const dies = ofMaterial.every(({ stocks }) => stocks) ? diesOf(table, ofMaterial) : [];
  if (dieWidth === undefined || dies.length < 2) return ofMaterial;
  if (!dies.some((die) => isSameDie(dieWidth, die))) {
    throw needsChoice(
      "dieWidth",
      `The table has no die of ${figure(dieWidth, 6)} ${table.unit}`,
      widthsOf(table, ofMaterial),
    );
  }
  const hasDie = (variant: Table): boolean => diesOf(table, [variant]).some((die) => isSameDie(dieWidth, die));
  // The material is never chosen by the die.
  return [...Map.groupBy(ofMaterial, ({ materials }) => materials[0]).values()].flatMap((own) =>
    own.some(hasDie) ? own.filter(hasDie) : own
  );
}

/** A material's variants, by its whole name, or else by a part of it or a stock's name that only it has. */
function named(table: Table, material: string): Table[] {
  const key = nameKey(material);
  const aliasesOf = ({ materials: [name], stocks = [] }: Table): string[] => [
    ...name.split(/ \/ |[()]/),
    ...stocks.flatMap(({ gauge }) => gauge?.startsWith(name) ? [gauge] : []),
  ];
  const exact = table.variants!.filter(({ materials }) => nameKey(materials[0]) === key);
  const found = exact.length
    ? exact
    : table.variants!.filter((variant) => aliasesOf(variant).some((alias) => nameKey(alias) === key));
  if (unique(found.map(({ materials }) => materials[0])).length === 1) return found;
  const cause = found.length
    ? `The table has several kinds of ${quoted(material)}`
    : `The table has no material ${quoted(material)}`;
  throw needsChoice("material", cause, table.materials.map(quoted));
}

/** The one of those variants for a thickness, or for all. A die need not be named if only one is used for that stock. */
export function chooseVariant(table: Table, variants: readonly Table[], thickness?: number): Table {
  if (variants.length === 1) return variants[0];
  if (unique(variants.map(({ materials }) => materials[0])).length > 1) {
    throw needsChoice("material", "The table has several materials", table.materials.map(quoted));
  }
  const listing = thickness === undefined
    ? []
    : variants.filter((variant) => stockNear(variant, convert(thickness, table.unit, variant.unit)));
  if (listing.length === 1) return listing[0];
  const which = thickness === undefined ? "" : ` for T ${figure(thickness, 6)}`;
  throw needsChoice(
    "dieWidth",
    `The table has several dies${which}, in ${table.unit}`,
    widthsOf(table, listing.length ? listing : variants),
  );
}

/** The part of a table that a request leaves. */
export function narrowed(table: Table, choice: Choice): Table {
  const variants = variantsFor(table, choice);
  return variants.length > 1
    ? { ...table, variants, materials: unique(variants.flatMap(({ materials }) => materials)) }
    : variants[0];
}
