/** The parameters of an ISO 10303-21 instance. */

/** A number, a reference, a string, a list, or a word in capitals: `$`, `*` or an enumeration with its dots. */
export type Value = number | { readonly id: number } | { readonly text: string } | readonly Value[] | string;

/** The direct reader does not follow this file, which says nothing of whether it is sound. */
export class NotUnderstood extends Error {}

export function ifUnderstood<T>(read: () => T): T | NotUnderstood {
  try {
    return read();
  } catch (error) {
    if (error instanceof NotUnderstood) return error;
    throw error;
  }
}

const DEEPEST = 16;
const [QUOTE, OPEN, CLOSE, STAR, PLUS, COMMA, MINUS, DOT, SLASH, HASH] = [..."'()*+,-./#"].map((c) => c.charCodeAt(0));
const [TRUE, FALSE] = [..."TF"].map((c) => c.charCodeAt(0));
const POWERS = Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
export const isWordy = (code: number): boolean =>
  (code | 32) >= 97 && (code | 32) <= 122 || code === 95 || isDigit(code);

/** A place in a file's text. */
export class Cursor {
  at = 0;

  constructor(readonly source: string) {}

  /** Passes spaces and comments, and gives the character there. */
  peek(): number {
    const here = this.source.charCodeAt(this.at);
    return here > 32 && here !== SLASH ? here : this.#passBlanks();
  }

