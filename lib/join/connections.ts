/** Finds an assembly's connections, before any mesh is changed, and numbers them. */
import { listed, sum, unique } from "../collections.ts";
import { centroid, lerp, type Vec3 } from "../geometry/vec.ts";
import { elementArea } from "../mesh/model.ts";
import { centreOfSides, type FreeSide, lengthOfSides } from "../mesh/rims.ts";
import { Refusal } from "../refusal.ts";
import { massOfFacets } from "../validate/mass.ts";
import { quoted } from "../words.ts";
import {
  areaOfLap,
  centreOfLap,
  type LapContact,
  lapsBetween,
  type SeamContact,
  seamLine,
  seamsBetween,
  type Surveyed,
} from "./contact.ts";
import { type Cluster, findClusters, type Participant } from "./fasteners.ts";
import type { Touch } from "./member.ts";

export const CONNECTION_KINDS = ["seam", "lap", "fastener", "rigid"] as const;
export type ConnectionKind = typeof CONNECTION_KINDS[number];
export type KindChoice = ConnectionKind | "none";

/** Two shells that touch along no rim and over no area, as a tube that lies on a plate does. */
export type Graze = Touch<Surveyed>;

export type ConnectionSite =
  | { readonly type: "seam"; readonly seam: SeamContact }
  | { readonly type: "lap"; readonly lap: LapContact }
  | { readonly type: "graze"; readonly graze: Graze }
  | { readonly type: "cluster"; readonly cluster: Cluster };

export interface ConnectionEntry {
  readonly id: string;
  /** What it is in the model. */
  readonly kind: KindChoice;
  /** What it was found to be. */
  readonly found: ConnectionKind;
  readonly bodies: readonly number[];
  readonly point: Vec3;
  readonly length?: number;
  readonly area?: number;
  /** Of a fastener's smallest hole. */
  readonly diameter?: number;
}

export interface Connection extends ConnectionEntry {
  readonly site: ConnectionSite;
}

type Unnumbered = Omit<Connection, "id" | "kind">;

/** What each kind may be changed to. */
const CHANGES: Readonly<Record<ConnectionKind, readonly KindChoice[]>> = {
  seam: ["seam", "lap", "rigid", "none"],
  lap: ["lap", "seam", "rigid", "none"],
  fastener: ["fastener", "rigid", "none"],
  rigid: ["rigid", "none"],
};
/** Places are put in order by so many decimals of a millimetre, so that ids hardly depend on the mesh. */
const ORDER_DECIMALS = 0;

export function findConnections(
  members: readonly Participant[],
  touches: readonly Touch<Participant>[],
  choices: Readonly<Record<string, KindChoice>>,
): Connection[] {
  const clusters = findClusters(members, touches).map(ofCluster).filter(({ bodies }) => bodies.length > 1);
  const contacts = touches.filter((touch): touch is Graze => Boolean(touch.first.model && touch.second.model))
    .flatMap((touch) => {
      const found = between(touch);
      const bodies = [touch.first.index, touch.second.index];
      const isFastened = clusters.some((cluster) => bodies.every((body) => cluster.bodies.includes(body)));
      const graze = {
        found: "lap",
        bodies,
        point: touch.point,
        area: 0,
        site: { type: "graze", graze: touch },
      } as const;
      return found.length || isFastened ? found : [graze];
    });
  const ordered = [...contacts.sort(byBodiesAndPlace), ...clusters.sort(byBodiesAndPlace)];
  const connections = ordered.map((each, i) => {
    const id = `c${i + 1}`;
    return { id, kind: choices[id] ?? choices[each.found] ?? each.found, ...each };
  });
  requireChoices(connections, choices);
  return connections;
}

function byBodiesAndPlace(a: Unnumbered, b: Unnumbered): number {
  const keyOf = ({ bodies, found, point }: Unnumbered): number[] => [
    ...bodies.slice(0, 2),
    CONNECTION_KINDS.indexOf(found),
    ...point.map((each) => Number(each.toFixed(ORDER_DECIMALS))),
  ];
  const other = keyOf(b);
  return keyOf(a).map((each, i) => each - other[i]).find(Boolean) ?? 0;
}

/** A lap is measured on the smaller body. Where two rims meet, each finds the other, and the seam counts once. */
function between({ first, second, gap }: Graze): Unnumbered[] {
  const areaOf = ({ model }: Surveyed): number => sum(model.elements, (element) => elementArea(model, element));
  const [small, large] = areaOf(first) < areaOf(second) ? [first, second] : [second, first];
  const own = seamsBetween(small, large, gap);
  const lines = own.map(seamLine);
  const isRepeat = ({ from, to }: FreeSide): boolean =>
    lines.some((line) =>
      line.reaches(
        lerp(large.model.nodes[from], large.model.nodes[to], 0.5),
        gap + (small.thickness + large.thickness) / 2,
      )
    );
  const others = seamsBetween(large, small, gap).filter(({ sides }) =>
    2 * sides.filter(isRepeat).length <= sides.length
  );
  const laps = lapsBetween(small, large, gap);
  const bodies = [first.index, second.index];
  return [
    ...[...own, ...others].map((seam): Unnumbered => ({
      found: "seam",
      bodies,
      point: centreOfSides(seam.own.model, seam.sides),
      length: lengthOfSides(seam.own.model, seam.sides),
      site: { type: "seam", seam },
    })),
    ...(laps.length ? laps : lapsBetween(large, small, gap)).map((lap): Unnumbered => ({
      found: "lap",
      bodies,
      point: centreOfLap(lap),
      area: areaOfLap(lap),
      site: { type: "lap", lap },
    })),
  ];
}

/** Its shells come first among its bodies. */
function ofCluster(cluster: Cluster): Unnumbered {
  const { holes, rigid, seats } = cluster;
  const shells = unique([...holes.map(({ member }) => member.index), ...seats.map(({ shell }) => shell.index)]);
  return {
    found: rigid.every(({ hardware }) => hardware) ? "fastener" : "rigid",
    bodies: [...shells.sort((a, b) => a - b), ...rigid.map(({ index }) => index)],
    point: centroid(
      holes.length ? holes.map(({ centre }) => centre) : rigid.map(({ solid }) => massOfFacets(solid).centre),
    ),
    diameter: holes.length ? 2 * Math.min(...holes.map(({ radius }) => radius)) : undefined,
    site: { type: "cluster", cluster },
  };
}

/** Refuses an id that no connection has, which would otherwise be ignored in silence. */
function requireChoices(connections: readonly Connection[], choices: Readonly<Record<string, KindChoice>>): void {
  const refusal = (detail: string): Refusal =>
    new Refusal("badOption", `connections: ${detail}.`, { option: "connections" });
  const known: string[] = [...CONNECTION_KINDS, ...connections.map(({ id }) => id)];
  const unknown = Object.keys(choices).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const found = connections.length ? `The last is c${connections.length}` : "The assembly has none";
    throw refusal(`there is no connection ${quoted(unknown)}. ${found}`);
  }
  const wrong = connections.find(({ found, kind }) => !CHANGES[found].includes(kind));
  if (wrong) {
    throw refusal(
      `${wrong.id} is a ${wrong.found} connection, which can be made ${listed(CHANGES[wrong.found].slice(1))}`,
    );
  }
}
