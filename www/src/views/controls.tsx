interface CountProps {
  label: string;
  value: number;
  least: number;
  most: number;
  onChange: (value: number) => void;
}

export function Count({ label, value, least, most, onChange }: CountProps) {
  const commit = (input: HTMLInputElement) => {
    const typed = Math.round(input.valueAsNumber);
    const chosen = Number.isNaN(typed) ? value : Math.max(least, Math.min(most, typed));
    input.valueAsNumber = chosen;
    if (chosen !== value) onChange(chosen);
  };
  return (
    <label>
      {label}
      <input
        type="number"
        min={least}
        max={most}
        value={value}
        onChange={(event) => commit(event.currentTarget)}
      />
    </label>
  );
}

interface SegmentsProps<T extends string> {
  label: string;
  choices: readonly T[];
  value: T;
  /** What to show for each choice, if not the choice itself. */
  names?: Record<T, string>;
  help?: Record<T, string>;
  class?: string;
  onChange: (value: T) => void;
}

export function Segments<T extends string>({
  label,
  choices,
  value,
  names,
  help,
  onChange,
  ...rest
}: SegmentsProps<T>) {
  return (
    <div class={`segments control ${rest.class ?? ''}`} role="group" aria-label={label}>
      {choices.map((choice) => (
        <button
          key={choice}
          title={help?.[choice]}
          aria-pressed={choice === value}
          onClick={() => onChange(choice)}
        >
          {names?.[choice] ?? choice}
        </button>
      ))}
    </div>
  );
}
