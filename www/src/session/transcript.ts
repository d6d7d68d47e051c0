import type { Position } from 'tandem-prolog';
import { countBorn, type Dated } from '../model/history';

const MOST_ENTRIES = 20_000;
const MOST_CHARACTERS = 4_000_000;
const PIECE_CHARACTERS = 2000;
const MOST_SHOWN_CHARACTERS = 6000;

export type Entry = Dated & { text: string } & (
    | { kind: 'output' | 'error-output' | 'input' | 'end' }
    | { kind: 'warning' | 'error'; place: Position | undefined }
    | { kind: 'answer'; number: number }
  );

/** Output, which need not begin or end a line. */
export const isRaw = ({ kind }: Entry): boolean => kind === 'output' || kind === 'error-output';

/** The start of an entry, since laying out a very long one would stall the page. */
export const shownText = ({ text }: Entry): string => text.slice(0, MOST_SHOWN_CHARACTERS);

function linesOf(entry: Entry): number {
  const text = shownText(entry);
  return Math.max(text.split('\n').length - Number(isRaw(entry)), text.length / 40, 0.2);
}

/** What a query has printed and answered. The oldest entries give way, so that an endless query can go on. */
export class Transcript {
  private entries: Entry[] = [];
  private characters = 0;
  private dropped = false;

  add(entry: Entry): void {
    this.entries.push(entry);
    this.grow(entry.text.length);
  }

  write(kind: 'output' | 'error-output', text: string, born: number): void {
    const last = this.entries.at(-1);
    if (last?.kind === kind && last.born === born && last.text.length + text.length <= PIECE_CHARACTERS) {
      last.text += text;
      this.grow(text.length);
      return;
    }
    for (let at = 0; at < text.length; at += PIECE_CHARACTERS) {
      this.add({ kind, born, text: text.slice(at, at + PIECE_CHARACTERS) });
    }
  }

  /** The newest entries as of `at` that fit in about `lines` lines, and whether there were earlier ones. */
  tail(at: number, lines: number): { entries: Entry[]; earlier: boolean } {
    const end = countBorn(this.entries, at);
    let start = end;
    for (let room = lines; room > 0 && start > 0;) {
      const entry = this.entries[--start];
      if (entry) room -= linesOf(entry);
    }
    return { entries: this.entries.slice(start, end), earlier: start > 0 || this.dropped };
  }

  /** Everything that is still kept, as a top level would have printed it. */
  toText(): string {
    return this.entries.map((entry) => (isRaw(entry) ? entry.text : `${entry.text}\n`)).join('');
  }

  private grow(characters: number): void {
    this.characters += characters;
    if (this.entries.length <= MOST_ENTRIES && this.characters <= MOST_CHARACTERS) return;
    this.entries = this.entries.slice(this.entries.length >> 1);
    this.characters = this.entries.reduce((sum, entry) => sum + entry.text.length, 0);
    this.dropped = true;
  }
}
