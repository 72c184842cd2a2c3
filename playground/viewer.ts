// @ts-types="@types/three"
import * as THREE from "three";
// @ts-types="@types/three/examples/jsm/controls/OrbitControls.d.ts"
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
// @ts-types="@types/three/examples/jsm/loaders/GLTFLoader.d.ts"
import { GLTFLoader } from "three/examples/jsm/loaders/GLTFLoader.js";

type Drawn = THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>;

const FIELD_DEGREES = 24;
const STEP = Math.PI / 18;
const CREASE_DEGREES = 35;
const ZOOM = 1.15;
const OBLIQUE = new THREE.Vector3(-0.75, -1, 0.85);
const ABOVE = new THREE.Vector3(0, -0.5, 1);

/** Shows a glb with Z up, as CAD has it, and draws only when something has changed. */
export class Viewer {
  readonly #renderer: THREE.WebGLRenderer;
  readonly #scene = new THREE.Scene();
  readonly #camera = new THREE.PerspectiveCamera(FIELD_DEGREES);
  readonly #controls: OrbitControls;
  #model: THREE.Object3D = new THREE.Group();
  #direction = OBLIQUE;

  constructor(canvas: HTMLCanvasElement) {
    const camera = this.#camera;
    const lamp = new THREE.DirectionalLight(0xffffff, 1.9);
    this.#renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.#renderer.setPixelRatio(devicePixelRatio);
    camera.up.set(0, 0, 1);
    lamp.position.set(0.5, 1, 0);
    lamp.target.position.set(0, 0, -1);
    this.#scene.add(camera.add(lamp, lamp.target), new THREE.AmbientLight(0xffffff, 0.9));
    this.#controls = new OrbitControls(camera, canvas);
    this.#controls.addEventListener("change", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(canvas);
    canvas.addEventListener("keydown", (event) => this.#press(event));
  }

  #draw(): void {
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    this.#renderer.setSize(clientWidth, clientHeight, false);
    this.#camera.aspect = clientWidth / clientHeight;
    this.#camera.updateProjectionMatrix();
    this.#renderer.render(this.#scene, this.#camera);
  }

  #press(event: KeyboardEvent): void {
    const controls = this.#controls;
    const zoom = (factor: number): unknown => this.#camera.position.lerp(controls.target, 1 - factor);
    const act = ({
      ArrowLeft: () => controls.rotateLeft(-STEP),
      ArrowRight: () => controls.rotateLeft(STEP),
      ArrowUp: () => controls.rotateUp(-STEP),
      ArrowDown: () => controls.rotateUp(STEP),
      "+": () => zoom(1 / ZOOM),
      "-": () => zoom(ZOOM),
      Home: () => this.#frame(),
    } as Record<string, () => unknown>)[event.key];
    if (!act || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
    controls.update();
  }

  #frame(): void {
    const camera = this.#camera;
    const { center, radius } = new THREE.Box3().setFromObject(this.#model).getBoundingSphere(new THREE.Sphere());
    const distance = radius / Math.sin(FIELD_DEGREES * Math.PI / 360) / Math.min(1, camera.aspect);
    camera.position.copy(this.#direction).setLength(distance).add(center);
    Object.assign(camera, { near: distance / 50, far: distance * 20 });
    this.#controls.target.copy(center);
    this.#controls.update();
  }

  clear(): void {
    this.#model.removeFromParent().traverse((object) => {
      (object as Drawn).geometry?.dispose();
      (object as Drawn).material?.dispose();
    });
    this.#draw();
  }

  /** Gives the colour of each layer, by name. */
  async show(glb: ArrayBuffer, isFlat: boolean): Promise<Map<string, string>> {
    const { scene } = await new GLTFLoader().parseAsync(glb, "");
    const colours = new Map<string, string>();
    const drawn: Drawn[] = [];
    scene.traverse((object) => "material" in object && drawn.push(object as Drawn));
    for (const object of drawn) {
      const { material, geometry, isMesh } = object;
      colours.set(material.name, material.color.getStyle());
      if (!isMesh) continue;
      // Faces give way to the lines that lie on them.
      Object.assign(material, { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
      object.add(
        new THREE.LineSegments(
          new THREE.EdgesGeometry(geometry, CREASE_DEGREES),
          new THREE.LineBasicMaterial({ color: 0x39434f }),
        ),
      );
    }
    this.clear();
    this.#scene.add(this.#model = scene);
    this.#direction = isFlat ? ABOVE : OBLIQUE;
    this.#frame();
    this.#draw();
    return colours;
  }
}
