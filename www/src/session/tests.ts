// plunit's results, test by test.

import type { Prolog, Term } from 'tandem-prolog';
import type { Source } from './engines';

export interface TestResult {
  unit: string;
  name: string;
  /** `passed`, `failed` or `skipped`. */
  verdict: string;
  message: string;
  file: string;
  line: number;
}

export const RUN_TESTS = 'run_tests';

export function hasTests({ text, files }: Source): boolean {
  return [text, ...files.map((file) => file.text)].some((source) => /^\s*:-\s*begin_tests\(/m.test(source));
}

function plain(term: Term | undefined): string {
  if (term?.type === 'string') return term.text;
  return term?.type === 'integer' ? String(term.value) : term?.type === 'atom' ? term.name : '';
}

/** Those of the engine's last run_tests, as far as it got. */
export async function testResults(engine: Prolog): Promise<TestResult[]> {
  const results = [];
  for await (const { bindings } of engine.query('test_result(Unit, Name, Verdict, Message, File, Line)')) {
    results.push({
      unit: plain(bindings.Unit),
      name: plain(bindings.Name),
      verdict: plain(bindings.Verdict),
      message: plain(bindings.Message),
      file: plain(bindings.File),
      line: Number(plain(bindings.Line)),
    });
  }
  return results;
}
