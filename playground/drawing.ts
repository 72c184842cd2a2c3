/** The server's drawing of a flat, which can be moved, zoomed and picked on. */
import type { Point } from "./models.ts";

const ZOOM = 1.2;
/** The share of the view that an arrow key moves. */
const STEP = 0.1;
/** In pixels: a pointer that moves further has dragged the drawing. */
const CLICK = 4;

export class Drawing {
  readonly element: SVGSVGElement;
  onPick: (id: string) => void = () => {};
  readonly #home: number[];
  readonly #bends = new Map<string, SVGPathElement>();

  /** `height` is the flat's, since its y runs up and the drawing's down. All lengths are millimetres. */
  constructor(svg: string, height: number, bends: readonly { id: string; lines: readonly (readonly Point[])[] }[]) {
    // As XML, a name is only ever text.
    const element = document.importNode(
      new DOMParser().parseFromString(svg, "image/svg+xml").documentElement,
      true,
    ) as Element as SVGSVGElement;
    for (const name of ["width", "height", "style"]) element.removeAttribute(name);
    element.querySelector("rect")!.remove();
    element.tabIndex = 0;
    element.ariaLabel = "The flat. Arrow keys move it, plus and minus zoom, and Home resets.";
    this.element = element;
    this.#home = this.#view;
    for (const { id, lines } of bends) {
      const path = element.appendChild(document.createElementNS(element.namespaceURI, "path")) as SVGPathElement;
      path.setAttribute(
        "d",
        lines.map(([from, to]) => `M${from[0]} ${height - from[1]}L${to[0]} ${height - to[1]}`).join(""),
      );
      path.classList.add("bend");
      path.dataset.id = id;
      this.#bends.set(id, path);
    }
    element.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoom(ZOOM ** Math.sign(event.deltaY), this.#placeOf(event));
    }, { passive: false });
    element.onpointerdown = (event) => this.#drag(event);
    element.onkeydown = (event) => this.#press(event);
  }

  get #view(): number[] {
    return this.element.getAttribute("viewBox")!.split(" ").map(Number);
  }

  set #view(box: readonly number[]) {
    this.element.setAttribute("viewBox", box.join(" "));
  }

  #placeOf({ clientX, clientY }: MouseEvent): Point {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.element.getScreenCTM()!.inverse());
    return [x, y];
  }

  #zoom(factor: number, about?: Point): void {
    const [x, y, width, height] = this.#view;
    const [aboutX, aboutY] = about ?? [x + width / 2, y + height / 2];
    this.#view = [aboutX + (x - aboutX) * factor, aboutY + (y - aboutY) * factor, width * factor, height * factor];
  }

  #shift(dx: number, dy: number): void {
    const [x, y, ...size] = this.#view;
    this.#view = [x + dx, y + dy, ...size];
  }

  #drag(down: PointerEvent): void {
    const { element } = this;
    const [x, y] = this.#placeOf(down);
    const { id } = (down.target as SVGElement).dataset;
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (event) => this.#shift(x - this.#placeOf(event)[0], y - this.#placeOf(event)[1]);
    element.onlostpointercapture = ({ clientX, clientY }) => {
      element.onpointermove = null;
      if (id && Math.hypot(clientX - down.clientX, clientY - down.clientY) < CLICK) this.onPick(id);
    };
  }

  #press(event: KeyboardEvent): void {
    const step = STEP * this.#view[2];
    const act = ({
      ArrowLeft: () => this.#shift(-step, 0),
      ArrowRight: () => this.#shift(step, 0),
      ArrowUp: () => this.#shift(0, -step),
      ArrowDown: () => this.#shift(0, step),
      "+": () => this.#zoom(1 / ZOOM),
      "-": () => this.#zoom(ZOOM),
      Home: () => this.#view = this.#home,
    } as Record<string, () => unknown>)[event.key];
    if (!act || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  }

  light(id: string, flies: boolean): void {
    for (const [each, path] of this.#bends) path.classList.toggle("lit", each === id);
    const box = flies && this.#bends.get(id)?.getBBox();
    if (!box) return;
    const [, , width, height] = this.#home;
    const share = Math.min(1, Math.max(0.3, 1.5 * box.width / width, 1.5 * box.height / height));
    this.#view = share < 1
      ? [
        box.x + (box.width - share * width) / 2,
        box.y + (box.height - share * height) / 2,
        share * width,
        share * height,
      ]
      : this.#home;
  }

  /** Shows or hides the layers that a selector picks, if the drawing has any. */
  layer(selector: string): ((isOn: boolean) => void) | undefined {
    const parts = [...this.element.querySelectorAll<SVGElement>(selector)];
    return parts.length ? (isOn) => parts.forEach(({ style }) => style.display = isOn ? "" : "none") : undefined;
  }
}
