import { Refusal } from "../../refusal.ts";

/** A parameter: a string, a reference, a list, or anything else as it is written. */
export type Value = { readonly text: string } | { readonly id: number } | readonly Value[] | string;

export interface Instance {
  readonly id: number;
  /** Its place in the file, from 1. */
  readonly rank: number;
  /** Empty for an instance of several types. */
  readonly type: string;
  /** Its text after the type. */
  readonly body: string;
}

const STRING = String.raw`'[^']*'`;

/** The instances of an ISO 10303-21 file. Their parameters are parsed only when asked for. */
export class ExchangeFile {
  readonly instances: ReadonlyMap<number, Instance>;
  /** The file without comments, and with keywords in capitals. */
  readonly text: string;

  constructor(source: string) {
    const plain = source.replace(
      new RegExp(String.raw`${STRING}|/\*[^]*?(?:\*/|$)|[a-z]+`, "g"),
      (found) => found[0] === "'" ? found : found[0] === "/" ? " " : found.toUpperCase(),
    );
    const instances = new Map<number, Instance>(), head = /\s*(?:#(\d+)\s*=\s*(\w*)|END-ISO-10303-21)/y;
    let start = 0, end = 0;
    for (const { 0: mark, index } of plain.matchAll(new RegExp(`${STRING}|;`, "g"))) {
      if (mark !== ";") continue;
      head.lastIndex = start;
      const match = head.exec(plain), id = Number(match?.[1]);
      start = index + 1;
      if (instances.has(id)) {
        throw new Refusal("malformedFile", `The STEP file is damaged: it defines #${id} twice. Export it again.`);
      }
      if (match?.[1]) {
        instances.set(id, { id, rank: instances.size + 1, type: match[2], body: plain.slice(head.lastIndex, index) });
      } else if (match) {
        end = start;
        break;
      }
    }
    if (!end) {
      const cause = plain.includes("END-ISO-10303-21;")
        ? "damaged: its syntax cannot be read"
        : "cut short: it has no closing END-ISO-10303-21";
      throw new Refusal("malformedFile", `The STEP file is ${cause}. Export or upload it again.`);
    }
    this.text = `${plain.slice(0, end).trimStart()}\n`;
    this.instances = instances;
  }

  ofType(...types: readonly string[]): Instance[] {
    return this.instances.values().filter(({ type }) => types.includes(type)).toArray();
  }

  /** The instances that this one refers to, by number. */
  references({ body }: Instance): number[] {
    return [...body.matchAll(new RegExp(String.raw`${STRING}|#(\d+)`, "g"))].flatMap((match) =>
      match[1] ? [Number(match[1])] : []
    );
  }

  /** The instance that a parameter refers to. */
  follow(value: Value | undefined): Instance | undefined {
    return typeof value === "object" && "id" in value ? this.instances.get(value.id) : undefined;
  }

  /** The parameters of an instance of one type. */
  values(instance: Instance | undefined): readonly Value[] {
    const stack: Value[][] = [[]];
    for (const [token] of instance?.body.matchAll(new RegExp(String.raw`(?:${STRING})+|[()]|[^\s(),']+`, "g")) ?? []) {
      const top = stack[stack.length - 1];
      if (token === "(") stack.push([]);
      else if (token === ")") stack.at(-2)?.push(stack.pop()!);
      else {top.push(
          token[0] === "'"
            ? { text: unescape(token.slice(1, -1)) }
            : token[0] === "#"
            ? { id: Number(token.slice(1)) }
            : token,
        );}
    }
    return Array.isArray(stack[0][0]) ? stack[0][0] : [];
  }
}

export function textOf(value: Value | undefined): string {
  return typeof value === "object" && "text" in value ? value.text : "";
}

function unescape(literal: string): string {
  const codes = (hex: string, width: number): string =>
    hex.replace(new RegExp(`.{${width}}`, "g"), (code) => String.fromCodePoint(Math.min(parseInt(code, 16), 0x10ffff)));
  return literal.replace(/[\r\n]/g, "").replaceAll("''", "'").replace(
    /\\X2\\([0-9A-F]*)\\X0\\|\\X4\\([0-9A-F]*)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)|\\P[A-I]\\|\\(\\)/gi,
    (_, wide?: string, wider?: string, byte?: string, upper?: string, slash?: string) =>
      wide
        ? codes(wide, 4)
        : wider
        ? codes(wider, 8)
        : byte
        ? codes(byte, 2)
        : upper
        ? String.fromCharCode(upper.charCodeAt(0) + 128)
        : slash ?? "",
  );
}
