/**
 * Many exporters write names in the designer's Windows code page, which a file does not state, so they are first read as
 * Western text. Here their bytes are recovered and read again. A guess is made only where one code page alone turns some
 * name into likely words, and no other name says otherwise.
 */
import { range, unique } from "../collections.ts";

export const NAME_ENCODINGS = [
  "windows-1250",
  "windows-1251",
  "windows-1252",
  "windows-1253",
  "windows-1254",
  "windows-1255",
  "windows-1256",
  "windows-1257",
  "windows-1258",
  "windows-874",
  "ibm866",
  "gbk",
  "big5",
  "shift_jis",
  "euc-kr",
  "utf-8",
] as const;

export type NameEncoding = typeof NAME_ENCODINGS[number];

/** HP Roman-8 from 0xA0 on. Creo Elements/Direct takes every name for it, whatever was typed. */
const ROMAN_8 = "\u00a0ÀÂÈÊËÎÏ´ˋˆ¨˜ÙÛ₤¯Ýý°ÇçÑñ¡¿¤£¥§ƒ¢âêôûáéóúàèòùäëöüÅîØÆåíøæÄìÖÜÉïßÔÁÃãÐðÍÌÓÒÕõŠšÚŸÿÞþ·µ¶¾—¼½ªº«■»±";
const WESTERN = new TextDecoder("windows-1252").decode(Uint8Array.from(range(128), (i) => 128 + i));

/** The bytes that a text was read from, if `upper` has its characters beyond ASCII, from the byte `first` on. */
function bytesOf(text: string, upper: string, first: number): Uint8Array | undefined {
  const codes = [...text].map((character) => {
    const code = character.codePointAt(0)!;
    // An escape gives a byte as it is.
    return code < 0xa0 ? code : upper.includes(character) ? first + upper.indexOf(character) : NaN;
  });
  return codes.some(Number.isNaN) ? undefined : Uint8Array.from(codes);
}

function decoded(bytes: Uint8Array | undefined, encoding: NameEncoding): string | undefined {
  try {
    return bytes && new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Whether all that is beyond ASCII is pairs of bytes within these ranges, whose second byte is at least `least`. */
function isPairsIn(bytes: Uint8Array, least: number, ...ranges: (readonly [first: number, last: number])[]): boolean {
  let pairs = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] < 128) continue;
    const code = bytes[i] << 8 | bytes[++i];
    if (bytes[i] < least || !ranges.some(([first, last]) => code >= first && code <= last)) return false;
    pairs++;
  }
  return pairs > 1;
}

/** Whole words in one script, capitalised as words are, of which one is long enough to have a vowel and a consonant. */
function isRussian(text = ""): boolean {
  const words = text.match(/[^\p{ASCII}]+/gu) ?? [];
  return !/[a-z][^\p{ASCII}]|[^\p{ASCII}][a-z]/u.test(text) &&
    words.every((word) => /^([А-ЯЁІЇЄҐ]*|[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[№°«»–—])$/.test(word)) &&
    words.some((word) => word.length > 2 && /[аеиоуыэюяії]/i.test(word) && !/^[ъыь]/i.test(word));
}

/** Accents come one or two at a time within Latin words, and signs stand alone. */
function isWestern(text: string): boolean {
  return !/[^\p{ASCII}]{3}/u.test(text) && /^[\p{ASCII}À-ÿŠšŽžŒœ°º²³µ±½¼¾®™–—’“”€\u00a0]*$/u.test(text);
}

/** The code pages that are guessed, each with a test for its everyday characters. */
const LIKELY: readonly (readonly [NameEncoding, (bytes: Uint8Array) => boolean])[] = [
  ["utf-8", () => true],
  ["windows-1251", (bytes) => isRussian(russian(bytes))],
  ["gbk", (bytes) => isPairsIn(bytes, 0xa1, [0xa1a1, 0xa3fe], [0xb0a1, 0xd7f9])],
  ["big5", (bytes) => isPairsIn(bytes, 0x40, [0xa140, 0xa1fe], [0xa440, 0xc67e])],
  ["shift_jis", (bytes) => isPairsIn(bytes, 0x40, [0x8140, 0x8396], [0x889f, 0x9872])],
];

/** The ways in which a name's bytes may have been misread. */
const MISREADINGS: readonly ((name: string) => Uint8Array | undefined)[] = [
  (name) => bytesOf(name, WESTERN, 0x80),
  (name) => bytesOf(name, ROMAN_8, 0xa0),
];

/** SolidWorks in Russian writes a part's name in one code page, and its configuration's after it in that of DOS. */
function russian(bytes: Uint8Array): string {
  const pieces = new TextDecoder("windows-1252").decode(bytes).split("_").map((piece) => bytesOf(piece, WESTERN, 0x80));
  return pieces.map((piece) => {
    const [windows, dos] = [decoded(piece, "windows-1251"), decoded(piece, "ibm866")];
    return !isRussian(windows) && isRussian(dos) ? dos : windows;
  }).join("_");
}

/** A file's names as they were typed. Those that cannot be in `encoding` stay as they are. */
export function recodeNames(names: readonly string[], encoding?: NameEncoding): string[] {
  const foreign = unique(names).filter((name) => /[^\p{ASCII}]/u.test(name));
  // Only Roman-8 has this accent, and no name was typed with it.
  const misread = MISREADINGS[foreign.some((name) => name.includes("ˋ")) ? 1 : 0];
  const likelyFor = (name: string): NameEncoding[] => {
    const bytes = misread(name);
    const likely = LIKELY.filter(([each, isLikely]) => decoded(bytes, each) !== undefined && isLikely(bytes!))
      .map(([each]) => each);
    return likely[0] === "utf-8" ? ["utf-8"] : isWestern(name) ? [] : likely;
  };
  const sure = unique(foreign.map(likelyFor).filter(({ length }) => length === 1).flat());
  const chosen = encoding ?? (sure.length === 1 ? sure[0] : undefined);
  if (!chosen || chosen === "windows-1252") return [...names];
  const recoded = new Map(foreign.map((name) => {
    const bytes = misread(name);
    const isAsTyped = !encoding && isWestern(name) && misread === MISREADINGS[0] && !likelyFor(name).length;
    const text = bytes && chosen === "windows-1251" ? russian(bytes) : decoded(bytes, chosen);
    return [name, isAsTyped ? name : text ?? name];
  }));
  return names.map((name) => recoded.get(name) ?? name);
}
