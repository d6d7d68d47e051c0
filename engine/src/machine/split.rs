//! Giving a goal that has run in place sections of its own, so that it can backtrack apart from its owner.

use super::markers::Marker;
use super::sections::Section;
use super::{Context, Frame, Machine};
use crate::events::Id;

pub struct Split {
    /// The new goal, switched out.
    pub context: Context,
    /// The section that was divided, and the new goal's sections.
    pub divided: Id,
    pub sections: Vec<Id>,
}

impl Machine {
    /// Makes everything above `frame` the goal `id`, and removes the frame from the current goal. The frame's
    /// place on the stack becomes the new goal's marker, so nothing moves.
    pub fn split_off(&mut self, frame: &Frame, id: Id) -> Split {
        self.deactivate();
        let rank = self.rank_holding(frame.level);
        let index = self.section_index(self.context.sections[rank]);
        let whole = self.sections[index].clone();
        let choices = self.choices_of(&whole);
        let choice = choices.choice(frame.level);
        let mut level = whole.top();
        while level >= frame.level {
            choices.update_choice(level, |above| above.trail -= choice.trail);
            level = choices.choice(level).previous;
        }
        let choice_start = whole.choices.start + (choice.previous - whole.origin);
        let trail_start = whole.trail.start + choice.trail;
        (self.sections[index].choices.end, self.sections[index].trail.end) = (choice_start, trail_start);
        let upper = Section {
            id: self.world.journal.new_id(),
            goal: None,
            marker: frame.level,
            origin: choice.previous,
            choices: choice_start..whole.choices.end,
            trail: trail_start..whole.trail.end,
            marking: Marker::Own,
            family: None,
            protected: choice.environment_top,
        };
        let owner = &mut self.context;
        let sections: Vec<Id> = std::iter::once(upper.id).chain(owner.sections.drain(rank + 1..)).collect();
        let mut context = Context::new(owner.heap.split_off(choice.heap), id);
        context.guarded =
            owner.guarded.split_off(owner.guarded.partition_point(|&level| level <= frame.level));
        owner.guarded.pop_if(|level| *level == frame.level);
        owner.queue.pop();
        (context.level, context.first_level, context.call) = (owner.level, frame.level, owner.call);
        (context.environment, context.base_environment) = (choice.environment, choice.environment);
        (context.sections, context.has_assigned) = (sections.clone(), owner.has_assigned);
        owner.level = choice.previous;
        self.sections.insert(index + 1, upper);
        self.renumber_sections(index + 1);
        for &section in &sections {
            let index = self.section_index(section);
            self.sections[index].goal = Some(id);
        }
        self.stats.markers += 1;
        self.stats.tasks += 1;
        self.protect_environments(&mut context);
        Split { context, divided: whole.id, sections }
    }
}
