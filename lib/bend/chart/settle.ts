/**
 * What a chart leaves unsaid is settled by the K that results. Metal bends with a K from 0 to 1 that changes little from
 * one bend to the next, so each possible reading of the values and angles is tried. One that alone gives such a K is
 * taken. Where two do, or the chart's own words do not, it is refused with the option that settles it.
 */
import { maxBy, unique } from "../../collections.ts";
import type { DialectReading } from "../dialects/dialect.ts";
import { type BendShape, fromAllowance, setbackOf, toAllowance, type ValueType } from "../mathematics.ts";
import { ambiguous, ANGLES, broken, figure, type TYPES, type UploadOptions } from "../table.ts";
import type { Measurement, Series } from "./measure.ts";

/** A `negative` deduction is DIN 6935's compensation value. */
type Kind = typeof TYPES[number] | "negative";

/** One way to read values and their angles. */
export interface Convention {
  readonly kind: Kind;
  readonly angles: NonNullable<UploadOptions["angles"]>;
}

/** A measurement in Midfold's own terms: its angle is turned from flat, and a deduction is to the tangent. */
export type Settled = Measurement & { readonly type: ValueType };

interface Trial extends Convention {
  /** The share of the values that give a K from 0 to 1, and how widely the Ks range. */
  readonly sound: number;
  readonly spread: number;
  readonly factors: readonly number[];
}

/** A steady K allows for a mistyped cell in ten, and for all that tight and wide bends really differ by. */
const STEADY = { sound: 0.9, spread: 0.3 };
/** A reading is a rival of the steadiest one if its spread is within this many times that one's, and this much more. */
const RIVAL = { times: 2, more: 0.04 };
/** The neutral layer is never outside the middle, so a K that is mostly above this is DIN's k. Mostly below the least, it is a length. */
const LIKELY_K = { least: 0.2, most: 0.55 };
/** Measured bends give a K in this range, but for the tightest and for those that spring back far. */
const USUAL_K = { least: 0.15, most: 0.7 };
/** Fewer values than this show no steady K, and so never overrule what a chart says. */
const LEAST_EVIDENCE = 3;
/** Readings whose Ks are this close give the same bends. */
const SAME_K = 0.002;

const WORDS: Record<Kind, string> = {
  allowance: "allowances",
  deduction: "deductions",
  "apex-deduction": "deductions measured to the apex",
  negative: "deductions with a minus sign",
  "k-factor": "K-factors",
  "din-k-factor": "DIN k-factors, which are twice K",
  "y-factor": "Y-factors",
};

export function settle({ header, measurements }: Series, reading: DialectReading): Settled[] {
  // Lengths show which way the angles run and factors do not, so they go first.
  const groups = [...Map.groupBy(measurements, (each) => `${each.type} ${[...each.qualifiers]}`).values()]
    .sort((a, b) => Number(a[0].type?.endsWith("factor") ?? false) - Number(b[0].type?.endsWith("factor") ?? false));
  let angles: Convention["angles"] | undefined;
  return groups.flatMap((group) => {
    const convention = conventionOf(group, header.hasCorner, angles, reading);
    if (group.some(({ angle }) => angle.value !== 90)) angles = convention.angles;
    reading.note(convention.kind === "negative" ? "deduction" : convention.kind, angles);
    return group.map((each) => settled(each, convention));
  });
}

function settled(measurement: Measurement, { kind, angles }: Convention): Settled {
  const angle = {
    ...measurement.angle,
    value: angles === "opening" ? 180 - measurement.angle.value : measurement.angle.value,
  };
  const bend = bendOf({ ...measurement, angle });
  const { value, at } = measurement.cell;
  const toApex = 2 * (bend.radius + bend.thickness) * Math.tan(bend.angle * Math.PI / 360) - 2 * setbackOf(bend);
  const [type, own]: [ValueType, number] = kind === "apex-deduction"
    ? ["deduction", bend.angle > 90 ? figure(value - toApex) : value]
    : kind === "negative"
    ? ["deduction", -value]
    : kind === "din-k-factor"
    ? ["k-factor", value / 2]
    : [kind, value];
  return { ...measurement, angle, type, cell: { value: own, at } };
}

