// A parallel projection that pans, zooms and orbits.

/** @typedef {[azimuth: number, elevation: number]} Angles Radians. */

const ISOMETRIC = /** @type {Angles} */ ([Math.PI / 4, Math.asin(Math.sqrt(1 / 3))]);
/** @type {Record<string, Angles>} */
const VIEWS = data.isLathe
  ? { ZX: [0, Math.PI / 2], Isometric: ISOMETRIC }
  : { Isometric: ISOMETRIC, XY: [0, Math.PI / 2], XZ: [0, 0], YZ: [Math.PI / 2, 0] };

/** @type {(a: Point, b: Point) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

class Camera {
  /** @type {Angles} */
  angles = [0, 0];
  /** @type {Point} */
  right = [1, 0, 0];
  /** @type {Point} */
  up = [0, 0, 1];
  /** @type {Point} What it orbits. */
  pivot = [0, 0, 0];
  /** Where the pivot shows, in pixels from the middle. */
  shift = [0, 0];
  /** Pixels for each mm. */
  scale = 1;

  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.frame = frame;
  }

  /** @param {Angles} angles */
  turnTo([azimuth, elevation]) {
    this.angles = [azimuth, clamp(elevation, -Math.PI / 2, Math.PI / 2)];
    const [sin, cos, tilt] = [Math.sin(azimuth), Math.cos(azimuth), this.angles[1]];
    /** @type {(direction: Point) => Point} A lathe's Z lies across, and its Y is upright. */
    const onMachine = ([x, y, z]) => (data.isLathe ? [y, z, x] : [x, y, z]);
    this.right = onMachine([cos, sin, 0]);
    this.up = onMachine([-sin * Math.sin(tilt), cos * Math.sin(tilt), Math.cos(tilt)]);
  }

  /** @type {(right: number, down: number) => void} */
  orbit(right, down) {
    this.turnTo([this.angles[0] - right / 150, this.angles[1] + down / 150]);
  }

  /** @type {(right: number, down: number) => void} */
  pan(right, down) {
    this.shift = [this.shift[0] + right, this.shift[1] + down];
  }

  /** @type {(factor: number, x: number, y: number) => void} What lies at that pixel stays there. */
  zoom(factor, x, y) {
    const scale = clamp(this.scale * factor, 1e-5, 1e5);
    const about = [x - this.frame.clientWidth / 2, y - this.frame.clientHeight / 2];
    this.shift = this.shift.map((shift, i) => about[i] + ((shift - about[i]) * scale) / this.scale);
    this.scale = scale;
  }

  /** @param {Point[]} points At least one. */
  fit(points) {
    /** @type {(direction: Point) => number[]} The middle and the length of the points along it. */
    const extent = (direction) => {
      let [low, high] = [Infinity, -Infinity];
      for (const point of points) {
        low = Math.min(low, dot(point, direction));
        high = Math.max(high, dot(point, direction));
      }
      return [(low + high) / 2, Math.max(high - low, 0.01)];
    };
    const [[across, width], [upward, height]] = [extent(this.right), extent(this.up)];
    this.pivot = [extent([1, 0, 0])[0], extent([0, 1, 0])[0], extent([0, 0, 1])[0]];
    this.scale = clamp(
      0.8 * Math.min(this.frame.clientWidth / width, this.frame.clientHeight / height),
      1e-5,
      1e5,
    );
    this.shift = [
      (dot(this.pivot, this.right) - across) * this.scale,
      (upward - dot(this.pivot, this.up)) * this.scale,
    ];
  }

  /**
   * @param {number[]} points X, Y and Z of each in turn.
   * @param {Float64Array} pixels Takes x and y of each in turn.
   * @returns {Float64Array}
   */
  project(points, pixels = new Float64Array((points.length / 3) * 2)) {
    const { right, up, scale } = this;
    const left = this.frame.clientWidth / 2 + this.shift[0] - dot(this.pivot, right) * scale;
    const top = this.frame.clientHeight / 2 + this.shift[1] + dot(this.pivot, up) * scale;
    for (let from = 0, to = 0; from < points.length; from += 3, to += 2) {
      const x = points[from],
        y = points[from + 1],
        z = points[from + 2];
      pixels[to] = left + (x * right[0] + y * right[1] + z * right[2]) * scale;
      pixels[to + 1] = top - (x * up[0] + y * up[1] + z * up[2]) * scale;
    }
    return pixels;
  }
}
