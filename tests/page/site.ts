import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

const DIST = new URL('../../www/dist/', import.meta.url);
const FOLDER = '/course/prolog/';
const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** A plain static host: it sends no isolation headers, and has the playground in a folder beside other pages. */
export class Site {
  /** Files beside the playground's, or in their place, by path. */
  readonly pages = new Map<string, string>();
  /** Once set, the host has another build, whose scripts have other names. */
  nextBuild = false;
  readonly requests: URL[] = [];

  private readonly server = createServer((request, response) => {
    const address = new URL(request.url ?? '', this.origin);
    this.requests.push(address);
    const path = address.pathname.replace(/\/$/, '/index.html');
    this.read(path).then(
      (body) =>
        response.setHeader('Content-Type', TYPES[extname(path)] ?? 'application/octet-stream').end(body),
      () => response.writeHead(404).end(),
    );
  });

  static async open(): Promise<Site> {
    const site = new Site();
    await once(site.server.listen(0, '127.0.0.1'), 'listening');
    return site;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  get playground(): string {
    return this.origin + FOLDER;
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async read(path: string): Promise<string | Buffer> {
    const page = this.pages.get(path);
    if (page !== undefined) return page;
    const file = path.slice(FOLDER.length);
    if (!path.startsWith(FOLDER) || (this.nextBuild && /^assets\/(?!next-)/.test(file)))
      throw new Error('not found');
    const bytes = await readFile(new URL(file.replace('next-', ''), DIST));
    if (!this.nextBuild || !/\.(html|js|css)$/.test(file)) return bytes;
    return String(bytes)
      .replace(/[\w-]+-[\w-]{8}\.(js|css|wasm|woff2)\b/g, 'next-$&')
      .replace(/[\da-f]{64}/, 'next')
      .replace('<title>', '<title>Next ');
  }
}
