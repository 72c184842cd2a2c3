/** Seeded random feature trees that between them use every feature and option. */
import { PROFILES } from "../../lib/build/schema.ts";

function dice(seed) {
  let state = Math.imul(seed + 1, 2654435761);
  const next = () => {
    state = state + 0x6d2b79f5 | 0;
    let bits = Math.imul(state ^ state >>> 15, 1 | state);
    bits ^= bits + Math.imul(bits ^ bits >>> 7, 61 | bits);
    return ((bits ^ bits >>> 14) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => Number((low + (high - low) * next()).toFixed(1));
  const pick = (...choices) => choices[Math.floor(next() * choices.length)];
  const chance = (share) => next() < share;
  return { between, pick, chance, maybe: (share, fields) => chance(share) ? fields : {} };
}

const OUTLINES = [
  [[0, 0], [180, 0], [180, 140], [0, 140]],
  [[0, 0], [180, 0], [180, 140], [0, 140]],
  [[0, 0], [0, 140], [180, 140], [180, 0]],
  [[0, 0], [180, 0], [215, 70], [180, 140], [0, 140]],
  [[0, 0], [200, 0], [180, 140], [-15, 140]],
  [[0, 0], [180, 0], [180, 140, 0.3], [0, 140]],
  [[0, 0], [180, 0], [180, 140], [70, 140], [70, 210], [0, 210]],
];

function rule({ pick, between }) {
  return pick({}, {}, {}, { kFactor: between(3, 5) / 10 }, { yFactor: between(5, 7) / 10 }, { bendTable: "din-6935" });
}

function relief({ pick, between, maybe }, T) {
  const type = pick("rectangular", "rectangular", "obround", "obround", "rip", "none", "stretch");
  if (type === "stretch") return { type, width: between(2 * T, 4 * T), angle: between(20, 50) };
  if (type === "rip" || type === "none") return { type };
  return {
    type,
    ...maybe(0.7, { width: between(0.5 * T, 2 * T) }),
    ...pick({}, { depthType: "upToBend" }, { depthType: "tangentToBend" }, {
      depthType: "blind",
      depth: between(8, 16),
    }),
    ...pick({}, { lengthType: "toNext" }, { lengthType: "throughAll" }, {
      lengthType: "blind",
      length: between(12, 20),
    }),
  };
}

function cornerOptions({ pick, between, maybe, chance }, T) {
  const shaped = {
    type: pick("circular", "square", "rectangular", "obround"),
    width: between(T, 3 * T),
    ...pick({}, { depthType: "onOrigin" }, { depthType: "upToBend" }, { depthType: "blind", depth: between(T, 3 * T) }),
    ...maybe(0.3, { origin: pick("cornerPoint", "bendLines") }),
    ...maybe(0.3, { orientation: pick("bisector", "diagonal") }),
    ...maybe(0.2, { rotation: between(-15, 15) }),
    ...maybe(0.2, { offset: between(-0.4, 0.4) }),
    ...maybe(0.1, { flatOnly: true }),
  };
  const edgeTreatment = pick(
    { type: "open", gap: between(0.1, 0.5) },
    { type: "open", closeCorner: true },
    { type: "gap", width: between(0.2, 2) },
    { type: "blind", width: between(0.2, 2), width2: between(0.2, 2) },
    { type: "overlap", flip: chance(0.5), ...maybe(0.5, { gap: between(0.1, 0.4) }) },
  );
  return {
    ...maybe(0.7, { edgeTreatment }),
    ...maybe(0.7, { cornerRelief: pick(shaped, shaped, { type: pick("vNotch", "none", "normal") }) }),
    ...maybe(0.4, {
      miter: pick({ width: between(0.2, 1), offset: between(0, 1), keepDeformAreas: chance(0.5) }, true, false),
    }),
  };
}

function section(die, T, way, isChain) {
  const { pick, between, maybe, chance } = die;
  const angle = () => way * pick(90, 90, 45, 60, 120, between(20, 130));
  const radius = pick({}, { radius: between(0.5 * T, 2 * T) }, { radius: "1.5 * T", radiusSide: "inside" }, {
    radius: between(2 * T, 3 * T),
    radiusSide: "outside",
  });
  const height = { height: between(22, 36), ...maybe(0.15, { heightIncludesThickness: false }) };
  if (!isChain && chance(0.35)) {
    const plain = {
      type: "flatWall",
      ...pick({ ...radius, angle: angle() }, { ...radius, angle: angle() }, { ...radius }, { angle: 0 }),
    };
    if (chance(0.2)) {
      return { ...plain, shape: "user", outline: [[4, 0], [2, 14], [12, 22, pick(0, -0.4)], [26, 18], [28, 0]] };
    }
    const shape = pick(
      { shape: "rectangle" },
      { shape: "trapezoid", inset: [between(0, 10), between(2, 10)] },
      { shape: pick("l", "t"), arm: [between(3, 8), between(5, 9)] },
    );
    return { ...plain, ...plain.angle === 0 ? { height: 20 } : height, ...shape };
  }
  const profile = pick("i", "i", "i", ...PROFILES);
  const length = between(20, 30);
  return {
    type: "flange",
    profile,
    ...{
      i: { angle: angle(), ...height, ...pick(radius, radius, radius, { radius: 0 }) },
      arc: { angle: way * between(40, 170), radius: between(3 * T, 6 * T) },
      s: { angle: way * pick(90, 60), height: between(22, 30), length, ...radius },
      joggle: { angle: way * between(20, 40), step: between(1.5 * T, 3 * T), length },
      open: { angle: way * 180, length, ...radius },
      flushed: { angle: way * 180, length },
      duck: { angle: way * between(200, 225), ...maybe(0.5, { gap: between(0.2, 0.6) }) },
      c: { angle: way * between(200, 280), radius: between(2 * T, 4 * T) },
      z: { angle: way * 180, length },
      user: {
        segments: [
          { angle: angle(), length: between(12, 20) },
          { angle: between(30, 80), radius: between(2.1 * T, 3 * T), length: pick(0, between(8, 12)) },
          { angle: -between(30, 80), length: between(8, 12) },
        ],
      },
    }[profile],
  };
}

const byPoints = (to) => ({ start: { to }, ...to[0] < 30 && { end: { to: [150, 9] } } });

function attached(die, T, id, on, edge, way) {
  const { pick, between, maybe } = die;
  const isChain = Array.isArray(edge);
  const own = section(die, T, way, isChain);
  const end = () => pick(0, 0, -between(5, 15), -between(5, 15), pick(0, between(1, 5)));
  const inward = { ...maybe(0.3, { flipThickness: true }) };
  const position = own.angle === 0 ? {} : pick(
    {},
    { position: "bendOutside" },
    { position: Math.abs(own.angle ?? 90) <= 120 ? "profileOnEdge" : "constrained", ...inward },
    { position: "constrained", ...inward },
    { position: "offsetFromBendStart", offset: between(-4, 4) },
    { position: "offsetFromBendApex", offset: between(-3, 3), ...inward },
  );
  const ends = own.shape === "user" || isChain
    ? maybe(0.3, { start: -between(5, 15) })
    : pick({}, {}, { start: end(), end: end() }, { start: end(), end: end() }, { width: between(35, 50) }, {
      [pick("start", "end")]: "none",
    }, {
      ...on === "base" && edge === 0 && byPoints([between(20, 40), between(20, 40)]),
    });
  return {
    id,
    on,
    edge,
    ...own,
    ...position,
    ...ends,
    ...own.angle !== 0 && {
      ...rule(die),
      ...maybe(0.6, { relief: pick(relief(die, T), relief(die, T), { start: relief(die, T), end: relief(die, T) }) }),
      ...maybe(0.7, cornerOptions(die, T)),
      ...isChain && maybe(0.3, { corners: { [edge[1]]: cornerOptions(die, T) } }),
    },
  };
}

/** A cut or form that fits within 20 mm of its centre. */
function detail({ pick, between, maybe }, T, id, [u, v]) {
  const center = [u, v];
  const at = (points) => points.map(([x, y, ...bulge]) => [u + x, v + y, ...bulge]);
  const turned = maybe(0.6, { rotation: between(0, 180) });
  const mode = maybe(0.5, { unfoldMode: pick("keep", "remove", "project", "contour", "symbol") });
  const form = {
    type: "form",
    height: pick(1, -1) * between(1.2 * T, 1.8 * T),
    ...pick({}, { angle: between(40, 60) }, { angle: 90, height: 2.2 * T }, { radius: between(0.4 * T, 0.7 * T) }),
    ...mode,
  };
  return {
    id,
    on: "base",
    ...pick(
      { type: "hole", center, diameter: pick(between(3, 14), "2 * T + extra") },
      { type: "slot", center, length: between(14, 26), width: between(4, 8), ...turned },
      { type: "cutout", outline: at([[-10, -8], [9, -10, pick(0, 0.3)], [11, 7], [0, 2], [-8, 9]]) },
      { ...form, kind: "dimple", center, diameter: between(24, 32) },
      { ...form, kind: "emboss", outline: at([[-15, -12], [15, -12], [15, 12], [-15, 12]]) },
      { ...form, kind: "louver", center, length: between(26, 32), width: between(14, 18), ...turned },
      {
        type: "rib",
        curve: at(pick([[-9, -3], [9, 3]], [[-9, 0, 0.3], [9, 0]], [[-10, -2], [0, 2], [10, -2]])),
        ...maybe(0.5, { profileRadius: between(1.5 * T, 2.5 * T), roundRadius: between(0.6 * T, T) }),
        ...mode,
      },
    ),
  };
}

function loft({ pick, between, maybe }) {
  const [a, b] = [between(50, 70), between(30, 45)];
  const quarter = Math.tan(Math.PI / 8);
  const shift = pick(0, between(5, 15));
  const ring = (r, x = 0) => [[x + r, 0, quarter], [x, r, quarter], [x - r, 0, quarter], [x, -r, quarter]];
  const channel = (half, r) => [[half, -50], [half, half - r, quarter], [half - r, half], [-50, half]];
  const paths = pick(
    { from: ring(a), to: ring(b, shift), closed: true },
    { from: [[a, 0, 0.5], [-a, 0]], to: [[b + shift, 0, 0.5], [shift - b, 0]] },
    { from: channel(a, 20), to: channel(b, pick(20, 10)) },
    { from: [[a, -50], [a, a], [-50, a]], to: [[b, -50], [b, b], [-50, b]] },
  );
  return {
    id: "loft",
    type: "loftedBend",
    ...paths,
    height: between(60, 120),
    ...pick({}, { unfoldMode: pick("analytical", "triangulation", "quadrangulation") }),
    ...maybe(0.4, { samples: pick(12, 24) }),
    ...pick({}, { kFactor: 0.4 }, { yFactor: 0.6 }),
  };
}

export function randomTree(seed) {
  const die = dice(seed);
  const { pick, between, chance, maybe } = die;
  const T = pick(0.8, 1, 1.5, 2, 2.5);
  const parameters = {
    SMT_THICKNESS: T,
    extra: between(1, 4),
    ...maybe(0.5, { SMT_DFLT_BEND_RADIUS: pick("1.5 * T", between(T, 2 * T)) }),
    ...maybe(0.5, { SMT_GAP: between(1, 3) / 10 }),
    ...pick({}, {}, { preset: pick("bricscad", "creo") }, { SMT_PART_BEND_ALLOWANCE_FACTOR: between(3, 5) / 10 }),
  };
  if (chance(0.07)) return { parameters, features: [loft(die)] };

  const outline = pick(...OUTLINES);
  const count = outline.length;
  const way = pick(1, 1, -1);
  const features = [{
    id: "base",
    type: "wall",
    outline,
    ...maybe(0.2, { holes: [[[84, 108], [96, 108, 0.5], [90, 116]]] }),
  }];
  if (chance(0.3)) {
    const vertex = pick(...outline.keys());
    const size = between(4, 10);
    features.push({
      id: "corner",
      on: "base",
      vertex,
      ...pick({ type: "chamfer", distance: size }, { type: "round", radius: size }),
    });
  }
  const isStraight = (edge) => edge < count && !outline[edge][2];
  for (let edge = 0; edge < count; edge++) {
    if (!isStraight(edge) || chance(0.3)) continue;
    const edges = [edge];
    const id = `f${edge}`;
    while (isStraight(edge + 1) && chance(0.35)) edges.push(++edge);
    const wall = attached(die, T, id, "base", edges.length > 1 ? edges : edge, chance(0.15) ? -way : way);
    features.push(wall);
    const hasTip = wall.type === "flange"
      ? ["i", "s"].includes(wall.profile)
      : ["rectangle", "trapezoid"].includes(wall.shape);
    const returns = chance(0.4);
    const child = attached(die, T, "", "", 1, pick(way, way, -way));
    for (const name of hasTip ? edges.map((each) => edges.length > 1 ? `${id}@${each}` : id) : []) {
      const tag = name.replace("@", "_");
      if (returns) features.push({ ...child, id: `${tag}_tip`, on: name });
      else if (chance(0.2)) {
        features.push({ id: `${tag}_round`, type: "round", on: name, vertex: pick(1, 2), radius: between(2, 5) });
      }
      if (chance(0.3)) {
        const cut = pick({ type: "hole", diameter: between(4, 9) }, {
          type: "slot",
          length: 18,
          width: 4,
          rotation: pick(90, 60),
        });
        features.push({ id: `${tag}_cut`, on: name, center: [between(14, 22), between(-3, 7)], ...cut });
      }
    }
  }
  if (
    chance(0.2) && outline === OUTLINES[0] &&
    !features.some(({ edge, on }) => on === "base" && [edge].flat().includes(2))
  ) {
    features.push({ ...attached(die, T, "tab", "base", 2, way), width: undefined, start: -10, end: -140 });
    features.push({
      id: "tabs",
      of: ["tab"],
      ...pick({ type: "pattern", count: 3, step: [-55, 0] }, { type: "mirror", line: [[90, 0], [90, 1]] }),
    });
  }
  if (chance(0.7)) {
    features.push(detail(die, T, "d1", [48, 48]));
    const copy = pick(
      undefined,
      { type: "pattern", count: 3, step: [42, 0] },
      { type: "pattern", on: "base", count: 2, center: [90, 70], stepAngle: 180 },
      { type: "mirror", line: [[90, 0], [90, 140]] },
    );
    if (copy) features.push({ id: "copies", of: ["d1"], ...copy });
  }
  if (chance(0.4)) features.push(detail(die, T, "d2", [48, 94]));
  return JSON.parse(JSON.stringify({ parameters, features }));
}
