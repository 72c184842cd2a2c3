/** The tables that several views have: warnings, and an assembly's parts. */
import type { InspectReport } from "../lib/mod.ts";
import type { Desk, Solid } from "./desk.ts";
import { make, short } from "./dom.ts";
import { copyOf, PLAIN, type Target } from "./models.ts";
import type { Row } from "./rows.ts";

export type Inspected = InspectReport["bodies"][number];

export interface Warning {
  readonly text: string;
  readonly target?: Target;
}

export const sized = (lengths: readonly number[], unit = "mm"): string =>
  `${lengths.map((length) => short(length, unit === "mm" ? 2 : 3)).join(" × ")} ${unit}`;

export const allFaces = (faces: object): number[] => Object.values(faces).flat();

/** The faces of a body's features and bends that have these ids. */
export function facesNamed(body: Inspected | undefined, ids: readonly string[]): number[] {
  const joined = body?.bends?.filter(({ id, feature }) => !feature && ids.includes(id)).flatMap(({ joins }) => joins) ??
    [];
  return (body?.features ?? []).filter(({ id, pattern }) =>
    [id, pattern].some((each) => [...ids, ...joined].includes(each!))
  )
    .flatMap(({ faces }) => allFaces(faces));
}

/** A report's warning, with the body and the features that its words name. `body` is the one meant if it names none. */
export function readWarning(warning: string, { report }: Solid, body = 0): Warning {
  const own = report?.bodies.find(({ index, name }) => warning.startsWith(`Body ${index} (${name}): `));
  const whole = own ? `${own.name}: ${warning.slice(`Body ${own.index} (${own.name}): `.length)}` : warning;
  // Of the methods that declined a body, the last has the last word.
  const text = whole.replace(/By offset: .*By \w+: /s, "");
  const bodies = [own?.index ?? body];
  const faces = facesNamed(report?.bodies[bodies[0]], text.match(/\b[a-z][a-zA-Z]+\d+\b/g) ?? []);
  return { text, target: faces.length ? { bodies, faces } : own && { bodies } };
}

/** Warnings that differ only in their figures and ids are one group. */
export function warningTables(
  { rows }: Desk,
  warnings: readonly Warning[],
  tone: Row["tone"] = "warning",
): HTMLElement[] {
  const groups = [...Map.groupBy(warnings, ({ text }) => text.replace(/\b[a-z][a-zA-Z]+\d+\b|[\d.]+/g, "")).values()];
  const rowOf = ({ text, target }: Warning): Row => ({ cells: [text], target, tone });
  const single = groups.filter(({ length }) => length === 1).flat();
  return [
    ...rows.table(tone === "bad" ? "Errors" : "Warnings", [], single.map(rowOf), true),
    ...groups.filter(({ length }) => length > 1).flatMap((alike) =>
      rows.table(`${alike[0].text} And more like it`, [], alike.map(rowOf), false)
    )
      .map((details) => Object.assign(details, { className: `rows group ${tone}` })),
  ];
}

/** The bodies that are one part, together. */
export function partsOf({ bodies }: InspectReport): Inspected[][] {
  return [...Map.groupBy(bodies, ({ sameAs, index }) => sameAs ?? index).values()];
}

export function stateOf({ error, hardwareKind, tube, flatSize, class: kind, warnings = [] }: Inspected): string {
  if (error) return "unreadable";
  if (hardwareKind) return hardwareKind;
  if (flatSize) return warnings.length ? `unfolds, ${warnings.length} to check` : "unfolds";
  if (tube) return `${tube.shape.replace("Bar", " bar")} stock`;
  return {
    sheet: "unfolds",
    poorSheet: "does not unfold",
    linear: "section",
    thinWalled: "thin-walled",
    solid: "solid",
  }[kind];
}

/** A row for each distinct part, or nothing for a file of one body. `more` changes a part's row. */
export function partsTable(
  { rows, viewer }: Desk,
  { model, report }: Solid,
  more: (first: Inspected) => Partial<Row> & { readonly size?: string; readonly state?: string } = () => ({}),
): HTMLElement[] {
  if (!report || report.bodies.length < 2) return [];
  const listed = partsOf(report).map((copies): Row => {
    const [first] = copies;
    const { size = first.flatSize && !first.hardware ? sized(first.flatSize) : "", state = stateOf(first), ...rest } =
      more(first);
    const picture = first.error
      ? undefined
      : viewer?.thumbnail(copyOf(model, ({ userData }) => userData.body === first.index, PLAIN));
    return {
      cells: [
        make(
          "span",
          { className: "part" },
          ...picture ? [picture] : [],
          make("span", { title: first.name }, make("span", {}, first.name), make("small", {}, state)),
        ),
        String(copies.length),
        first.thickness ? short(first.thickness) : "",
        size.replace(/ mm$/, ""),
      ],
      target: { bodies: copies.map(({ index }) => index) },
      tone: first.error || first.class === "poorSheet" ? "bad" : undefined,
      ...rest,
    };
  });
  viewer?.draw();
  return rows.table("Parts", ["Part and state", "Qty", "Thick", "Flat"], listed, true);
}
