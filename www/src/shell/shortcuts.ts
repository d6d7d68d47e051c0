import { isPlayed } from '../session/sessions';
import { session, submit } from '../session/workspace';

export const SHORTCUTS = [
  ['Ctrl+Enter', 'Start the query, from anywhere'],
  ['↑ ↓', 'Earlier and later queries, in the query line'],
  ['Esc', 'Stop'],
  ['; or N', 'Next answer'],
  ['A', 'All answers'],
  ['Space', 'Play or pause'],
  ['← →', 'Step back and forward'],
  ['Home, End', 'Go to the start or the end of the run'],
  ['T', 'Next trapped goal'],
  ['Ctrl+Space', 'Complete a name, in the editor'],
  ['F8', 'Next error or warning, in the editor'],
];

function actionFor(key: string, target: HTMLElement): (() => void) | undefined {
  const current = session.peek();
  if (!current) return undefined;
  if (key === 'Escape') return () => current.stop();
  const isScrubber = target.matches('[type=range]');
  if (target.closest('input, select, .editor') && !isScrubber) return undefined;
  if (key === ';' || key === 'n') return () => current.next();
  if (key === 'a') return () => current.all();
  if (!isPlayed(current)) return undefined;
  if (key === 't' && current.mode === 'watch') return () => current.nextTrap();
  if (key === ' ' && !target.closest('button, a')) return () => current.player.toggle();
  // These keys scroll a picture that has the focus.
  if (target.matches('.scroller')) return undefined;
  if (key === 'ArrowLeft' || key === 'ArrowRight') return () => current.step(key === 'ArrowLeft' ? -1 : 1);
  if (key === 'Home' || key === 'End') return () => current.seek(key === 'Home' ? -1 : Infinity);
  return undefined;
}

export function handleShortcut(event: KeyboardEvent): void {
  const { target, key, ctrlKey, metaKey, altKey } = event;
  if (event.defaultPrevented || altKey || !(target instanceof HTMLElement) || target.closest('dialog'))
    return;
  const action = ctrlKey || metaKey ? (key === 'Enter' ? submit : undefined) : actionFor(key, target);
  if (!action) return;
  event.preventDefault();
  action();
}
