//! What the agents report as they run: the event stream, the gauges and the counters.
//!
//! A *goal* here is a parallel goal that runs in sections of its own; goal 0 is the query. A goal that its
//! owner runs in place belongs to the owner's section, and is known by its conjunction and slot.

use serde::Serialize;

pub type AgentId = usize;
/// Also the agent that runs the team's branch.
pub type TeamId = usize;
/// Identifies a goal, a conjunction or a section within one query. It fits a JavaScript number.
pub type Id = u64;

/// Which events are recorded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub enum Tracing {
    #[default]
    Off,
    /// Only conjunctions whose goals are offered to other agents or memoed. It costs a run almost nothing.
    Shared,
    /// Every conjunction, with only the indicators of its goals. Virtual times are those of an untraced run.
    Tasks,
    /// That, and every choice point.
    Choices,
    /// Every conjunction, and the four ports of every call in the user's clauses. Programs run much slower.
    All,
}

impl Tracing {
    /// Whether the trace is one from which speedups are worked out.
    #[inline(always)]
    pub(crate) fn is_for_analysis(self) -> bool {
        matches!(self, Tracing::Tasks | Tracing::Choices)
    }
}

/// How much the query depends on a goal's next answer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Need {
    /// Nobody has asked for it.
    Speculative,
    /// Its conjunction needs a new answer from this goal or from a sibling.
    Optional,
    Needed,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
pub struct Event {
    /// Ticks under lockstep; on threads, microseconds since the query began.
    pub time: u64,
    pub agent: AgentId,
    #[serde(flatten)]
    pub kind: EventKind,
}

