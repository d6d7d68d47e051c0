import { count } from '../model/numbers';
import type { TestResult } from '../session/tests';
import { Icon, type IconName } from '../views/Icon';
import { plural } from '../views/scene';
import { LineLink } from './LineLink';

/** Failures are always listed. */
const MOST_ROWS = 500;
const VERDICTS: Record<string, { tone: string; icon: IconName }> = {
  passed: { tone: 'answered', icon: 'check' },
  failed: { tone: 'failed', icon: 'cross' },
  skipped: { tone: 'resting', icon: 'minus' },
};

export function TestReport({ results }: { results: TestResult[] }) {
  const shown = results
    .filter(({ verdict }, index) => index < MOST_ROWS || verdict === 'failed')
    .slice(0, 2 * MOST_ROWS);
  return (
    <section class="panel tests" aria-label="Tests">
      <dl class="counters">
        {Object.entries(VERDICTS).map(([verdict, { tone, icon }]) => {
          const many = results.filter((result) => result.verdict === verdict).length;
          return (
            <div key={verdict} class={many ? tone : 'resting'}>
              <dt>
                <Icon name={icon} /> {verdict}
              </dt>
              <dd data-counter={verdict}>{count(many)}</dd>
            </div>
          );
        })}
      </dl>
      <div class="scroller" tabIndex={0} role="group" aria-label="Results of the tests">
        {[...new Set(shown.map(({ unit }) => unit))].map((unit) => (
          <div key={unit}>
            <h2 class="code">{unit}</h2>
            <ul>
              {shown
                .filter((result) => result.unit === unit)
                .map((result) => (
                  <Row result={result} />
                ))}
            </ul>
          </div>
        ))}
        {results.length > shown.length && (
          <p class="caption">And {plural(results.length - shown.length, 'more test')}.</p>
        )}
      </div>
    </section>
  );
}

function Row({ result: { name, verdict, message, file, line } }: { result: TestResult }) {
  const { tone = '', icon = 'minus' } = VERDICTS[verdict] ?? {};
  return (
    <li class={tone}>
      <span class="state">
        <Icon name={icon} /> {verdict}
      </span>
      <span class="code label">{name}</span>
      <LineLink file={file} line={line} />
      {message && <p class="code">{message}</p>}
    </li>
  );
}
