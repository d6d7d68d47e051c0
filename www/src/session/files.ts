// Changes to the files of the program on the screen.

import { batch } from '@preact/signals';
import { decodeText } from '../store/files';
import { asFiles, FormatError, PROGRAM_FILE, type Program, type TextFile } from '../store/settings';
import { edit, keeper, program, shownFile } from './workspace';

export function allFiles({ text, files }: Program): TextFile[] {
  return [{ name: PROGRAM_FILE, text }, ...files];
}

export function textOf(source: Program, file: string): string {
  return allFiles(source).find(({ name }) => name === file)?.text ?? '';
}

/** Adds files, or replaces those of the same name. Throws a `FormatError` for a bad name. */
export function putFiles(added: readonly TextFile[]): void {
  const texts = new Map([...allFiles(program.peek()), ...added].map(({ name, text }) => [name, text]));
  const [main, ...others] = [...texts].map(([name, text]) => ({ name, text }));
  edit({ text: main?.text, files: asFiles(others) });
}

export function addEmptyFile(name: string): void {
  edit({ files: asFiles([...program.peek().files, { name, text: '' }]) });
  shownFile.value = name;
}

export function renameFile(from: string, to: string): void {
  const files = asFiles(
    program.peek().files.map((file) => (file.name === from ? { ...file, name: to } : file)),
  );
  batch(() => {
    edit({ files });
    if (shownFile.peek() === from) shownFile.value = to;
  });
}

export function removeFile(name: string): void {
  batch(() => {
    if (shownFile.peek() === name) shownFile.value = PROGRAM_FILE;
    edit({ files: program.peek().files.filter((file) => file.name !== name) });
  });
}

export interface WrittenFile {
  name: string;
  bytes: Uint8Array;
  /** `null` if it is not text. */
  text: string | null;
}

/** The files that queries have made or changed in the current engine. */
export async function writtenFiles(given: Program): Promise<WrittenFile[]> {
  const engine = await keeper.engine;
  if (!engine) return [];
  const written: WrittenFile[] = [];
  for (const name of await engine.files()) {
    const bytes = await engine.readFile(name);
    const text = textIn(bytes);
    if (!allFiles(given).some((file) => file.name === name && file.text === text))
      written.push({ name, bytes, text });
  }
  return written;
}

function textIn(bytes: Uint8Array): string | null {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (error instanceof FormatError) return null;
    throw error;
  }
}
