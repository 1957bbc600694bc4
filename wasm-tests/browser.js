// The built site in Chromium, served under a sub-path.
import { execSync } from "node:child_process";
import { chromium } from "playwright-core";
import { serve } from "../xtask/serve.js";
import driver from "./webdriver.json" with { type: "json" };

const BASE = "/course/halflight/";

export async function launch() {
  const server = await serve(0, BASE);
  const browser = await chromium.launch({
    executablePath: execSync("command -v chromium").toString().trim(),
    args: driver["goog:chromeOptions"].args,
  });
  return {
    async open(fragment = "", options = {}) {
      const page = await (await browser.newContext(options)).newPage();
      page.setDefaultTimeout(15_000);
      await page.goto(`http://127.0.0.1:${server.address().port}${BASE}${fragment}`);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
