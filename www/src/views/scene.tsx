// What all views share: the moment that they draw, picking, and the look of each state.

import type { Signal } from '@preact/signals';
import type { ButtonHTMLAttributes } from 'preact';
import { identity, type Phase, type Subject } from '../model/entities';
import { count } from '../model/numbers';
import type { Recording } from '../model/recording';
import type { IconName } from './Icon';

export interface Scene {
  recording: Recording;
  /** The current step's event, and the position that is drawn for it. */
  step: number;
  at: number;
  picked: Signal<Subject | null>;
  /** Moves the player to an event, unless the run is live. */
  seek?: (at: number) => void;
}

export interface Look {
  /** A class that sets colour, border and pattern. */
  tone: string;
  icon: IconName;
  label: string;
}

export const LOOKS: Record<Phase | 'garbage', Look> = {
  queued: { tone: 'queued', icon: 'queue', label: 'queued' },
  running: { tone: 'forward', icon: 'play', label: 'running' },
  backtracking: { tone: 'backward', icon: 'back', label: 'backtracking' },
  speculative: { tone: 'speculative', icon: 'guess', label: 'speculative' },
  waiting: { tone: 'resting', icon: 'wait', label: 'waiting' },
  answered: { tone: 'answered', icon: 'check', label: 'answered' },
  finished: { tone: 'answered', icon: 'check', label: 'done' },
  suspended: { tone: 'suspended', icon: 'pause', label: 'suspended' },
  trapped: { tone: 'trapped', icon: 'lock', label: 'trapped' },
  failed: { tone: 'resting', icon: 'cross', label: 'no more' },
  raised: { tone: 'trapped', icon: 'alert', label: 'exception' },
  parked: { tone: 'resting', icon: 'pause', label: 'parked' },
  killed: { tone: 'failed', icon: 'cross', label: 'killed' },
  discarded: { tone: 'resting', icon: 'cross', label: 'discarded' },
  garbage: { tone: 'garbage', icon: 'bin', label: 'garbage' },
};

export function isPicked(picked: Signal<Subject | null>, subject: Subject | null | undefined): boolean {
  return !!subject && picked.value === identity(subject);
}

export function pick(picked: Signal<Subject | null>, subject: Subject): void {
  picked.value = isPicked(picked, subject) ? null : identity(subject);
}

type PickProps = { scene: Scene; subject: Subject } & ButtonHTMLAttributes;

/** A goal that lights up in every view when it is pressed in one. */
export function Pick({ scene: { picked }, subject, ...attributes }: PickProps) {
  return (
    <button
      data-pick={subject.text}
      aria-pressed={isPicked(picked, subject)}
      onClick={() => pick(picked, subject)}
      {...attributes}
    />
  );
}

export function plural(number: number, noun: string): string {
  return `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
}

export function bytes(size: number): string {
  if (size < 10_000) return `${count(size)} B`;
  return size < 1 << 20 ? `${count(size / 1024)} KB` : `${(size / (1 << 20)).toFixed(1)} MB`;
}
