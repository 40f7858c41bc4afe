import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { World } from "../support/world.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const PATIENCE_MS = 45_000;

function findChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("The console's tests need Chromium. Put it on PATH, or name it in CHROMIUM_PATH.");
  return found;
}

export async function consoleLink(world: World) {
  const { body } = await world.http("POST", "/v1/operators/console-link", { token: world.tokens.operator });
  return world.url + body.path;
}

/** One Chromium for a file. A test fails if one of its pages throws, breaks its policy, or calls another host. */
export function sharedBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  });
  afterAll(() => browser?.close());

  /** In a profile of its own. */
  async function open(url: string, options: BrowserContextOptions = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on(
      "request",
      (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()),
    );
    await context.exposeFunction("reportViolation", (directive) => faults.push(directive));
    await context.addInitScript(() =>
      document.addEventListener("securitypolicyviolation", (event) => reportViolation(event.violatedDirective)),
    );
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  }

  /** Signed in by a one-time link, at `path`, once its event stream is open. */
  async function signIn(world: World, path = "", options: BrowserContextOptions = {}) {
    const page = await open(`${world.url}/approval-ui/icon.svg`, options);
    const live = page.waitForResponse("**/v1/events");
    await page.goto((await consoleLink(world)).replace("#", `${path}#`));
    await live;
    return page;
  }

  return { open, signIn };
}

export const button = (within: Page | Locator, name: string) => within.getByRole("button", { name, exact: true });
export const heading = (within: Page | Locator, name: string | RegExp) => within.getByRole("heading", { name });
export const field = (within: Page | Locator, label: string) => within.getByLabel(label, { exact: true });
export const goTo = (page: Page, section: string) =>
  page.getByRole("navigation", { name: "Sections" }).getByRole("link", { name: section }).click();

export const eventually = <T>(read: () => T | Promise<T>) => expect.poll(read, { timeout: PATIENCE_MS, interval: 50 });
export const shows = (locator: Locator, text: string) => eventually(() => locator.textContent()).toContain(text);

/** Opens a confirmation by one button, and agrees by the other. */
export async function confirm(page: Page, opener: string, verb: string) {
  await button(page, opener).click();
  await button(page.getByRole("dialog"), verb).click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

/** What axe finds, of any severity. */
export async function axeFindings(page: Page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
}
