import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { syntheticPhrase } from "../../studio/sing/synthetic-phrase.js";
import { describeWithChromium, launchChromium, NO_HOSTS } from "../support/chromium.js";
import { MELISMA, runScript } from "../support/command.js";
import { floatWavFile } from "../support/wav-bytes.js";

const RATE_HZ = 16000;
const NAME = `<b>Tom & "Zoë's" $& take.wav`;
const PHONE = { width: 320, height: 640 };

/** Runs in the page before its scripts: seeds its chance, and notes which of the page's sounds was played last. */
function instrument(): void {
  let seed = 1;
  Math.random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const { play } = HTMLMediaElement.prototype;
  HTMLMediaElement.prototype.play = function () {
    const match = [...document.querySelectorAll("audio")].find((audio) => audio.src === this.src);
    const started = play.call(this);
    Object.assign(globalThis, { lastPlayed: started.then(() => match?.getAttribute("aria-label")) });
    return started;
  };
}

describeWithChromium("the comparison page in Chromium", () => {
  let folder: string;
  let browser: Browser;
  let page: Page;
  let faults: string[];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "melisma-test-"));
    writeFileSync(join(folder, NAME), floatWavFile(syntheticPhrase(RATE_HZ).subarray(0, 2 * RATE_HZ), RATE_HZ));
    expect(runScript(MELISMA, folder, ["compare", NAME, "page.html", "--bitrate", "1", "6"]).stderr).toBe("");
    browser = await launchChromium(NO_HOSTS);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });
  beforeEach(async () => {
    const url = pathToFileURL(join(folder, "page.html")).href;
    faults = [];
    page = await browser.newPage({ viewport: PHONE });
    page.setDefaultTimeout(0);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on(
      "request",
      (request) => request.url() === url || request.url().startsWith("data:") || faults.push(request.url()),
    );
    await page.addInitScript(instrument);
    await page.goto(url);
  });
  afterEach(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });

  const pageWidth = (): Promise<number> => page.evaluate(() => document.documentElement.scrollWidth);

  test("shows the file's name as text, within a phone's width", async () => {
    expect(await page.textContent("h1")).toBe(NAME);
    expect(await page.title()).toContain(NAME);
    expect(await pageWidth()).toBe(PHONE.width);
  });

  test("paints a spectrogram for each sound", async () => {
    const colourCounts = await page.$$eval("canvas", (canvases) =>
      canvases.map((canvas) => {
        const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
        return new Set(new Uint32Array(Uint8Array.from(pixels).buffer)).size;
      }),
    );
    expect(colourCounts).toHaveLength(3);
    expect(Math.min(...colourCounts)).toBeGreaterThan(100);
  });

  test("hands the moment from one player to the next", async () => {
    const plot = page.locator(".plot").first();
    const { width } = (await plot.boundingBox()) ?? { width: 0 };
    await plot.click({ position: { x: width / 2, y: 20 } });
    const seconds = await page.$$eval("audio", async (players) => {
      await players[2].play();
      return players[2].currentTime;
    });
    expect(seconds).toBeGreaterThan(0.98);
  });

  test("tallies a blind test taken by keyboard, by a listener who prefers 6 kb/s to the original, and that to 1", async () => {
    const press = async (...keys: string[]): Promise<void> => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const playNext = async (): Promise<string> => {
      await press("Tab", "Enter");
      return page.evaluate<string>("lastPlayed");
    };
    const ranking = ["6 kb/s", "Original", "1 kb/s"];
    const firstSounds = new Set<string>();
    await page.focus("#setup button");
    await press("Enter");
    for (let trial = 1; trial <= 10; trial++) {
      expect(await page.textContent("#progress")).toBe(`Trial ${trial} of 10`);
      const a = await playNext();
      expect(await page.isDisabled("#answers button")).toBe(true);
      const b = await playNext();
      expect([a, b].filter((sound) => sound === "Original")).toHaveLength(1);
      firstSounds.add(a);
      await page.waitForSelector("#answers:enabled");
      await press("Tab", ranking.indexOf(a) < ranking.indexOf(b) ? "Space" : "ArrowRight");
      const rating = [a, b].includes("1 kb/s") ? 2 : 4;
      await press("Tab", ...Array(rating - 1).fill("ArrowRight"), "Tab", "Enter");
    }
    expect(firstSounds).toContain("Original");
    expect(firstSounds.size).toBeGreaterThan(1);
    expect(await page.locator("#tally tbody td").allTextContents()).toEqual([
      ...["1 kb/s", "5", "0", "–", "2.0", "3.1%"],
      ...["6 kb/s", "0", "5", "4.0", "–", "100.0%"],
    ]);
    expect(await pageWidth()).toBe(PHONE.width);
  });
});
