import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';

const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
const UNISOLATED = '/unisolated';

/**
 * Serves the repository on a free loopback port, with the cross-origin isolation headers.
 * Under /unisolated/ the same files come without them.
 */
export async function serveRepository() {
  const files = sirv(REPOSITORY, { dev: true });
  const server = createServer((request, response) => {
    if (request.url?.startsWith(`${UNISOLATED}/`)) {
      request.url = request.url.slice(UNISOLATED.length);
    } else {
      response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
      response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    }
    files(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
