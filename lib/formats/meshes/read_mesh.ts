import { decodeText, HEAD_BYTES, isWholeBinaryStl, latin1, refuseNative } from "../detect.ts";
import { requireShortText } from "../limits.ts";
import { isTessellated, readTessellated } from "../step/read_tessellated.ts";
import { readObj } from "./obj.ts";
import type { Patches } from "./patches.ts";
import { readGltf } from "./read_gltf.ts";
import { readBinaryStl, readTextStl, resemblesBinaryStl } from "./stl.ts";

/** Reads STL, OBJ, glTF or tessellated STEP, recognised by content, with at most `most` triangles. Gives nothing for any other file. */
export async function readMesh(bytes: Uint8Array, name: string, most: number): Promise<Patches | undefined> {
  if (isWholeBinaryStl(bytes)) return readBinaryStl(bytes, most);
  if (latin1(bytes.subarray(0, 4)) === "glTF") return await readGltf(bytes, true, most);
  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  if (head.includes("\0")) {
    refuseNative(bytes, name);
    return resemblesBinaryStl(bytes) || /\.stl$/i.test(name) ? readBinaryStl(bytes, most) : undefined;
  }
  if (head.includes("ISO-10303-21")) {
    const text = decodeText(bytes);
    if (!isTessellated(text)) return undefined;
    requireShortText(bytes, most);
    return readTessellated(text, most);
  }
  if (/^\s*solid/i.test(head)) return readTextStl(decodeText(bytes), most);
  if (/^[ \t]*v[ \t]+[-+.\dn]/im.test(head)) return readObj(decodeText(bytes), most);
  const isGltf = /^\s*\{/.test(head) && /"(asset|accessors|bufferViews|buffers)"\s*:/.test(head);
  return isGltf ? await readGltf(bytes, false, most) : undefined;
}
