import Flatbush from "flatbush";

export type Box = readonly [left: number, bottom: number, right: number, top: number];

/** A search for the items whose boxes come within `margin` of a box. They keep their order. */
export function boxTree<T>(items: readonly T[], boxOf: (item: T) => Box): (box: Box, margin?: number) => T[] {
  if (!items.length) return () => [];
  const index = new Flatbush(items.length);
  for (const item of items) index.add(...boxOf(item));
  index.finish();
  return ([left, bottom, right, top], margin = 0) =>
    index.search(left - margin, bottom - margin, right + margin, top + margin).sort((a, b) => a - b).map((i) =>
      items[i]
    );
}
