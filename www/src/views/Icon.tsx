/** Drawn on a grid of 16. A path that starts with `F` is filled. */
const PATHS = {
  play: 'FM4.5 2.8v10.4L13 8z',
  pause: 'FM4 3h2.2v10H4zM9.8 3H12v10H9.8z',
  stop: 'FM4 4h8v8H4z',
  back: 'FM11.5 2.8v10.4L3 8z',
  previous: 'M10 3 5 8l5 5',
  next: 'm6 3 5 5-5 5',
  up: 'M8 13V3M4 7l4-4 4 4',
  start: 'M4 3v10M12 3 7 8l5 5',
  check: 'm3 8.5 3.3 3.3L13 4.5',
  cross: 'm4 4 8 8M12 4l-8 8',
  choice: 'FM8 3l5 5-5 5-5-5z',
  ghost: 'M8 3l5 5-5 5-5-5z',
  public: 'M8 1.2 14.8 8 8 14.8 1.2 8zM8 6.6 9.4 8 8 9.4 6.6 8z',
  copy: 'M5.5 5.5h8v8h-8zM2.5 10.5v-8h8',
  sliders: 'M2.5 4.5h11M2.5 11.5h11M6 2.5v4M10 9.5v4',
  lock: 'M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5',
  guess: 'M5 5.5a3 3 0 1 1 4.5 2.6C8.5 8.7 8 9.2 8 10.3M8 13.4v.1',
  wait: 'M4 2.5h8M4 13.5h8M5 2.5C5 7 11 9 11 13.5M11 2.5C11 7 5 9 5 13.5',
  queue: 'M3 4h10M3 8h10M3 12h6',
  bin: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
  again: 'M13 8a5 5 0 1 1-1.6-3.7M12.5 1.8v3.3H9.2',
  memo: 'M4 2.5h8v11l-4-3-4 3z',
  alert: 'M8 2.5v7M8 13v.1',
  dice: 'M2.5 2.5h11v11h-11zM5.5 5.5v.1M8 8v.1M10.5 10.5v.1',
  grow: 'M9.5 2.5h4v4M6.5 13.5h-4v-4M13.5 2.5l-4 4M2.5 13.5l4-4',
  shrink: 'M13.5 6.5h-4v-4M2.5 9.5h4v4M13.5 2.5l-4 4M2.5 13.5l4-4',
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zv12M8 5h4M8 8h5.5M8 11h4',
  download: 'M8 2.5v8M4.5 7 8 10.5 11.5 7M3 13.5h10',
  away: 'M9.5 2.5h4v4M13.5 2.5 8 8M6.5 3.5h-4v10h10v-4',
  camera: 'M2 5h3l1-2h4l1 2h3v8H2zM8 6.8a2.1 2.1 0 1 0 0 4.2 2.1 2.1 0 0 0 0-4.2',
  table: 'M2.5 3h11v10h-11zM2.5 6.5h11M7 3v10',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  const path = PATHS[name];
  const filled = path.startsWith('F');
  return (
    <svg class={filled ? 'icon filled' : 'icon'} viewBox="0 0 16 16" aria-hidden="true">
      <path d={filled ? path.slice(1) : path} />
    </svg>
  );
}

/** Marks repeated work. Without a `label`, the text beside it says so. */
export function Again({ label, children }: { label?: string; children?: string }) {
  return (
    <span class="recomputed" role={label ? 'img' : undefined} aria-label={label}>
      <Icon name="again" />
      {children}
    </span>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  onClick: () => void;
  disabled?: boolean;
  pressed?: boolean;
  class?: string;
}

export function IconButton({ icon, label, pressed, class: extra = 'quiet', ...rest }: IconButtonProps) {
  return (
    <button class={`square ${extra}`} aria-label={label} title={label} aria-pressed={pressed} {...rest}>
      <Icon name={icon} />
    </button>
  );
}
