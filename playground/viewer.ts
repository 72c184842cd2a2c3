// @ts-types="@types/three"
import * as THREE from "three";
// @ts-types="@types/three/examples/jsm/controls/OrbitControls.d.ts"
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { type Drawn, facesOf, type Model, type Target } from "./models.ts";

const FIELD_DEGREES = 24;
const STEP = Math.PI / 18;
const ZOOM = 1.15;
export const OBLIQUE = new THREE.Vector3(-0.75, -1, 0.85);
const LIT = 0xff5a00;
const FLIGHT_MS = 350;
/** In radii of the whole model: the least that a flight leaves in view, a point's marker, and how near a click must be to a line. */
const NEAR = { view: 0.3, marker: 0.012, line: 0.01 };
/** In pixels: a pointer that moves further has turned the model, and not picked on it. */
const CLICK = 4;
const THUMBNAIL = 96;

const sphereOf = (object: THREE.Object3D): THREE.Sphere =>
  new THREE.Box3().setFromObject(object).getBoundingSphere(new THREE.Sphere());

function lampOn(camera: THREE.Camera): THREE.Object3D[] {
  const lamp = new THREE.DirectionalLight(0xffffff, 1.5);
  camera.up.set(0, 0, 1);
  lamp.position.set(0.5, 1, 0);
  lamp.target.position.set(0, 0, -1);
  return [camera.add(lamp, lamp.target), new THREE.AmbientLight(0xffffff, 1.35)];
}

/** Shows objects with Z up, as CAD has it, and draws only when something has changed. */
export class Viewer {
  /** Told what was clicked, or what is in the middle when Enter is pressed. */
  onPick: (hit: Target) => void = () => {};
  readonly #renderer: THREE.WebGLRenderer;
  readonly #scene = new THREE.Scene();
  readonly #camera = new THREE.PerspectiveCamera(FIELD_DEGREES);
  readonly #controls: OrbitControls;
  readonly #shown = new THREE.Group();
  readonly #lit = new THREE.Group();
  #whole = new THREE.Sphere();
  #flight = 0;

  constructor(canvas: HTMLCanvasElement) {
    this.#renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.#renderer.setPixelRatio(devicePixelRatio);
    this.#scene.add(...lampOn(this.#camera), this.#shown, this.#lit);
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.addEventListener("change", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(canvas);
    canvas.addEventListener("keydown", (event) => this.#press(event));
    canvas.addEventListener(
      "pointerdown",
      (down) =>
        canvas.addEventListener("pointerup", ({ offsetX: x, offsetY: y }) => {
          if (Math.hypot(x - down.offsetX, y - down.offsetY) < CLICK) {
            this.#pick(2 * x / canvas.clientWidth - 1, 1 - 2 * y / canvas.clientHeight);
          }
        }, { once: true }),
    );
  }

  draw(): void {
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    if (!clientHeight) return;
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
      Home: () => this.#fly(this.#whole, OBLIQUE, 0),
      Enter: () => this.#pick(0, 0),
    } as Record<string, () => unknown>)[event.key];
    if (!act || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
    controls.update();
  }

  /** A named line wins over a face, and what is cut away or only an outline is passed through. */
  #pick(x: number, y: number): void {
    const caster = new THREE.Raycaster();
    caster.params.Line.threshold = NEAR.line * this.#whole.radius;
    caster.setFromCamera(new THREE.Vector2(x, y), this.#camera);
    const hits = caster.intersectObject(this.#shown).filter(({ object, point }) =>
      object.visible && object.parent!.visible &&
      this.#renderer.clippingPlanes.every((plane) => plane.distanceToPoint(point) >= 0)
    );
    const line = hits.find(({ object, face }) => !face && object.userData.layer);
    const hit = hits.find(({ face }) => face);
    if (line) this.onPick({ layer: line.object.userData.layer });
    else if (hit) {
      const face = (hit.object as Drawn).geometry.attributes._face?.getX(hit.face!.a);
      this.onPick({
        bodies: [hit.object.userData.body ?? 0],
        faces: face === undefined ? undefined : [face],
        point: hit.point.toArray(),
      });
    }
  }

  #distanceFor({ radius }: THREE.Sphere, aspect: number): number {
    return radius / Math.sin(FIELD_DEGREES * Math.PI / 360) / Math.min(1, aspect);
  }

