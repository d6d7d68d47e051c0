// Which marks belong in the file that the editor shows.

import { computed } from '@preact/signals';
import type { Conjunction, Subject } from '../model/entities';
import type { Recording } from '../model/recording';
import { subjectAt } from '../model/sentences';
import { stepAt } from '../model/steps';
import { allFiles } from '../session/files';
import { program, session, shownFile } from '../session/workspace';
import { isProlog } from '../store/files';
import { PROGRAM_FILE, sameSource } from '../store/settings';
import { NO_MARKS, type Marks, type Written } from './marks';

function written(subject: Subject | Conjunction): Written | null {
  const step = subject.type === 'goal' ? subject.slot?.conjunction : subject;
  if (!step) return null;
  let caller = step.holder.call;
  // A goal under findall/3 is written in the clause that calls findall/3.
  while (caller && !caller.branches[0]?.line) caller = caller.parent;
  return { line: step.line, head: caller?.text, text: subject.text };
}

function writtenAt(recording: Recording, position: number): Written | null {
  const at = stepAt(recording, position);
  const [event, topic] = [recording.events.get(at), recording.topics[at]];
  if (event?.kind === 'clause') return { line: event.line, head: event.text };
  const subject = topic?.type === 'conjunction' ? topic : subjectAt(recording, at);
  return subject ? written(subject) : null;
}

const sources = computed(() =>
  allFiles(program.value)
    .filter(({ name }) => isProlog(name))
    .map(({ name, text }) => ({ name, lines: program.value.files.length ? text.split('\n') : [] })),
);

/** Events give a line and no file: it is the file that has a clause for `head` on that line. */
function fileOf({ line, head }: Written): string {
  const name = /^(?:\w+:)?(\w+)/.exec(head ?? '')?.[1];
  const found = sources.value.find(
    ({ lines }) => /^\s*(?:\w+:(?!-))?(\w+)/.exec(lines[line - 1] ?? '')?.[1] === name,
  );
  return (name && found?.name) ?? PROGRAM_FILE;
}

export const currentMarks = computed((): Marks => {
  const current = session.value;
  if (!current || !sameSource(current.program, program.value)) return NO_MARKS;
  const isHere = (mark: Written & { file?: string }) => (mark.file ?? fileOf(mark)) === shownFile.value;
  const here = (mark: Written | null) => (mark && isHere(mark) ? mark : null);
  const picked = current.picked.value;
  // In a comparison, plain Prolog has no `&`, and the other two agree.
  const parallel = current.executions.at(-1) ?? current.execution;
  return {
    current: here(
      current.mode === 'watch' ? writtenAt(current.execution.recording, current.positionIn()) : null,
    ),
    picked: here(picked && written(picked)),
    sequenced: parallel.sequenced(current.positionIn(parallel)).filter(isHere),
    critical:
      current.mode === 'predict' && !current.file ? (current.speedups.value?.critical_path ?? []) : [],
  };
});
