// The program's text. Only the rows in sight exist, so its length costs nothing.

const ROW_PIXELS = 18;
/** Browsers cut an element off not far above this, so a longer program scrolls faster than its rows. */
const TALLEST_PIXELS = 8e6;

class Listing {
  scroller = byId("listing", HTMLElement);
  rows = byId("rows", HTMLElement);
  picker = byId("files", HTMLSelectElement);
  file = 0;
  /** @type {Place} */
  chosen = [0, 0];
  refresh = onceAFrame(() => this.draw());

  /** @param {(place: Place) => void} onChoice */
  constructor(onChoice) {
    this.picker.append(...data.files.map(({ name }) => make("option", {}, name)));
    this.picker.hidden = data.files.length === 1;
    this.picker.onchange = () => this.open(this.picker.selectedIndex);
    this.scroller.onscroll = this.refresh;
    this.rows.onclick = ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.line)
        onChoice([this.file, Number(target.dataset.line)]);
    };
    this.scroller.onkeydown = (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const line = this.chosen[0] === this.file ? this.chosen[1] + step : 1;
      onChoice([this.file, clamp(line, 1, this.lines.length)]);
    };
    this.open(0);
  }

  /** @returns {string[]} */
  get lines() {
    return data.files[this.file].lines;
  }

  /** @returns {number} How many pixels of rows pass for each that is scrolled. */
  get gearing() {
    const [whole, seen] = [this.lines.length * ROW_PIXELS, this.scroller.clientHeight];
    return Math.max(1, (whole - seen) / (TALLEST_PIXELS - seen));
  }

  /** @param {number} file */
  open(file) {
    this.picker.selectedIndex = this.file = file;
    this.rows.style.height = `${Math.min(this.lines.length * ROW_PIXELS, TALLEST_PIXELS)}px`;
    this.rows.replaceChildren();
    this.refresh();
  }

  /** @param {Place} place */
  choose(place) {
    if (place[0] !== this.file) this.open(place[0]);
    this.chosen = place;
    const { clientHeight, scrollTop } = this.scroller;
    const top = (place[1] - 1) * ROW_PIXELS;
    const below = top - scrollTop * this.gearing;
    if (below < 0 || below > clientHeight - ROW_PIXELS)
      this.scroller.scrollTop = (top - clientHeight / 2) / this.gearing;
    this.refresh();
  }

  draw() {
    const { clientHeight, scrollTop } = this.scroller;
    const passed = scrollTop * this.gearing;
    const first = Math.floor(passed / ROW_PIXELS);
    const seen = this.lines.slice(first, Math.ceil((passed + clientHeight) / ROW_PIXELS));
    // Rows are used again: a click is lost if its row is replaced while the button is down.
    while (this.rows.children.length > seen.length) this.rows.lastElementChild?.remove();
    seen.forEach((text, index) => {
      const row = /** @type {HTMLElement} */ (
        this.rows.children[index] ?? this.rows.appendChild(make("div", {}))
      );
      const place = /** @type {Place} */ ([this.file, first + index + 1]);
      const mark = data.marks.findLast((mark) => isSamePlace(mark.place, place));
      row.className = `row ${mark?.severity ?? ""} ${isSamePlace(place, this.chosen) ? "chosen" : ""}`;
      Object.assign(row, { textContent: text, title: mark?.message ?? "" });
      row.dataset.line = String(place[1]);
      row.style.top = `${(first + index) * ROW_PIXELS - passed + scrollTop}px`;
    });
  }
}
