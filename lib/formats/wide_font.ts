/** GNU Unifont, which has a glyph for nearly every letter of every script. It is too large to bundle, so it is read from its package. */
import { unzlibSync } from "fflate";
import { joined, range } from "../collections.ts";
import { builtin, isPermitted } from "../runtime.ts";

const FILE = "@fontsource/unifont/files/unifont-latin-400-normal.woff";
/** The bytes of a header, and of a table's entry after it. */
const WOFF = { header: 44, entry: 20 };
const SFNT = { header: 12, entry: 16 };

/** As TrueType, or undefined where the host has no such file or may not read it. */
export function wideFont(): Uint8Array | undefined {
  const files = builtin<{ readFileSync(path: string): Uint8Array }>("node:fs");
  const modules = builtin<{ createRequire(from: string): { resolve(name: string): string } }>("node:module");
  if (!files || !modules || !isPermitted({ name: "read" })) return undefined;
  try {
    return unpackWoff(files.readFileSync(modules.createRequire(import.meta.url).resolve(FILE)));
  } catch {
    return undefined;
  }
}

/** The font's reader takes WOFF too, but inflates all its outlines anew for each glyph. */
function unpackWoff(woff: Uint8Array): Uint8Array {
  const source = new DataView(woff.buffer, woff.byteOffset);
  const count = source.getUint16(12);
  const directory = new DataView(new ArrayBuffer(SFNT.header + SFNT.entry * count));
  directory.setUint32(0, source.getUint32(4));
  directory.setUint16(4, count);
  let end = directory.byteLength;
  const tables = range(count).flatMap((i) => {
    const [tag, start, packed, length, checksum] = range(5).map((k) =>
      source.getUint32(WOFF.header + WOFF.entry * i + 4 * k)
    );
    [tag, checksum, end, length].forEach((value, k) =>
      directory.setUint32(SFNT.header + SFNT.entry * i + 4 * k, value)
    );
    const stored = woff.subarray(start, start + packed);
    const padding = new Uint8Array(-length & 3);
    end += length + padding.length;
    return [packed < length ? unzlibSync(stored) : stored, padding];
  });
  return joined([new Uint8Array(directory.buffer), ...tables]);
}

const RIGHT_TO_LEFT = /[\p{sc=Hebrew}\p{sc=Arabic}](?:[\p{sc=Hebrew}\p{sc=Arabic} ]*[\p{sc=Hebrew}\p{sc=Arabic}])?/gu;
/** Unicode's block of Arabic letters in their shapes: alone, last, first and in the middle, in that order for each. */
const ARABIC_SHAPES = { first: 0xfe80, count: 117 };

/** Text as it is drawn from left to right, since the font has no rules to join Arabic or to turn it and Hebrew round. */
export function inDrawnOrder(text: string): string {
  return text.replace(RIGHT_TO_LEFT, (run) => {
    const all = range(ARABIC_SHAPES.count).map((i) => String.fromCodePoint(ARABIC_SHAPES.first + i));
    const shapesOf = Map.groupBy(all, (shape) => shape.normalize("NFKC"));
    const letters = [...run];
    const countAt = (i: number): number => shapesOf.get(letters[i])?.length ?? 0;
    const joinsNext = (i: number): number => Number(countAt(i) === 4 && countAt(i + 1) > 1);
    return letters.map((letter, i) => shapesOf.get(letter)?.[joinsNext(i - 1) + 2 * joinsNext(i)] ?? letter).reverse()
      .join("");
  });
}
