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
