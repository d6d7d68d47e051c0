// A link carries everything in its fragment, which no server sees: `#v1=` and deflated JSON in base64url.

import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import { asInteger, asProgram, asRecord, asText, FormatError, type Program } from './settings';

const VERSION = 1;
const MAX_BYTES = 8 << 20;
const PIECE_BYTES = 4096;

export interface Shared extends Program {
  /** How far the run has been played: events in Watch, ticks in Compare. */
  moment?: number;
  /** The Markdown of a lesson, which then stands in for the rest. */
  lesson?: string;
}

export function encodeLink(shared: Shared): string {
  const base64 = btoa(strFromU8(deflateSync(strToU8(JSON.stringify(shared))), true));
  return `#v${VERSION}=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/** Returns `null` for a fragment that is no shared program. */
export function decodeLink(fragment: string): Shared | null {
  const [, version, payload = ''] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) return null;
  if (Number(version) !== VERSION) {
    throw new FormatError(`it has format version ${version}, and this page reads version ${VERSION}`);
  }
  const fields = asRecord(unpack(payload), 'the program');
  const shared: Shared = asProgram(fields);
  if (fields.moment !== undefined) {
    shared.moment = asInteger(fields.moment, 'the moment', 0, Number.MAX_SAFE_INTEGER);
  }
  if (fields.lesson !== undefined) shared.lesson = asText(fields.lesson, 'the lesson');
  return shared;
}

function unpack(payload: string): unknown {
  const decoder = new TextDecoder();
  let json = '';
  const inflater = new Inflate((piece) => {
    json += decoder.decode(piece, { stream: true });
    if (json.length > MAX_BYTES) throw new FormatError('it holds more than 8 MB');
  });
  try {
    const packed = strToU8(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), true);
    for (let at = 0; at < packed.length; at += PIECE_BYTES) {
      inflater.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length);
    }
    return JSON.parse(json);
  } catch (error) {
    throw error instanceof FormatError ? error : new FormatError('it is damaged or was cut short');
  }
}
