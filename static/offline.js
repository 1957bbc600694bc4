// The service worker. The build fills in the two names in capitals. A new deployment gets a cache of
// its own and takes over once the old one's tabs are closed, so that versions never mix.
const worker = /** @type {any} */ (self);
const PREFIX = `halflight ${worker.registration.scope} `;
const CACHE = `${PREFIX}BUILD_HASH`;
const FILES = ["./", ..."BUILD_FILES".split(" ")];

/**
 * Some hosts redirect index.html to ./ or the other way. A browser refuses to show a cached
 * response that came through a redirect, so each is copied into a plain one.
 * @param {string} file
 */
async function download(file) {
  const response = await fetch(file, { cache: "reload" });
  if (!response.ok) throw new Error(`${file}: ${response.status}`);
  return new Response(await response.blob(), { headers: response.headers });
}

async function fill() {
  const responses = await Promise.all(FILES.map(download));
  const cache = await caches.open(CACHE);
  await Promise.all(FILES.map((file, at) => cache.put(file, responses[at])));
}

async function dropOlder() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

/** @param {Request} request */
async function answer(request) {
  // A lecturer may add or edit lessons without a new build.
  const fresh = request.url.startsWith(`${worker.registration.scope}lessons/`) && (await fetch(request, { cache: "no-cache" }).catch(() => undefined));
  if (fresh) return fresh;
  const cached = await caches.match(request, { cacheName: CACHE, ignoreSearch: true }).catch(() => undefined);
  return cached ?? fetch(request);
}

worker.oninstall = (/** @type {any} */ event) => event.waitUntil(fill());
worker.onactivate = (/** @type {any} */ event) => event.waitUntil(dropOlder());
worker.onfetch = (/** @type {any} */ event) => event.respondWith(answer(event.request));
