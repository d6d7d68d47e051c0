// A link carries everything in its fragment, which no server sees: `#v1=` and base64url of deflated JSON, followed
// by a checksum, so that a damaged link is never taken for another program.

import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import { asInteger, asProgram, asRecord, asText, FormatError, type Program } from './settings';

const VERSION = 1;
const MAX_BYTES = 8 << 20;
const PIECE_BYTES = 4096;
const DAMAGED = 'it is damaged or was cut short';

export interface Shared extends Program {
  /** How far the run has been played: events in Watch, ticks in Compare. */
  moment?: number;
  /** The Markdown of a lesson, which then stands in for the rest. */
  lesson?: string;
}

/** 32-bit FNV-1a, in base 36. */
function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

export function encodeLink(shared: Shared): string {
  const base64 = btoa(strFromU8(deflateSync(strToU8(JSON.stringify(shared))), true));
  const payload = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return `#v${VERSION}=${payload}.${checksum(payload)}`;
}

/** Returns `null` for a fragment that is no shared program. */
export function decodeLink(fragment: string): Shared | null {
  const [, version, payload = '', sum] = /^#v(\d+)=([^.]*)\.?(\w*)/.exec(fragment) ?? [];
  if (version === undefined) return null;
  if (Number(version) !== VERSION) {
    throw new FormatError(`it has format version ${version}, and this page reads version ${VERSION}`);
  }
  if (sum !== checksum(payload)) throw new FormatError(DAMAGED);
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
    throw error instanceof FormatError ? error : new FormatError(DAMAGED);
  }
}
