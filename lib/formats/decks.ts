/** Shell meshes for solvers, in millimetres. Nodes, elements and patches count from 1 through all the bodies. */
import { range } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";

export interface ShellMesh {
  readonly name: string;
  readonly nodes: readonly Vec3[];
  /** Three or four nodes each, counter-clockwise about the normal. */
  readonly elements: readonly { readonly nodes: readonly number[]; readonly patch: number }[];
  /** Each patch's thickness. */
  readonly thicknesses: readonly number[];
  /** How far the surface lies above the middle of its walls, as a share of the thickness. */
  readonly offset: number;
}

interface Deck {
  readonly nodes: readonly Vec3[];
  /** Quadrilaterals first, as some readers need each kind in one run. */
  readonly elements: readonly {
    readonly id: number;
    readonly nodes: readonly number[];
    readonly patch: Deck["patches"][number];
  }[];
  readonly patches: readonly {
    readonly id: number;
    readonly name: string;
    readonly body: string;
    readonly thickness: number;
    readonly offset: number;
  }[];
}

/** A steel in newtons, millimetres and tonnes, so that a deck runs as it is. */
const STEEL = { modulus: "210000.", poisson: "0.3", density: "7.85E-9" };

const figure = (value: number): number => Number(value.toFixed(6));
/** A comment holds only what every solver's reader lets by. */
const comment = (text: string): string => text.replace(/[^\w .()+-]/g, "_").slice(0, 50);
const textOf = (lines: readonly string[]): string => `${lines.join("\n")}\n`;

function deckOf(meshes: readonly ShellMesh[]): Deck {
  let nodesBefore = 1;
  let patchCount = 0;
  const bodies = meshes.map(({ name, nodes, elements, thicknesses, offset }) => {
    const patches = thicknesses.map((thickness) => ({
      id: ++patchCount,
      name: `PATCH${patchCount}`,
      body: comment(name),
      thickness: figure(thickness),
      offset: figure(offset),
    }));
    const first = nodesBefore;
    nodesBefore += nodes.length;
    // A patch that is too narrow to mesh keeps its number, but has no set.
    const used = new Set(elements.map(({ patch }) => patch));
    return {
      patches: patches.filter((_, i) => used.has(i)),
      elements: elements.map((each) => ({ nodes: each.nodes.map((node) => first + node), patch: patches[each.patch] })),
    };
  });
  return {
    nodes: meshes.flatMap(({ nodes }) => nodes),
    elements: bodies.flatMap(({ elements }) => elements).sort((a, b) => b.nodes.length - a.nodes.length).map((
      each,
      i,
    ) => ({ ...each, id: i + 1 })),
    patches: bodies.flatMap(({ patches }) => patches),
  };
}

/** Abaqus and CalculiX. */
export function writeInp(meshes: readonly ShellMesh[]): string {
  const { nodes, elements, patches } = deckOf(meshes);
  const sections = [...Map.groupBy(patches, ({ thickness, offset }) => `${thickness} ${offset}`)];
  const set = (name: string, members: Deck["elements"]): string[] => [
    `*ELSET, ELSET=${name}`,
    ...range(Math.ceil(members.length / 10)).map((row) =>
      members.slice(10 * row, 10 * row + 10).map(({ id }) => id).join(", ")
    ),
  ];
  const byPatch = Map.groupBy(elements, ({ patch }) => patch);
  return textOf([
    "** Midfold shell mesh. Units: mm, N, t. The material is a placeholder.",
    "*NODE, NSET=NALL",
    ...nodes.map((point, i) => [i + 1, ...point.map(figure)].join(", ")),
    ...[...Map.groupBy(elements, (each) => each.nodes.length)].flatMap(([count, own]) => [
      `*ELEMENT, TYPE=S${count}`,
      ...own.map((each) => [each.id, ...each.nodes].join(", ")),
    ]),
    ...set("EALL", elements),
    ...patches.flatMap((patch) => [`** ${patch.body}`, ...set(patch.name, byPatch.get(patch)!)]),
    ...sections.flatMap(([, own], i) => set(`SECTION${i + 1}`, own.flatMap((patch) => byPatch.get(patch)!))),
    "*MATERIAL, NAME=STEEL",
    "*ELASTIC",
    `${STEEL.modulus}, ${STEEL.poisson}`,
    "*DENSITY",
    STEEL.density,
    ...sections.flatMap(([, [{ thickness, offset }]], i) => [
      `*SHELL SECTION, ELSET=SECTION${i + 1}, MATERIAL=STEEL${offset ? `, OFFSET=${offset}` : ""}`,
      String(thickness),
    ]),
  ]);
}

