/** The syntax of ISO 10303-21, for writing. */
import { keepTime } from "../../allotment.ts";

export const flag = (value: boolean): string => value ? ".T." : ".F.";
export const list = (items: readonly (string | number)[]): string => `(${items.join(",")})`;

/** A real always has a decimal point. */
export function real(value: number): string {
  const [digits, exponent] = String(value).split("e");
  return `${digits}${digits.includes(".") ? "" : "."}${exponent ? `E${exponent}` : ""}`;
}

/** A string literal. Whatever is not printable ASCII is escaped, so that no name can end the literal or the line. */
export function text(value: string): string {
  const escaped = (run: string): string => {
    const codes = [...run].map((letter) => letter.codePointAt(0)!);
    const bytes = codes.some((code) => code > 0xffff) ? 4 : 2;
    return `\\X${bytes}\\${
      codes.map((code) => code.toString(16).padStart(2 * bytes, "0")).join("").toUpperCase()
    }\\X0\\`;
  };
  return `'${value.replace(/['\\]/g, "$&$&").replace(/[^ -~]+/g, escaped)}'`;
}

/** A data section that is being written. Adding an entity gives the reference to it. */
export class Entities {
  readonly #lines: string[] = [];

  /** Its entities are numbered from the one after `lastId`. */
  constructor(readonly lastId = 0) {}

  add(type: string, ...values: readonly (string | number)[]): string {
    return this.#push(type + list(values));
  }

  /** An entity of several types, whose `parts` must be in alphabetical order. */
  addComplex(...parts: readonly string[]): string {
    return this.#push(`(${parts.join(" ")})`);
  }

  #push(body: string): string {
    keepTime(1);
    const reference = `#${this.lastId + this.#lines.length + 1}`;
    this.#lines.push(`${reference}=${body};`);
    return reference;
  }

  toString(): string {
    return this.#lines.join("\n");
  }
}
