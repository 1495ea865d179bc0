// Draws the path. The tool and the chosen strokes lie on a second canvas, so time can pass without a redraw.

const PICKING_PIXELS = 8;
/** A canvas strokes many short paths much faster than one long one that crosses itself. */
const SEGMENTS_A_PATH = 64;

class Scene {
  path = byId("path", HTMLCanvasElement);
  overlay = byId("overlay", HTMLCanvasElement);
  camera = new Camera(this.path);
  /** The layers that are switched on. */
  shown = new Set([...KINDS, "contour"]);
  spans = KINDS.map((_, kind) => spansWhere((stroke) => stroke[1] === kind));
  /** @type {Span[]} */
  chosen = [];
  tool = pointAt(0);
  /** @type {Float64Array} The path's points, as last drawn. */
  pixels = new Float64Array(alongs.length * 2);
  isStale = true;
  refresh = onceAFrame(() => {
    if (this.isStale) this.drawPath();
    this.isStale = false;
    this.drawOverlay();
  });

  redraw() {
    this.isStale = true;
    this.refresh();
  }

  /** @param {boolean} isWhole Otherwise only the work, since a far reference point would shrink it to nothing. */
  fit(isWhole) {
    const path = Array.from(alongs, (_, index) => pointAt(index));
    const [low, high] = data.surroundings;
    const points = isWhole ? path : path.filter((point) => point.every((at, axis) => low[axis] <= at && at <= high[axis]));
    for (const contour of data.contours) {
      for (let at = 0; at < contour.length; at += 3) points.push([contour[at], contour[at + 1], contour[at + 2]]);
    }
    this.camera.fit(points);
    this.redraw();
  }

  /** @param {Point} point Is brought to the middle, if it is out of sight. */
  reveal(point) {
    const [[x, y], { clientWidth, clientHeight }] = [this.camera.project(point), this.path];
    if (x >= 0 && x <= clientWidth && y >= 0 && y <= clientHeight) return;
    this.camera.pan(clientWidth / 2 - x, clientHeight / 2 - y);
    this.redraw();
  }

  drawPath() {
    const pen = blankPen(this.path);
    this.camera.project(data.points, this.pixels);
    Object.assign(pen, { strokeStyle: color("contour"), lineWidth: 3, lineJoin: "round" });
    for (const contour of this.shown.has("contour") ? data.contours : []) {
      this.trace(pen, this.camera.project(contour), [[0, contour.length / 3 - 1]]);
    }
    const isDense = alongs.length > 10_000;
    KINDS.forEach((name, kind) => {
      // A line of one device pixel is drawn by a much faster method.
      const thin = isDense ? 1 / devicePixelRatio : 1;
      // A tap must stand out from its drill, but the passes of a turned thread lie close together.
      const lineWidth = name === "thread" && !data.isLathe ? 3 : thin;
      // Cuts that shine through each other still show the part's shape where solid ones would blot it out.
      Object.assign(pen, {
        strokeStyle: color(name),
        lineWidth,
        globalAlpha: isDense && name === "feed" ? 0.35 : 1,
      });
      pen.setLineDash(name === "rapid" ? [4, 4] : []);
      if (this.shown.has(name)) this.traceStrokes(pen, this.spans[kind]);
    });
    this.drawTriad(pen);
  }

  /** @type {(pen: CanvasRenderingContext2D, spans: Span[]) => void} */
  traceStrokes(pen, spans) {
    this.trace(
      pen,
      this.pixels,
      spans.map((span) => span.map(firstPoint)),
    );
  }

  /**
   * Strokes polylines, but for what is out of sight or shorter than a pixel.
   * @param {CanvasRenderingContext2D} pen
   * @param {Float64Array} pixels
   * @param {number[][]} polylines The first and the last point of each.
   */
  trace(pen, pixels, polylines) {
    const { clientWidth: width, clientHeight: height } = this.path;
    let segments = 0;
    pen.beginPath();
    for (const [first, last] of polylines) {
      let fromX = pixels[2 * first],
        fromY = pixels[2 * first + 1],
        isDown = false;
      for (let index = first + 1; index <= last; index++) {
        const x = pixels[2 * index],
          y = pixels[2 * index + 1];
        if (index < last && Math.abs(x - fromX) + Math.abs(y - fromY) < 1.5) continue;
        const isSeen =
          (x >= 0 || fromX >= 0) &&
          (x <= width || fromX <= width) &&
          (y >= 0 || fromY >= 0) &&
          (y <= height || fromY <= height);
        if (isSeen) {
          if (!isDown) pen.moveTo(fromX, fromY);
          pen.lineTo(x, y);
        }
        isDown = isSeen && ++segments % SEGMENTS_A_PATH !== 0;
        if (isSeen && !isDown) {
          pen.stroke();
          pen.beginPath();
        }
        fromX = x;
        fromY = y;
      }
    }
    pen.stroke();
  }