  #fly(to: THREE.Sphere, direction: THREE.Vector3, duration: number): void {
    const { position } = this.#camera;
    const { target } = this.#controls;
    const [fromEye, fromTarget] = [position.clone(), target.clone()];
    const eye = direction.clone().setLength(this.#distanceFor(to, this.#camera.aspect)).add(to.center);
    const start = performance.now();
    const step = (): void => {
      const share = duration ? THREE.MathUtils.smoothstep(performance.now() - start, 0, duration) : 1;
      position.lerpVectors(fromEye, eye, share);
      target.lerpVectors(fromTarget, to.center, share);
      this.#controls.update();
      if (share < 1) this.#flight = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.#flight);
    step();
  }

  /** Geometry may be shared with a model that is kept. It is only taken off the graphics card, and goes back on when it is drawn. */
  #empty(group: THREE.Group): void {
    group.traverse((object) => {
      (object as Drawn).geometry?.dispose();
      (object as Drawn).material?.dispose();
    });
    group.clear();
  }

  /** The camera stays if the new objects fill about the same space as the last. With none, the scene is cleared. */
  show(...objects: THREE.Object3D[]): void {
    this.#empty(this.#shown);
    this.#empty(this.#lit);
    this.#renderer.clippingPlanes = [];
    if (objects.length) this.#shown.add(...objects);
    this.draw();
    const whole = objects.length ? sphereOf(this.#shown) : this.#whole;
    const { center, radius } = this.#whole;
    if (center.distanceTo(whole.center) + Math.abs(radius - whole.radius) <= radius / 10) return;
    this.#whole = whole;
    const distance = this.#distanceFor(whole, this.#camera.aspect);
    Object.assign(this.#camera, { near: distance / 50, far: distance * 20 });
    this.#fly(whole, OBLIQUE, 0);
  }

  /** Cuts away all that lies beyond a share of the model along an axis. At 1 nothing is cut. */
  section(axis: number, share: number): void {
    const { min, max } = new THREE.Box3().setFromObject(this.#shown);
    const place = THREE.MathUtils.lerp(min.getComponent(axis), max.getComponent(axis), axis < 2 ? 1 - share : share);
    // The camera starts on the low side of x and y, and on the high side of z.
    const sense = axis < 2 ? 1 : -1;
    this.#renderer.clippingPlanes = share < 1
      ? [new THREE.Plane(new THREE.Vector3().setComponent(axis, sense), -sense * place)]
      : [];
    this.draw();
  }

  /** Lights a target, through whatever covers it. Its faces are those of `solid`. */
  light(target: Target, solid: Model | undefined, flies: boolean): void {
    this.#empty(this.#lit);
    const look = { color: LIT, depthTest: false, transparent: true };
    const lines = this.#shown.getObjectsByProperty("isLineSegments", true).filter(({ userData }) =>
      target.layer && userData.layer === target.layer
    );
    const hasFaces = target.faces?.length || !target.point && !target.layer;
    const geometry = solid && hasFaces ? facesOf(solid, target) : undefined;
    for (const each of lines) {
      this.#lit.add(new THREE.LineSegments((each as Drawn).geometry, new THREE.LineBasicMaterial(look)));
    }
    if (geometry?.attributes.position.count) {
      this.#lit.add(
        new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ ...look, opacity: 0.55, side: THREE.DoubleSide })),
      );
    }
    if (target.point && (!target.faces?.length || !this.#lit.children.length)) {
      const marker = new THREE.Mesh(
        new THREE.SphereGeometry(NEAR.marker * this.#whole.radius),
        new THREE.MeshBasicMaterial(look),
      );
      this.#lit.add(marker);
      marker.position.fromArray(target.point);
    }
    this.draw();
    if (!flies || !this.#lit.children.length) return;
    const to = sphereOf(this.#lit);
    to.radius = Math.min(this.#whole.radius, Math.max(1.6 * to.radius, NEAR.view * this.#whole.radius));
    const direction = this.#camera.position.clone().sub(this.#controls.target);
    this.#fly(to, direction, matchMedia("(prefers-reduced-motion)").matches ? 0 : FLIGHT_MS);
  }

  /** A small picture of an object that is not in the scene. */
  thumbnail(object: THREE.Object3D): HTMLCanvasElement {
    const camera = new THREE.PerspectiveCamera(FIELD_DEGREES);
    const scene = new THREE.Scene().add(...lampOn(camera), object);
    const sphere = sphereOf(object);
    const distance = this.#distanceFor(sphere, 1);
    camera.position.copy(OBLIQUE).setLength(distance).add(sphere.center);
    camera.lookAt(sphere.center);
    Object.assign(camera, { near: distance / 2, far: 2 * distance }).updateProjectionMatrix();
    this.#renderer.setSize(THUMBNAIL, THUMBNAIL, false);
    this.#renderer.render(scene, camera);
    const picture = Object.assign(document.createElement("canvas"), { width: THUMBNAIL, height: THUMBNAIL });
    picture.getContext("2d")!.drawImage(this.#renderer.domElement, 0, 0, THUMBNAIL, THUMBNAIL);
    return picture;
  }
}
