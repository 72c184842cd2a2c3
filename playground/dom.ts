/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

/** An element. Strings among its children are only ever text. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function note(tone: "plain" | "good" | "warning" | "bad", text: string): HTMLElement {
  return make("p", { className: `note ${tone}` }, text);
}

export function figures(entries: Readonly<Record<string, string>>): HTMLElement {
  const items = Object.entries(entries).map(([name, value]) =>
    make("div", {}, make("dt", {}, name), make("dd", {}, value))
  );
  return make("dl", { className: "figures" }, ...items);
}

/** With a decimal point in any language, as the fields take it. */
export function short(value: number, digits = 2): string {
  return String(Number(value.toFixed(digits)));
}

/** Calls `take` with a file that is picked in the input or dropped anywhere on the page. */
export function onFile(input: HTMLInputElement, take: (file: File) => void): void {
  input.addEventListener("change", () => {
    if (input.files?.length) take(input.files[0]);
    // The same file may be picked again after a change.
    input.value = "";
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    const { target, dataTransfer } = event;
    if (!dataTransfer?.files.length || target instanceof HTMLInputElement && target.type === "file") return;
    event.preventDefault();
    take(dataTransfer.files[0]);
  });
}

/** Each control's id comes from its label, so that the focus can return to it when a view is shown again. */
const idOf = (label: string): string => `tool-${label.toLowerCase().replace(/\W/g, "-")}`;

export function toggle(label: string, checked: boolean, onChange: (isOn: boolean) => void): HTMLElement {
  const input = make("input", { id: idOf(label), type: "checkbox", checked, onchange: () => onChange(input.checked) });
  return make("label", {}, input, label);
}

/** From 0 to 1. */
export function slider(label: string, value: number, onChange: (share: number) => void): HTMLElement {
  const input = make("input", {
    id: idOf(label),
    type: "range",
    max: "1",
    step: "0.02",
    value: String(value),
    oninput: () => onChange(input.valueAsNumber),
  });
  return make("label", {}, label, input);
}

export function choice(
  label: string,
  choices: readonly string[],
  chosen: string,
  onChange: (each: string) => void,
): HTMLElement {
  const options = choices.map((value) =>
    make(
      "label",
      {},
      make("input", {
        id: idOf(`${label} ${value}`),
        type: "radio",
        name: label,
        checked: value === chosen,
        onchange: () => onChange(value),
      }),
      value,
    )
  );
  return make("span", { className: "choice", role: "radiogroup", ariaLabel: label }, ...options);
}
