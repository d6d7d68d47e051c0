import { useSignal } from '@preact/signals';
import type { Forecast } from '../../session/forecast';
import { plural } from '../scene';
import { useSize } from '../size';

/** Around the plot, in em. */
const MARGINS = { left: 2.5, right: 0.9, top: 0.6, bottom: 2.6 };

interface Series {
  name: string;
  about: string;
  /** A path around the origin, in tenths of an em. Curves often coincide, so each has a shape of its own. */
  marker?: string;
  /** The speedup on each number of processors, from 1. */
  values: (number | undefined)[];
}

function seriesOf(forecast: Forecast): Series[] {
  const [speedups, measurement] = [forecast.speedups.value, forecast.measurement.value];
  const { answers, delay } = forecast.program.settings;
  // The simulator knows no delay, so its curves would pass the maximum.
  const simulation = delay === 0 ? forecast.simulation.value : null;
  const each = (value: (processors: number) => number | undefined) =>
    Array.from({ length: forecast.processors }, (_, index) => value(index + 1));
  return [
    { name: 'linear', about: 'Every processor always busy', values: each((processors) => processors) },
    {
      name: 'maximum',
      about: 'With as many processors as can be used',
      values: each(() => speedups?.maximum.speedup),
    },
    {
      name: 'subsets',
      about: 'An ideal scheduler that places the tasks level by level',
      marker: 'M-4.5-4.5h9v9h-9z',
      values: speedups?.subsets ?? [],
    },
    {
      name: 'andp',
      about: 'An ideal scheduler whose idle processors steal tasks',
      marker: 'M-3.2 0a3.2 3.2 0 1 0 6.4 0 3.2 3.2 0 1 0-6.4 0',
      values: speedups?.andp ?? [],
    },
    {
      name: 'seqback',
      about: 'Simulated, with backtracking from right to left',
      marker: 'M-3.5-3.5l7 7m0-7-7 7',
      values: simulation?.seqback[answers].speedups ?? [],
    },
    {
      name: 'parback',
      about: 'Simulated, with parallel backtracking and memoing',
      marker: 'M-4.5 0h9M0-4.5v9',
      values: simulation?.parback[answers].speedups ?? [],
    },
    {
      name: 'measured',
      about: 'Real workers on this computer, against plain Prolog',
      marker: 'M0-5l5 5-5 5-5-5z',
      values: each((processors) => measurement?.speedups[measurement.agents.indexOf(processors)]),
    },
  ];
}

/** Round steps from 0 to at least `most`. */
function ticksUpTo(most: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(most / 4));
  const step = magnitude * ([1, 2, 5].find((factor) => most / (factor * magnitude) <= 9) ?? 10);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, index) => Number((index * step).toFixed(1)));
}

export function SpeedupChart({ forecast }: { forecast: Forecast }) {
  const [box, { width, height, em }] = useSize();
  const pointed = useSignal<number | null>(null);
  const { processors } = forecast;
  const chosen = pointed.value ?? forecast.program.settings.agents;
  const series = seriesOf(forecast);
  const curves = series
    .filter(({ marker }) => marker)
    .flatMap(({ values }) => values.filter((value) => value !== undefined));
  const highest = Math.max(2, ...curves, Math.min(processors, forecast.speedups.value?.maximum.speedup ?? 0));
  const ticks = ticksUpTo(Math.max(highest, Math.min(1.15 * highest, processors)));
  const top = ticks.at(-1) ?? 1;

  const [left, right, bottom] = [MARGINS.left * em, width - MARGINS.right * em, height - MARGINS.bottom * em];
  const x = (many: number) => left + ((many - 1) / (processors - 1)) * (right - left);
  const y = (speedup: number) => bottom - (speedup / top) * (bottom - MARGINS.top * em);
  const point = ({ offsetX }: PointerEvent) => {
    const nearest = Math.round(1 + ((offsetX - left) / (right - left)) * (processors - 1));
    pointed.value = Math.max(1, Math.min(processors, nearest));
  };
  const curve = ({ name, marker, values }: Series) => {
    const points =
      name === 'linear'
        ? [1, Math.min(top, processors)].map((many) => [x(many), y(many)])
        : values.flatMap((value, index) =>
            value !== undefined && value <= top ? [[x(index + 1), y(value)]] : [],
          );
    return (
      <g key={name} class={`series ${name}`}>
        <polyline points={points.join(' ')} />
        {marker &&
          points.map((at) => <path d={marker} transform={`translate(${at.join()}) scale(${em / 12})`} />)}
      </g>
    );
  };
  return (
    <div class="chart">
      <div class="plot" ref={box}>
        <svg
          role="img"
          aria-label="Speedup against processors"
          onPointerMove={point}
          onPointerLeave={() => (pointed.value = null)}
        >
          {ticks.map((tick) => [
            <path class="rule" d={`M${left} ${y(tick)}H${right}`} />,
            <text x={left - 0.6 * em} y={y(tick) + 0.3 * em} text-anchor="end">
              {tick}×
            </text>,
          ])}
          <path class="chosen" d={`M${x(chosen)} ${y(top)}V${bottom}`} />
          {Array.from({ length: processors }, (_, index) => (
            <text x={x(index + 1)} y={bottom + 1.1 * em}>
              {index + 1}
            </text>
          ))}
          <text x={(left + right) / 2} y={bottom + 2.2 * em}>
            processors
          </text>
          {series.map(curve)}
        </svg>
      </div>
      <table class="readings">
        <caption>On {plural(chosen, 'processor')}</caption>
        <tbody>
          {series.map(({ name, about, marker, values }) => (
            <tr key={name} title={about} data-series={name}>
              <th scope="row">
                <svg class={`series ${name}`} viewBox="-13 -6 26 12" aria-hidden="true">
                  <polyline points="-13,0 13,0" />
                  <path d={marker} />
                </svg>{' '}
                {name}
              </th>
              <td>{values[chosen - 1]?.toFixed(2) ?? '–'}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
