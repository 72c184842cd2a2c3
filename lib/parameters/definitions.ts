/** The sheet-metal parameters. Their names follow Creo and BricsCAD. */
import { DEFAULT_K } from "../bend/mathematics.ts";

export type Definition =
  | { readonly kind: "choice"; readonly choices: readonly string[]; readonly fallback: string | null }
  | { readonly kind: "text"; readonly fallback: null }
  | {
    readonly kind: "length" | "number";
    /** A function gives a length that follows the thickness, T, and the default inside radius, R. */
    readonly fallback: number | null | ((value: (name: "T" | "R") => number) => number);
    readonly expected: string;
    allows(value: number): boolean;
  };

/** The first is the default. */
const choice = (...choices: string[]): Definition => ({ kind: "choice", choices, fallback: choices[0] });
const atLeastZero = { kind: "length", expected: "0 or more", allows: (value: number) => value >= 0 } as const;
const positive = { kind: "length", expected: "above 0", allows: (value: number) => value > 0 } as const;
const ratio = (share: number): Definition => ({ ...atLeastZero, fallback: (value) => share * value("T") });
const PAST_BEND: Definition = { ...atLeastZero, fallback: (value) => value("R") + 2 * value("T") };
const angle = (fallback: number, most: number): Definition => ({
  kind: "number",
  fallback,
  expected: `an angle above 0 and under ${most}`,
  allows: (value) => value > 0 && value < most,
});

export const FORM_MODES = ["contour", "keep", "remove", "project", "symbol"] as const;

export const DEFINITIONS = {
  SMT_THICKNESS: { ...positive, fallback: null },
  SMT_PART_BEND_ALLOWANCE_FACTOR: { ...atLeastZero, kind: "number", fallback: DEFAULT_K },
  SMT_PART_BEND_ALLOW_FACTOR_TYPE: choice("k", "y"),
  SMT_PART_BEND_TABLE_NAME: { kind: "text", fallback: null },
  SMT_DFLT_BEND_RADIUS: ratio(1),
  SMT_DFLT_RADIUS_SIDE: choice("inside", "outside"),
  SMT_DFLT_BEND_ANGLE: angle(90, 360),
  SMT_DFLT_CRNR_REL_TYPE: choice("vNotch", "none", "normal", "circular", "square", "rectangular", "obround"),
  SMT_DFLT_CRNR_REL_WIDTH: ratio(1),
  SMT_DFLT_CRNR_REL_DEPTH_TYPE: choice("onOrigin", "blind", "upToBend"),
  SMT_DFLT_CRNR_REL_DEPTH: ratio(1),
  SMT_DFLT_BEND_REL_TYPE: choice("rectangular", "none", "rip", "stretch", "obround"),
  SMT_DFLT_BEND_REL_WIDTH: ratio(0.5),
  SMT_DFLT_BEND_REL_DEPTH_TYPE: choice("upToBend", "blind", "tangentToBend"),
  SMT_DFLT_BEND_REL_DEPTH: PAST_BEND,
  SMT_DFLT_BEND_REL_LENGTH_TYPE: choice("toNext", "blind", "throughAll"),
  SMT_DFLT_BEND_REL_LENGTH: PAST_BEND,
  SMT_DFLT_BEND_REL_ANGLE: angle(45, 90),
  SMT_GAP: ratio(0.001),
  SMT_DFLT_EDGE_TREA_TYPE: choice("open", "gap", "blind", "overlap"),
  SMT_DFLT_EDGE_TREA_WIDTH: ratio(0.1),
  SMT_DFLT_MITER_CUT_WIDTH: ratio(0.1),
  SMT_DFLT_MITER_CUT_OFFSET: ratio(0.1),
  reliefExtension: ratio(0.1),
  bendLineExtent: { kind: "length", fallback: 0, expected: "a length", allows: Number.isFinite },
  ribProfileRadius: ratio(2),
  ribRoundRadius: ratio(1),
  dieWidth: { ...positive, fallback: null },
  formUnfoldMode: choice(...FORM_MODES),
  preset: { kind: "choice", choices: ["bricscad", "creo"], fallback: null },
} as const satisfies Record<string, Definition>;

export type ParameterName = keyof typeof DEFINITIONS;

/** The factor of each preset, for a part that gives none. BricsCAD's makes the allowance 2 T at 90° and R = T. */
export const PRESETS: Readonly<Record<string, readonly [factor: number, type: "k" | "y"]>> = {
  bricscad: [4 / Math.PI - 1, "k"],
  creo: [0.5, "y"],
};
