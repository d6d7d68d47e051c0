import type { Reply } from '../protocol.js';

export function nextMessage<T>(source: { onmessage: ((event: MessageEvent<T>) => void) | null }): Promise<T> {
  return new Promise((resolve) => {
    source.onmessage = ({ data }) => resolve(data);
  });
}

export function reply(message: Reply): void {
  postMessage(message);
}

export function reportFatal(error: unknown): void {
  console.error(error);
  reply({ fatal: error instanceof Error ? error.message : String(error) });
}
