use wmta_core::internal::{Assembler, Budget, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Result, StateId, Wmta};

/// An equivalent machine in which paths share their beginnings, as in a prefix tree.
///
/// A list of words is often a chain for each word. Joining two such lists would pair each chain
/// with all that begin alike. Only states with one way in are merged, so unlike determinization
/// this takes n log n time, needs no division, and never makes a machine larger.
pub(crate) fn share_prefixes<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    if machine.is_deterministic() {
        return Ok(machine.clone());
    }
    let mut in_degree = vec![0u8; machine.state_count()];
    for state in machine
        .arc_list()
        .targets()
        .iter()
        .chain(machine.initial_states().iter().map(|(state, _)| state))
    {
        in_degree[state.index()] = in_degree[state.index()].saturating_add(1);
    }
    let mut groups = Groups {
        in_degree,
        members: Vec::new(),
        ends: Vec::new(),
        of_shared: vec![None; machine.state_count()],
    };
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    groups.enter(machine.initial_states().iter().copied(), |state, weight| {
        result.add_initial(state, weight)
    });

    let mut members: Vec<(StateId, W)> = Vec::new();
    let mut arcs: Vec<(ArcRef<'_, W>, W)> = Vec::new();
    while result.current().index() < groups.ends.len() {
        members.extend_from_slice(groups.get(result.current()));
        let mut final_weight = W::zero();
        while let Some((state, residual)) = members.pop() {
            final_weight = final_weight + residual * machine.final_weight(state);
            for arc in machine.arcs(state) {
                match arc.is_epsilon() && groups.has_one_predecessor(arc.target()) {
                    true => members.push((arc.target(), residual * arc.weight())),
                    false => arcs.push((arc, residual * arc.weight())),
                }
            }
        }
        sort::sort_by(&mut arcs, |(a, _), (b, _)| a.labels().cmp(b.labels()));
        for alike in arcs.chunk_by(|(a, _), (b, _)| a.labels().eq(b.labels())) {
            let targets = alike.iter().map(|&(arc, weight)| (arc.target(), weight));
            groups.enter(targets, |target, weight| {
                result.arcs().push(target, weight, |tape| alike[0].0.label(tape))
            });
        }
        arcs.clear();
        result.end_state(final_weight)?;
    }
    // Moving weights along a path may overflow where the whole path would not.
    Ok(result.finish_trimmed().unwrap_or_else(|_| machine.clone()))
}

/// The new states: each a group of old ones, with the weight that each has still to pay.
struct Groups<W> {
    in_degree: Vec<u8>,
    members: Vec<(StateId, W)>,
    ends: Vec<usize>,
    /// The group of each state that has several ways in, and so stays alone.
    of_shared: Vec<Option<StateId>>,
}

impl<W: Semiring> Groups<W> {
    fn has_one_predecessor(&self, state: StateId) -> bool {
        self.in_degree[state.index()] == 1
    }

    fn get(&self, group: StateId) -> &[(StateId, W)] {
        &self.members[group.index().checked_sub(1).map_or(0, |before| self.ends[before])
            ..self.ends[group.index()]]
    }

    /// Links to one group for all private targets, and to each other target by itself.
    fn enter(
        &mut self,
        targets: impl Iterator<Item = (StateId, W)> + Clone,
        mut link: impl FnMut(StateId, W),
    ) {
        let start = self.members.len();
        self.members
            .extend(targets.clone().filter(|(state, _)| self.in_degree[state.index()] == 1));
        if let [(_, weight)] = &mut self.members[start..] {
            let weight = std::mem::replace(weight, W::one());
            link(self.close(), weight);
        } else if self.members.len() > start {
            link(self.close(), W::one());
        }
        for (state, weight) in targets {
            if !self.has_one_predecessor(state) {
                let group = self.of_shared[state.index()].unwrap_or_else(|| {
                    self.members.push((state, W::one()));
                    self.close()
                });
                self.of_shared[state.index()] = Some(group);
                link(group, weight);
            }
        }
    }

    fn close(&mut self) -> StateId {
        self.ends.push(self.members.len());
        StateId::new(self.ends.len() as u32 - 1)
    }
}
