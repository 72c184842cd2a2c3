/** Linear elastic materials. The manual gives the sources of the named ones. */

export interface ElasticMaterial {
  readonly name: string;
  /** Young's modulus, in megapascals. */
  readonly modulus: number;
  readonly poisson: number;
  /** In kilograms per cubic metre. */
  readonly density: number;
}

export const NAMED_MATERIALS: readonly ElasticMaterial[] = [
  { name: "steel", modulus: 210_000, poisson: 0.3, density: 7850 },
  { name: "stainless", modulus: 200_000, poisson: 0.3, density: 7900 },
  { name: "aluminium", modulus: 70_000, poisson: 0.3, density: 2700 },
  { name: "copper", modulus: 117_000, poisson: 0.34, density: 8910 },
  { name: "ABS", modulus: 2300, poisson: 0.35, density: 1040 },
  { name: "PC", modulus: 2400, poisson: 0.37, density: 1200 },
  { name: "PA66", modulus: 3100, poisson: 0.39, density: 1140 },
];

export const DEFAULT_MATERIAL: ElasticMaterial = NAMED_MATERIALS[0];

const OTHER_NAMES = new Map([
  ["mildsteel", "steel"],
  ["stainlesssteel", "stainless"],
  ["aluminum", "aluminium"],
  ["polycarbonate", "pc"],
  ["nylon66", "pa66"],
]);

export function materialNamed(name: string): ElasticMaterial | undefined {
  const key = name.toLowerCase().replace(/[\s_-]/g, "");
  return NAMED_MATERIALS.find((each) => each.name.toLowerCase() === (OTHER_NAMES.get(key) ?? key));
}

/** In kilograms, of a volume in cubic millimetres. */
export const massOf = (volume: number, { density }: ElasticMaterial): number => volume * density * 1e-9;