/** A chart with no radius is taken at R = T. */
export function bendOf({ thickness, radius = thickness, angle }: Measurement): BendShape {
  return { thickness: thickness.value, radius: radius.value, angle: angle.value };
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

function trial(group: readonly Measurement[], convention: Convention): Trial {
  const factors = group.filter(({ cell }) => !Number.isNaN(cell.value)).map((each) => settled(each, convention))
    .filter(({ angle }) => angle.value > 0)
    .map((each) => fromAllowance("k-factor", toAllowance(each.type, each.cell.value, bendOf(each)), bendOf(each)));
  const sorted = factors.toSorted((a, b) => a - b);
  const tenth = Math.floor(sorted.length / 10);
  const sound = factors.filter((k) => k >= -SAME_K && k <= 1 + SAME_K).length / factors.length || 0;
  return { ...convention, factors, sound, spread: sorted[sorted.length - 1 - tenth] - sorted[tenth] };
}

const isSteady = ({ sound, spread }: Trial): boolean => sound >= STEADY.sound && spread <= STEADY.spread;
const differ = (a: Trial, b: Trial): boolean => a.factors.some((k, i) => !(Math.abs(k - b.factors[i]) <= SAME_K));

/** The steadiest of the readings, and all others that are about as good and give other bends. */
function rivalsAmong(trials: readonly Trial[]): Trial[] {
  const steady = trials.filter(isSteady).filter((each, i, all) =>
    all.slice(0, i).every((other) => differ(each, other))
  );
  const least = maxBy(steady, ({ spread }) => -spread)?.spread ?? 0;
  return steady.filter(({ spread }) => spread <= RIVAL.times * least + RIVAL.more);
}

const DEDUCTIONS: readonly Kind[] = ["deduction", "apex-deduction", "negative"];

/** What the upload's options or the chart's own words say that the values are, where that leaves one kind. */
function statedKind({ type, qualifiers }: Measurement, options: UploadOptions): Kind | undefined {
  if (options.type) return options.type;
  if (type === "deduction") return qualifiers.has("apex") ? "apex-deduction" : undefined;
  return type === "k-factor" && qualifiers.has("din") ? "din-k-factor" : type;
}

/** What values of about this size could be, if nothing said. */
function kindsLike(usual: number): Kind[] {
  const lengths: Kind[] = ["allowance", ...DEDUCTIONS];
  if (usual < LIKELY_K.least || usual > 2 * LIKELY_K.most) return lengths;
  return [...lengths, usual > LIKELY_K.most ? "din-k-factor" : "k-factor"];
}

/** Refuses factors that are too high for K, unless the chart insists on them. */
function requireLikelyFactor({ qualifiers, labelled, cell }: Measurement, usual: number): void {
  if (!(usual > LIKELY_K.most) || labelled || qualifiers.has("ansi")) return;
  const factors = `factors such as ${figure(usual, 4)}`;
  if (usual > 2 * LIKELY_K.most) throw broken(cell.at, `${factors} are no K, which lies from 0 to 1`);
  const cause = `${factors} are high for K, and may be DIN's k, which is twice K`;
  throw ambiguous(cell.at, cause, "type", ["din-k-factor", "k-factor"]);
}

/** The reading of values that are all of one kind. `earlier` is the way that the angles ran for other values. */
function conventionOf(
  group: readonly Measurement[],
  hasDefault: boolean,
  earlier: Convention["angles"] | undefined,
  { options, warn }: DialectReading,
): Convention {
  const [first] = group;
  const { at } = first.cell;
  const usual = median(group.map(({ cell }) => cell.value).filter((value) => !Number.isNaN(value)));
  const kind = statedKind(first, options);
  if (kind === "k-factor" && !options.type) requireLikelyFactor(first, usual);
  const kinds = kind ? [kind] : first.type ? DEDUCTIONS : kindsLike(usual);
  const way = options.angles ?? ANGLES.find((each) => first.qualifiers.has(each)) ?? earlier;
  const trialsOf = (each: readonly Kind[], ways: readonly Convention["angles"][]): Trial[] =>
    each.flatMap((kind) => ways.map((angles) => trial(group, { kind, angles })));

  const trials = trialsOf(kinds, way ? [way] : ANGLES);
  if (!kind && !first.type && !hasDefault) return onlySteady(trials, at);
  const chosen = plainUnlessOverruled(trials, at, warn);
  if (chosen.sound < STEADY.sound && chosen.factors.length >= LEAST_EVIDENCE) {
    // If a reading that the chart's words rule out is steady, its heading is wrong.
    const ways = options.angles ? [options.angles] : [chosen.angles, ...ANGLES];
    const [better] = rivalsAmong(trialsOf(options.type ? kinds : kindsLike(usual), ways));
    if (better) throw contradiction(at, chosen, better);
  }
  const k = median(chosen.factors);
  if (isSteady(chosen) && (k < USUAL_K.least || k > USUAL_K.most) && !chosen.kind.endsWith("factor")) {
    warn(
      `${at}: As ${WORDS[chosen.kind]} the values give a K of about ${
        k.toFixed(2)
      }, which is rare. Check their heading.`,
    );
  }
  return chosen;
}

/** The one steady reading of values that nothing describes. */
function onlySteady(trials: readonly Trial[], at: string): Trial {
  const rivals = rivalsAmong(trials);
  if (rivals.length === 1) return rivals[0];
  if (rivals.length) throw choiceAmong(at, unique([...trials.slice(0, 1).filter(isSteady), ...rivals]));
  throw ambiguous(at, "nothing says what the values are", "type", ["allowance", "deduction", "k-factor"]);
}

/** The first of the readings, which is the plain sense of the chart's words, unless only another is steady. */
function plainUnlessOverruled(trials: readonly Trial[], at: string, warn: DialectReading["warn"]): Trial {
  const [plain] = trials;
  const rivals = rivalsAmong(trials);
  const [best, next] = rivals;
  if (best === plain && next) {
    const doubt = `The values were read as ${inWords(plain, next)}, but ${inWords(next, plain)} give a steady K too`;
    warn(`${at}: ${doubt}. ${remedyFor(rivals)}`);
  }
  if (!best || best === plain || plain.factors.length < LEAST_EVIDENCE) return plain;
  if (isSteady(plain)) throw choiceAmong(at, [plain, ...rivals]);
  if (next) throw choiceAmong(at, rivals);
  warn(`${at}: The values were read as ${inWords(best, plain)}, since only that gives a steady K.`);
  return best;
}

function contradiction(at: string, said: Convention, steady: Convention): Error {
  const [wrong, right] = [inWords(said, steady), inWords(steady, said)];
  const cause = `as ${wrong} the values give a K outside 0 to 1, and as ${right} a steady one`;
  return ambiguous(at, cause, ...optionFor([steady, said]));
}

/** A reading, by what tells it from another. */
function inWords({ kind, angles }: Convention, other: Convention): string {
  const at = angles === "opening" ? " at inside angles" : " at angles turned from flat";
  return WORDS[kind] + (angles === other.angles ? "" : at);
}

function optionFor(readings: readonly Convention[]): [option: keyof UploadOptions, values: string[]] {
  const kinds = unique(readings.map(({ kind }) => kind === "negative" ? "deduction" : kind));
  return kinds.length > 1 ? ["type", kinds] : ["angles", unique(readings.map(({ angles }) => angles))];
}

function remedyFor(readings: readonly Convention[]): string {
  const [option, values] = optionFor(readings);
  return `If they are, upload it with ${option}=${values[1]}.`;
}

function choiceAmong(at: string, readings: readonly Convention[]): Error {
  const [a, b] = readings;
  const cause = `the values give a steady K both as ${inWords(a, b)} and as ${inWords(b, a)}`;
  return ambiguous(at, cause, ...optionFor(readings));
}
