/** A refusal: its cause first, the part with the faces at fault lit, and a button for each remedy. */
import type { RefusalData } from "../lib/refusal.ts";
import type { Desk } from "./desk.ts";
import { make, note } from "./dom.ts";
import { copyOf, PLAIN } from "./models.ts";

type Remedy = readonly [label: string, changes: Readonly<Record<string, string>>];

function remediesOf({ code, detail, option = "" }: RefusalData, { values }: Desk): Remedy[] {
  const [, thickness] = /give thickness=([\d.]+\d|\d)|stock of .* × ([\d.]+) mm/.exec(detail)?.filter(Boolean) ?? [];
  if (code === "closedProfile" && !values.get("rip")) return [["Rip it", { rip: "auto" }]];
  if (thickness) return [[`Take it for ${thickness} mm sheet`, { thickness: `${thickness} mm` }]];
  if (code === "tableChoice") {
    const list = detail.split(" as one of ")[1] ?? "";
    const choices = option === "material"
      ? [...list.matchAll(/"([^"]+)"/g)].map(([, name]) => name)
      : list.match(/\d+(\.\d+)?( (mm|in))?/g) ?? [];
    return choices.map((choice) => [`Use ${choice}`, { [option]: choice }]);
  }
  if (detail.includes("bestEffort=true")) return [["Show it anyway", { bestEffort: "true" }]];
  return option && values.get(option) ? [[`Leave ${option} out`, { [option]: "" }]] : [];
}

/** Where several methods were tried, the one that came nearest speaks first. */
export function explain(refusal: RefusalData, desk: Desk): HTMLElement[] {
  const { code, detail, declined = [] } = refusal;
  const principal = declined.findLast((each) => each.code === code);
  const others = declined.filter((each) => each !== principal).map((each) =>
    note("plain", `By ${each.method}: ${each.detail}`)
  );
  const buttons = remediesOf(refusal, desk).map(([label, changes]) =>
    make("button", { className: "primary", onclick: () => desk.set(changes) }, label)
  );
  if (code === "branched" && !declined.length) {
    buttons.push(make("button", { onclick: () => desk.turnTo("Midsurface") }, "Make its midsurface"));
  }
  return [
    note("bad", principal?.detail ?? detail),
    ...buttons.length ? [make("p", { className: "row remedies" }, ...buttons)] : [],
    ...principal && others.length ? [make("details", {}, make("summary", {}, "What else was tried"), ...others)] : [],
  ];
}

/** `body` is the one that was refused, if only it is to be shown. */
export async function showAtFault({ faces }: Pick<RefusalData, "faces">, desk: Desk, body?: number): Promise<void> {
  const { model } = await desk.solid();
  desk.draw();
  desk.viewer?.show(copyOf(model, ({ userData }) => body === undefined || userData.body === body, PLAIN));
  if (!faces?.length) return;
  desk.viewer?.light({ bodies: [body ?? 0], faces }, model, false);
  desk.legend([["at fault", "#ff5a00"]]);
}