  /** @param {CanvasRenderingContext2D} pen The axes have one round length, which gives the view its scale. */
  drawTriad(pen) {
    const { right, up, scale } = this.camera;
    const power = 10 ** Math.floor(Math.log10(18 / scale));
    const length = power * ([1, 2, 5].find((digit) => digit * power * scale >= 18) ?? 10);
    const [x, y] = [62, this.path.clientHeight - 74];
    Object.assign(pen, { strokeStyle: color("faint"), fillStyle: color("faint"), lineWidth: 1 });
    Object.assign(pen, { font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    pen.beginPath();
    [..."XYZ"].forEach((letter, axis) => {
      const seen = Math.hypot(right[axis], up[axis]);
      if (seen < 0.1 || (data.isLathe && letter === "Y")) return;
      const reach = length * scale;
      pen.moveTo(x, y);
      pen.lineTo(x + right[axis] * reach, y - up[axis] * reach);
      pen.fillText(letter, x + right[axis] * (reach + 8 / seen), y - up[axis] * (reach + 8 / seen));
    });
    pen.stroke();
    pen.fillText(`${Number(length.toPrecision(1))} mm each`, x, this.path.clientHeight - 12);
  }

  drawOverlay() {
    const pen = blankPen(this.overlay);
    const points = this.chosen.reduce((sum, [start, end]) => sum + firstPoint(end) - firstPoint(start), 0);
    const isLong = points > 2000;
    Object.assign(pen, { strokeStyle: color("chosen"), lineCap: "round", lineJoin: "round" });
    Object.assign(pen, { lineWidth: isLong ? 1 / devicePixelRatio : 5, globalAlpha: isLong ? 1 : 0.7 });
    this.traceStrokes(pen, this.chosen);
    Object.assign(pen, { globalAlpha: 1, lineWidth: 2.5 });
    for (const mark of data.marks) {
      pen.strokeStyle = color(mark.severity);
      pen.beginPath();
      pen.arc(this.pixels[2 * mark.point], this.pixels[2 * mark.point + 1], 7, 0, 2 * Math.PI);
      pen.stroke();
    }
    const [x, y] = this.camera.project(this.tool);
    Object.assign(pen, { fillStyle: color("ink"), strokeStyle: color("paper"), lineWidth: 1.5 });
    pen.beginPath();
    pen.arc(x, y, 4.5, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }

  /** @type {(x: number, y: number) => Mark | undefined} */
  markAt(x, y) {
    const { pixels } = this;
    return data.marks.findLast(
      ({ point }) => Math.hypot(pixels[2 * point] - x, pixels[2 * point + 1] - y) <= PICKING_PIXELS,
    );
  }

  /**
   * The place on the path that shows nearest to a pixel, if any is near.
   * @param {number} x
   * @param {number} y
   * @returns {{stroke: number, along: number} | undefined}
   */
  pick(x, y) {
    const { pixels } = this;
    let nearest = PICKING_PIXELS;
    /** @type {{stroke: number, along: number} | undefined} */
    let picked;
    data.strokes.forEach(([last, kind], stroke) => {
      if (!this.shown.has(KINDS[kind])) return;
      for (let index = firstPoint(stroke); index < last; index++) {
        const fromX = pixels[2 * index],
          fromY = pixels[2 * index + 1];
        const right = pixels[2 * index + 2] - fromX,
          down = pixels[2 * index + 3] - fromY;
        const part = clamp(
          ((x - fromX) * right + (y - fromY) * down) / (right * right + down * down) || 0,
          0,
          1,
        );
        // Where a rapid comes back along a cut, the cut is what was meant.
        const distance =
          Math.hypot(fromX + part * right - x, fromY + part * down - y) + (kind === 0 ? 0.5 : 0);
        if (distance >= nearest) continue;
        nearest = distance;
        picked = { stroke, along: alongs[index] + part * (alongs[index + 1] - alongs[index]) };
      }
    });
    return picked;
  }
}
