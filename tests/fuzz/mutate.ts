/** Seeded damage to a file. Most of it keeps the syntax, so that it reaches past the first check of a parser. */
import { latin1 } from "../../lib/formats/detect.ts";

const NUMBERS = [
  "0",
  "-1",
  "1",
  "2",
  "0.",
  "-0.0",
  "1e-9",
  "1e-300",
  "1e9",
  "1e18",
  "1e308",
  "-1e308",
  "1e999",
  "4294967296",
  "0.5",
  "90",
  "180",
  "360",
  "99999",
];
const ODDITIES = [
  ...["", "$", "*", "NaN", "Infinity", "null", "true", "[]", "{}", "()", '""', "''", ".T.", ".F.", "#0", "=A1", "=1/0"],
  ...["__proto__", "constructor", "toString", '"__proto__"', '"constructor"', "\0", "\xff\xfe", "/*", "\\X2\\D8\\X0\\"],
  ...`'"()[]{},;:=\\\n\t-+^!?%`,
];
const TOKEN = /"[^"\n]{0,60}"|#\d+|[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?|\.?[A-Za-z_]\w*\.?|\s+|[^]/g;

const kindOf = (token) =>
  /^[-+]?\d/.test(token) ? "number" : /^[#"]./.test(token) ? token[0] : /^\.?\w/.test(token) ? "word" : "mark";

function changeToken(text, pick) {
  const tokens = text.match(TOKEN) ?? [""];
  const all = [...tokens.keys()];
  const values = all.filter((i) => kindOf(tokens[i]) !== "mark");
  const at = pick(pick([values, values, values, all])) ?? 0;
  const token = tokens[at];
  const kind = kindOf(token);
  const alike = () => pick(tokens.filter((other) => kindOf(other) === kind));
  const ways = [alike, alike, () => pick(ODDITIES), () => token.repeat(pick([0, 2, 200]))];
  const scaled = () => String(Number(token) * pick([-1, 0.5, 2, 10, 1.001, 1e4]) + pick([0, 0, 1, -1, 1e-4]));
  return tokens.with(
    at,
    pick(kind === "number" ? [...ways, scaled, scaled, () => pick(NUMBERS), () => pick(NUMBERS)] : ways)(),
  ).join("");
}

function changeLines(text, pick) {
  const lines = text.split("\n");
  const [a, b] = [0, 1].map(() => pick([...lines.keys()]));
  const count = pick([1, 1, 2, 7]);
  return pick([
    () => lines.toSpliced(a, count),
    () => lines.toSpliced(b, 0, ...lines.slice(a, a + count)),
    () => lines.with(a, lines[b]).with(b, lines[a]),
  ])().join("\n");
}

function changeBytes(text, pick, random) {
  const at = Math.floor(random() * text.length);
  const put = (part) => text.slice(0, at) + part + text.slice(at + part.length);
  return pick([
    () => text.slice(0, at),
    () => text.slice(0, at) + text.slice(at + pick([1, 4, 50])),
    () => put(String.fromCharCode(random() * 256)),
    () => put(String.fromCharCode(text.charCodeAt(at) ^ 1 << random() * 8)),
    () => put(pick(["\xff\xff\xff\xff", "\0\0\0\0", "\xff\xff\xff\x7f", "\0\0\x80\x7f"])),
  ])();
}

/** Changes one value of a JSON text, which stays JSON. */
function changeValue(text, pick) {
  const root = JSON.parse(text);
  const places = [];
  const walk = (holder) =>
    Object.entries(holder).forEach((
      [key, value],
    ) => (places.push([holder, key]), value && typeof value === "object" && walk(value)));
  walk(root);
  if (!places.length) return text;
  const [holder, key] = pick(places);
  const value = holder[key];
  const [other, otherKey] = pick(places);
  const alike = places.map(([each, name]) => each[name]).filter((each) => typeof each === typeof value);
  const ways = [() => pick(alike), () => pick(alike), () => pick(ODDITIES), () => undefined, () => other[otherKey]];
  const numbers = [() => Number(pick(NUMBERS)), () => value * pick([-1, 0.01, 0.5, 2, 10, 1000])];
  holder[key] = structuredClone(
    pick(typeof value === "number" ? [...ways, ...numbers, ...numbers, ...numbers] : ways)(),
  );
  return JSON.stringify(root);
}

export function mutated(bytes, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  let text = latin1(bytes);
  const changes = bytes.includes(0)
    ? [changeBytes]
    : text[0] === "{" && random() < 0.85
    ? [changeValue]
    : [...Array(6).fill(changeToken), changeLines, changeBytes];
  for (let left = pick([1, 1, 1, 2, 2, 4]); left > 0; left--) text = pick(changes)(text, pick, random);
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}
