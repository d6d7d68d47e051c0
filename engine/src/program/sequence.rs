//! Items in the order of their ordinals, which are added at either end and removed anywhere.

use std::cell::Cell;
use std::collections::VecDeque;

enum Slot<T> {
    Item(T),
    /// An item has been removed here. So have at least this many in a row, counting this one.
    Gap(Cell<usize>),
}

/// Neither end is a gap, and at most half of the slots are.
pub struct Sequence<T> {
    slots: VecDeque<(i64, Slot<T>)>,
    items: usize,
}

impl<T> Default for Sequence<T> {
    fn default() -> Sequence<T> {
        Sequence { slots: VecDeque::new(), items: 0 }
    }
}

impl<T> Sequence<T> {
    pub fn len(&self) -> usize {
        self.items
    }

    /// `ordinal` is above or below all others.
    pub fn add(&mut self, ordinal: i64, item: T) {
        match self.slots.front() {
            Some(&(first, _)) if ordinal < first => self.slots.push_front((ordinal, Slot::Item(item))),
            _ => self.slots.push_back((ordinal, Slot::Item(item))),
        }
        self.items += 1;
    }

    /// The index of the first slot from `ordinal` on.
    #[inline(always)]
    fn position(&self, ordinal: i64) -> usize {
        let guess =
            self.slots.front().map_or(0, |first| (ordinal - first.0).clamp(0, i32::MAX.into()) as usize);
        if guess == 0 || self.slots.get(guess).is_some_and(|slot| slot.0 == ordinal) {
            return guess;
        }
        self.slots.partition_point(|slot| slot.0 < ordinal)
    }

    pub fn remove(&mut self, ordinal: i64) -> Option<T> {
        let index = self.position(ordinal);
        let (_, slot) = self.slots.get_mut(index).filter(|slot| slot.0 == ordinal && !slot.1.is_gap())?;
        let Slot::Item(item) = std::mem::replace(slot, Slot::Gap(Cell::new(1))) else { return None };
        self.items -= 1;
        while self.slots.pop_front_if(|slot| slot.1.is_gap()).is_some() {}
        while self.slots.pop_back_if(|slot| slot.1.is_gap()).is_some() {}
        if self.slots.len() > 2 * self.items {
            self.slots.retain(|slot| !slot.1.is_gap());
        }
        if self.slots.capacity() > 4 * self.slots.len() + 16 {
            self.slots.shrink_to(2 * self.slots.len());
        }
        Some(item)
    }

    /// The items from `ordinal` on, with their ordinals.
    #[inline(always)]
    pub fn from(&self, ordinal: i64) -> impl Iterator<Item = (i64, &T)> {
        let mut index = self.position(ordinal);
        std::iter::from_fn(
            #[inline(always)]
            move || loop {
                match self.slots.get(index)? {
                    (ordinal, Slot::Item(item)) => {
                        index += 1;
                        return Some((*ordinal, item));
                    }
                    (_, Slot::Gap(length)) => index += self.measure_gap(index, length),
                }
            },
        )
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.from(self.slots.front().map_or(0, |first| first.0)).map(|(_, item)| item)
    }

    /// Remembers the whole length, so that no search steps through the same gaps again.
    fn measure_gap(&self, start: usize, length: &Cell<usize>) -> usize {
        while let Some((_, Slot::Gap(more))) = self.slots.get(start + length.get()) {
            length.set(length.get() + more.get());
        }
        length.get()
    }
}

impl<T> Slot<T> {
    fn is_gap(&self) -> bool {
        matches!(self, Slot::Gap(_))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_agrees_with_an_ordered_set() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut sequence, mut model) = (Sequence::default(), BTreeSet::new());
        let (mut lowest, mut highest) = (0, 0);
        for step in 0..20_000 {
            if random.u32(..10) < if step / 1000 % 2 == 0 { 6 } else { 1 } {
                let (end, direction) = if random.bool() { (&mut highest, 1) } else { (&mut lowest, -1) };
                *end += direction * random.i64(1..3);
                sequence.add(*end, *end);
                model.insert(*end);
            }
            let span = lowest - 1..=highest + 1;
            let near = random.i64(span.clone());
            let victim = model.range(near..).next().copied().filter(|_| random.u32(..3) == 0).unwrap_or(near);
            assert_eq!(sequence.remove(victim), model.take(&victim));
            let start = random.i64(span);
            assert!(sequence.from(start).map(|(_, item)| item).take(20).eq(model.range(start..).take(20)));
            assert_eq!(sequence.len(), model.len());
        }
    }
}
