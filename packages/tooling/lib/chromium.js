// Real Chromium for the suites that drive pages.
import { chromium } from "playwright";
import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import { CHROMIUM_ARGS, systemTool } from "./system-tools.js";

/**
 * @typedef {(url: string, options?: import("playwright").BrowserContextOptions) => Promise<import("playwright").Page>} OpenPage
 */

/**
 * A suite with one browser, skipped if there is none. Its pages are closed after each test, and the test fails if one
 * of them threw or logged an error, which a breach of its content security policy does.
 * @param {string} name
 * @param {(open: OpenPage) => void} body
 */
export function describeInChromium(name, body) {
  const executablePath = systemTool("chromium", name);
  describe.skipIf(!executablePath)(name, () => {
    /** @type {import("playwright").Browser} */
    let browser;
    /** @type {string[]} */
    const errors = [];
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: CHROMIUM_ARGS });
    });
    afterAll(() => browser?.close());
    afterEach(async () => {
      const seen = errors.splice(0);
      for (const context of browser.contexts()) await context.close();
      errors.length = 0;
      expect(seen).toEqual([]);
    });
    body(async (url, options) => {
      const page = await browser.newPage(options);
      page.on("pageerror", (error) => errors.push(error.stack ?? error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      await page.goto(url);
      return page;
    });
  });
}
