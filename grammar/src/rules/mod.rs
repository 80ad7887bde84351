//! Replace rules and restrictions, as networks.
//!
//! A way to apply some rules cuts a string into symbols that stay and parts that are replaced. Each part
//! must stand in a context of its rule, and the arrows forbid certain matches that were passed over
//! (Hulden 2009). Here one automaton checks all that from left to right, with one path for each way.

mod recognizers;
mod replace;
mod restrict;

use wmta_core::Result;

pub(crate) use restrict::restrict;

use crate::network::{BOUNDARY, Bounds, Classes, IDENTITY, Network, Side};

/// Which of several matches that begin together is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    Longest,
    Shortest,
}

/// What an arrow says besides its direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    pub is_optional: bool,
    /// With one, the leftmost match goes first.
    pub length: Option<Length>,
    /// Whether the empty string matches once at each place, as in `[. A .]`, and not any number of times.
    pub inserts_once: bool,
    /// Whether a leftmost match competes only with those of its own rule, as in foma.
    pub competes_alone: bool,
}

pub(crate) struct Rule {
    /// What a part is replaced by: a relation, perhaps with marks.
    pub center: Network,
    /// The strings that it matches, on the side that its arrow leaves. A double arrow has two.
    pub targets: Vec<(Side, Network)>,
    pub mode: Mode,
}

/// Rules that share their contexts.
pub(crate) struct Group {
    pub rules: Vec<Rule>,
    /// Each has a left and a right acceptor. One of them must hold.
    pub contexts: Vec<[Network; 2]>,
    /// Where the left ones are looked for, and the right ones.
    pub sides: [Side; 2],
}

impl Group {
    fn networks(&mut self) -> impl Iterator<Item = &mut Network> {
        let own = self.rules.iter_mut().flat_map(|rule| {
            rule.targets.iter_mut().map(|(_, target)| target).chain([&mut rule.center])
        });
        own.chain(self.contexts.iter_mut().flatten())
    }
}

/// The transducer that applies all rules at once, from the left unless `is_leftward`.
pub(crate) fn replace(groups: Vec<Group>, is_leftward: bool, bounds: Bounds) -> Result<Network> {
    let mut groups = merged(groups, bounds)?;
    for group in &mut groups {
        if is_leftward {
            group
                .networks()
                .try_for_each(|network| network.reversed(bounds).map(|it| *network = it))?;
            group.contexts.iter_mut().for_each(|context| context.reverse());
            group.sides.reverse();
        }
        for [left, _] in &mut group.contexts {
            *left = Network::concat(&[&anything(), left], bounds)?;
        }
    }
    let networks: Vec<&mut Network> = groups.iter_mut().flat_map(Group::networks).collect();
    let (agreed, known) = Network::agree(&Vec::from_iter(networks.iter().map(|it| &**it)), bounds)?;
    let classes = Classes::new(&Vec::from_iter(agreed.iter().map(|it| &**it)), &known);
    let reduced: Vec<Network> = agreed.iter().map(|network| classes.reduce(network)).collect();
    networks.into_iter().zip(reduced).for_each(|(network, reduced)| *network = reduced);

    let known = classes.firsts();
    let network = Network::new(replace::graph(&groups, &known, bounds)?, &known, bounds)?;
    Ok(classes.expand(&if is_leftward { network.reversed(bounds)? } else { network }))
}

/// Any string, with or without word boundaries.
fn anything() -> Network {
    Network::any_of(&[BOUNDARY, IDENTITY])
}

/// Unites the groups that have the same contexts, and in each the rules that have the same arrow.
fn merged(groups: Vec<Group>, bounds: Bounds) -> Result<Vec<Group>> {
    let mut distinct: Vec<Group> = Vec::new();
    for group in groups {
        match distinct
            .iter_mut()
            .find(|other| other.sides == group.sides && other.contexts == group.contexts)
        {
            Some(other) => other.rules.extend(group.rules),
            None => distinct.push(group),
        }
    }
    let arrow = |rule: &Rule| (rule.mode, rule.targets[0].0, rule.targets.len());
    for group in distinct.iter_mut().filter(|group| group.rules.len() > 1) {
        let mut rest = std::mem::take(&mut group.rules);
        while let Some(first) = rest.first().map(arrow) {
            let among = if first.0.competes_alone { 1 } else { rest.len() };
            let alike: Vec<Rule> = rest.extract_if(..among, |rule| arrow(rule) == first).collect();
            let unite = |part: &dyn Fn(&Rule) -> &Network| {
                Network::union(&Vec::from_iter(alike.iter().map(part)), bounds)
            };
            let target =
                |at: usize| Ok((alike[0].targets[at].0, unite(&|rule| &rule.targets[at].1)?));
            let targets = (0..alike[0].targets.len()).map(target).collect::<Result<_>>()?;
            group.rules.push(Rule {
                center: unite(&|rule| &rule.center)?,
                targets,
                mode: alike[0].mode,
            });
        }
    }
    Ok(distinct)
}
