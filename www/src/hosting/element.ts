// `<tandem-prolog>`, built as embed.js. Each element shows the playground in a frame, which keeps the course
// page's styles and scripts apart from it, and lets its workers come from the playground's own host.

import { decodeText, stemOf } from '../store/files';
import { encodeLink, type Shared } from '../store/links';
import { DEFAULT_SETTINGS, settingsFromText } from '../store/settings';

const FIRST_HEIGHT = '320px';
const PLAYGROUND = new URL('./?embed', (document.currentScript as HTMLScriptElement).src);

/** Takes away the indentation that the HTML around a program has given it. */
function dedent(text: string): string {
  const lines = text
    .replace(/^\s*\n/, '')
    .trimEnd()
    .split('\n');
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return `${lines.map((line) => line.slice(indent)).join('\n')}\n`;
}

async function fetchText(address: string): Promise<string> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} gave HTTP status ${response.status}`);
  return decodeText(new Uint8Array(await response.arrayBuffer()));
}

class TandemProlog extends HTMLElement {
  readonly #frame = document.createElement('iframe');

  connectedCallback(): void {
    addEventListener('message', this.#resize);
    // While the page is being parsed, the program is not inside the element yet.
    if (document.readyState === 'loading') addEventListener('DOMContentLoaded', () => void this.#show());
    else queueMicrotask(() => void this.#show());
  }

  disconnectedCallback(): void {
    removeEventListener('message', this.#resize);
  }

  readonly #resize = ({ source, data }: MessageEvent<{ tandemHeight?: unknown } | null>) => {
    if (source === this.#frame.contentWindow && typeof data?.tandemHeight === 'number')
      this.#frame.style.height = `${data.tandemHeight}px`;
  };

  async #show(): Promise<void> {
    if (this.shadowRoot) return;
    const root = this.attachShadow({ mode: 'open' });
    try {
      this.#frame.src = PLAYGROUND.href + (await this.#fragment());
    } catch (error) {
      root.append(`This Prolog example cannot be shown: ${(error as Error).message}.`);
      return;
    }
    this.#frame.title = `Prolog example: ${this.getAttribute('name') ?? this.getAttribute('query') ?? 'Tandem'}`;
    this.#frame.loading = 'lazy';
    Object.assign(this.#frame.style, {
      display: 'block',
      width: '100%',
      height: FIRST_HEIGHT,
      border: '0',
      borderRadius: '12px',
    });
    root.append(this.#frame);
  }

  async #fragment(): Promise<string> {
    const attributes = Object.fromEntries([...this.attributes].map(({ name, value }) => [name, value]));
    const { lesson, example, src, name, query = '' } = attributes as Partial<Record<string, string>>;
    if (lesson) return `#lesson=${lesson}`;
    if (example) return `#example=${example}`;
    const shared: Shared = {
      name: name ?? stemOf(src?.split('/').at(-1) ?? 'Example'),
      text: src ? await fetchText(src) : dedent(this.textContent),
      files: [],
      query,
      settings: settingsFromText(attributes, DEFAULT_SETTINGS),
    };
    return encodeLink(src?.endsWith('.md') ? { ...shared, text: '', lesson: shared.text } : shared);
  }
}

if (!customElements.get('tandem-prolog')) customElements.define('tandem-prolog', TandemProlog);
