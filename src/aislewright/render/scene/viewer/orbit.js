// One camera for all views, moved by mouse, touch and keys.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Orbit {
  constructor(scene) {
    this.scene = scene;
    this.radius = Math.max(...scene.sights.map((point) => Math.hypot(...point)));
  }

  // Unit vectors to the right, upwards and towards the eye.
  get axes() {
    const [turn, tilt] = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    const x = Math.cos(turn), y = Math.sin(turn), level = Math.cos(tilt), up = Math.sin(tilt);
    return [[-y, x, 0], [-x * up, -y * up, level], [x * level, y * level, up]];
  }

  get camera() {
    const axes = this.axes, eye = this.target.map((part, axis) => part + this.distance * axes[2][axis]);
    return { axes, eye, near: this.distance / 30, far: Math.hypot(...eye) + 2 * this.radius };
  }

  // The first view, framed as `Camera.framed` does it in camera.py.
  reset(aspect) {
    const { azimuth, elevation, sights, slope } = this.scene;
    Object.assign(this, { azimuth, elevation, moved: false });
    const [right, up, back] = this.axes;
    const fit = (axis, slope) => {
      const reach = (side) => Math.max(...sights.map((point) => side * dot(point, axis) + slope * dot(point, back)));
      return [(reach(1) - reach(-1)) / 2, (reach(1) + reach(-1)) / 2 / slope];
    };
    const [x, wide] = fit(right, slope * aspect), [y, high] = fit(up, slope);
    this.target = right.map((part, axis) => x * part + y * up[axis]);
    this.distance = Math.max(wide, high);
  }

  // Drags are measured in heights of the view.
  turn(x, y) {
    this.azimuth -= 180 * x;
    this.elevation = clamp(this.elevation + 120 * y, 2, 90);
    this.moved = true;
  }

  slide(x, y) {
    const [right, , back] = this.axes, metres = 2 * this.scene.slope * this.distance;
    const ahead = [-right[1], right[0], 0].map((part) => part / Math.max(back[2], 0.3));
    this.target = this.target.map((part, axis) => part + metres * (y * ahead[axis] - x * right[axis]));
    this.moved = true;
  }

  zoom(factor) {
    this.distance = clamp(this.distance / factor, 2, 40 * this.radius);
    this.moved = true;
  }
}

function steer(canvas, orbit, redraw) {
  const pointers = new Map();
  const on = (name, action) => canvas.addEventListener(name, action, { passive: false });
  const release = (event) => pointers.delete(event.pointerId);
  on("pointerup", release);
  on("pointercancel", release);
  on("contextmenu", (event) => event.preventDefault());
  on("pointerdown", (event) => {
    pointers.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    const x = (event.clientX - last.clientX) / canvas.clientHeight, y = (event.clientY - last.clientY) / canvas.clientHeight;
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    if (other) {
      const gap = (pointer) => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) + 1;
      orbit.zoom(gap(event) / gap(last));
      orbit.slide(x / 2, y / 2);
    } else if (event.shiftKey || event.buttons > 1) orbit.slide(x, y);
    else orbit.turn(x, y);
    redraw();
  });
  on("wheel", (event) => {
    // In a longer page, the wheel scrolls the page until the view is clicked.
    if (document.activeElement !== canvas && !event.ctrlKey && !canvas.closest("[data-aw-whole-page]")) return;
    event.preventDefault();
    orbit.zoom(Math.exp(-event.deltaY / (event.deltaMode ? 20 : 600)));
    redraw();
  });
  on("dblclick", () => {
    orbit.moved = false;
    redraw();
  });
  on("keydown", (event) => {
    const step = { ArrowLeft: [-0.04, 0], ArrowRight: [0.04, 0], ArrowUp: [0, -0.04], ArrowDown: [0, 0.04] }[event.key];
    const factor = { "+": 1.2, "=": 1.2, "-": 1 / 1.2 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (step) orbit[event.shiftKey ? "slide" : "turn"](...step);
    else if (factor) orbit.zoom(factor);
    else if (event.key === "Home") orbit.moved = false;
    else return;
    event.preventDefault();
    redraw();
  });
}

// Without WebGL 2 nothing happens, and the sentence that says so stays.
async function start(root) {
  const canvases = [...root.querySelectorAll("canvas")];
  const contexts = canvases.map((canvas) => canvas.getContext("webgl2", { alpha: false }));
  if (!contexts.every(Boolean) || !window.DecompressionStream) return;
  const scene = JSON.parse(root.querySelector("script[type='application/json']").textContent);
  const views = await Promise.all(scene.views.map((view) => Promise.all(view.map((one) => unpackBatch(one, scene.steps)))));
  const crews = await Promise.all(scene.crews.map((crew) => unpackCrew(crew, scene.steps)));
  crews.forEach((crew, index) => views[index].push(...crew.batches));
  const painters = contexts.map((gl, index) => painter(gl, views[index], scene)), orbit = new Orbit(scene);
  let waiting = false;
  const draw = () => {
    waiting = false;
    if (!canvases[0].clientHeight) return;
    if (!orbit.moved) orbit.reset(canvases[0].clientWidth / canvases[0].clientHeight);
    for (const paint of painters) paint(orbit.camera);
  };
  const redraw = () => {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  };
  canvases.forEach((canvas, index) => {
    steer(canvas, orbit, redraw);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      painters[index] = painter(contexts[index], views[index], scene);
      redraw();
    });
  });
  const controls = root.querySelector(".aw-replay");
  if (controls) {
    play(controls, crews.map((crew) => crew.tracks), (places) => {
      crews.forEach((crew, index) => crew.move(places[index]));
      redraw();
    });
  }
  root.classList.add("aw-live");
  new ResizeObserver(draw).observe(canvases[0]);
}

start(document.currentScript.parentElement);
