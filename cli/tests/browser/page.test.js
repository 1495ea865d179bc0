// The page of `chipload plot` in headless Chromium. `.ci/browser` runs this, and sets CHIPLOAD and CHROMIUM.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const BRACKET = readFileSync(new URL("../../../examples/bracket.nc", import.meta.url), "utf8");
const folder = mkdtempSync(join(tmpdir(), "chipload-page-"));
/** @type {import("playwright-core").Browser} */
let browser;

before(async () => {
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic"],
  });
});
after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/**
 * Plots the first of `files` and hands the page to `use`. It must raise no error and fetch nothing.
 * @param {Record<string, string>} files
 * @param {(page: Page) => Promise<void>} use
 * @param {{output?: string, dialect?: string}} options
 * @returns {Promise<void>}
 */
async function plotted(files, use, { output = "plot.html", dialect = "gsk218mc" } = {}) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const ran = spawnSync(
    process.env.CHIPLOAD,
    ["plot", "--dialect", dialect, "-o", output, Object.keys(files)[0]],
    { cwd: folder },
  );
  assert.ok(ran.status === 0 || ran.status === 1, String(ran.stderr));
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
  const [url, faults] = [pathToFileURL(join(folder, output)).href, []];
  page.setDefaultTimeout(15_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "warning" || faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);
  await settled(page);
  await use(page);
  assert.deepEqual(faults, []);
  await page.close();
}

/** @type {(page: Page) => Promise<unknown>} */
const settled = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
/** @type {(page: Page, line: number) => import("playwright-core").Locator} */
const row = (page, line) => page.locator(`.row[data-line="${line}"]`);

/** @type {(page: Page, selector: string) => Promise<string | null>} */
async function text(page, selector) {
  await settled(page);
  return page.locator(selector).textContent();
}

/**
 * Where the pixels of a canvas lie on the page that are blue (a feed) or yellow (chosen).
 * @type {(page: Page, selector: string, hue: "blue" | "yellow") => Promise<Record<string, number>>}
 */
async function inked(page, selector, hue) {
  await settled(page);
  return page.locator(selector).evaluate((canvas, hue) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
    const corner = canvas.getBoundingClientRect();
    for (let at = 0; at < data.length; at += 4) {
      const [red, green, blue, alpha] = data.subarray(at, at + 4);
      if (alpha < 60 || !(hue === "blue" ? blue > 150 && red < 60 : red > 200 && green > 170 && blue < 60))
        continue;
      const [x, y] = [corner.left + ((at / 4) % width), corner.top + Math.floor(at / 4 / width)];
      Object.assign(box, {
        left: Math.min(box.left, x),
        right: Math.max(box.right, x),
        top: Math.min(box.top, y),
        bottom: y,
      });
    }
    return {
      ...box,
      width: box.right - box.left,
      height: box.bottom - box.top,
      x: (box.left + box.right) / 2,
      y: (box.top + box.bottom) / 2,
    };
  }, hue);
}

/** @type {(page: Page) => Promise<Record<string, number>>} */
const cuts = (page) => inked(page, "#path", "blue");
/** @type {(value: number, wanted: number, slack: number) => void} */
const near = (value, wanted, slack) =>
  assert.ok(Math.abs(value - wanted) <= slack, `${value} is not ${wanted}`);
/** @type {(page: Page, seconds: number) => Promise<void>} */
const seek = (page, seconds) =>
  page.locator("#time").evaluate((slider, seconds) => {
    slider.value = seconds;
    slider.dispatchEvent(new Event("input"));
  }, seconds);

/** @type {(page: Page, right: number, down: number) => Promise<void>} */
async function drag(page, right, down) {
  await page.mouse.move(400, 300);
  await page.mouse.down();
  await page.mouse.move(400 + right, 300 + down, { steps: 2 });
  await page.mouse.up();
}

test("the path is to scale, and zooms, pans and orbits", () =>
  plotted({ "bracket.nc": BRACKET }, async (page) => {
    await page.getByRole("button", { name: "XY", exact: true }).click();
    const fitted = await cuts(page);
    near(fitted.width / fitted.height, 100 / 60, 0.02);
    await page.mouse.move(fitted.x, fitted.y);
    await page.mouse.wheel(0, 200);
    const zoomed = await cuts(page);
    assert.ok(zoomed.width < 0.8 * fitted.width);
    near(zoomed.x, fitted.x, 2);
    await page.keyboard.down("Shift");
    await drag(page, 40, 20);
    await page.keyboard.up("Shift");
    const panned = await cuts(page);
    near(panned.x, zoomed.x + 40, 1);
    near(panned.y, zoomed.y + 20, 1);
    await drag(page, 0, -200);
    assert.ok((await cuts(page)).height < 0.6 * panned.height);
    await page.getByLabel("feed", { exact: true }).uncheck();
    assert.ok(!((await cuts(page)).width > 0));
  }));

