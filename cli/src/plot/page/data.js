// The program as html.rs wrote it, and the ways between a line, a stroke and a time.

/**
 * @typedef {[x: number, y: number, z: number]} Point Millimetres of true slide travel.
 * @typedef {[file: number, line: number]} Place
 * @typedef {[start: number, end: number]} Span Strokes, without the end.
 * @typedef {[lastPoint: number, kind: number, place: Place, tool: number | null]} Stroke One move.
 * @typedef {{place: Place, point: number, severity: string, code: string, message: string}} Mark
 * @typedef {{name: string, unit: string, limit: number, peak: number, ranges: number[]}} Curve
 *   `ranges` has each bucket's least and most, in thousandths of the limit.
 *
 * @typedef {object} Data
 * @property {string} name
 * @property {string} dialect
 * @property {boolean} isLathe
 * @property {number} xScale What the control's display multiplies X by.
 * @property {{name: string, lines: string[]}[]} files
 * @property {number[]} points The tool path: X, Y and Z of each point in turn.
 * @property {number[][]} contours The programmed contours, likewise.
 * @property {[low: Point, high: Point]} surroundings The box that holds the cuts and the rapids near them.
 * @property {Stroke[]} strokes
 * @property {[place: Place, start: number, end: number][]} calls Inner ones come before outer ones.
 * @property {Mark[]} marks
 * @property {number} seconds
 * @property {[seconds: number, along: number][]} keyframes
 * @property {{tool: number | null, seconds: number}[]} tools
 * @property {number} bucketSeconds
 * @property {Curve[]} curves
 */

/** @type {Data} */
const data = JSON.parse(byId("data", HTMLScriptElement).text);
/** The names of a stroke's kinds, which are also those of their colours. */
const KINDS = ["rapid", "feed", "thread"];

/** @type {(index: number) => Point} */
const pointAt = (index) => [data.points[3 * index], data.points[3 * index + 1], data.points[3 * index + 2]];

/** @type {(stroke: number) => number} */
const firstPoint = (stroke) => (stroke > 0 ? data.strokes[stroke - 1][0] : 0);

/** @type {(a: Place, b: Place) => boolean} */
const isSamePlace = (a, b) => a[0] === b[0] && a[1] === b[1];

/** @type {(place: Place) => string} */
const placeText = ([file, line]) =>
  data.files.length > 1 ? `${data.files[file].name}:${line}` : `line ${line}`;

/** How far along the path each point lies, in mm. */
const alongs = new Float64Array(data.points.length / 3);
for (let index = 1; index < alongs.length; index++) {
  const [from, to] = [pointAt(index - 1), pointAt(index)];
  alongs[index] = alongs[index - 1] + Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
}

/**
 * Reads the keyframes from their column `known` to the other one.
 * @param {0 | 1} known
 * @param {number} value
 * @returns {number}
 */
function betweenKeyframes(known, value) {
  const frames = data.keyframes;
  const next = clamp(
    firstPassing(frames.length, (index) => frames[index][known] >= value),
    1,
    frames.length - 1,
  );
  const [from, to] = [frames[next - 1], frames[next]];
  const part = to[known] > from[known] ? clamp((value - from[known]) / (to[known] - from[known]), 0, 1) : 1;
  return from[1 - known] + part * (to[1 - known] - from[1 - known]);
}

/** @type {(seconds: number) => number} */
const alongAt = (seconds) => betweenKeyframes(0, seconds);

/** @type {(along: number) => number} */
const secondsAt = (along) => betweenKeyframes(1, along);

/**
 * @param {number} along
 * @returns {Point}
 */
function positionAt(along) {
  const next = Math.min(
    firstPassing(alongs.length, (index) => alongs[index] >= along),
    alongs.length - 1,
  );
  const last = Math.max(next - 1, 0);
  const [from, to, length] = [pointAt(last), pointAt(next), alongs[next] - alongs[last]];
  const part = length > 0 ? clamp((along - alongs[last]) / length, 0, 1) : 1;
  return /** @type {Point} */ (from.map((start, axis) => start + part * (to[axis] - start)));
}

/**
 * The stroke that reaches `along`, or -1 if nothing moves.
 * @param {number} along
 * @returns {number}
 */
function strokeAt(along) {
  const { strokes } = data;
  // Keyframes are rounded, and a tool that rests at a stroke's end must not seem to be in the next.
  return Math.min(
    firstPassing(strokes.length, (index) => alongs[strokes[index][0]] >= along - 1e-4),
    strokes.length - 1,
  );
}

/**
 * @param {(stroke: Stroke) => boolean} belongs
 * @returns {Span[]}
 */
function spansWhere(belongs) {
  /** @type {Span[]} */
  const spans = [];
  data.strokes.forEach((stroke, index) => {
    if (!belongs(stroke)) return;
    const last = spans.at(-1);
    if (last?.[1] === index) last[1]++;
    else spans.push([index, index + 1]);
  });
  return spans;
}

/**
 * All that a line moves, each time that it runs: by itself, by a cycle or by what it calls.
 * @param {Place} place
 * @returns {Span[]}
 */
function spansOf(place) {
  const calls = data.calls.filter((call) => isSamePlace(call[0], place));
  const called = calls.map(([, start, end]) => /** @type {Span} */ ([start, end]));
  return spansWhere((stroke) => isSamePlace(stroke[2], place))
    .concat(called)
    .sort((a, b) => a[0] - b[0]);
}

/** @type {(stroke: number) => Place[]} */
const callersOf = (stroke) =>
  data.calls.filter((call) => call[1] <= stroke && stroke < call[2]).map((call) => call[0]);
