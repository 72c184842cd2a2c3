// deno-lint-ignore-file no-control-regex -- binary signatures
import { Refusal } from "../refusal.ts";
import { builtin } from "../runtime.ts";

export type CadFormat = "step" | "iges" | "brep";

/** Signatures in a file's first bytes, read as Latin-1. */
const NATIVE: readonly (readonly [RegExp, string])[] = [
  [/^V5_CFV2/, "CATIA V5"],
  [/^#UGC:/, "Creo"],
  [/^SPLMSSTR/, "NX"],
  [/^\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ|^\*\*PARASOLID/, "Parasolid"],
  [/^(ACIS|ASM) BinaryFile|^\d+ \d+ \d+ \d+\s+@?\d+ [^]*ACIS/, "ACIS"],
  [/^3D Geometry File Format/, "Rhino"],
  [/^AC10\d\d/, "AutoCAD DWG"],
  [/^Version \d+\.\d+ +JT/, "JT"],
  [/^PK\x03\x04[^]{26}Document\.xml/, "FreeCAD"],
  [/^PK\x03\x04[^]*(FusionAssetName|Manifest\.dat)/, "Fusion"],
  [/^\xD0\xCF\x11\xE0[^]*R\0S\0e\0S\0t\0o\0r\0a\0g\0e/, "Inventor"],
  [
    /^\xD0\xCF\x11\xE0[^]*(s\0w\0X\0m\0l\0|S\0w\0D\0o\0c\0M\0g\0r)|^[^]{4}\0\0\0\x04[^]{0,64}\x14\0\x06\0\x08\0/,
    "SolidWorks",
  ],
  [/^\xD0\xCF\x11\xE0/, "SolidWorks, Inventor or Solid Edge"],
];

/** Native formats whose content has no dependable signature. */
const NATIVE_ENDINGS: readonly (readonly [RegExp, string])[] = [
  [/\.sld(prt|asm)$/i, "SolidWorks"],
  [/\.(ipt|iam)$/i, "Inventor"],
  [/\.cat(part|product)$/i, "CATIA"],
  [/\.(psm|par)$/i, "Solid Edge"],
  [/\.(prt|asm)(\.\d+)?$/i, "Creo or NX"],
  [/\.f3[dz]$/i, "Fusion"],
  [/\.x_[tb]$/i, "Parasolid"],
];

const OTHER: readonly (readonly [RegExp, string])[] = [
  [/^[^]{257}ustar/, "a tar archive; unpack it first"],
  [/^\s*solid\b[^]*facet|^glTF|^ply\s|^v +-?\d/m, "a triangle mesh, which has no exact faces"],
  [/^\s*0\s+SECTION/, "a DXF drawing, which holds no solid"],
  [/^\s*\{[^]*"features"\s*:/, "a feature tree; give it to build for the solid"],
  [/^%PDF/, "a PDF document"],
  [/^[^\n]{1,200}\.(ste?p|ige?s|brep)\s*$(?![^])/i, "only a file's name; with curl, put @ before it"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer and not the file that it points to"],
  [/^\s*<(!doctype html|html)/i, "a web page and not the file that it shows"],
  [/^\s*Open CASCADE Topology V/, "a binary BREP file; write it as text"],
];

export const HEAD_BYTES = 1 << 16;

const buffers = builtin<typeof import("node:buffer")>("node:buffer");
/** A call may have only so many arguments. */
const PIECE_BYTES = 1 << 13;

/** A character for each byte. No `TextDecoder` does that: its Latin-1 is Windows-1252. */
export function latin1(bytes: Uint8Array): string {
  if (buffers) return buffers.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  let text = "";
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    text += String.fromCharCode(...bytes.subarray(at, at + PIECE_BYTES));
  }
  return text;
}

/** A text file's content, whatever byte-order mark or Western code page an editor saved it with. */
export function decodeText(bytes: Uint8Array): string {
  // Most files are ASCII, which is four times as quick this way.
  if (buffers?.isAscii(bytes)) return latin1(bytes);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes).replace(/^ï»¿/, "");
  }
}

/** Whether the length is just what an STL header's count of triangles calls for. A header may start with "solid". */
export function isWholeBinaryStl(bytes: Uint8Array): boolean {
  return bytes.length >= 84 &&
    bytes.length === 84 + 50 * new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
}

function named(table: typeof NATIVE, subject: string): string | undefined {
  return table.find(([mark]) => mark.test(subject))?.[1];
}

export function refuseNative(bytes: Uint8Array, name = ""): void {
  const native = named(NATIVE_ENDINGS, name) ?? named(NATIVE, latin1(bytes.subarray(0, HEAD_BYTES)));
  if (native) {
    throw new Refusal(
      "nativeFormat",
      `This is a native ${native} file, which Midfold cannot read. Export it as STEP and send that.`,
    );
  }
}

/** Which kind of flat profile, or of counts, a text may be. */
export function detectFlatFormat(text: string): "json" | "dxf" | undefined {
  return /^\s*\{/.test(text) ? "json" : /^\s*(999|0)\s*[\r\n]/.test(text) ? "dxf" : undefined;
}

/** The file's format, by its content. The name only helps to say what a file is that cannot be read. */
export function detectFormat(bytes: Uint8Array, name = "", accepted = "a STEP, IGES or BREP file"): CadFormat {
  const head = bytes.subarray(0, HEAD_BYTES);
  const text = decodeText(head);
  if (bytes.length <= HEAD_BYTES && !text.trim()) {
    throw new Refusal("emptyFile", `The file is empty. Send ${accepted}.`);
  }
  if (/^(\s|\/\*[^]*?\*\/){0,200}ISO-10303-21\s*;/i.test(text.trimStart())) return "step";
  if (/^\s*(DBRep_DrawableShape\s+)?CASCADE Topology V[123]/.test(text)) return "brep";
  if (/^[\r\n]*[^\r\n]{72}[SG][ 0]{6}1/.test(text)) return "iges";

  refuseNative(bytes, name);
  const other = isWholeBinaryStl(bytes) ? "an STL mesh, which has no exact faces" : named(OTHER, latin1(head));
  throw new Refusal(
    "unknownFormat",
    `The file is ${other ?? "not in a format that Midfold knows"}. Send ${accepted}.`,
  );
}