test("a click on the path finds its line, and a line finds all of its cycle", () =>
  plotted({ "bracket.nc": BRACKET }, async (page) => {
    await page.getByRole("button", { name: "XY", exact: true }).click();
    const { x, top } = await cuts(page);
    await page.mouse.click(x, top);
    assert.equal(await text(page, ".row.chosen"), "G01 X32.");
    assert.match(await text(page, "#position"), /^T1 .* Y30\.000 +Z-6\.000$/);
    await page.getByRole("button", { name: "XZ", exact: true }).click();
    await page.getByRole("button", { name: /^T2/ }).click();
    await row(page, BRACKET.split("\n").indexOf("Y15.") + 1).click();
    assert.match(await text(page, "#position"), /^T2 +X-30\.000 +Y15\.000 +Z2\.000$/);
    const [hole, all] = [await inked(page, "#overlay", "yellow"), await cuts(page)];
    near(hole.height, (11 * all.width) / 100, 8);
  }));

test("a call and the moves of its subprogram find each other", () =>
  plotted(
    { "main.nc": "G91 G01 F600\nM98 P1000\nY10\nM98 P1000\nM30\n", "O1000.nc": "O1000\nX20\nM99\n" },
    async (page) => {
      await page.getByRole("button", { name: "XY", exact: true }).click();
      await row(page, 4).click();
      assert.match(await text(page, "#position"), /X40\.000 +Y10\.000/);
      const called = await inked(page, "#overlay", "yellow");
      near(called.width, (await cuts(page)).width / 2, 12);
      await page.mouse.click(called.x, called.y);
      assert.equal(await text(page, ".row.chosen"), "X20");
      assert.deepEqual(await page.locator("#callers button").allTextContents(), ["O1000.nc:2", "main.nc:4"]);
      await page.getByRole("button", { name: "main.nc:4" }).click();
      assert.equal(await text(page, ".row.chosen"), "M98 P1000");
    },
  ));

test("a return to a label ends the call, and time follows the jump", () =>
  plotted(
    { "back.nc": "G91 G01 F600\nM98 P2\nN3 Y10\nM30\nN5 X10\nGOTO3\nO2\nX30\nM99 P5\n" },
    async (page) => {
      await page.getByRole("button", { name: "XY", exact: true }).click();
      await row(page, 2).click();
      near((await inked(page, "#overlay", "yellow")).width, 0.75 * (await cuts(page)).width, 12);
      for (const [seconds, places] of [
        [1.5, ["line 8", "line 2"]],
        [3.5, ["line 5"]],
        [4.5, ["line 3"]],
      ]) {
        await seek(page, seconds);
        assert.deepEqual(await page.locator("#callers button").allTextContents(), places);
      }
    },
    { dialect: "lnc-mill" },
  ));

test("the first view takes in the rapids near the cuts, but not a far one", () =>
  plotted({ "near.nc": "G01 X20 F600\nG00 X30\nX900\nM30\n" }, async (page) => {
    await page.getByRole("button", { name: "XY", exact: true }).click();
    const { width } = await page.locator("#path").boundingBox();
    near((await cuts(page)).width, (0.8 * width * 20) / 30, 4);
  }));

test("time moves the tool, through a dwell, and plays to the end", () =>
  plotted({ "time.nc": "G01 X100 F600\nG04 X5\nY50\nM30\n" }, async (page) => {
    for (const [seconds, x, y, line] of [
      [4, 40, 0, "G01 X100 F600"],
      [13, 100, 0, "G01 X100 F600"],
      [18, 100, 30, "Y50"],
    ]) {
      await seek(page, seconds);
      const shown = (await text(page, "#position")).match(/-?[\d.]+/g).map(Number);
      near(Math.hypot(shown[0] - x, shown[1] - y), 0, 1);
      assert.equal(await text(page, ".row.chosen"), line);
    }
    await page.getByRole("button", { name: "Play" }).click();
    await page.locator("#position", { hasText: "Y50.000" }).waitFor();
  }));

