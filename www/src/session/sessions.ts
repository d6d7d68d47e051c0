// A session is one query in one of the four modes.

import type { Forecast } from './forecast';
import type { Live } from './live';
import type { Comparison, Watch } from './recorded';

export type Played = Watch | Comparison;
export type Session = Played | Live | Forecast;

export const isPlayed = (session: Session | null): session is Played =>
  session?.mode === 'watch' || session?.mode === 'compare';
