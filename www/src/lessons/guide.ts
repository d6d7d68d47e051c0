import { batch, signal } from '@preact/signals';
import { prefersStillness } from '../session/player';
import { isPlayed, type Played } from '../session/sessions';
import { open, program, session, showView, start, whenRecorded } from '../session/workspace';
import { sameSource, type Program } from '../store/settings';
import type { Lesson, Page } from './format';
import { findStop } from './stops';

/** The way to a stop is played in about this many steps' time, and never slower than this many times normal. */
const APPROACH_STEPS = 3;
const LEAST_RATE = 2;
const LONGEST_APPROACH = 200;

export const guide = signal<Guide | null>(null);

/** Takes the user through a lesson. */
export class Guide {
  readonly index = signal(0);
  /** The choice made on each page. */
  readonly choices = signal<Record<number, number>>({});
  /** True if the run has no event that fits the page's stop. */
  readonly lost = signal(false);

  /** A lesson that is not `trusted`, as one in a link, runs nothing until the user turns a page. */
  constructor(
    readonly lesson: Lesson,
    trusted: boolean,
  ) {
    if (trusted) this.turnTo(0);
    else open(lesson.program);
  }

  turnTo(index: number): void {
    const page = this.lesson.pages[index];
    if (!page) return;
    const playing = batch(() => {
      this.index.value = index;
      this.lost.value = false;
      const pinned = this.pin({ ...this.lesson.program, query: page.query, settings: page.settings });
      if (page.view) showView(page.view);
      return pinned;
    });
    if (!playing) return;
    const arrive = () => {
      if (this.index.peek() === index) this.approach(playing, page);
    };
    whenRecorded(playing, () => playing.execution.recording.truncated < Infinity, arrive);
  }

  /** Brings back the lesson's own run. Whatever the user has typed meanwhile is saved already. */
  private pin(pinned: Program): Played | null {
    const isPinned = (other: Program | undefined) =>
      other !== undefined &&
      sameSource(other, pinned) &&
      other.query === pinned.query &&
      JSON.stringify(other.settings) === JSON.stringify(pinned.settings);
    let current = session.peek();
    if (
      !isPinned(current?.program) ||
      !isPinned(program.peek()) ||
      current?.execution.status.peek() === 'stopped'
    ) {
      open(pinned);
      current = start();
    }
    return isPlayed(current) ? current : null;
  }

  private approach(playing: Played, { stop }: Page): void {
    const { execution, player } = playing;
    const at = stop ? findStop(execution.recording, stop) : -1;
    if (at === undefined) {
      this.lost.value = true;
      return;
    }
    const target = stop?.event === 'end' ? playing.last() : at < 0 ? -1 : playing.toPlayer(execution, at);
    const from = player.position.peek();
    let steps = 0;
    for (let position = from; position < target && steps <= LONGEST_APPROACH; steps++) {
      position = player.reel.step(position, 1);
    }
    playing.seek(from);
    if (steps === 0 || steps > LONGEST_APPROACH || prefersStillness()) playing.seek(target);
    else player.play(target, () => Math.max(LEAST_RATE, player.reel.pace ? 0 : steps / APPROACH_STEPS));
  }
}
