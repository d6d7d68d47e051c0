interface Props {
  label: string;
  multiple?: boolean;
  onChoose: (files: File[]) => void;
}

/** A button that asks for files on disk. */
export function FileChooser({ label, multiple, onChoose }: Props) {
  return (
    <label class="chooser">
      {label}
      <input
        type="file"
        multiple={multiple}
        onChange={({ currentTarget }) => {
          onChoose([...(currentTarget.files ?? [])]);
          // Otherwise choosing the same file again would be no change.
          currentTarget.value = '';
        }}
      />
    </label>
  );
}
