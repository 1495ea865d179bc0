// Each axis's velocity, acceleration and jerk against its limit, over one window of time.

/** The top of a chart, in thousandths of the limit. */
const CHART_REACH = 1150;

/** @type {(value: number) => string} */
const figure = (value) => Number(value.toPrecision(4)).toLocaleString("en");

class Charts {
  grid = byId("charts", HTMLElement);
  from = 0;
  span = data.seconds;
  now = 0;
  refresh = onceAFrame(() => this.draw());

  /** @param {(seconds: number) => void} onSeek */
  constructor(onSeek) {
    this.canvases = data.curves.map(({ name, peak, limit, unit }) => {
      const canvas = make("canvas", {});
      const reading = make("span", {}, `peak ${figure(peak)} of ${figure(limit)} ${unit}`);
      const caption = make("figcaption", {}, make("b", {}, name), reading);
      this.grid.append(make("figure", {}, caption, make("div", { className: "chart" }, canvas)));
      /** @type {(event: MouseEvent) => number} */
      const partAt = (event) => clamp(event.offsetX / canvas.clientWidth, 0, 1);
      canvas.onpointerdown = canvas.onpointermove = (event) => {
        if (event.buttons === 1) onSeek(this.from + partAt(event) * this.span);
      };
      canvas.onwheel = (event) => {
        event.preventDefault();
        const span = Math.min(Math.max(this.span / wheelZoom(event), 16 * data.bucketSeconds), data.seconds);
        this.show(this.from + partAt(event) * (this.span - span), span);
      };
      canvas.ondblclick = () => this.show(0, data.seconds);
      return canvas;
    });
  }

  /** @type {(from: number, span: number) => void} */
  show(from, span) {
    [this.from, this.span] = [clamp(from, 0, data.seconds - span), span];
    this.placeCursor();
    this.refresh();
  }

  /** @param {number} now */
  follow(now) {
    this.now = now;
    if (now < this.from || now > this.from + this.span) this.show(now - this.span / 4, this.span);
    this.placeCursor();
  }

  placeCursor() {
    this.grid.style.setProperty("--now", `${(100 * (this.now - this.from)) / this.span || 0}%`);
  }

  draw() {
    byId("from", HTMLElement).textContent = clockText(this.from, 2);
    byId("to", HTMLElement).textContent = clockText(this.from + this.span, 2);
    this.canvases.forEach((canvas, index) => this.drawCurve(canvas, data.curves[index].ranges));
  }

  /** @type {(canvas: HTMLCanvasElement, ranges: number[]) => void} A column spans all that its time holds. */
  drawCurve(canvas, ranges) {
    const [pen, { clientWidth: width, clientHeight: height }] = [blankPen(canvas), canvas];
    /** @type {(value: number) => number} */
    const level = (value) => (height / 2) * (1 - value / CHART_REACH);
    /** @type {(column: number) => number} */
    const bucket = (column) => (this.from + (column / width) * this.span) / data.bucketSeconds;
    pen.fillStyle = color("feed");
    for (let column = 0; column < width; column++) {
      let [low, high] = [Infinity, -Infinity];
      for (
        let index = Math.floor(bucket(column));
        index < Math.min(bucket(column + 1), ranges.length / 2);
        index++
      ) {
        low = Math.min(low, ranges[2 * index]);
        high = Math.max(high, ranges[2 * index + 1]);
      }
      if (low <= high) pen.fillRect(column, level(high) - 0.5, 1, level(low) - level(high) + 1);
    }
    pen.strokeStyle = color("alarm");
    pen.setLineDash([3, 3]);
    for (const limit of [-1000, 1000]) {
      pen.moveTo(0, level(limit));
      pen.lineTo(width, level(limit));
    }
    pen.stroke();
  }
}
