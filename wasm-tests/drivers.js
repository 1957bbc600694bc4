// Firefox and WebKit, behind the few WebDriver commands that their short test needs.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { PATIENCE_MS } from "../xtask/browser.js";

/** The first answer that is not false and not an error. */
export async function eventually(attempt, what = `${attempt}`) {
  const deadline = Date.now() + PATIENCE_MS;
  for (let failure; ; await pause(100)) {
    const found = await Promise.resolve().then(attempt).catch((error) => void (failure = error));
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`waited in vain for ${what}`, { cause: failure });
  }
}

/** Starts a program that ends with the test, together with any that it starts. */
function start(t, program, args, options = {}) {
  const child = spawn(program, args, { stdio: "ignore", detached: true, ...options });
  const ended = once(child, "exit");
  t.after(() => (child.exitCode === null && process.kill(-child.pid, "SIGKILL"), ended));
  return child;
}

function folderFor(name) {
  const folder = mkdtempSync(`${tmpdir()}/halflight-${name}-`);
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Debian has no geckodriver, so this speaks to Firefox in its own protocol, Marionette. */
export async function firefox(t) {
  const profile = folderFor("firefox");
  writeFileSync(`${profile}/user.js`, 'user_pref("marionette.port", 0);\nuser_pref("network.dns.disabled", true);\n');
  start(t, "firefox-esr", ["--headless", "--marionette", "--profile", profile, "--width", "1366", "--height", "850"], { env: { ...process.env, HOME: profile } });
  const socket = connect(await eventually(() => Number(readFileSync(`${profile}/MarionetteActivePort`, "utf8"))), "127.0.0.1");
  socket.on("error", () => socket.destroy());
  const chunks = socket[Symbol.asyncIterator]();
  let buffer = Buffer.alloc(0);
  // A message is its length, a colon, and that many bytes of JSON.
  async function receive() {
    const end = () => buffer.indexOf(":") + 1 + parseInt(buffer);
    while (!buffer.includes(":") || buffer.length < end()) buffer = Buffer.concat([buffer, (await chunks.next()).value]);
    const message = JSON.parse(buffer.subarray(buffer.indexOf(":") + 1, end()));
    buffer = buffer.subarray(end());
    return message;
  }
  async function send(command, parameters = {}) {
    const message = JSON.stringify([0, 1, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = await receive();
    if (error) throw new Error(error.message);
    return result?.value;
  }
  await receive();
  await send("NewSession");
  return {
    hasTouch: true,
    go: (url) => send("Navigate", { url }),
    reload: () => send("Refresh"),
    run: (script, ...args) => send("ExecuteScript", { script, args }),
    perform: (source) => send("PerformActions", { actions: [source] }),
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function webkit(t) {
  const screen = start(t, "Xvfb", ["-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"], { stdio: ["ignore", "pipe", "ignore"] });
  const [display, port] = [parseInt(await once(screen.stdout, "data")), await freePort()];
  start(t, "WebKitWebDriver", [`--port=${port}`], { env: { ...process.env, DISPLAY: `:${display}`, HOME: folderFor("webkit"), WEBKIT_DISABLE_COMPOSITING_MODE: "1" } });
  async function post(path, body = {}) {
    const response = await fetch(`http://127.0.0.1:${port}/session${path}`, { method: "POST", body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(value.message || value.error);
    return value;
  }
  await eventually(() => fetch(`http://127.0.0.1:${port}/status`));
  const { sessionId } = await post("", { capabilities: {} });
  const send = (path, body) => post(`/${sessionId}/${path}`, body);
  await send("window/rect", { width: 1366, height: 850 });
  return {
    // WebKitGTK's driver has no touch pointer.
    hasTouch: false,
    go: (url) => send("url", { url }),
    reload: () => send("refresh"),
    run: (script, ...args) => send("execute/sync", { script, args }),
    perform: (source) => send("actions", { actions: [source] }),
  };
}
