import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { prefersStillness } from '../session/player';

const TRAVEL_MS = 550;
/** Pictures that follow each other faster than this are not animated. */
const LEAST_PAUSE_MS = 90;

interface Place {
  x: number;
  y: number;
}

function placeOf(element: HTMLElement): Place {
  const place = { x: 0, y: element.offsetHeight };
  for (let box: Element | null = element; box instanceof HTMLElement; box = box.offsetParent) {
    place.x += box.offsetLeft;
    place.y += box.offsetTop;
  }
  return place;
}

/**
 * Runs `measure` between a new picture and its painting. Measuring lays the page out, which can take as long as drawing
 * did, so it has a task of its own unless the frame comes first.
 */
export function useBeforePaint(measure: () => void, picture: unknown): void {
  useLayoutEffect(() => {
    const cancel = () => {
      clearTimeout(timer);
      cancelAnimationFrame(frame);
    };
    const run = () => {
      cancel();
      measure();
    };
    const [timer, frame] = [setTimeout(run), requestAnimationFrame(run)];
    return cancel;
  }, [picture]);
}

/**
 * Lets each element with a `data-travel` key glide from where that key was in the previous picture.
 * One that is also `data-lifted` swings out of its column on the way.
 */
export function useTravel(container: RefObject<HTMLElement | null>, picture: number | null): void {
  const previous = useRef({ places: new Map<string, Place>(), time: 0 });
  useBeforePaint(() => {
    if (picture === null || prefersStillness()) return;
    const time = performance.now();
    const animated = time - previous.current.time > LEAST_PAUSE_MS;
    const places = new Map<string, Place>();
    for (const element of container.current?.querySelectorAll<HTMLElement>('[data-travel]') ?? []) {
      const key = element.dataset.travel ?? '';
      const to = placeOf(element);
      places.set(key, to);
      if (animated) travel(element, previous.current.places.get(key), to);
    }
    previous.current = { places, time };
  }, picture);
}

function travel(element: HTMLElement, from: Place | undefined, to: Place): void {
  if (!from) {
    element.animate({ opacity: [0, 1], translate: ['0 -0.8em', '0 0'] }, TRAVEL_MS / 2);
    return;
  }
  const [x, y] = [from.x - to.x, from.y - to.y];
  if (Math.abs(x) + Math.abs(y) < 2) return;
  const lifted = element.dataset.lifted !== undefined;
  const translate = lifted ? [`0 ${y}px`, `25% ${y}px`, '25% 0', '0 0'] : [`${x}px ${y}px`, '0 0'];
  const zIndex = lifted || Math.abs(x) > 2 ? 3 : 1;
  element.animate(
    { translate, zIndex: [zIndex, zIndex] },
    { duration: TRAVEL_MS * (lifted ? 1.6 : 1), easing: 'ease-in-out' },
  );
}

/** Keeps the element marked `data-focus` in sight, scrolling nothing but `container`. */
export function useFollow(container: RefObject<HTMLElement | null>, picture: unknown): void {
  useBeforePaint(() => {
    const box = container.current;
    const focus = box?.querySelector('[data-focus]')?.getBoundingClientRect();
    if (!box || !focus) return;
    const frame = box.getBoundingClientRect();
    const overshoot = (before: number, after: number) =>
      before < 0 ? before - 40 : after > 0 ? after + 40 : 0;
    box.scrollBy(
      overshoot(focus.left - frame.left, focus.right - frame.right),
      overshoot(focus.top - frame.top, focus.bottom - frame.bottom),
    );
  }, picture);
}
