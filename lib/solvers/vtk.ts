/** A VTK unstructured grid, with each cell's patch, its mean thickness, and that at each of four corners. */
import { meanOf } from "../mesh/model.ts";
import { type Deck, figure, textOf } from "./deck.ts";

/** The type of a cell of so many nodes. */
export const VTK_TYPES: Readonly<Record<number, number>> = { 3: 5, 4: 9, 6: 22, 8: 23, 9: 28 };

function dataArray(name: string, type: string, rows: readonly (string | number)[], components = 1): string {
  const width = components > 1 ? ` NumberOfComponents="${components}"` : "";
  return `<DataArray type="${type}" Name="${name}"${width} format="ascii">\n${rows.join("\n")}\n</DataArray>`;
}

export function writeVtu({ nodes, elements }: Deck): string {
  let end = 0;
  return textOf([
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">',
    `<UnstructuredGrid>\n<Piece NumberOfPoints="${nodes.length}" NumberOfCells="${elements.length}">\n<Points>`,
    dataArray("Points", "Float64", nodes.map((point) => point.join(" ")), 3),
    "</Points>\n<Cells>",
    dataArray("connectivity", "Int32", elements.map((each) => each.nodes.map((node) => node - 1).join(" "))),
    dataArray("offsets", "Int32", elements.map((each) => end += each.nodes.length)),
    dataArray("types", "UInt8", elements.map((each) => VTK_TYPES[each.nodes.length])),
    '</Cells>\n<CellData Scalars="thickness">',
    dataArray("thickness", "Float64", elements.map(({ thickness }) => figure(meanOf(thickness)))),
    dataArray("patch", "Int32", elements.map(({ patch }) => patch.id)),
    dataArray(
      "cornerThickness",
      "Float64",
      elements.map(({ thickness: [a, b, c, d = c] }) => [a, b, c, d].join(" ")),
      4,
    ),
    "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>",
  ]);
}
