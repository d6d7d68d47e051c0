// Serves the site from a cache, with the isolation headers that a static host may be unable to send.
//
// Each build has a cache of its own, which is filled completely before it is used. A page always comes from the
// newest build. Its scripts have their contents' hashes in their names, so a tab that is still open finds those of
// its own build, whose cache is kept until no such tab can be left.

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the build. */
declare const BUILD: { version: string; entry: string; files: string[] };

const { scope } = self.registration;
const CACHE_PREFIX = `tandem ${scope} `;
const CACHE = CACHE_PREFIX + BUILD.version;

async function fetchFresh(path: string): Promise<Response> {
  const response = await fetch(new URL(path, scope), { cache: 'no-cache' });
  if (!response.ok) throw new Error(`${path}: HTTP status ${response.status}`);
  return response;
}

async function install(): Promise<void> {
  const page = await fetchFresh('./');
  if (!(await page.clone().text()).includes(BUILD.entry))
    throw new Error('The host is between two versions.');
  const cache = await caches.open(CACHE);
  await Promise.all(BUILD.files.map(async (path) => cache.put(path, await fetchFresh(path))));
  await cache.put(scope, page);
  await self.skipWaiting();
}

/** Does nothing unless the page that is loading is the only one. */
async function dropOldBuilds({ resultingClientId }: FetchEvent): Promise<void> {
  const tabs = await self.clients.matchAll();
  if (tabs.some(({ id }) => id !== resultingClientId)) return;
  // Caches are listed oldest first, and a newer one is being installed.
  const names = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX));
  for (const name of names.slice(0, Math.max(0, names.indexOf(CACHE)))) await caches.delete(name);
}

async function serve(key: string, request: Request): Promise<Response> {
  const cached =
    (await caches.match(key, { cacheName: CACHE, ignoreVary: true })) ??
    (key === scope ? undefined : await caches.match(key, { ignoreVary: true }));
  const response = cached ?? (await fetch(request));
  if (!response.ok) return response;
  const headers = new Headers(response.headers);
  headers.set('Cross-Origin-Opener-Policy', 'same-origin');
  headers.set('Cross-Origin-Embedder-Policy', 'require-corp');
  return new Response(response.body, { headers });
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
self.addEventListener('fetch', (event) => {
  const address = event.request.url.replace(/[?#].*/s, '');
  if (event.request.method !== 'GET' || !address.startsWith(scope)) return;
  const path = address.slice(scope.length);
  if (path === '' || path === 'index.html') {
    event.respondWith(serve(scope, event.request));
    event.waitUntil(dropOldBuilds(event));
  } else if (path.startsWith('assets/') || BUILD.files.includes(path)) {
    event.respondWith(serve(address, event.request));
  }
});

export {};
