// A coloured surface that moves, drawn by three.js and turned with the pointer. It knows nothing of
// analyses.
//
//   const scene = new Scene({ nodes, faces, elements, wheel }, canvas);
//   scene.colour({ atNodes, atElements, range });
//   scene.move((sector) => displacements);
//
// `nodes` and the displacements have x, y and z of each node in turn, in its own sector's frame.
// `faces` has four node numbers for each, from 1. A face whose element is not 0 is a contact.
class Scene {
  static #renderer;

  /** One for the whole page, as a browser allows only a few. Null if it has no WebGL. */
  static renderer() {
    if (Scene.#renderer !== undefined) return Scene.#renderer;
    const canvas = Dom.html("canvas");
    const context = canvas.getContext("webgl", { antialias: true });
    Scene.#renderer = context && new THREE.WebGLRenderer({ canvas, context });
    return Scene.#renderer;
  }

  /** The colour scale as a texture, so that values are interpolated and not colours. */
  static #scale() {
    const canvas = Dom.html("canvas", { width: 256, height: 2 });
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#c3c9d1";  // The upper line is for what has no value.
    pen.fillRect(0, 0, 256, 1);
    for (let step = 0; step < 256; ++step) {
      pen.fillStyle = Colours.sequential(step / 255);
      pen.fillRect(step, 1, 1, 1);
    }
    return Object.assign(new THREE.CanvasTexture(canvas),
      { magFilter: THREE.NearestFilter, minFilter: THREE.NearestFilter });
  }

  #canvas;
  #nodes;
  #scene = new THREE.Scene();
  #camera = new THREE.OrthographicCamera();
  /** The solids and the contacts, each { nodeOf, elementOf, uv, material, positions }. */
  #parts;

