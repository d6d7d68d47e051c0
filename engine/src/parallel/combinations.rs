//! The order in which a ghost choice point combines answers.

/// Goes through every combination of the goals' answers exactly once, while answers keep arriving.
///
/// Each answer is in turn the *pivot*, and is combined, right to left, with the answers that have been pivots
/// before it. So two answers that arrive together meet once, when the second of them is the pivot.
pub struct Combinations {
    /// For each goal, how many of its answers have been pivots.
    combined: Vec<usize>,
    /// The answer of each goal in the last combination, and the goal that has the pivot.
    selection: Vec<usize>,
    pivot: Option<usize>,
    has_begun: bool,
}

impl Combinations {
    pub fn new(goals: usize) -> Combinations {
        Combinations { combined: vec![1; goals], selection: vec![0; goals], pivot: None, has_begun: false }
    }

    /// The rightmost goal whose next answer is still to be combined with the pivot.
    fn next_to_vary(&self) -> Option<usize> {
        let pivot = self.pivot?;
        (0..self.combined.len())
            .rfind(|&goal| goal != pivot && self.selection[goal] + 1 < self.combined[goal])
    }

    /// The goals that have answers which have not been pivots. `answers` gives each goal's count.
    pub fn waiting(&self, answers: impl Fn(usize) -> usize) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.combined.len()).filter(move |&goal| answers(goal) > self.combined[goal])
    }

    /// Every goal must have an answer.
    pub fn has_next(&self, answers: impl Fn(usize) -> usize) -> bool {
        !self.has_begun || self.next_to_vary().is_some() || self.waiting(answers).next().is_some()
    }

    /// The first combination is that of the first answers, as in Prolog.
    pub fn next(&mut self, answers: impl Fn(usize) -> usize) -> Option<&[usize]> {
        if !std::mem::replace(&mut self.has_begun, true) {
            return Some(&self.selection);
        }
        if let Some(varied) = self.next_to_vary() {
            self.selection[varied] += 1;
            let to_the_right = (varied + 1..self.selection.len()).filter(|&goal| Some(goal) != self.pivot);
            to_the_right.for_each(|goal| self.selection[goal] = 0);
        } else {
            let pivot = self.waiting(answers).next_back()?;
            self.selection.fill(0);
            (self.pivot, self.selection[pivot]) = (Some(pivot), self.combined[pivot]);
            self.combined[pivot] += 1;
        }
        Some(&self.selection)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_combination_comes_once_however_the_answers_arrive() {
        let mut combinations = Combinations::new(3);
        let mut seen = Vec::new();
        for counts in [[1, 2, 1], [3, 3, 1], [3, 3, 1], [3, 4, 2]] {
            while combinations.has_next(|goal| counts[goal]) {
                seen.push(combinations.next(|goal| counts[goal]).unwrap().to_vec());
            }
            assert_eq!(seen.len(), counts.iter().product::<usize>());
        }
        assert_eq!(seen[0], [0, 0, 0]);
        seen.sort();
        seen.dedup();
        assert_eq!(seen.len(), 3 * 4 * 2);
    }
}
