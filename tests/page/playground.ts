import { readFile } from 'node:fs/promises';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { encodeLink, type Shared } from '../../www/src/store/links';
import { DEFAULT_SETTINGS, type Mode, type Settings } from '../../www/src/store/settings';

export { expect };

export const TRAPPING =
  'm(X, Y, Z) :- b(X, Y) & a(Z).\nb(X, Y) :- a(X) & a(Y).\na(1) :- pause(20).\na(2) :- pause(20).\n';

type Setup = Partial<Omit<Settings, 'mode'>> & { mode?: Capitalize<Mode> };

export function linkTo(shared: Partial<Shared>): string {
  return encodeLink({ name: 'Test', text: '', files: [], query: '', settings: DEFAULT_SETTINGS, ...shared });
}

/** `fill` selects behind the editor's back, which then sometimes restores its own cursor. */
export async function replaceText(editor: Locator, text: string): Promise<void> {
  await editor.press('ControlOrMeta+a');
  await (text === '' ? editor.press('Delete') : editor.page().keyboard.insertText(text));
}

/** The page, as a user handles it. */
export class Playground {
  readonly editor: Locator;
  readonly query: Locator;
  readonly results: Locator;
  readonly answers: Locator;
  readonly status: Locator;
  readonly sentence: Locator;
  readonly scrubber: Locator;

  constructor(readonly page: Page) {
    this.editor = page.getByRole('textbox', { name: 'Program', exact: true });
    this.query = page.getByRole('textbox', { name: 'Query' });
    this.results = page.getByRole('log');
    this.answers = this.results.locator('.answer .text');
    this.status = page.locator('[data-status]');
    this.sentence = page.locator('.sentence');
    this.scrubber = page.getByRole('slider', { name: 'Moment' });
  }

  async open(address = './'): Promise<void> {
    await this.page.goto(address);
    await expect(this.editor).toBeVisible();
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  region(name: string): Locator {
    return this.page.getByRole('region', { name, exact: true });
  }

  counter(name: string): Locator {
    return this.page.locator(`[data-counter=${name}]`).last();
  }

  async press(...names: string[]): Promise<void> {
    for (const name of names) await this.button(name).first().click();
  }

  async set(label: string, value: number): Promise<void> {
    const input = this.page.getByRole('spinbutton', { name: label });
    await input.fill(String(value));
    await input.press('Enter');
  }

  /** Opens the page with a program, and starts a query. */
  async start(text: string, query: string, { mode = 'Watch', ...rest }: Setup = {}): Promise<void> {
    const settings = { ...DEFAULT_SETTINGS, ...rest, mode: mode.toLowerCase() as Mode };
    await this.open(`./${linkTo({ text, query, settings })}`);
    await this.query.press('Enter');
  }

  write(text: string): Promise<void> {
    return replaceText(this.editor, text);
  }

  async ask(query: string): Promise<void> {
    await this.query.fill(query);
    await this.query.press('Enter');
  }

  async until(status: string): Promise<void> {
    await expect(this.status).toHaveAttribute('data-status', status);
  }

  async predicted(): Promise<void> {
    await expect(this.sentence).toHaveAttribute('aria-busy', 'false');
  }

  /** A speedup beside Predict's chart. */
  async reading(series: string): Promise<number> {
    return Number(await this.page.locator(`[data-series=${series}] td`).innerText());
  }

  /** Records a query to its end, and rewinds. */
  async record(program: string, query: string, setup: Setup = {}): Promise<void> {
    await this.start(program, query, setup);
    await expect(this.status).toHaveText('Recorded');
    await this.press('Back to the start');
  }

  /** Steps forward to the first step whose sentence matches. */
  async stepTo(pattern: RegExp): Promise<void> {
    for (let steps = 0; steps < 200 && !pattern.test(await this.sentence.innerText()); steps++) {
      await this.scrubber.press('ArrowRight');
    }
    await expect(this.sentence).toHaveText(pattern);
  }

  /** All that the stage shows, in a form that does not depend on the order in which it was drawn. */
  picture(): Promise<string> {
    return this.page.locator('.stage').evaluate((stage) => {
      const describe = (element: Element) => {
        const attributes = [...element.attributes].map(({ name, value }) => `${name}=${value}`);
        return `${element.tagName} ${attributes.sort().join(' ')}`;
      };
      return [...stage.querySelectorAll('*')].map(describe).join('\n') + stage.textContent;
    });
  }

  async link(label = 'Link to this moment'): Promise<string> {
    await this.press('Share');
    const address = await this.page.getByLabel(label).inputValue();
    await this.press('Close');
    return address;
  }

  async choose(label: string, files: Record<string, string | Buffer>): Promise<void> {
    const chosen = Object.entries(files).map(([name, contents]) => ({
      name,
      mimeType: 'text/plain',
      buffer: Buffer.from(contents),
    }));
    await this.page.getByLabel(label).setInputFiles(chosen);
  }

  async upload(files: Record<string, string | Buffer>): Promise<void> {
    await this.press('Programs');
    await this.choose('Open a program or a lesson', files);
  }

  /** Presses a button, and returns the file that it saves. */
  async download(button: string): Promise<{ name: string; bytes: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }
}

/** Every test also fails on an uncaught error, and on any request to another host. */
export const test = base.extend<{ playground: Playground }>({
  reducedMotion: 'reduce',
  serviceWorkers: 'block',
  playground: async ({ page, context, baseURL }, use) => {
    const problems: string[] = [];
    context.on('weberror', (error) => problems.push(String(error.error().stack)));
    context.on('request', (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(baseURL ?? '').origin) problems.push(request.url());
    });
    await use(new Playground(page));
    expect(problems).toEqual([]);
  },
});
