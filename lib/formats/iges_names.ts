import { decodeText, latin1 } from "./detect.ts";

/** The subfigures of an IGES file, which are its parts and assemblies, with their entity numbers from 1. */
export function subfigureNames(bytes: Uint8Array): { entity: number; name: string }[] {
  // Columns and string lengths count bytes, so the text is decoded only once a name is cut out.
  const lines = latin1(bytes).split(/\r?\n/);
  return [...Map.groupBy(lines.filter((line) => line[72] === "P"), (line) => Number(line.slice(64, 72)))].flatMap(
    ([pointer, own]) => {
      const record = own.map((line) => line.slice(0, 64)).join("");
      const head = /^\s*308\s*,\s*\d+\s*,\s*(\d+)H/.exec(record);
      if (!head) return [];
      const name = Uint8Array.from(
        record.slice(head[0].length, head[0].length + Number(head[1])),
        (byte) => byte.charCodeAt(0),
      );
      return [{ entity: (pointer + 1) / 2, name: decodeText(name).trim() }];
    },
  );
}
