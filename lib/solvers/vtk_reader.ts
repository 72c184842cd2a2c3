/** Reads the triangles and quadrilaterals of a VTK unstructured grid: as text or binary, inline or appended, packed or not. */
import { unzlibSync } from "fflate";
import { joined, range, sum } from "../collections.ts";
import { cornerCount, MeshGatherer, type ReadMesh } from "./reading.ts";
import { VTK_TYPES } from "./vtk.ts";

/** How a file stores binary arrays. */
interface Encoding {
  /** The bytes of each count in an array's header. */
  readonly countBytes: number;
  readonly isPacked: boolean;
  /** The appended data, a character for each byte or in base64. */
  readonly appended: string;
  readonly isRaw: boolean;
  readonly mostBytes: number;
}

const CORNERS = new Map(Object.entries(VTK_TYPES).map(([nodes, type]) => [type, cornerCount(Number(nodes))]));
const ARRAYS = {
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  Int64: BigInt64Array,
  UInt64: BigUint64Array,
  Float32: Float32Array,
  Float64: Float64Array,
};
/** No array of a mesh needs more for each element: nine nodes of three doubles. */
const MOST_BYTES_EACH = 216;

export const isVtu = (head: string): boolean => /<VTKFile\b/.test(head);

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\b${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];

/** What stands between each opening and closing of a tag. */
const within = (xml: string, name: string): string[] =>
  xml.split(new RegExp(`<${name}\\b`)).slice(1).map((rest) => rest.split(`</${name}>`)[0]);

/** `text` has a character for each byte. */
export function readVtu(text: string, maxElements: number): ReadMesh {
  const gatherer = new MeshGatherer("VTK", maxElements);
  const [xml, ...tail] = text.split("<AppendedData");
  const encoding = encodingOf(xml, tail.join("<AppendedData"), gatherer);
  let cells = 0;
  within(xml, "Piece").forEach((piece, index) => {
    const array = (group: string, name: RegExp): number[] | undefined => {
      const found = within(within(piece, group)[0] ?? "", "DataArray").find((each) =>
        name.test(attribute(each.split(">")[0], "Name") ?? "")
      );
      return found === undefined ? undefined : valuesOf(found, encoding, gatherer);
    };
    const points = array("Points", /^/) ?? [];
    for (const i of range(Math.floor(points.length / 3))) {
      gatherer.node(`${index}.${i}`, points.slice(3 * i, 3 * i + 3));
    }
    const [connectivity = [], ends = [], types = []] = [/^connectivity$/, /^offsets$/, /^types$/].map((name) =>
      array("Cells", name)
    );
    const atCorners = array("CellData", /^cornerThickness$/);
    const [byCell, byPoint] = ["CellData", "PointData"].map((group) => array(group, /^(shell.?)?thickness$/i));
    types.forEach((type, cell) => {
      const corners = range(CORNERS.get(type) ?? 0).map((i) => connectivity[(ends[cell - 1] ?? 0) + i]);
      const thickness = corners.map((node, i) => atCorners?.[4 * cell + i] ?? byCell?.[cell] ?? byPoint?.[node] ?? NaN);
      const hasThickness = atCorners ?? byCell ?? byPoint;
      if (corners.length) {
        gatherer.element(
          cells + cell,
          corners.map((node) => `${index}.${node}`),
          hasThickness && thickness,
        );
      }
    });
    cells += types.length;
  });
  return gatherer.finish();
}

function encodingOf(xml: string, tail: string, gatherer: MeshGatherer): Encoding {
  const root = /<VTKFile[^>]*/.exec(xml)?.[0] ?? "";
  const compressor = attribute(root, "compressor");
  const isKnown = attribute(root, "type") === "UnstructuredGrid" && attribute(root, "byte_order") !== "BigEndian";
  if (!isKnown || compressor && compressor !== "vtkZLibDataCompressor") {
    throw gatherer.unsupported(
      "is no unstructured grid, is big-endian, or is not packed by zlib",
      "Save it as an ASCII .vtu",
    );
  }
  if (!(tail || xml).includes("</VTKFile>")) throw gatherer.damaged("it is cut short");
  return {
    countBytes: attribute(root, "header_type") === "UInt64" ? 8 : 4,
    isPacked: Boolean(compressor),
    appended: tail.slice(tail.indexOf("_", tail.indexOf(">")) + 1),
    isRaw: attribute(tail.split(">", 1)[0], "encoding") === "raw",
    mostBytes: MOST_BYTES_EACH * gatherer.maxElements,
  };
}

function valuesOf(element: string, encoding: Encoding, gatherer: MeshGatherer): number[] {
  const tag = element.slice(0, element.indexOf(">"));
  const content = element.slice(tag.length + 1).split("<")[0].trim();
  const format = attribute(tag, "format");
  if (format === "ascii") return content ? content.split(/\s+/).map(Number) : [];
  try {
    const source = format === "appended"
      ? encoding.appended.slice(Number(attribute(tag, "offset")))
      : content.replace(/\s/g, "");
    const bytes = bytesOf(source, format === "appended" && encoding.isRaw, encoding);
    return Array.from<number | bigint, number>(
      new ARRAYS[attribute(tag, "type") as keyof typeof ARRAYS](bytes.buffer),
      Number,
    );
  } catch {
    throw gatherer.damaged("one of its binary arrays cannot be unpacked");
  }
}

/**
 * An array is a header of counts and then its data. Unpacked, the one count is of its bytes. Packed, the counts are of
 * its blocks, of a block's bytes, of the last block's, and of each block's packed bytes. In base64 the data may start anew.
 */
function bytesOf(
  source: string,
  isRaw: boolean,
  { countBytes, isPacked, mostBytes }: Encoding,
): Uint8Array<ArrayBuffer> {
  const lettersFor = (bytes: number): number => isRaw ? bytes : 4 * Math.ceil(bytes / 3);
  const take = (from: number, bytes: number): Uint8Array<ArrayBuffer> => {
    const letters = source.slice(from, from + lettersFor(bytes));
    return Uint8Array.from((isRaw ? letters : atob(letters)).slice(0, bytes), (letter) => letter.charCodeAt(0));
  };
  const counts = (count: number): number[] => {
    const view = new DataView(take(0, count * countBytes).buffer);
    if (view.byteLength < count * countBytes) throw new RangeError();
    return range(count).map((i) => view.getUint32(i * countBytes, true));
  };
  const [first] = counts(1);
  if (!isPacked) {
    const isApart = isRaw || atob(source.slice(0, lettersFor(countBytes))).length === countBytes;
    return isApart ? take(lettersFor(countBytes), first) : take(0, countBytes + first).slice(countBytes);
  }
  const [, blockBytes, , ...sizes] = counts(3 + first);
  if (first * blockBytes > mostBytes + (1 << 20)) throw new RangeError();
  const packed = take(lettersFor((3 + first) * countBytes), sum(sizes, (size) => size));
  let at = 0;
  return joined(sizes.map((size) => unzlibSync(packed.subarray(at, at += size), { out: new Uint8Array(blockBytes) })));
}
