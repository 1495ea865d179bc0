// The mouse, fingers and keys on the path.

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 4;

/**
 * @param {Scene} scene
 * @param {(x: number, y: number) => void} onClick
 */
function watchGestures(scene, onClick) {
  const { overlay, camera } = scene;
  /** @type {Map<number, number[]>} Where each pressed pointer was last. */
  const pressed = new Map();
  let travel = 0;

  overlay.oncontextmenu = (event) => event.preventDefault();
  overlay.onpointerdown = (event) => {
    overlay.setPointerCapture(event.pointerId);
    travel = pressed.size > 0 ? Infinity : 0;
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  overlay.onpointermove = (event) => {
    const [last, x, y] = [pressed.get(event.pointerId), event.offsetX, event.offsetY];
    if (!last) return;
    pressed.set(event.pointerId, [x, y]);
    const [right, down] = [x - last[0], y - last[1]];
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    travel += Math.hypot(right, down);
    if (travel < CLICK_PIXELS) return;
    if (other) {
      const spread =
        Math.hypot(x - other[0], y - other[1]) / Math.hypot(last[0] - other[0], last[1] - other[1]);
      camera.pan(right / 2, down / 2);
      camera.zoom(clamp(spread || 1, 0.5, 2), (x + other[0]) / 2, (y + other[1]) / 2);
    } else if (event.shiftKey || event.buttons > 1) camera.pan(right, down);
    else camera.orbit(right, down);
    scene.redraw();
  };
  overlay.onpointercancel = (event) => pressed.delete(event.pointerId);
  overlay.onpointerup = (event) => {
    if (pressed.delete(event.pointerId) && travel < CLICK_PIXELS && event.button === 0)
      onClick(event.offsetX, event.offsetY);
  };
  overlay.onwheel = (event) => {
    event.preventDefault();
    camera.zoom(wheelZoom(event), event.offsetX, event.offsetY);
    scene.redraw();
  };
  overlay.onkeydown = (event) => {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[
      event.key
    ];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (step) camera[event.shiftKey ? "pan" : "orbit"](step[0], step[1]);
    else if (factor) camera.zoom(factor, overlay.clientWidth / 2, overlay.clientHeight / 2);
    else return;
    event.preventDefault();
    scene.redraw();
  };
}
