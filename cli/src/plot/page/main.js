// Ties the path, the text and the time together: a choice in one shows in the others.

const MOST_CALLERS = 12;
const scene = new Scene();
const listing = new Listing(chooseLine);
const charts = new Charts(seek);
const slider = byId("time", HTMLInputElement);
const playButton = byId("play", HTMLButtonElement);
let now = 0;
/** The pending animation frame, or 0 while time stands still. */
let playing = 0;
let currentStroke = -1;

/**
 * Puts the tool and the clocks at one moment.
 * @param {number} seconds
 * @param {number} along
 * @param {number} stroke
 */
function showMoment(seconds, along, stroke) {
  now = seconds;
  slider.valueAsNumber = now;
  charts.follow(now);
  scene.tool = positionAt(along);
  scene.refresh();
  const [[x, y, z], tool] = [scene.tool, data.strokes[stroke]?.[3] ?? null];
  const words = Object.entries({ X: x * data.xScale, Y: y, Z: z }).filter(
    ([axis]) => !data.isLathe || axis !== "Y",
  );
  const position = words.map(([axis, value]) => `${axis}${value.toFixed(3)}`).join("  ");
  byId("position", HTMLElement).textContent = tool === null ? position : `T${tool}  ${position}`;
  byId("clock", HTMLElement).textContent = clockText(now, 2);
  if (stroke !== currentStroke) showCallers(stroke);
  currentStroke = stroke;
}

/** @param {number} stroke */
function showCallers(stroke) {
  if (stroke < 0) return;
  /** @type {(place: Place) => HTMLElement} */
  const link = (place) => make("button", { onclick: () => highlight(place) }, placeText(place));
  const [, kind, place] = data.strokes[stroke];
  const others = callersOf(stroke).filter((caller) => !isSamePlace(caller, place));
  const callers = others.slice(0, MOST_CALLERS).flatMap((caller) => ["from", link(caller)]);
  byId("callers", HTMLElement).replaceChildren(`${KINDS[kind]} at`, link(place), ...callers);
}

/** @param {Place} place */
function highlight(place) {
  listing.choose(place);
  scene.chosen = spansOf(place);
  scene.refresh();
}

/** @param {number} seconds */
function seek(seconds) {
  const along = alongAt(seconds);
  const stroke = strokeAt(along);
  if (stroke >= 0 && !isSamePlace(data.strokes[stroke][2], listing.chosen))
    highlight(data.strokes[stroke][2]);
  showMoment(seconds, along, stroke);
}

/** @type {(stroke: number, along: number) => void} */
function goTo(stroke, along) {
  pause();
  showMoment(secondsAt(along), along, stroke);
  scene.reveal(scene.tool);
}

/** @param {Place} place A line that runs more than once goes on to its next run each time. */
function chooseLine(place) {
  const isAgain = isSamePlace(place, listing.chosen);
  highlight(place);
  const span = scene.chosen.find(([, end]) => isAgain && end - 1 > currentStroke) ?? scene.chosen[0];
  if (span) goTo(span[1] - 1, alongs[firstPoint(span[1])]);
}

/** @param {Mark} mark */
function chooseMark({ place, point }) {
  highlight(place);
  goTo(strokeAt(alongs[point]), alongs[point]);
}

/** @param {number | null} tool */
function chooseTool(tool) {
  const spans = spansWhere((stroke) => stroke[3] === tool);
  if (spans.length === 0) return;
  scene.chosen = spans;
  listing.choose(data.strokes[spans[0][0]][2]);
  pause();
  const along = alongs[firstPoint(spans[0][0])];
  showMoment(secondsAt(along), along, spans[0][0]);
}

/** @type {(x: number, y: number) => void} */
function chooseOnPath(x, y) {
  const [mark, picked] = [scene.markAt(x, y), scene.pick(x, y)];
  if (mark) chooseMark(mark);
  else if (picked) {
    highlight(data.strokes[picked.stroke][2]);
    goTo(picked.stroke, picked.along);
  }
}

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  playButton.textContent = "Play";
}

function play() {
  if (now >= data.seconds) seek(0);
  let last = performance.now();
  const advance = () => {
    const elapsed = (performance.now() - last) / 1000;
    last += 1000 * elapsed;
    seek(Math.min(now + elapsed * Number(byId("speed", HTMLSelectElement).value), data.seconds));
    if (now < data.seconds) playing = requestAnimationFrame(advance);
    else pause();
  };
  playing = requestAnimationFrame(advance);
  playButton.textContent = "Pause";
}

function addViewControls() {
  /** @type {(name: string, onclick: () => void) => void} */
  const addButton = (name, onclick) => byId("views", HTMLElement).append(make("button", { onclick }, name));
  for (const [name, angles] of Object.entries(VIEWS)) {
    addButton(name, () => {
      scene.camera.turnTo(angles);
      scene.fit(false);
    });
  }
  addButton("Fit cuts", () => scene.fit(false));
  addButton("Fit all", () => scene.fit(true));
  const layers = KINDS.filter((_, kind) => scene.spans[kind].length > 0).concat(
    data.contours.length > 0 ? ["contour"] : [],
  );
  for (const name of layers) {
    const box = make("input", { type: "checkbox", checked: true });
    box.style.accentColor = `var(--${name})`;
    box.onchange = () => {
      scene.shown[box.checked ? "add" : "delete"](name);
      scene.redraw();
    };
    const label = { thread: "thread or tap", contour: "programmed contour" }[name] ?? name;
    byId("layers", HTMLElement).append(make("label", {}, box, ` ${label}`));
  }
}

function addSummaries() {
  const ending = data.marks.some((mark) => mark.severity === "alarm") ? "to the alarm" : "cycle time";
  const unit = data.xScale === 2 ? "mm, X as a diameter" : "mm";
  byId("name", HTMLElement).textContent = data.name;
  byId("summary", HTMLElement).textContent =
    `${data.dialect} · ${clockText(data.seconds, 1)} ${ending} · ${unit}`;
  for (const mark of data.marks.toSorted((a, b) => a.severity.localeCompare(b.severity))) {
    const text = `${placeText(mark.place)}: ${mark.severity} ${mark.code}: ${mark.message}`;
    byId("marks", HTMLElement).append(
      make("button", { className: mark.severity, onclick: () => chooseMark(mark) }, text),
    );
  }
  for (const { tool, seconds } of data.tools) {
    const [bar, share] = [make("i", {}), (100 * seconds) / data.seconds || 0];
    bar.style.width = `${share}%`;
    const [name, time] = [
      tool === null ? "no tool" : `T${tool}`,
      `${clockText(seconds, 1)} · ${share.toFixed(0)} %`,
    ];
    const cells = [make("span", {}, name), bar, make("span", {}, time)];
    byId("tools", HTMLElement).append(make("button", { onclick: () => chooseTool(tool) }, ...cells));
  }
}

function redrawAll() {
  scene.redraw();
  charts.refresh();
  listing.refresh();
}

addViewControls();
addSummaries();
watchGestures(scene, chooseOnPath);
slider.max = String(data.seconds);
slider.oninput = () => seek(slider.valueAsNumber);
playButton.onclick = () => (playing ? pause() : play());
addEventListener("resize", redrawAll);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawAll);
scene.camera.turnTo(Object.values(VIEWS)[0]);
showMoment(0, 0, strokeAt(0));
data.marks
  .filter((mark) => mark.severity === "alarm")
  .slice(0, 1)
  .forEach(chooseMark);
scene.fit(false);
redrawAll();
