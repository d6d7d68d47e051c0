import { useSignal } from '@preact/signals';
import { formatTrace, speedupsCsv } from 'tandem-prolog';
import { download } from '../session/download';
import type { Forecast } from '../session/forecast';
import { openTrace } from '../session/navigation';
import { session } from '../session/workspace';
import { FileChooser } from './FileChooser';

/** Each format's name, the end of its file's name, and how its contents are made. */
type Formats = [string, string, () => string | Promise<string>][];

function exportsOf(forecast: Forecast): [string, Formats][] {
  const speedups = forecast.speedups.value;
  if (!speedups) return [];
  const traces = [
    ['The analysed run', 'run', forecast.trace],
    ['The simulated schedule', 'simulated', forecast.simulated.value],
    ['The real schedule', 'real', forecast.real.value],
  ] as const;
  return [
    [
      'The speedups',
      [['CSV', 'speedups.csv', () => speedupsCsv(speedups, forecast.simulation.value ?? undefined)]],
    ],
    ...traces.flatMap(([title, name, trace]): [string, Formats][] =>
      trace
        ? [
            [
              title,
              [
                ['Trace', `${name}.trace`, () => (typeof trace === 'string' ? trace : formatTrace(trace))],
                ['Perfetto', `${name}.json`, () => forecast.forPerfetto(trace)],
              ],
            ],
          ]
        : [],
    ),
  ];
}

export function Traces({ close }: { close: () => void }) {
  const current = session.value;
  const problem = useSignal('');
  const save = async (ending: string, make: Formats[number][2]) => {
    try {
      download(`${current?.program.name ?? ''} - ${ending}`, await make());
    } catch (error) {
      problem.value = `The file could not be made: ${String(error)}`;
    }
  };
  return (
    <>
      <p>
        A trace can be opened here again, or given to <code>tandem speedups</code>. Perfetto’s viewer reads
        the Chrome trace format.
      </p>
      <ul class="saved">
        {current?.mode === 'predict' &&
          exportsOf(current).map(([title, formats]) => (
            <li key={title}>
              <strong class="status">{title}</strong>
              {formats.map(([format, ending, make]) => (
                <button
                  key={format}
                  aria-label={`${title} as ${format}`}
                  onClick={() => void save(ending, make)}
                >
                  {format}
                </button>
              ))}
            </li>
          ))}
      </ul>
      <div class="share">
        <FileChooser label="Open a trace" onChoose={(files) => void openTrace(files).then(close)} />
        <span role="status">{problem}</span>
      </div>
    </>
  );
}