/** Nastran bulk data, with a property for each patch. */
export function writeBdf(meshes: readonly ShellMesh[]): string {
  const { nodes, elements, patches } = deckOf(meshes);
  // A real needs its point, and must fit its field.
  const real = (value: number, width: number): string =>
    value.toFixed(Math.max(1, width - 2 - Math.abs(value).toFixed(0).length)).slice(0, width);
  const card = (name: string, fields: readonly (string | number)[], width = 8): string =>
    (name.padEnd(8) + fields.map((field) => String(field).padStart(width)).join("")).trimEnd();
  return textOf([
    "$ Midfold shell mesh. Units: mm, N, t. The material is a placeholder.",
    "BEGIN BULK",
    ...nodes.flatMap((
      [x, y, z],
      i,
    ) => [card("GRID*", [i + 1, "", real(x, 16), real(y, 16)], 16), card("*", [real(z, 16)], 16)]),
    ...elements.map(({ id, nodes, patch: { id: property, offset, thickness } }) =>
      card(nodes.length === 4 ? "CQUAD4" : "CTRIA3", [
        id,
        property,
        ...nodes,
        ...offset ? ["", real(-offset * thickness, 8)] : [],
      ])
    ),
    ...patches.flatMap((
      { id, name, body, thickness },
    ) => [`$ ${name} ${body}`, card("PSHELL", [id, 1, real(thickness, 8), 1, "", 1])]),
    card("MAT1", [1, STEEL.modulus, "", STEEL.poisson, STEEL.density]),
    "ENDDATA",
  ]);
}

/** Gmsh 2.2, with a physical surface for each patch, whose name ends in its thickness. */
export function writeMsh(meshes: readonly ShellMesh[]): string {
  const { nodes, elements, patches } = deckOf(meshes);
  const section = (
    name: string,
    rows: readonly string[],
  ): string[] => [`$${name}`, String(rows.length), ...rows, `$End${name}`];
  return textOf([
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
    ...section("PhysicalNames", patches.map(({ id, name, thickness }) => `2 ${id} "${name}_T${thickness}"`)),
    ...section("Nodes", nodes.map((point, i) => [i + 1, ...point.map(figure)].join(" "))),
    ...section(
      "Elements",
      elements.map(({ id, nodes, patch }) => [id, nodes.length - 1, 2, patch.id, patch.id, ...nodes].join(" ")),
    ),
  ]);
}

/** A VTK unstructured grid, with each cell's thickness and patch. */
export function writeVtu(meshes: readonly ShellMesh[]): string {
  const { nodes, elements } = deckOf(meshes);
  const VTK_TRIANGLE = 5;
  const VTK_QUAD = 9;
  const array = (name: string, type: string, rows: readonly (string | number)[], more = ""): string =>
    `<DataArray type="${type}" Name="${name}"${more} format="ascii">\n${rows.join("\n")}\n</DataArray>`;
  let end = 0;
  return textOf([
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">',
    `<UnstructuredGrid>\n<Piece NumberOfPoints="${nodes.length}" NumberOfCells="${elements.length}">\n<Points>`,
    array("Points", "Float64", nodes.map((point) => point.map(figure).join(" ")), ' NumberOfComponents="3"'),
    "</Points>\n<Cells>",
    array("connectivity", "Int32", elements.map((each) => each.nodes.map((node) => node - 1).join(" "))),
    array("offsets", "Int32", elements.map((each) => end += each.nodes.length)),
    array("types", "UInt8", elements.map((each) => each.nodes.length === 4 ? VTK_QUAD : VTK_TRIANGLE)),
    '</Cells>\n<CellData Scalars="thickness">',
    array("thickness", "Float64", elements.map(({ patch }) => patch.thickness)),
    array("patch", "Int32", elements.map(({ patch }) => patch.id)),
    "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>",
  ]);
}
