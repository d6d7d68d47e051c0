//! Stack reordering: moving a trapped section to the top, and closing garbage slots.

use super::Machine;
use crate::events::EventKind;

impl Machine {
    pub(super) fn raise_trapped_section(&mut self) {
        let under = self.sections[self.last_section() + 1..].iter().find_map(|section| section.goal);
        self.stats.trapped_goals += 1;
        self.record(|| EventKind::Trapped { goal: self.context.id, under: under.unwrap_or(0) });
        let below = self.sections[..self.last_section()].iter().rposition(|section| section.goal.is_some());
        self.close_garbage_slots(below.map_or(0, |index| index + 1));
        let index = self.last_section();
        let mut raised = self.sections.remove(index);
        let (choice_end, trail_end) = self.stack_tops();
        let (choices, trail) = (raised.choices.len(), raised.trail.len());
        self.choice_stack.area.rotate(raised.choices.start..choice_end, choices);
        self.trail_stack.area.rotate(raised.trail.start..trail_end, trail);
        for section in &mut self.sections[index..] {
            section.choices = section.choices.start - choices..section.choices.end - choices;
            section.trail = section.trail.start - trail..section.trail.end - trail;
        }
        (raised.choices, raised.trail) = (choice_end - choices..choice_end, trail_end - trail..trail_end);
        self.record(|| EventKind::SectionRaise { section: raised.id });
        self.sections.push(raised);
        self.renumber_sections(index);
    }

    /// Slides the live sections from index `first` on down over the gaps between them.
    pub(super) fn close_garbage_slots(&mut self, first: usize) {
        for mut section in self.sections.split_off(first) {
            if section.goal.is_none() {
                self.garbage_sections -= 1;
                self.record(|| EventKind::SectionReclaim { section: section.id });
                continue;
            }
            let (choices, trail) = self.stack_tops();
            if (choices, trail) != (section.choices.start, section.trail.start) {
                self.choice_stack.area.copy_within(section.choices.clone(), choices);
                self.trail_stack.area.copy_within(section.trail.clone(), trail);
            }
            (section.choices, section.trail) =
                (choices..choices + section.choices.len(), trail..trail + section.trail.len());
            self.sections.push(section);
        }
        self.renumber_sections(first);
    }
}
