// How much of the processors' time a virtual machine lost to its host, which no benchmark can tell from slowness.

import { existsSync, readFileSync } from 'node:fs';

const COUNTERS = '/proc/stat';

function readTicks() {
  const [user, nice, system, , , , , stolen] = readFileSync(COUNTERS, 'utf8').match(/\d+/g).map(Number);
  return { busy: user + nice + system, stolen };
}

/** Returns a function that prints the share lost since now, where Linux counts it. */
export function watchStealing() {
  if (!existsSync(COUNTERS)) return () => undefined;
  const before = readTicks();
  return () => {
    const now = readTicks();
    const [busy, stolen] = [now.busy - before.busy, now.stolen - before.stolen];
    if (stolen > 0)
      console.log(`The host withheld ${((100 * stolen) / (busy + stolen)).toFixed(1)}% of the time.`);
  };
}
