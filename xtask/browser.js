// The built site in Chromium, served under a sub-path.
import { execSync } from "node:child_process";
import { chromium } from "playwright-core";
import { serve } from "./serve.js";
import driver from "../wasm-tests/webdriver.json" with { type: "json" };

const BASE = "/course/halflight/";

/** @param {Map<string, string>} replaced Files to serve in place of those built, by name. */
export async function launch(replaced = new Map()) {
  const server = await serve(0, BASE, replaced);
  const browser = await chromium.launch({
    executablePath: execSync("command -v chromium").toString().trim(),
    args: driver["goog:chromeOptions"].args,
  });
  const url = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}${BASE}`;
  return {
    url,
    /** @param {import("playwright-core").BrowserContextOptions} options */
    async open(fragment = "", options = {}) {
      const page = await (await browser.newContext(options)).newPage();
      page.setDefaultTimeout(15_000);
      await page.goto(url + fragment);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
