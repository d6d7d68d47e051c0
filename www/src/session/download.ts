import { strToU8, zipSync } from 'fflate';
import type { Program } from '../store/settings';
import { allFiles } from './files';

export function download(name: string, contents: string | Uint8Array | Blob): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([contents as BlobPart], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** A program of several files comes as a zip archive. */
export function downloadProgram(program: Program): void {
  const name = program.name || 'program';
  if (program.files.length === 0) {
    download(`${name}.pl`, program.text);
    return;
  }
  const entries = allFiles(program).map((file) => [file.name, strToU8(file.text)] as const);
  download(`${name}.zip`, zipSync(Object.fromEntries(entries)));
}
