import { showLine } from '../editor/Editor';
import { PROGRAM_FILE } from '../store/settings';

export function LineLink({ file = PROGRAM_FILE, line }: { file?: string; line: number }) {
  return (
    <button class="link" onClick={() => showLine(file, line)}>
      {file === PROGRAM_FILE ? `Line ${line}` : `${file}:${line}`}
    </button>
  );
}
