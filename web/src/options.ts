// Checks what callers pass, since not all of them have a type checker.

import type { AnnotateOptions, RecordOptions, ScheduleOptions, SpeedupOptions } from './analysis.js';
import { countCores, hasThreads } from './platform.js';
import type { ConsultOptions, Listeners, Optimisation, Options, QueryOptions, Settings } from './types.js';

const MAX_AGENTS = 64;
const MAX_DEFAULT_AGENTS = 8;
const UNITS: Record<string, number> = { '': 1, K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };
const MIN_MEMORY = 2 ** 20;
const ADDRESS_SPACE = 2 ** 32;
const MAX_PROCESSORS = 2 ** 22;
const OPTIMISATIONS: unknown[] = [
  'lpco',
  'shallow',
  'processor-determinacy',
  'families',
  'incremental-copying',
];

type Rule = [expected: string, accepts: (value: unknown) => boolean];
type Rules<T> = Record<keyof T, Rule>;

const ofType = (type: string): Rule => [`a ${type}`, (value) => typeof value === type];

const oneOf = (...values: unknown[]): Rule => [
  `one of ${values.map(describe).join(', ')}`,
  (value) => values.includes(value),
];

const integer = (min: number, max: number): Rule => [
  `an integer from ${min} to ${max}`,
  (value) => typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max,
];

const LISTENER_RULES: Rules<Listeners> = {
  onOutput: ofType('function'),
  onDiagnostic: ofType('function'),
  onInput: ofType('function'),
  onEvents: ofType('function'),
  onGauges: ofType('function'),
};

export const ENGINE_RULES: Rules<Options> = {
  agents: integer(1, MAX_AGENTS),
  backtracking: oneOf('seqback', 'parback'),
  sequential: ofType('boolean'),
  lockstep: integer(0, Number.MAX_SAFE_INTEGER),
  orParallel: ofType('boolean'),
  teams: integer(1, MAX_AGENTS),
  autoParallel: ofType('boolean'),
  without: [
    `a list of some of ${OPTIMISATIONS.map(describe).join(', ')}`,
    (value) => toList(value).every((name) => OPTIMISATIONS.includes(name)),
  ],
  kill: oneOf('lazy', 'eager'),
  iso: ofType('boolean'),
  memory: [
    "at least 1M and under 4G, in bytes or as in '512M'",
    (value) => toBytes(value) >= MIN_MEMORY && toBytes(value) < ADDRESS_SPACE,
  ],
  trace: oneOf(true, false, 'shared', 'tasks', 'choices', 'all'),
  eventLimit: integer(1, 2 ** 31),
  ...LISTENER_RULES,
};

export const QUERY_RULES: Rules<QueryOptions> = {
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  ...LISTENER_RULES,
};

export const CHECK_RULES = { file: ofType('string') };
export const CONSULT_RULES: Rules<ConsultOptions> = { ...CHECK_RULES, ...QUERY_RULES };

export const RECORD_RULES: Rules<RecordOptions> = {
  answers: [
    'a positive integer or Infinity',
    (value) => value === Infinity || integer(1, Infinity)[1](value),
  ],
  ...QUERY_RULES,
};

export const SPEEDUP_RULES: Rules<SpeedupOptions> = {
  processors: integer(1, MAX_PROCESSORS),
  forkDelay: integer(0, 2 ** 32 - 1),
  joinDelay: integer(0, 2 ** 32 - 1),
  recordedDelays: ofType('boolean'),
};

export const SCHEDULE_RULES: Rules<ScheduleOptions> = {
  scheduler: oneOf('andp', 'subsets', 'maximum', 'recorded'),
  ...SPEEDUP_RULES,
};

export const SIMULATE_RULES = { processors: integer(1, MAX_AGENTS) };
export const ANNOTATE_RULES: Rules<AnnotateOptions> = { query: ofType('string') };

function toList(value: unknown): unknown[] {
  if (typeof value === 'string') return value.split(/\s*,\s*/).filter(Boolean);
  return Array.isArray(value) ? value : [value];
}

function describe(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** NaN if the value is no size. */
function toBytes(size: unknown): number {
  if (typeof size === 'number') return Math.floor(size);
  const [, count, unit = ''] = (typeof size === 'string' && /^(\d+(?:\.\d+)?)([KMG]?)$/i.exec(size)) || [];
  return Math.floor(Number(count) * (UNITS[unit.toUpperCase()] ?? NaN));
}

export function checkString(what: string, value: unknown): void {
  if (typeof value !== 'string') throw new TypeError(`The ${what} must be a string, not ${describe(value)}.`);
}

/** Returns the options without those that are undefined. */
export function checkOptions<T extends object>(options: T, rules: Rules<T>): T {
  const given: unknown = options;
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new TypeError(`The options must be an object, not ${describe(given)}.`);
  }
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(rules, name)) {
      throw new TypeError(`There is no option '${name}'. The options are ${Object.keys(rules).join(', ')}.`);
    }
    const [expected, accepts] = rules[name as keyof T];
    if (!accepts(value))
      throw new TypeError(`The option '${name}' must be ${expected}, not ${describe(value)}.`);
  }
  return Object.fromEntries(entries) as T;
}

export function toSettings(options: Options): Settings {
  const fallback = options.lockstep === undefined && !hasThreads();
  return {
    agents: options.agents ?? Math.max(Math.min(countCores(), MAX_DEFAULT_AGENTS), options.teams ?? 1),
    backtracking: options.backtracking ?? 'seqback',
    sequential: options.sequential ?? false,
    lockstep: fallback ? 0 : (options.lockstep ?? null),
    orParallel: options.orParallel ?? options.teams !== undefined,
    teams: options.teams ?? null,
    autoParallel: options.autoParallel ?? false,
    without: toList(options.without ?? []) as Optimisation[],
    kill: options.kill ?? 'eager',
    iso: options.iso ?? false,
    memory: toBytes(options.memory ?? '1G'),
    trace: options.trace === true ? 'all' : (options.trace ?? false),
    eventLimit: options.eventLimit ?? 2_000_000,
    fallback,
  };
}
