//! The text of one call of `format`, with its column stops.

use crate::builtins::io::stream::Place;

pub struct Columns {
    pub text: String,
    place: Place,
    /// The column of the last stop.
    last_stop: usize,
    /// Where the open cell may be padded, and with what.
    fills: Vec<(usize, char)>,
}

impl Columns {
    pub fn starting_at(column: usize) -> Columns {
        let place = Place { column, ..Place::START };
        Columns { text: String::new(), place, last_stop: 0, fills: Vec::new() }
    }

    pub fn column(&self) -> usize {
        self.place.column
    }

    pub fn last_stop(&self) -> usize {
        self.last_stop
    }

    pub fn push(&mut self, text: &str) {
        if text.contains('\n') {
            self.fills.clear();
        }
        self.text.push_str(text);
        self.place.pass(text);
    }

    pub fn fill(&mut self, character: char) {
        self.fills.push((self.text.len(), character));
    }

    /// Ends the cell at `column`, or where it is if it is too long. What does not divide goes to the
    /// fills from the middle one on.
    pub fn stop(&mut self, column: usize) {
        if self.fills.is_empty() {
            self.fill(' ');
        }
        let (padding, count) = (column.saturating_sub(self.column()), self.fills.len());
        for (index, (offset, character)) in self.fills.drain(..).enumerate().rev() {
            let share = padding / count + usize::from((index + count - count / 2) % count < padding % count);
            self.text.insert_str(offset, &character.to_string().repeat(share));
        }
        self.place.column += padding;
        self.last_stop = self.column();
    }
}
