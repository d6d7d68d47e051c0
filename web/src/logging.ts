// Where output and diagnostics go when nobody listens.

import type { Channel, Diagnostic } from './types.js';

const LONGEST_HELD_LINE = 1 << 16;

/** The console ends each message with a newline, so it is given whole lines. */
export class ConsoleOutput {
  #channel: Channel = 'output';
  #held = '';

  readonly write = (text: string, channel: Channel): void => {
    if (channel !== this.#channel || this.#held.length > LONGEST_HELD_LINE) this.flush();
    this.#channel = channel;
    this.#held += text;
    const lineEnd = this.#held.lastIndexOf('\n');
    if (lineEnd < 0) return;
    this.#log(this.#held.slice(0, lineEnd));
    this.#held = this.#held.slice(lineEnd + 1);
  };

  flush(): void {
    if (this.#held) this.#log(this.#held);
    this.#held = '';
  }

  #log(text: string): void {
    console[this.#channel === 'error' ? 'error' : 'log'](text);
  }
}

export function logDiagnostic({ severity, message, position }: Diagnostic): void {
  const place = position ? `${position.file}:${position.line}:${position.column}: ` : '';
  console[severity === 'error' ? 'error' : 'warn'](place + message);
}
