//! The two graph algorithms that counting constraints need.

use smallvec::SmallVec;

const NONE: usize = usize::MAX;

/// The successors of each node, in one array.
pub struct Graph {
    starts: Vec<usize>,
    targets: Vec<usize>,
}

impl Graph {
    pub fn new() -> Graph {
        Graph { starts: vec![0], targets: Vec::new() }
    }

    pub fn add_node(&mut self, successors: impl IntoIterator<Item = usize>) {
        self.targets.extend(successors);
        self.starts.push(self.targets.len());
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn edges(&self) -> usize {
        self.targets.len()
    }

    pub fn successors(&self, node: usize) -> &[usize] {
        &self.targets[self.starts[node]..self.starts[node + 1]]
    }

    /// A number for each node that it shares with just its strongly connected component: Tarjan's algorithm.
    pub fn components(&self) -> Vec<usize> {
        let mut component = vec![NONE; self.nodes()];
        let mut number = component.clone();
        // Visited nodes without a component, and for each node on the path its next edge and the lowest number seen.
        let (mut unplaced, mut path) = (Vec::new(), Vec::<(usize, usize, usize)>::new());
        for root in 0..self.nodes() {
            let mut entering = Some(root).filter(|&root| number[root] == NONE);
            loop {
                if let Some(node) = entering.take() {
                    number[node] = unplaced.len();
                    path.push((node, 0, unplaced.len()));
                    unplaced.push(node);
                }
                let Some((node, edge, lowest)) = path.last_mut() else { break };
                if let Some(&next) = self.successors(*node).get(*edge) {
                    *edge += 1;
                    if number[next] == NONE {
                        entering = Some(next);
                    } else if component[next] == NONE {
                        *lowest = number[next].min(*lowest);
                    }
                    continue;
                }
                let (node, lowest) = (*node, *lowest);
                path.pop();
                if lowest == number[node] {
                    unplaced.drain(lowest..).for_each(|member| component[member] = node);
                } else if let Some((.., outer)) = path.last_mut() {
                    *outer = lowest.min(*outer);
                }
            }
        }
        component
    }
}

/// Each variable has a value, and each value is taken between a least and a greatest number of times.
/// One such assignment shows which choices occur in any (Régin, 1994 and 1996).
pub struct Assignment {
    value_of: Vec<usize>,
    /// Of the residual graph: the variables, the values, and last the node where spare capacity is traded.
    components: Vec<usize>,
    has_room: Vec<bool>,
}

impl Assignment {
    /// `choices` leads from variables to values. `None` if there is no assignment.
    pub fn find(choices: &Graph, limits: &[(usize, usize)]) -> Option<Assignment> {
        let variables = choices.nodes();
        let mut search = Search {
            choices,
            value_of: vec![NONE; variables],
            takers: vec![SmallVec::new(); limits.len()],
            reached: vec![(NONE, NONE); limits.len()],
            searches: 0,
            queue: Vec::new(),
        };
        // A later search never takes a value's load below what it has.
        let needed: usize = limits.iter().map(|limit| limit.0).sum();
        if needed > 0 && (0..variables).filter(|&x| search.place(x, |value| limits[value].0)).count() < needed
        {
            return None;
        }
        if !(0..variables).all(|x| search.value_of[x] != NONE || search.place(x, |value| limits[value].1)) {
            return None;
        }
        let Search { value_of, takers, .. } = search;
        let has_room: Vec<bool> =
            takers.iter().zip(limits).map(|(takers, limit)| takers.len() < limit.1).collect();
        let (mut residual, spare) = (Graph::new(), variables + limits.len());
        for (x, &own) in value_of.iter().enumerate() {
            residual.add_node(
                choices.successors(x).iter().filter(|&&value| value != own).map(|value| variables + value),
            );
        }
        for (takers, &has_room) in takers.iter().zip(&has_room) {
            residual.add_node(takers.iter().copied().chain(has_room.then_some(spare)));
        }
        let may_lose = |&value: &usize| takers[value].len() > limits[value].0;
        residual.add_node((0..limits.len()).filter(may_lose).map(|value| variables + value));
        Some(Assignment { value_of, components: residual.components(), has_room })
    }

    /// Whether `variable` has `value`, which is among its choices, in some assignment.
    pub fn allows(&self, variable: usize, value: usize) -> bool {
        self.value_of[variable] == value
            || self.components[variable] == self.components[self.value_of.len() + value]
    }

    /// Whether some assignment leaves room for one more variable to take `value`. The least loads must be zero.
    pub fn can_spare(&self, value: usize) -> bool {
        self.has_room[value] || Some(&self.components[self.value_of.len() + value]) == self.components.last()
    }
}

struct Search<'a> {
    choices: &'a Graph,
    value_of: Vec<usize>,
    takers: Vec<SmallVec<[usize; 2]>>,
    /// For each value, the last search that reached it, and from which variable.
    reached: Vec<(usize, usize)>,
    searches: usize,
    queue: Vec<usize>,
}

impl Search<'_> {
    /// Gives `start` a value, moving others along a shortest path to a value that has room.
    fn place(&mut self, start: usize, capacity: impl Fn(usize) -> usize) -> bool {
        self.searches += 1;
        self.queue.clear();
        self.queue.push(start);
        let mut next = 0;
        while let Some(&variable) = self.queue.get(next) {
            next += 1;
            for &value in self.choices.successors(variable) {
                if self.reached[value].0 != self.searches {
                    self.reached[value] = (self.searches, variable);
                    if self.takers[value].len() < capacity(value) {
                        self.shift_towards(value);
                        return true;
                    }
                    self.queue.extend_from_slice(&self.takers[value]);
                }
            }
        }
        false
    }

    fn shift_towards(&mut self, mut value: usize) {
        while value != NONE {
            let variable = self.reached[value].1;
            self.takers[value].push(variable);
            value = std::mem::replace(&mut self.value_of[variable], value);
            if let Some(takers) = self.takers.get_mut(value) {
                takers.retain(|taker| *taker != variable);
            }
        }
    }
}
