import { keepTime } from "../../allotment.ts";
import { Refusal } from "../../refusal.ts";
import { Cursor, isWordy, NotUnderstood, type Value } from "./parameters.ts";

export interface Instance {
  readonly id: number;
  /** Its place in the file, from 1. */
  readonly rank: number;
  /** Empty for an instance of several types. */
  readonly type: string;
  /** Where its text after the type starts and ends. */
  readonly start: number;
  readonly end: number;
}

export function damagedStep(fault: string): Refusal {
  return new Refusal("malformedFile", `The STEP file is damaged: ${fault}. Export it again.`);
}

const HASH = 35;
const EQUALS = 61;
const LAST_WORDS = "END-ISO-10303-21";
/** Strings and comments match too, so that what they hold does not. */
const REFERENCES = /'[^']*'|\/\*[^]*?(?:\*\/|$)|#(\d+)/g;

/** The instances of an ISO 10303-21 file. Their parameters are parsed only when asked for. */
export class ExchangeFile {
  readonly #byId: Instance[] = [];
  readonly #byType = new Map<string, Instance[]>();
  readonly #cursor: Cursor;
  readonly #end: number;
  /** Where the last instance ends. */
  readonly #dataEnd: number = 0;
  /** The highest number of an instance. */
  readonly lastId: number = 0;

  constructor(source: string) {
    const cursor = this.#cursor = new Cursor(source);
    // A type's name is made once, and found again by a hash of its letters.
    const spellings = new Map<number, { written: string; type: string; list: Instance[] }>();
    for (let rank = 1;;) {
      keepTime(1);
      const isInstance = cursor.peek() === HASH;
      const isLast = !isInstance && source.slice(cursor.at, cursor.at + LAST_WORDS.length).toUpperCase() === LAST_WORDS;
      let id = -1;
      let hash = 0;
      let first = 0;
      if (isInstance) {
        cursor.at++;
        id = cursor.whole();
        if (cursor.peek() === EQUALS) cursor.at++;
        else id = -1;
        cursor.peek();
        first = cursor.at;
        for (let code; isWordy(code = source.charCodeAt(cursor.at)); cursor.at++) hash = hash * 31 + code & 0xffffff;
      }
      const start = cursor.at;
      if (!cursor.passStatement()) {
        if (source.includes(`${LAST_WORDS};`)) throw damagedStep("its syntax cannot be read");
        throw new Refusal(
          "malformedFile",
          `The STEP file is cut short: it has no closing ${LAST_WORDS}. Export or upload it again.`,
        );
      }
      if (isLast) break;
      if (id < 0) continue;
      if (this.#byId[id]) throw damagedStep(`it defines #${id} twice`);
      let known = spellings.get(hash);
      if (known?.written.length !== start - first || !source.startsWith(known.written, first)) {
        const written = source.slice(first, start);
        const type = interned(written.toUpperCase());
        spellings.set(hash, known = { written, type, list: this.#byType.get(type) ?? [] });
        this.#byType.set(type, known.list);
      }
      known.list.push(this.#byId[id] = { id, rank: rank++, type: known.type, start, end: cursor.at });
      this.#dataEnd = cursor.at;
      if (id > this.lastId) this.lastId = id;
    }
    this.#end = cursor.at;
  }

  /**
   * The file without comments, and with keywords in capitals. Some instances may refer to others in place of those
   * that they did, and `added` ones come last so that the rest keep their ranks.
   */
  plainText(redirects: ReadonlyMap<Instance, ReadonlyMap<number, string>>, added: string): string {
    const { source } = this.#cursor;
    const pieces: string[] = [];
    let at = 0;
    for (const [{ start, end }, targets] of [...redirects].sort(([a], [b]) => a.rank - b.rank)) {
      const own = source.slice(start, end).replace(REFERENCES, (found, id) => targets.get(Number(id)) ?? found);
      pieces.push(source.slice(at, start), own);
      at = end;
    }
    pieces.push(source.slice(at, this.#dataEnd), added, source.slice(this.#dataEnd, this.#end));
    return `${
      pieces.join("").replace(
        /'[^']*'|\/\*[^]*?(?:\*\/|$)|[a-z]+/g,
        (found) => found[0] === "'" ? found : found[0] === "/" ? " " : found.toUpperCase(),
      ).trimStart()
    }\n`;
  }

  textOf({ id, type, start, end }: Instance): string {
    return `#${id}=${type}${this.#cursor.source.slice(start, end)}`;
  }

  get(id: number): Instance | undefined {
    return this.#byId[id];
  }

  /** In the file's order. */
  ofType(...types: readonly string[]): Instance[] {
    return types.flatMap((type) => this.#byType.get(type) ?? []).sort((a, b) => a.rank - b.rank);
  }

  /** The instances that this one refers to, by number, even if its syntax is unsound. */
  references({ start, end }: Instance): number[] {
    const found = this.#cursor.source.slice(start, end).matchAll(REFERENCES);
    return found.filter((match) => match[1]).map((match) => Number(match[1])).toArray();
  }

  /** The instance that a parameter refers to. */
  follow(value: Value | undefined): Instance | undefined {
    return typeof value === "object" && "id" in value ? this.#byId[value.id] : undefined;
  }

  /** The parameters of an instance of one type. There are none if it has several or cannot be parsed. */
  values(instance: Instance | undefined): readonly Value[] {
    return instance?.type ? this.#parse(instance, (cursor) => cursor.list()) ?? [] : [];
  }

  /** The three numbers of a point or a direction. Half of a file's instances are those, so they skip the general parser. */
  triple(instance: Instance): [number, number, number] | undefined {
    return this.#parse(instance, (cursor) => cursor.triple());
  }

  /** The parameters of each of an instance's types. */
  parts(instance: Instance | undefined): ReadonlyMap<string, readonly Value[]> {
    keepTime(2);
    if (!instance) return new Map();
    if (instance.type) return new Map([[instance.type, this.values(instance)]]);
    return this.#parse(instance, (cursor) => cursor.parts()) ?? new Map();
  }

  #parse<T>({ start }: Instance, read: (cursor: Cursor) => T): T | undefined {
    this.#cursor.at = start;
    try {
      return read(this.#cursor);
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
    }
  }
}

/** A property's name is one object wherever it is used, so comparing it with a literal is quick. */
function interned(name: string): string {
  const holder = Object.create(null);
  holder[name] = 0;
  return Object.keys(holder)[0];
}
