/** The server's glb files as objects of the scene, in millimetres. */
// @ts-types="@types/three"
import * as THREE from "three";
// @ts-types="@types/three/examples/jsm/loaders/GLTFLoader.d.ts"
import { GLTFLoader } from "three/examples/jsm/loaders/GLTFLoader.js";

export type Point = readonly number[];
export type Drawn = THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>;

/** What a row stands for on the model. */
export interface Target {
  readonly bodies?: readonly number[];
  /** Of those bodies. With none, and no point, they are meant whole. */
  readonly faces?: readonly number[];
  readonly point?: Point;
  /** The name of a layer, such as a connection's. */
  readonly layer?: string;
}

export interface Model {
  readonly root: THREE.Object3D;
  /** Each has its layer's name, and any body, in its `userData`. */
  readonly layers: readonly Drawn[];
  readonly animations: readonly THREE.AnimationClip[];
}

const CREASE_DEGREES = 35;
export const EDGE_COLOUR = 0x39434f;
/** Faces give way to the lines that lie on them. */
export const BEHIND_LINES = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };

export async function loadModel(glb: ArrayBuffer): Promise<Model> {
  const { scene, animations } = await new GLTFLoader().parseAsync(glb, "");
  const [root] = scene.children;
  root.scale.setScalar(1);
  const layers: Drawn[] = [];
  root.traverse((object) => "material" in object && layers.push(object as Drawn));
  for (const layer of layers) {
    layer.userData.layer = layer.userData.name ?? "";
    // three.js writes a material's name into its shader.
    layer.material.name = "";
    if (!layer.isMesh) continue;
    Object.assign(layer.material, BEHIND_LINES);
    layer.add(
      new THREE.LineSegments(
        new THREE.EdgesGeometry(layer.geometry, CREASE_DEGREES),
        new THREE.LineBasicMaterial({ color: EDGE_COLOUR }),
      ),
    );
  }
  return { root, layers, animations };
}

/** A copy of the layers that are picked. It shares their geometry, and may have another look. */
export function copyOf(
  { layers }: Model,
  picks: (layer: Drawn) => boolean = () => true,
  look?: THREE.MeshStandardMaterialParameters,
): THREE.Group {
  const material = look &&
    new THREE.MeshStandardMaterial({ side: THREE.DoubleSide, roughness: 0.6, ...BEHIND_LINES, ...look });
  const edges = look?.transparent &&
    new THREE.LineBasicMaterial({ color: EDGE_COLOUR, transparent: true, opacity: 0.3 });
  const group = new THREE.Group();
  for (const layer of layers.filter(picks)) {
    const copy = layer.clone();
    if (material && copy.isMesh) copy.material = material;
    if (edges) copy.children.forEach((lines) => Object.assign(lines, { material: edges }));
    copy.userData.isGhost = look?.transparent;
    group.add(copy);
  }
  return group;
}

export const PLAIN = { color: 0xb8c4d0 };
export const GHOST = { color: 0x9fb0c3, transparent: true, opacity: 0.16, depthWrite: false };

/** The triangles of a target's faces or bodies, with their normals. */
export function facesOf({ layers }: Model, { bodies = [0], faces }: Target): THREE.BufferGeometry {
  const wanted = faces && new Set(faces);
  const points: number[] = [];
  for (const { geometry } of layers.filter(({ isMesh, userData }) => isMesh && bodies.includes(userData.body ?? 0))) {
    const { position, _face: face } = geometry.attributes;
    for (const corner of geometry.index!.array) {
      if (!wanted || wanted.has(face?.getX(corner))) {
        points.push(position.getX(corner), position.getY(corner), position.getZ(corner));
      }
    }
  }
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(points, 3));
  geometry.computeVertexNormals();
  return geometry;
}

/** Each kind of layer with its colour. A kind is what follows the last colon of a layer's name. */
export function kindsOf({ layers }: Model): [string, string][] {
  const named = layers.flatMap(({ userData: { layer }, material }) => {
    const [, kind] = /(?:^|: )([a-z]\w*(?: [a-z]+)?)$/.exec(layer) ?? [];
    return kind ? [[kind.replace(/[A-Z]/g, " $&").toLowerCase(), material.color.getStyle()] as const] : [];
  });
  return [...new Map(named)];
}