  #passBlanks(): number {
    for (const { source } = this;; this.at++) {
      const code = source.charCodeAt(this.at);
      if (code === SLASH && source.charCodeAt(this.at + 1) === STAR) this.at = this.#after("*/", this.at + 2) - 1;
      else if (!(code <= 32)) return code;
    }
  }

  #after(mark: string, from: number): number {
    const found = this.source.indexOf(mark, from);
    return found < 0 ? this.source.length : found + mark.length;
  }

  /** Passes the next semicolon that is in no string or comment, if there is one. */
  passStatement(): boolean {
    const { source } = this;
    for (let at = this.at, quoted = false; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === QUOTE) quoted = !quoted;
      else if (code === 59 && !quoted) return Boolean(this.at = at + 1);
      else if (code === SLASH && !quoted && source.charCodeAt(at + 1) === STAR) at = this.#after("*/", at + 2) - 1;
    }
    return false;
  }

  whole(): number {
    let value = 0;
    for (let code; isDigit(code = this.source.charCodeAt(this.at)); this.at++) value = 10 * value + code - 48;
    return value;
  }

  word(): string {
    const start = this.at;
    while (isWordy(this.source.charCodeAt(this.at))) this.at++;
    return this.source.slice(start, this.at).toUpperCase();
  }

  /** A list in brackets. A value that is written with its type, as `LENGTH_MEASURE(1.)`, is just the value. */
  list(depth = 0): Value[] {
    if (this.peek() !== OPEN || depth > DEEPEST) throw new NotUnderstood("a list");
    const values: Value[] = [];
    this.at++;
    for (let code = this.peek(); code !== CLOSE; code = this.peek()) {
      if (values.length) {
        if (code !== COMMA) throw new NotUnderstood("a comma");
        this.at++;
      }
      values.push(this.#value(depth));
    }
    this.at++;
    return values;
  }

  /** A name and a list of just three numbers. */
  triple(): [number, number, number] {
    this.#pass(OPEN);
    if (this.peek() === QUOTE) this.at++, this.#passText();
    else this.#value(0);
    this.#pass(COMMA);
    const triple: [number, number, number] = [
      this.#numberAfter(OPEN),
      this.#numberAfter(COMMA),
      this.#numberAfter(COMMA),
    ];
    this.#pass(CLOSE);
    this.#pass(CLOSE);
    return triple;
  }

  #pass(mark: number): void {
    if (this.peek() !== mark) throw new NotUnderstood("a point");
    this.at++;
  }

  #numberAfter(mark: number): number {
    this.#pass(mark);
    if (!this.#isAtNumber(this.peek())) throw new NotUnderstood("a number");
    return this.#number();
  }

  #isAtNumber(code: number): boolean {
    return isDigit(code) || code === MINUS || code === PLUS ||
      code === DOT && isDigit(this.source.charCodeAt(this.at + 1));
  }

  /** From after a string's opening quote to after its closing one. Most strings are a few letters long. */
  #passText(): void {
    const { source } = this;
    let at = this.at;
    while (at < source.length && (source.charCodeAt(at++) !== QUOTE || source.charCodeAt(at) === QUOTE && ++at));
    this.at = at;
  }

  /** The parameters of each type in an instance of several. */
  parts(): Map<string, Value[]> {
    const parts = new Map<string, Value[]>();
    if (this.peek() !== OPEN) throw new NotUnderstood("an instance");
    for (this.at++; this.peek() !== CLOSE;) parts.set(this.word(), this.list());
    return parts;
  }

  #value(depth: number): Value {
    const code = this.peek();
    const start = this.at;
    if (code === OPEN) return this.list(depth + 1);
    if (this.#isAtNumber(code)) return this.#number();
    if (isWordy(code)) return this.word() && this.list(depth + 1)[0];
    this.at++;
    if (code === HASH) return { id: this.whole() };
    if (code === QUOTE) {
      this.#passText();
      return { text: this.source.slice(start + 1, this.at - 1) };
    }
    if (code === STAR || code === 36) return code === STAR ? "*" : "$";
    const flag = code === DOT && this.source.charCodeAt(start + 2) === DOT && this.source.charCodeAt(start + 1);
    if (flag === TRUE || flag === FALSE) return this.at += 2, flag === TRUE ? ".T." : ".F.";
    const word = code === DOT && this.word();
    if (!word || this.source.charCodeAt(this.at++) !== DOT) throw new NotUnderstood("a parameter");
    return word === "T" ? ".T." : word === "F" ? ".F." : `.${word}.`;
  }

  /** Up to 15 digits are exact in a double, and so is their quotient by a small power of ten. */
  #number(): number {
    const { source } = this;
    const start = this.at;
    const sign = source.charCodeAt(start);
    let at = isDigit(sign) || sign === DOT ? start : start + 1;
    let digits = 0;
    let decimals = -1;
    let code: number;
    for (; isDigit(code = source.charCodeAt(at)) || code === DOT && decimals < 0; at++) {
      if (code !== DOT) digits = 10 * digits + code - 48;
      if (code === DOT || decimals >= 0) decimals++;
    }
    const isPlain = (code | 32) !== 101;
    if (!isPlain) { for (at += 2; isDigit(source.charCodeAt(at));) at++; }
    this.at = at;
    const value = isPlain && digits < 1e15 && decimals >= 0 && decimals < POWERS.length
      ? (sign === MINUS ? -digits : digits) / POWERS[decimals]
      : Number(source.slice(start, at));
    if (!Number.isFinite(value)) throw new NotUnderstood("a number");
    return value;
  }
}

/** A string's text, with its escapes undone. Anything else gives none. */
export function textOf(value: Value | undefined): string {
  return typeof value === "object" && "text" in value ? unescape(value.text) : "";
}

const ESCAPES = /\\X2\\([0-9A-F]*)\\X0\\|\\X4\\([0-9A-F]*)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)|\\P([A-I])\\|\\(\\)/gi;

function unescape(literal: string): string {
  const codes = (hex: string, width: number): string =>
    hex.replace(new RegExp(`.{${width}}`, "g"), (code) => String.fromCodePoint(Math.min(parseInt(code, 16), 0x10ffff)));
  // \S\ gives the upper half of a part of ISO 8859, which \PA\ to \PI\ choose for the rest of the string.
  let part = 1;
  return literal.replace(/[\r\n]/g, "").replaceAll("''", "'").replace(
    ESCAPES,
    (_, wide?: string, wider?: string, byte?: string, upper?: string, page?: string, slash?: string) => {
      if (page) part = parseInt(page, 36) - 9;
      if (upper) return new TextDecoder(`iso-8859-${part}`).decode(Uint8Array.of(upper.charCodeAt(0) + 128));
      return wide ? codes(wide, 4) : wider ? codes(wider, 8) : byte ? codes(byte, 2) : slash ?? "";
    },
  );
}