#[derive(Clone, PartialEq, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum EventKind {
    /// A goal written at `line` of the user's program is called, by call `parent` (0 is the query) and within
    /// parallel goal `goal`.
    Call {
        call: Id,
        parent: Id,
        goal: Id,
        text: String,
        line: u32,
    },
    /// The head of the clause at `line` has unified with `call`.
    Clause {
        call: Id,
        line: u32,
        text: String,
    },
    /// Backtracking takes the next arm of a disjunction in the clause of `call`. That clause's calls with ids
    /// above `after` are undone.
    Alternative {
        call: Id,
        goal: Id,
        after: Id,
    },
    /// A cut in the clause of `call`.
    Cut {
        call: Id,
    },
    /// The call succeeds as `text`; with `more`, it left choice points.
    Exit {
        call: Id,
        text: String,
        more: bool,
    },
    /// Backtracking enters a call that has succeeded.
    Retry {
        call: Id,
    },
    /// The call has no further answer. A call that left no choice point does not report this after its `Exit`.
    Exhausted {
        call: Id,
    },
    /// A choice point is pushed. It has one alternative, which may push the next.
    Choice {
        choice: Id,
        /// False if the alternative only makes sense after the first branch: an else, or the end of a `findall/3`.
        parallel: bool,
    },
    /// `goal` is leftmost, and has an effect.
    Effect {
        goal: Id,
    },
    /// Backtracking takes the alternative of `choice`.
    Branch {
        choice: Id,
    },
    /// Goal `owner` has a parcall frame for `goals`, written at `line` (0 if unknown) in the clause of `call`.
    Fork {
        conjunction: Id,
        owner: Id,
        call: Id,
        goals: Vec<String>,
        line: u32,
        /// The older conjunction whose frame takes these goals, by the last parallel call optimisation.
        joins: Option<Id>,
        /// Its goals are known to be deterministic.
        family: bool,
    },
    /// The goal in `slot` must wait for the goals to its left, with which it shares `variable`.
    Dependent {
        conjunction: Id,
        slot: usize,
        variable: String,
    },
    /// The goal in `slot` enters the goal queue, where any agent may take it.
    Offer {
        conjunction: Id,
        slot: usize,
        goal: Id,
    },
    /// An offered goal leaves the queue unstarted.
    Withdraw {
        goal: Id,
    },
    /// The owner runs the goal in `slot` in its own section.
    RunInPlace {
        conjunction: Id,
        slot: usize,
    },
    /// The goal in `slot`, run in place, has an answer; with `more`, it left choice points.
    AnswerInPlace {
        conjunction: Id,
        slot: usize,
        text: String,
        more: bool,
    },
    /// The condition of a conditional graph expression at `line` has failed.
    Unmet {
        call: Id,
        line: u32,
    },
    /// Text written to standard output.
    Output {
        text: String,
    },
    /// The agent starts `goal`. It is a steal if `owner`, the agent that offered it, is another one.
    Start {
        goal: Id,
        text: String,
        owner: AgentId,
    },
    /// A goal that ran in place left choice points under parback, and becomes `goal`. Its part of section
    /// `from` becomes `section`, directly above; the sections in `moved` are now its sections too.
    Split {
        conjunction: Id,
        slot: usize,
        goal: Id,
        text: String,
        from: Id,
        section: Id,
        moved: Vec<Id>,
    },
    /// `goal` has an answer; with `more`, it left choice points.
    Answer {
        goal: Id,
        text: String,
        more: bool,
    },
    /// The answer just found is memoed as the goal's answer number `index`, counted from 0.
    Memo {
        goal: Id,
        index: usize,
        cells: usize,
    },
    /// The ghost choice point installs answer `answers[slot]` of each goal.
    Combine {
        conjunction: Id,
        answers: Vec<usize>,
    },
    /// Every goal has an answer, and the owner goes on after the conjunction.
    Join {
        conjunction: Id,
    },
    /// Backtracking enters the goal in `slot` for another answer. The goals to its right are recomputed.
    Redo {
        conjunction: Id,
        slot: usize,
    },
    /// `goal` has no further answer.
    Fail {
        goal: Id,
    },
    /// `goal` raised an exception, which is kept until its owner asks for that answer.
    Raise {
        goal: Id,
    },
    /// The goal in `slot` has no answer at all, so the conjunction fails at once.
    InsideFailure {
        conjunction: Id,
        slot: usize,
    },
    /// `goal` is discarded; `running` tells a kill from the release of a goal at rest.
    Kill {
        goal: Id,
        running: bool,
        /// If not, it is only marked, and its agent will notice.
        message: bool,
    },
    /// Under lazy kill, the agent finds that `goal` has been killed or lies within a goal that has.
    Notice {
        goal: Id,
    },
    /// `goal` has only its last parallel goal left to wait for. It gives that `heir` to its owner's frame, and is gone.
    Handover {
        goal: Id,
        heir: Id,
    },
    /// The parcall frame and its memoed answers are gone.
    Close {
        conjunction: Id,
    },
    /// `goal` stops where it is and withdraws its bindings.
    Suspend {
        goal: Id,
    },
    Resume {
        goal: Id,
    },
    /// Speculative `goal` has become needed.
    Promote {
        goal: Id,
    },
    /// `goal` cannot go on.
    Wait {
        goal: Id,
        reason: WaitReason,
    },
    /// The agent turns to `goal`; with `backward`, it backtracks for a further answer.
    Run {
        goal: Id,
        need: Need,
        backward: bool,
    },
    Idle,
    /// A section opens on top of the agent's stacks. A goal that goes on above other goals' sections
    /// opens a `continuation`.
    SectionOpen {
        section: Id,
        goal: Id,
        continuation: bool,
        /// If not, it shares its `family`'s, or else it is delayed.
        marker: bool,
        family: bool,
    },
    /// The section gets its delayed marker.
    Marker {
        section: Id,
    },
    /// The section is dead, but stays as a garbage slot until it is reclaimed.
    SectionGarbage {
        section: Id,
    },
    SectionReclaim {
        section: Id,
    },
    /// The agent must backtrack into `goal`, but a section of goal `under` lies on top of it.
    Trapped {
        goal: Id,
        under: Id,
    },
    /// Stack reordering moves the section to the top.
    SectionRaise {
        section: Id,
    },
    Collect {
        goal: Id,
        bytes_before: usize,
        bytes_after: usize,
    },
    /// The agent moves to `team`. A *branch* is the query or a copy of it; each team has at most one.
    JoinTeam {
        team: TeamId,
        founds: bool,
    },
    /// A choice point of branch `goal`, within `call`, becomes public.
    Publish {
        node: Id,
        goal: Id,
        call: Id,
        /// Its `Choice` event, if choice points are traced.
        choice: Option<Id>,
    },
    /// Branch `goal` copies its stacks for the idle agent `to`, which has `common_bytes` of them already.
    Share {
        goal: Id,
        to: AgentId,
        method: Copying,
        bytes: usize,
        common_bytes: usize,
    },
    /// A copy of branch `from` becomes branch `goal`. If they are the same, a suspended branch resumes.
    Load {
        goal: Id,
        from: Id,
        team: TeamId,
        method: Copying,
        bytes: usize,
        common_bytes: usize,
    },
    /// Branch `goal` takes the alternative of a public node.
    Take {
        goal: Id,
        node: Id,
        call: Id,
    },
    /// The branch has no alternative left to take. Its stacks stay, to make the next copy smaller.
    Park {
        goal: Id,
    },
    /// The waiting branch is copied out, so that its agent can work elsewhere.
    SuspendBranch {
        goal: Id,
        bytes: usize,
    },
    /// A cut or an exception removes a public node, and the branch `goal` that was working there.
    Prune {
        node: Id,
        goal: Option<Id>,
    },
    /// Recording stopped at the event limit; the query goes on.
    Truncated,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum WaitReason {
    /// For an answer of one of its parallel goals.
    Answer,
    /// For its parallel goals to stop.
    Siblings,
    /// To be leftmost, before an effect.
    Effect,
    /// To be needed, before it takes more memory.
    Memory,
    /// For the branches to its left to give their answers to a `findall/3`.
    Findall,
    Input,
}

