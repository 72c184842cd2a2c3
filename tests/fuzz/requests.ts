/** Requests that between them use every option, as text to be damaged. */
import { boltedLap } from "../../fixtures/assemblies.ts";
import { box, fuse } from "../../fixtures/solids.ts";
import { prismOver } from "../../lib/brep/prism.ts";
import { memo } from "../../lib/collections.ts";
import { polygon } from "../../lib/geometry/paths/path.ts";
import { Refusal } from "../../lib/refusal.ts";
import { BRACKET, inProject, stepOf, textOf } from "../helpers.ts";
import { fileOf } from "../join/joining.ts";
import { angle, squareTube } from "../parts.ts";
import { block, stlOf } from "../repair/models.ts";
import { serving, STATELESS } from "../service/serving.ts";

const FILES = {
  angle: async () => stepOf(await angle()),
  bracket: () => BRACKET,
  tube: async () => stepOf(await squareTube()),
  tee: async () => stepOf(await fuse(box([0, 0, 0], [20, 12, 1]), box([9, 0, 0], [10, 12, 9]))),
  slab: () => stepOf(prismOver([polygon([[0, 0], [12, 0], [12, 8], [0, 8]])], 1, "slab")),
  bolted: () => fileOf(boltedLap([15])),
  tree: () => Deno.readFileSync(inProject("fixtures/bracket.json")),
  mesh: () => stlOf(block([0, 0, 0], [1, 2, 3], () => 1)),
};

/** The file, the stage and the query of each. */
const REQUESTS = [
  ["angle", "midsurface", "offset=0.3&minThickness=1&maxThickness=3&method=offset&body=0&nameEncoding=gbk"],
  [
    "angle",
    "midsurface",
    'offset=neutral&kFactor=0.4&bendRules={"bend1":{"yFactor":0.6}}&bestEffort=true&outputs=brep',
  ],
  ["angle", "midsurface", "format=bdf&elementSize=12&minElementSize=3&elements=tri&order=2&deckUnits=m-kg-s"],
  [
    "angle",
    "midsurface",
    'format=k&elementSize=20&analysis=modal&modes=4&materials={"0":{"name":"a","modulus":7e4,"poisson":0.3,"density":2700}}',
  ],
  ["slab", "midsurface", "pairs=0:1&minThickness=0.5&format=stl"],
  ["tee", "midsurface", "method=cells&maxThickness=2&outputs=step,msh&elementSize=5"],
  ["slab", "midsurface", "method=medial&elementSize=4&minElementSize=1&minThickness=0.5&maxThickness=2&format=vtu"],
  ["bolted", "midsurface", 'join=true&joinGap=0.5&connections={"c1":"none"}&elementSize=10&material=ABS'],
  ["bracket", "defeature", "maxSize=8&keep=slot,hole1&remove=round&highlight=true&format=glb"],
  ["bracket", "defeature", "maxMassChange=2.5&outputs=step"],
  ["angle", "pipeline", "threshold=5&tolerance=0.05&offset=0.5&format=stl"],
  ["angle", "unfold", "table=example-grid&defaultKFactor=0.4&strict=false&side=top&unit=in&thickness=2mm&format=svg"],
  [
    "angle",
    "unfold",
    "formula=(R%2B0.4*T)*ANGLE*PI/180&bendRadius=1.5&bendLineExtent=2&align=bends&hinged=true&format=glb",
  ],
  [
    "angle",
    "unfold",
    "dxfVersion=R12&dxfEntities=segments&layers=OUTER:CUT,HOLES&foldMarks=cut&foldMarkSize=0.5&holeMarks=1",
  ],
  ["angle", "unfold", "bendRadius=table&table=example-list&dieWidth=12&material=steel&format=csv"],
  ["tube", "unfold", "rip=auto&ripGap=0.5&brakeAngle=10&samples=4&loftUnfoldMode=triangulation&formUnfoldMode=symbol"],
  ["angle", "inspect", 'checks={"minFlange":"3*T","hem":0}&thickness=2&unit=mm&yFactor=0.7&format=csv'],
  ["tree", "build", 'parameters={"length":90,"holes":2}&shape=flat&kFactor=0.45&format=svg'],
  ["mesh", "repair", "tolerance=0.1&maxGap=0.3&highlight=true&format=glb"],
];

const orElse = (read, fallback) => {
  try {
    return read();
  } catch {
    return fallback;
  }
};

/** As JSON, so that most of the damage goes to the values and not to the names. */
export const QUERIES = REQUESTS.map(([, , query]) =>
  JSON.stringify(
    Object.fromEntries([...new URLSearchParams(query)].map(([name, text]) => [
      name,
      orElse(() => JSON.parse(text), text),
    ])),
  )
);

function queryOf(text) {
  const written = (value) => typeof value === "string" ? value : JSON.stringify(value);
  const pairs = orElse(() => Object.entries(JSON.parse(text)), [["offset", text]]);
  return new URLSearchParams(pairs.map(([name, value]) => [name, written(value)]));
}

const fileNamed = memo((name) => FILES[name]());
const server = memo(() =>
  serving({ MIDFOLD_MAX_ELEMENTS: "5000", MIDFOLD_MAX_CELLS: "5000", MIDFOLD_TIMEOUT: "10" }, STATELESS)
);

/** Sends a damaged query with the file of the request that it came from. */
export async function onQuery(bytes, _seed, origin) {
  const [file, stage] = REQUESTS[origin];
  const { post, logs } = await server();
  const response = await post(`${stage}?${queryOf(textOf(bytes))}`, await fileNamed(file));
  const answer = await response.bytes();
  const log = logs.splice(0);
  if (response.ok) return { files: [{ name: stage, bytes: answer }] };
  const { code, detail } = JSON.parse(textOf(answer));
  throw response.status < 500 ? new Refusal(code, detail) : new Error(JSON.stringify(log));
}