test("the charts show each limit and keep a short peak, and tools show their time", () =>
  plotted({ "peak.nc": "T4 M06\nG04 X300\nG00 X20\nT5 M06\nG04 X100\nM30\n" }, async (page) => {
    assert.equal(await page.locator("figure").count(), 9);
    assert.match(
      await text(page, "figure:first-child figcaption"),
      /^X velocitypeak 83\.\d+ of 83\.33 mm\/s$/,
    );
    const [chart, box] = [
      "figure:first-child canvas",
      await page.locator("figure:first-child canvas").boundingBox(),
    ];
    assert.ok((await inked(page, chart, "blue")).height > 0.3 * box.height);
    await page.mouse.click(box.x + box.width / 2, box.y + 5);
    assert.match(await text(page, "#clock"), /^0:03:(19|2[01])/);
    await page.mouse.wheel(0, -300);
    await page.locator("#from", { hasText: /^0:01/ }).waitFor();
    assert.match(await text(page, "#tools"), /T40:05:00.* 75 %T50:01:40.* 25 %/);
  }));

test("an alarm shows in the text and on the path", () =>
  plotted({ "alarm.nc": "G01 X10 F600\nY10\nG07\nM30\n" }, async (page) => {
    assert.equal(await text(page, ".row.alarm.chosen"), "G07");
    assert.match(await text(page, "#marks"), /^line 3: alarm /);
    await page.getByRole("button", { name: "XY", exact: true }).click();
    await row(page, 1).click();
    const { right, top } = await cuts(page);
    await page.mouse.click(right, top);
    assert.equal(await text(page, ".row.chosen"), "G07");
  }));

test("markup in a comment or a file name stays text", async () => {
  const markup =
    "</script></title></text><script>console.log`ran`</script><img src=x onerror=console.log`ran`><!--";
  const name = "<img src=x onerror=console.log`ran`>&amp;.nc";
  const files = { [name]: `(${markup})\nG01 X1 F60\n#3000=1 (${markup})\n` };
  await plotted(files, async (page) => {
    assert.deepEqual([await page.title(), await text(page, "h1")], [name, name]);
    assert.equal(await row(page, 1).textContent(), `(${markup})`);
    assert.ok((await text(page, "#marks")).includes(markup));
    assert.equal(await page.locator("img, script").count(), 2);
  });
  /** @param {Page} page */
  const picture = async (page) => {
    assert.equal(await page.title(), name);
    assert.equal(await page.locator("img, script, parsererror").count(), 0);
  };
  await plotted(files, picture, { output: "plot.svg" });
});

test("a long program keeps few rows, and the last of them can be reached", () => {
  const lines = Array.from(
    { length: 20_000 },
    (_, index) => `X${(index % 200) / 10} Y${Math.floor(index / 200) / 10}`,
  );
  return plotted({ "long.nc": `G01 F3000\n${lines.join("\n")}\nM30\n` }, async (page) => {
    await seek(page, 1e6);
    assert.equal(await text(page, ".row.chosen"), lines.at(-1));
    assert.ok((await page.locator(".row").count()) < 50);
  });
});

test("a lathe shows Z across and X up, and reads X as a diameter", () =>
  plotted(
    { "shaft.nc": "G00 X20 Z0\nG98 G01 Z-40 F300\nX40\nM30\n" },
    async (page) => {
      const { width, height, right, bottom } = await cuts(page);
      near(width / height, 4, 0.1);
      await page.mouse.click(right - width / 2, bottom);
      assert.match(await text(page, "#position"), /^X20\.000 +Z-(19|20)\./);
      assert.equal(await page.locator("figure").count(), 6);
    },
    { dialect: "gsk980tdc" },
  ));

test("a program that does nothing still has a page", () =>
  plotted({ "idle.nc": "M30\n" }, async (page) => {
    await page.getByRole("button", { name: "Play" }).click();
    await row(page, 1).click();
    assert.match(await text(page, "#position"), /^X0\.000/);
  }));

test("on a narrow screen the legend leaves the buttons free", () =>
  plotted({ "bracket.nc": BRACKET }, async (page) => {
    await page.setViewportSize({ width: 420, height: 860 });
    await page.getByRole("button", { name: "Fit all" }).click();
  }));
