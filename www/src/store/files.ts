// A program's other files, and how the bytes of a file become text.

import { FormatError, type TextFile } from './settings';

/** How many bytes decide whether a file without a byte-order mark is UTF-16. */
const SAMPLE_BYTES = 512;

export const isProlog = (name: string): boolean => /\.(pl|plt|pro|prolog)$/i.test(name);
export const stemOf = (name: string): string => name.replace(/\.\w+$/, '');

/** The rules are those of the engine's `decode_text`, so that the page and the command line agree. */
function encodingOf(bytes: Uint8Array): string {
  const mark = bytes.subarray(0, 4).join();
  if (mark === '255,254,0,0') return 'utf-32le';
  if (mark === '0,0,254,255') return 'utf-32be';
  if (mark.startsWith('255,254')) return 'utf-16le';
  if (mark.startsWith('254,255')) return 'utf-16be';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  // Programs are mostly ASCII, which in UTF-16 makes every other byte zero.
  const isHighByte = (side: number) =>
    sample.filter((byte, at) => at % 2 === side && byte === 0 && sample[at ^ 1]).length > sample.length / 4;
  return isHighByte(1) ? 'utf-16le' : isHighByte(0) ? 'utf-16be' : 'utf-8';
}

function decodeUtf32({ buffer, byteOffset, length }: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(buffer, byteOffset, length);
  const codes = Array.from({ length: length >> 2 }, (_, unit) => view.getUint32(4 * unit, littleEndian));
  return codes.map((code) => String.fromCodePoint(code > 0x10ffff ? 0 : code)).join('');
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding.endsWith('le'));
  try {
    return new TextDecoder(encoding, { fatal: encoding === 'utf-8' }).decode(bytes);
  } catch {
    const isMarked = bytes.subarray(0, 3).join() === '239,187,191';
    return new TextDecoder(isMarked ? 'utf-8' : 'windows-1252').decode(bytes);
  }
}

/** Text with `\n` for line ends, however it was saved. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  if (text.includes('\0')) throw new FormatError('it is not a text file');
  const end = text.endsWith('\x1a') ? -1 : undefined;
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, '')
    .replace(/\r\n?/g, '\n');
}

export async function readTextFile(file: File, mostMegabytes = 4): Promise<TextFile> {
  if (file.size > mostMegabytes << 20) throw new FormatError(`it is larger than ${mostMegabytes} MB`);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new FormatError('the browser cannot read it');
  });
  return { name: file.name, text: decodeText(new Uint8Array(bytes)) };
}

/** Of several files opened together, the program is the Prolog file that no other one mentions. */
export function findMain(files: readonly TextFile[]): TextFile | undefined {
  const programs = files.filter(({ name }) => isProlog(name));
  const isLoadedBy = ({ text }: TextFile, { name }: TextFile) =>
    text
      .match(/(?::-\s*\[|\b(?:consult|ensure_loaded|include|use_module|load_files)\()[^)\n]*/g)
      ?.some((call) => call.split(/[^\w-]+/).includes(stemOf(name)));
  const isMain = (file: TextFile) => !programs.some((other) => other !== file && isLoadedBy(other, file));
  return programs.find(isMain) ?? programs[0] ?? files[0];
}
