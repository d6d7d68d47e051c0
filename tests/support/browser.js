import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its full path.');
  return found;
}

/** How Playwright starts the system's Chromium. */
export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? findChromium(),
  args: ['--disable-gpu', '--disable-quic'],
};