/// How much of its stacks a team copies for another.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Copying {
    Total,
    /// What lies above the youngest choice point that both have.
    Incremental,
    /// Of that, only what lies beneath the choice point that is given away.
    Optimised,
}

/// An agent's state when it last reported.
#[derive(Clone, PartialEq, Debug, Default, Serialize)]
pub struct Gauges {
    /// The goal that it runs, if any.
    pub goal: Option<Id>,
    pub inferences: u64,
    pub heap_bytes: usize,
    pub environment_bytes: usize,
    pub choice_bytes: usize,
    pub trail_bytes: usize,
    /// Open parcall frames of the running goal.
    pub queued_frames: usize,
}

macro_rules! stats {
    ($($(#[$about:meta])* $visibility:vis $counter:ident,)*) => {
        /// Counters for one query.
        #[derive(Clone, PartialEq, Debug, Default, Serialize)]
        pub struct Stats {
            pub wall_ms: f64,
            /// Under lockstep only.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub virtual_time: Option<u64>,
            $($(#[$about])* $visibility $counter: u64,)*
            pub peak_bytes: usize,
        }

        impl Stats {
            /// Adds one agent's counters.
            pub(crate) fn add_counters(&mut self, agent: &Stats) {
                $(self.$counter = self.$counter.wrapping_add(agent.$counter);)*
            }
        }
    };
}

stats! {
    pub inferences,
    pub parcall_frames,
    /// Conjunctions that took over an older frame, by the last parallel call optimisation.
    pub frames_reused,
    pub markers,
    /// Sections that ended before they needed a marker.
    pub markers_saved_shallow,
    /// Goals that their owner ran in its own section.
    pub markers_saved_determinacy,
    pub markers_saved_families,
    pub steals,
    pub kills,
    pub kill_messages,
    pub trapped_goals,
    pub answers_memoed,
    pub suspensions,
    /// Times that a conjunction found new answers of several goals waiting to be combined.
    pub simultaneous_answers,
    pub collections,
    /// Times that one team copied its stacks for another.
    pub or_shares,
    pub bytes_copied,
    pub branches_suspended,
    pub branches_pruned,
    pub team_changes,
    #[serde(skip)]
    pub(crate) parallel_goals,
    /// Those of them that had sections of their own.
    #[serde(skip)]
    pub(crate) tasks,
}
