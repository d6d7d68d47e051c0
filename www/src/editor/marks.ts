// What a run shows in the source: the current line, the picked goal, and each `&` that ran in sequence.

import { StateEffect, StateField, type EditorState, type Range } from '@codemirror/state';
import { Decoration, EditorView, WidgetType, type DecorationSet } from '@codemirror/view';
import type { Origin } from 'tandem-prolog';
import type { Sequenced } from '../model/recording';
import { findAmpersand, findGoal, findHead, findSlot, type Place } from './places';

/** A goal in the clause on `line`; without a text, the clause itself. */
export interface Written {
  line: number;
  text?: string;
  /** The call that the clause solves. */
  head?: string;
}

export interface Marks {
  current: Written | null;
  picked: Written | null;
  sequenced: Sequenced[];
  /** The goals on the critical path. */
  critical: Origin[];
}

export const NO_MARKS: Marks = { current: null, picked: null, sequenced: [], critical: [] };
export const setMarks = StateEffect.define<Marks>();

class Reason extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  override eq(other: Reason): boolean {
    return other.text === this.text;
  }

  toDOM(): HTMLElement {
    const note = document.createElement('div');
    note.className = 'sequenced-reason';
    note.textContent = this.text;
    return note;
  }
}

export function placeOf(state: EditorState, written: Written | null): Place | undefined {
  if (!written || written.line < 1 || written.line > state.doc.lines) return undefined;
  return (
    (written.text ? findGoal(state, written.line, written.text) : undefined) ?? state.doc.line(written.line)
  );
}

function decorate(state: EditorState, marks: Marks): DecorationSet {
  const ranges: Range<Decoration>[] = [];
  const [current, picked] = [placeOf(state, marks.current), placeOf(state, marks.picked)];
  if (current)
    ranges.push(Decoration.line({ class: 'current-line' }).range(state.doc.lineAt(current.from).from));
  if (picked && picked.to > picked.from) {
    ranges.push(Decoration.mark({ class: 'picked-goal' }).range(picked.from, picked.to));
  }
  for (const { line, goals, slot, reason } of marks.sequenced) {
    const ampersand = placeOf(state, { line }) && findAmpersand(state, line, goals, slot);
    if (!ampersand) continue;
    const widget = new Reason(`Ran in sequence: ${reason}.`);
    ranges.push(
      Decoration.mark({ class: 'sequenced' }).range(ampersand.from, ampersand.to),
      Decoration.widget({ widget, block: true, side: 1 }).range(state.doc.lineAt(ampersand.to).to),
    );
  }
  for (const { line, text, slot } of marks.critical) {
    const goal =
      line === 0 ? findHead(state, text) : placeOf(state, { line }) && findSlot(state, line, text, slot);
    if (goal) ranges.push(Decoration.mark({ class: 'critical-goal' }).range(goal.from, goal.to));
  }
  return Decoration.set(ranges, true);
}

export const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(decorations, transaction) {
    const change = transaction.effects.find((effect) => effect.is(setMarks));
    if (change) return decorate(transaction.state, change.value);
    return transaction.docChanged ? Decoration.none : decorations;
  },
  provide: (field) => EditorView.decorations.from(field),
});
