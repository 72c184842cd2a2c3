/** The tables beside the model. Choosing a row lights what it stands for, and picking on the model finds its row. */
import { make } from "./dom.ts";
import type { Target } from "./models.ts";

export interface Row {
  /** The first is the button that chooses it. */
  readonly cells: readonly (string | Node)[];
  readonly target?: Target;
  readonly tone?: "warning" | "bad";
  /** Done on choosing it, besides lighting it. */
  onChoose?(): void;
}

/** A longer table shows this many rows, and a button for the rest. */
const FIRST_ROWS = 40;
/** A table of more rows than this starts folded. */
const FOLDED_FROM = 12;

interface Listed {
  readonly row: Row;
  /** Unfolds its table, and gives its element. */
  reveal(): HTMLTableRowElement;
}

export class Rows {
  light: (target: Target, flies: boolean) => void;
  readonly #listed: Listed[] = [];
  #chosen?: HTMLElement;

  constructor(light: Rows["light"]) {
    this.light = light;
  }

  /** Nothing if there are no rows. */
  table(
    title: string,
    heads: readonly string[],
    rows: readonly Row[],
    isOpen = rows.length <= FOLDED_FROM,
  ): HTMLElement[] {
    if (!rows.length) return [];
    const body = make("tbody");
    const fill = (count: number): void => {
      body.append(...rows.slice(body.rows.length, count).map((row) => this.#elementOf(row)));
      more.hidden = body.rows.length === rows.length;
    };
    const more = make("button", { onclick: () => fill(rows.length) }, `Show all ${rows.length}`);
    const head = heads.length
      ? [make("thead", {}, make("tr", {}, ...heads.map((text) => make("th", { scope: "col" }, text))))]
      : [];
    const table = make("table", { ariaLabel: title }, ...head, body);
    const details = make(
      "details",
      { className: "rows", open: isOpen },
      make("summary", {}, `${title} (${rows.length})`),
      table,
      more,
    );
    fill(FIRST_ROWS);
    rows.forEach((row, i) =>
      this.#listed.push({
        row,
        reveal() {
          if (i >= body.rows.length) fill(rows.length);
          details.open = true;
          return body.rows[i];
        },
      })
    );
    return [details];
  }

  #elementOf(row: Row): HTMLTableRowElement {
    const [first, ...rest] = row.cells;
    const isActive = row.target || row.onChoose;
    const cells = [isActive ? make("button", { className: "choose" }, first) : first, ...rest].map((cell) =>
      make("td", {}, cell)
    );
    const element = make("tr", { className: row.tone ?? "" }, ...cells);
    if (isActive) {
      element.onclick = ({ target }) => {
        if ((target as Element).closest("button:not(.choose)")) return;
        this.#choose(row, element, true);
        row.onChoose?.();
      };
    }
    return element;
  }

  #choose({ target }: Row, element: HTMLElement, flies: boolean): void {
    if (this.#chosen) this.#chosen.ariaCurrent = null;
    this.#chosen = Object.assign(element, { ariaCurrent: "true" });
    if (target) this.light(target, flies);
  }

  /** The row of the picked layer, or else of the fewest faces with the picked one among them, or else of its body. */
  find({ layer, bodies = [], faces = [] }: Target): void {
    const isOnBody = (target: Target): boolean => (target.bodies ?? [0]).includes(bodies[0]);
    const rankOf = ({ row: { target, tone } }: Listed): number => {
      if (!target || layer || target.layer && !target.faces) return target?.layer === layer && layer ? 0 : Infinity;
      if (!isOnBody(target)) return Infinity;
      if (target.faces) return target.faces.includes(faces[0]) ? target.faces.length + (tone ? 0.5 : 0) : Infinity;
      return target.point ? Infinity : Number.MAX_SAFE_INTEGER;
    };
    const best = this.#listed.reduce(
      (a: Listed | undefined, b) => rankOf(b) < (a ? rankOf(a) : Infinity) ? b : a,
      undefined,
    );
    if (!best) return;
    const element = best.reveal();
    this.#choose(best.row, element, false);
    element.scrollIntoView({ block: "nearest" });
  }
}
