import { useSignal } from '@preact/signals';
import { toPng, toSvg } from '../picture/saving';
import { download } from '../session/download';
import { program } from '../session/workspace';

const FORMATS = { SVG: toSvg, PNG: toPng };

export function Picture() {
  const problem = useSignal('');
  const parts = [...document.querySelectorAll<HTMLElement>('.stage, .stage section')]
    .filter(({ offsetParent }) => offsetParent)
    .map((element) => ({ element, name: element.getAttribute('aria-label') ?? 'Everything' }));
  const save = (element: Element, name: string, format: keyof typeof FORMATS) =>
    FORMATS[format](element).then(
      (contents) => download(`${program.peek().name} - ${name}.${format.toLowerCase()}`, contents),
      (error: unknown) => (problem.value = `The picture could not be made: ${String(error)}`),
    );
  return (
    <>
      <p>Save this moment for a slide. To get a larger view, enlarge it first.</p>
      <ul class="saved">
        {parts.map(({ element, name }) => (
          <li key={name}>
            <strong class="status">{name}</strong>
            {(['SVG', 'PNG'] as const).map((format) => (
              <button
                key={format}
                aria-label={`${name} as ${format}`}
                onClick={() => void save(element, name, format)}
              >
                {format}
              </button>
            ))}
          </li>
        ))}
      </ul>
      <p role="status">{problem}</p>
    </>
  );
}
