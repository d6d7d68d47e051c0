import type { RefObject } from 'preact';
import { useState } from 'preact/hooks';
import { useBeforePaint, useFollow } from './motion';
import { useSize } from './size';

/** A tree's text shrinks to this share of its scroller's, at the least. See `.tree` in the styles. */
const SMALLEST_EM = 0.76;
const MARGIN_EMS = 4;

interface Sight {
  scroller: { ref: RefObject<HTMLDivElement | null>; onScroll: () => void; onFocusIn: () => void };
  /** In the tree's ems. Nothing farther from the focus can be seen. */
  reach: { x: number; y: number };
}

/** For a scroller that keeps `focus` in sight. Once the user has gone elsewhere in it, everything is within reach. */
export function useSight(focus: object, picture: number): Sight {
  const [ref, { width, height, em }] = useSize();
  const [left, setLeft] = useState<object | null>(null);
  useFollow(ref, focus);
  const checkSight = () => {
    const frame = ref.current?.getBoundingClientRect();
    const place = ref.current?.querySelector('[data-focus]')?.getBoundingClientRect();
    if (!frame || !place) return;
    const isBeside = place.right < frame.left || place.left > frame.right;
    if (isBeside || place.bottom < frame.top || place.top > frame.bottom) setLeft(focus);
  };
  // The tree may grow around a focus that stays the same, and push it out of sight.
  useBeforePaint(checkSight, picture);
  const reachOf = (pixels: number) => (left === focus ? Infinity : pixels / (SMALLEST_EM * em) + MARGIN_EMS);
  // A scroll may be reported between a new picture and `useFollow`, whose frame callback comes before this one.
  const onScroll = () => requestAnimationFrame(checkSight);
  return {
    scroller: { ref, onScroll, onFocusIn: () => setLeft(focus) },
    reach: { x: reachOf(width), y: reachOf(height) },
  };
}
