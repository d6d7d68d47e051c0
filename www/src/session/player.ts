import { signal } from '@preact/signals';

export const SPEEDS = [0.5, 1, 2, 4, 16, 64];
const STEP_MS = 1100;
/** A frame that took longer, as in a hidden tab, does not skip steps. */
const LONGEST_FRAME_MS = 100;

/** What a player moves along. Positions start at -1, before anything has happened. */
export interface Reel {
  last(): number;
  /** Whether `last` may still grow. */
  isGrowing(): boolean;
  step(from: number, direction: 1 | -1): number;
  /** Makes playing glide, by this many positions in the time of a step. */
  pace?(): number;
}

export const prefersStillness = (): boolean => matchMedia('(prefers-reduced-motion: reduce)').matches;

/** Shared by all players, so that it lasts from run to run. */
export const speed = signal(1);

export class Player {
  readonly position = signal(-1);
  readonly playing = signal(false);
  private frame = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly reel: Reel) {}

  seek(position: number): void {
    this.pause();
    this.position.value = Math.max(-1, Math.min(position, this.reel.last()));
  }

  pause(): void {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.timer);
    this.playing.value = false;
  }

  toggle(): void {
    if (this.playing.peek()) {
      this.pause();
      return;
    }
    if (this.position.peek() >= this.reel.last() && !this.reel.isGrowing()) this.position.value = -1;
    this.play();
  }

  /** Plays up to `until`, at `rate` times the normal speed. */
  play(until = Infinity, rate = () => speed.peek()): void {
    this.pause();
    this.playing.value = true;
    let steps = this.reel.pace ? 0 : 0.7;
    let before = performance.now();
    const advance = (now: number) => {
      steps += (Math.max(0, Math.min(now - before, LONGEST_FRAME_MS)) * rate()) / STEP_MS;
      before = now;
      const last = this.reel.last();
      let position = this.position.peek();
      const pace = this.reel.pace?.();
      if (pace === undefined) {
        for (; steps >= 1; steps--) position = this.reel.step(position, 1);
      } else {
        const stride = Math.floor(steps * pace);
        position += stride;
        steps -= stride / pace;
      }
      position = Math.min(position, last, until);
      this.position.value = position;
      if (position >= until || (position >= last && !this.reel.isGrowing())) this.pause();
      else this.afterFrame(advance);
    };
    this.afterFrame(advance);
  }

  /** Drawing within a frame's own task would add to the time that it takes to lay out and paint. */
  private afterFrame(advance: (now: number) => void): void {
    this.frame = requestAnimationFrame((now) => (this.timer = setTimeout(advance, 0, now)));
  }
}
