// Mirrors engine/src/events.rs, which says what each event means.

/** Identifies a call, goal, conjunction or section within one query. Goal 0 and call 0 are the query. */
export type Id = number;
export type Need = 'speculative' | 'optional' | 'needed';
export type WaitReason = 'answer' | 'siblings' | 'effect' | 'memory' | 'findall' | 'input';
export type Copying = 'total' | 'incremental' | 'optimised';

export type TraceEvent = {
  /** Ticks under lockstep; on threads, microseconds since the query began. */
  time: number;
  /** Counted from 0. */
  agent: number;
} & (
  | { kind: 'call'; call: Id; parent: Id; goal: Id; text: string; line: number }
  | { kind: 'clause'; call: Id; line: number; text: string }
  | { kind: 'alternative'; call: Id; goal: Id; after: Id }
  | { kind: 'cut'; call: Id }
  | { kind: 'exit'; call: Id; text: string; more: boolean }
  | { kind: 'retry'; call: Id }
  | { kind: 'exhausted'; call: Id }
  | { kind: 'choice'; choice: Id; parallel: boolean }
  | { kind: 'effect'; goal: Id }
  | { kind: 'branch'; choice: Id }
  | {
      kind: 'fork';
      conjunction: Id;
      owner: Id;
      call: Id;
      goals: string[];
      line: number;
      joins: Id | null;
      family: boolean;
    }
  | { kind: 'dependent'; conjunction: Id; slot: number; variable: string }
  | { kind: 'offer'; conjunction: Id; slot: number; goal: Id }
  | { kind: 'withdraw'; goal: Id }
  | { kind: 'run_in_place'; conjunction: Id; slot: number }
  | { kind: 'answer_in_place'; conjunction: Id; slot: number; text: string; more: boolean }
  | { kind: 'unmet'; call: Id; line: number }
  | { kind: 'output'; text: string }
  | { kind: 'start'; goal: Id; text: string; owner: number }
  | {
      kind: 'split';
      conjunction: Id;
      slot: number;
      goal: Id;
      text: string;
      from: Id;
      section: Id;
      moved: Id[];
    }
  | { kind: 'answer'; goal: Id; text: string; more: boolean }
  | { kind: 'memo'; goal: Id; index: number; cells: number }
  | { kind: 'combine'; conjunction: Id; answers: number[] }
  | { kind: 'join'; conjunction: Id }
  | { kind: 'redo'; conjunction: Id; slot: number }
  | { kind: 'fail'; goal: Id }
  | { kind: 'raise'; goal: Id }
  | { kind: 'inside_failure'; conjunction: Id; slot: number }
  | { kind: 'kill'; goal: Id; running: boolean; message: boolean }
  | { kind: 'notice'; goal: Id }
  | { kind: 'handover'; goal: Id; heir: Id }
  | { kind: 'close'; conjunction: Id }
  | { kind: 'suspend'; goal: Id }
  | { kind: 'resume'; goal: Id }
  | { kind: 'promote'; goal: Id }
  | { kind: 'wait'; goal: Id; reason: WaitReason }
  | { kind: 'run'; goal: Id; need: Need; backward: boolean }
  | { kind: 'idle' }
  | { kind: 'section_open'; section: Id; goal: Id; continuation: boolean; marker: boolean; family: boolean }
  | { kind: 'marker'; section: Id }
  | { kind: 'section_garbage'; section: Id }
  | { kind: 'section_reclaim'; section: Id }
  | { kind: 'trapped'; goal: Id; under: Id }
  | { kind: 'section_raise'; section: Id }
  | { kind: 'collect'; goal: Id; bytes_before: number; bytes_after: number }
  | { kind: 'join_team'; team: number; founds: boolean }
  | { kind: 'publish'; node: Id; goal: Id; call: Id; choice: Id | null }
  | { kind: 'share'; goal: Id; to: number; method: Copying; bytes: number; common_bytes: number }
  | { kind: 'load'; goal: Id; from: Id; team: number; method: Copying; bytes: number; common_bytes: number }
  | { kind: 'take'; goal: Id; node: Id; call: Id }
  | { kind: 'park'; goal: Id }
  | { kind: 'suspend_branch'; goal: Id; bytes: number }
  | { kind: 'prune'; node: Id; goal: Id | null }
  | { kind: 'truncated' }
);

/** An agent's state when it last reported. */
export interface Gauges {
  /** The goal that it runs, if any. */
  goal: Id | null;
  inferences: number;
  heap_bytes: number;
  environment_bytes: number;
  choice_bytes: number;
  trail_bytes: number;
  /** Open parcall frames of the running goal. */
  queued_frames: number;
}

/** Counters for one query. */
export interface Stats {
  wall_ms: number;
  /** Under lockstep only. */
  virtual_time?: number;
  inferences: number;
  parcall_frames: number;
  frames_reused: number;
  markers: number;
  markers_saved_shallow: number;
  markers_saved_determinacy: number;
  markers_saved_families: number;
  steals: number;
  kills: number;
  kill_messages: number;
  trapped_goals: number;
  answers_memoed: number;
  suspensions: number;
  simultaneous_answers: number;
  collections: number;
  or_shares: number;
  bytes_copied: number;
  branches_suspended: number;
  branches_pruned: number;
  team_changes: number;
  peak_bytes: number;
}