  constructor({ nodes, faces, elements, wheel }, canvas) {
    this.#canvas = canvas;
    this.#nodes = nodes;
    const [sectors, ...place] = wheel ?? [1, 1, 0, 0, 0, 0, 0];
    const [axis, origin] = [0, 3].map((at) => new THREE.Vector3().fromArray(place, at));
    const turns = Array.from({ length: sectors }, (_, sector) => new THREE.Quaternion()
      .setFromAxisAngle(axis, (2 * Math.PI * sector) / sectors));
    const map = Scene.#scale();
    this.#parts = [false, true].map((isContact) => {
      const { nodeOf, elementOf, triangles } = this.#vertices(faces, elements, isContact);
      const uv = new THREE.BufferAttribute(new Float32Array(2 * nodeOf.length), 2);
      const material = isContact ? new THREE.MeshBasicMaterial({ map, side: THREE.DoubleSide })
        : new THREE.MeshPhongMaterial({ map, side: THREE.DoubleSide, flatShading: true, specular: 0 });
      const positions = turns.map((turn) => {
        const position = new THREE.BufferAttribute(
          Float32Array.from(nodeOf.flatMap((node) => nodes.slice(3 * node, 3 * node + 3))), 3);
        const geometry = new THREE.BufferGeometry();
        geometry.setIndex(triangles);
        geometry.setAttribute("position", position).setAttribute("uv", uv);
        const mesh = Object.assign(new THREE.Mesh(geometry, material), { frustumCulled: false });
        mesh.quaternion.copy(turn);
        mesh.position.copy(origin).sub(origin.clone().applyQuaternion(turn));
        if (nodeOf.length > 0) this.#scene.add(mesh);
        return position;
      });
      return { nodeOf, elementOf, uv, material, positions };
    });
    this.#aim();
  }

  /** Contacts share no vertices, as each has one colour. */
  #vertices(faces, elements, isContact) {
    const nodeOf = isContact ? [] : Array.from({ length: this.#nodes.length / 3 }, (_, node) => node);
    const [elementOf, triangles] = [[], []];
    elements.forEach((element, face) => {
      if (Boolean(element) !== isContact) return;
      const [a, b, c, d] = faces.slice(4 * face, 4 * face + 4).map((number) => {
        if (isContact) elementOf.push(element - 1);
        return isContact ? nodeOf.push(number - 1) - 1 : number - 1;
      });
      triangles.push(a, b, c, a, c, d);
    });
    return { nodeOf, elementOf, triangles };
  }

  /** It looks obliquely down on the structure, whose longest side runs across and shortest up. */
  #aim() {
    const camera = this.#camera;
    const box = new THREE.Box3().setFromObject(this.#scene);
    const [centre, sides] = [box.getCenter(new THREE.Vector3()), box.getSize(new THREE.Vector3())];
    this.size = sides.length();
    const [up, away, across] = [0, 1, 2].sort((a, b) => sides.getComponent(a) - sides.getComponent(b));
    camera.up.set(0, 0, 0).setComponent(up, 1);
    camera.position.setComponent(up, 0.6).setComponent(away, -1).setComponent(across, 0.45)
      .setLength(2 * this.size).add(centre);
    camera.lookAt(centre);
    camera.updateMatrixWorld();

    const seen = new THREE.Box3();
    const point = new THREE.Vector3();
    for (const { geometry: { attributes: { position } }, matrixWorld } of this.#scene.children) {
      for (let vertex = 0; vertex < position.count; ++vertex) {
        seen.expandByPoint(point.fromBufferAttribute(position, vertex).applyMatrix4(matrixWorld)
          .applyMatrix4(camera.matrixWorldInverse));
      }
    }
    const aspect = this.#canvas.width / this.#canvas.height;
    const reach = (side) => Math.max(-seen.min[side], seen.max[side]);
    const top = Math.max(reach("y") + 0.05 * this.size, (1.08 * reach("x")) / aspect);
    Object.assign(camera,
      { top, bottom: -top, left: -aspect * top, right: aspect * top, near: 0, far: 4 * this.size });
    camera.updateProjectionMatrix();

    const lamp = new THREE.DirectionalLight(0xffffff, 0.45);
    lamp.position.set(0.3, 1, -1);
    lamp.target.position.set(0, 0, -2);
    this.#scene.add(camera.add(lamp, lamp.target), new THREE.AmbientLight(0xffffff, 0.62));
    this.#scene.background = new THREE.Color("white");

    const controls = Object.assign(new THREE.OrbitControls(camera, this.#canvas),
      { target: centre, enableKeys: false, enableZoom: false, screenSpacePanning: true });
    controls.update();
    controls.addEventListener("change", () => this.#draw());
    // The wheel scrolls the page until the reader has taken hold of the structure.
    this.#canvas.addEventListener("pointerdown", () => (controls.enableZoom = true));
    this.#canvas.addEventListener("mouseleave", () => (controls.enableZoom = false));
  }

  /** With values for the contact elements, the solids turn to glass so that those can be seen. */
  colour({ atNodes, atElements, range: [low, high] }) {
    const [solids, contacts] = this.#parts;
    const paint = ({ nodeOf, uv }, valueOf) => {
      for (const vertex of nodeOf.keys()) {
        const share = (valueOf(vertex) - low) / (high - low);
        uv.setXY(vertex, share || 0, Number.isFinite(share) ? 0.25 : 0.75);
      }
      uv.needsUpdate = true;
    };
    paint(solids, (vertex) => atNodes?.[vertex]);
    paint(contacts, (vertex) => atElements?.[contacts.elementOf[vertex]]);
    contacts.material.visible = Boolean(atElements);
    Object.assign(solids.material, atElements ? { transparent: true, opacity: 0.14, depthWrite: false }
      : { transparent: false, opacity: 1, depthWrite: true });
  }

  move(displacementsOf) {
    for (const sector of this.#parts[0].positions.keys()) {
      const displacements = displacementsOf(sector);
      for (const { nodeOf, positions: { [sector]: position } } of this.#parts) {
        for (let at = 0; at < position.array.length; ++at) {
          const from = 3 * nodeOf[Math.floor(at / 3)] + (at % 3);
          position.array[at] = this.#nodes[from] + displacements[from];
        }
        position.needsUpdate = true;
      }
    }
    this.#draw();
  }

  #draw() {
    const { width, height } = this.#canvas;
    const renderer = Scene.renderer();
    if (renderer.domElement.width !== width) renderer.setSize(width, height, false);
    renderer.render(this.#scene, this.#camera);
    const pen = this.#canvas.getContext("2d");
    pen.drawImage(renderer.domElement, 0, 0);

    // The model's axes, in the lower left corner.
    const arm = width / 32;
    const [left, bottom] = [1.7 * arm, height - 1.7 * arm];
    Object.assign(pen, { strokeStyle: Colours.GREY, fillStyle: Colours.INK, lineWidth: arm / 20,
      font: `${arm / 2}px sans-serif`, textAlign: "center", textBaseline: "middle" });
    [..."xyz"].forEach((name, axis) => {
      const { x, y } = new THREE.Vector3().setComponent(axis, 1)
        .transformDirection(this.#camera.matrixWorldInverse).multiplyScalar(arm);
      pen.stroke(new Path2D(`M${left} ${bottom}l${x} ${-y}`));
      pen.fillText(name, left + 1.35 * x, bottom - 1.35 * y);
    });
  }
}
