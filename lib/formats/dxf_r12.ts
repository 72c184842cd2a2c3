/** DXF of release 12, which old controllers need. It has no handles, no light polylines and no unit. */
import type { Box } from "../geometry/paths/box_tree.ts";
import type { Vec2 } from "../geometry/vec.ts";

/** In the file's unit, with angles in degrees. */
export type DxfEntity =
  | { readonly kind: "line"; readonly from: Vec2; readonly to: Vec2 }
  | { readonly kind: "circle"; readonly centre: Vec2; readonly radius: number }
  | {
    readonly kind: "arc";
    readonly centre: Vec2;
    readonly radius: number;
    readonly start: number;
    readonly end: number;
  }
  | {
    readonly kind: "polyline";
    readonly corners: readonly { point: Vec2; bulge?: number }[];
    readonly closed: boolean;
  }
  | {
    readonly kind: "text";
    readonly text: string;
    readonly at: Vec2;
    readonly height: number;
    readonly angle: number;
    readonly centred: boolean;
  };

export interface EntityLayer {
  readonly name: string;
  readonly colour: number;
  readonly dashed?: boolean;
  readonly entities: readonly DxfEntity[];
}

type Pair = readonly [code: number, value: string | number];

/** Old readers take no exponent. */
const decimal = (value: number): string => value.toFixed(12).replace(/(?<!\.)0+$/, "");
const pointAt = (
  code: number,
  [x, y]: Vec2,
): Pair[] => [[code, decimal(x)], [code + 10, decimal(y)], [code + 20, "0.0"]];
const section = (name: string, pairs: readonly Pair[]): Pair[] => [[0, "SECTION"], [2, name], ...pairs, [0, "ENDSEC"]];

function table(name: string, entries: readonly (readonly [string, ...Pair[]])[]): Pair[] {
  const rows = entries.flatMap(([entry, ...pairs]): Pair[] => [[0, name], [2, entry], [70, 0], ...pairs]);
  return [[0, "TABLE"], [2, name], [70, entries.length], ...rows, [0, "ENDTAB"]];
}

export function writeR12(
  layers: readonly EntityLayer[],
  [left, bottom, right, top]: Box,
  [dash, space]: readonly number[],
): string {
  const pairs: Pair[] = [
    ...section("HEADER", [
      [9, "$ACADVER"],
      [1, "AC1009"],
      [9, "$DWGCODEPAGE"],
      [3, "ANSI_1252"],
      [9, "$EXTMIN"],
      ...pointAt(10, [left, bottom]),
      [9, "$EXTMAX"],
      ...pointAt(10, [right, top]),
    ]),
    ...section("TABLES", [
      ...table("LTYPE", [
        ["CONTINUOUS", [3, "Solid line"], [72, 65], [73, 0], [40, "0.0"]],
        ["DASHED", [3, "__ __ __"], [72, 65], [73, 2], [40, decimal(dash - space)], [49, decimal(dash)], [
          49,
          decimal(space),
        ]],
      ]),
      ...table(
        "LAYER",
        layers.map(({ name, colour, dashed }) => [name, [62, colour], [6, dashed ? "DASHED" : "CONTINUOUS"]]),
      ),
      ...table("STYLE", [["STANDARD", [40, "0.0"], [41, "1.0"], [50, "0.0"], [71, 0], [42, "1.0"], [3, "txt"], [
        4,
        "",
      ]]]),
    ]),
    ...section("ENTITIES", layers.flatMap(({ name, entities }) => entities.flatMap((entity) => pairsOf(entity, name)))),
    [0, "EOF"],
  ];
  return pairs.map(([code, value]) => `${String(code).padStart(3)}\r\n${value}\r\n`).join("");
}

function pairsOf(entity: DxfEntity, layer: string): Pair[] {
  const head = (type: string): Pair[] => [[0, type], [8, layer]];
  switch (entity.kind) {
    case "line":
      return [...head("LINE"), ...pointAt(10, entity.from), ...pointAt(11, entity.to)];
    case "circle":
      return [...head("CIRCLE"), ...pointAt(10, entity.centre), [40, decimal(entity.radius)]];
    case "arc":
      return [
        ...head("ARC"),
        ...pointAt(10, entity.centre),
        [40, decimal(entity.radius)],
        [50, decimal(entity.start)],
        [51, decimal(entity.end)],
      ];
    case "polyline":
      return [
        ...head("POLYLINE"),
        [66, 1],
        ...pointAt(10, [0, 0]),
        [70, Number(entity.closed)],
        ...entity.corners.flatMap((
          { point, bulge },
        ): Pair[] => [...head("VERTEX"), ...pointAt(10, point), ...bulge ? [[42, decimal(bulge)] as const] : []]),
        ...head("SEQEND"),
      ];
    case "text":
      return [
        ...head("TEXT"),
        ...pointAt(10, entity.at),
        [40, decimal(entity.height)],
        [1, entity.text],
        [50, decimal(entity.angle)],
        ...entity.centred ? [[72, 1] as const, ...pointAt(11, entity.at)] : [],
      ];
  }
}
