//! From the cases of rules to acceptors, with their conflicts settled as `hfst-twolc` settles them.
//!
//! Every claim becomes a centre that is forbidden inside some contexts, or outside them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use wmta_algorithms::Threads;
use wmta_algorithms::two_level::{EDGE, Rule};
use wmta_core::internal::Advice;
use wmta_core::{Error, Result};

use super::conflicts::{example, rejects_all};
use super::evaluate::Language;
use super::forbid::Prohibition;
use super::{Id, Term, Terms, bounds};
use crate::Options;
use crate::network::Bounds;

/// A rule with a value for each of its variables.
pub(crate) struct Case {
    /// The rule's place in the file.
    pub rule: usize,
    /// Strings with one marker.
    pub contexts: Id,
    pub claims: Vec<Claim>,
    /// The diacritics that it does not mention.
    pub ignored: Vec<usize>,
}

pub(crate) enum Claim {
    /// `=>`: these letters stand only in the contexts, or in those of another such claim.
    Only(Vec<usize>),
    /// `<=`: in the contexts, a letter with the lexical side of `like` is one of those allowed.
    Always { like: usize, allowed: Vec<usize> },
    /// `/<=` and `/<==`
    Never(Id),
    /// `==>`
    OnlyStrings(Id),
    /// `<==`
    AlwaysStrings(Id),
    /// Each word is one of these.
    Word(Id),
}

/// Real grammars restrict one pair in several rules on purpose, so by default only so many of those are told.
const TOLD_BY_DEFAULT: usize = 2;

/// A note on a rule.
pub(crate) type Conflict = (usize, String, Option<Advice>);

/// An error with the rule that caused it.
type OfRule<T> = Result<T, (usize, Error)>;

/// What one acceptor forbids, but for its centre. Those of one rule lie together, since they have most in common.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Target {
    rules: Vec<usize>,
    contexts: Id,
    is_inside: bool,
}

struct Coercion<'a> {
    case: &'a Case,
    like: usize,
    allowed: &'a [usize],
    /// The case's, less those that a more specific rule has taken.
    contexts: Id,
}

struct Compiler<'a> {
    terms: Terms,
    names: &'a [&'a str],
    threads: Threads,
    bounds: Bounds,
    languages: BTreeMap<Id, Language>,
    /// The diacritics that each rule does not see. As in HFST, it sees those that any of its cases mentions, and
    /// those of a later rule whose contexts it takes over.
    ignored: BTreeMap<usize, Vec<usize>>,
    /// The centres that each target forbids.
    forbidden: BTreeMap<Target, Vec<Id>>,
    conflicts: Vec<Conflict>,
    /// The pairs of rules of which a conflict has been told, and whether it was one of `<=`.
    told: FxHashSet<([usize; 2], bool)>,
}

pub(crate) fn compile(
    terms: Terms,
    cases: &[Case],
    names: &[&str],
    options: &Options,
) -> OfRule<(Vec<Rule>, Vec<Conflict>)> {
    let (threads, bounds) = (Threads::start(), bounds(options.limits));
    let (languages, ignored, forbidden, conflicts, told) = Default::default();
    let mut compiler =
        Compiler { terms, names, threads, bounds, languages, ignored, forbidden, conflicts, told };
    cases.iter().for_each(|case| compiler.see_diacritics(case.rule, case));
    compiler.evaluate(cases.iter().map(|case| (case.contexts, case.rule)))?;
    compiler.add_restrictions(cases)?;
    compiler.conflicts.sort_by_key(|conflict| conflict.0);
    if !options.lists_conflicts && compiler.conflicts.len() > TOLD_BY_DEFAULT + 1 {
        let others = compiler.conflicts.split_off(TOLD_BY_DEFAULT);
        let fact = format!("from here on, {} more pairs of rules restrict one pair", others.len());
        compiler.conflicts.push((
            others[0].0,
            fact,
            Some(Advice::new("{} lists them", &[("conflicts", "")])),
        ));
    }
    compiler.add_coercions(cases, options.resolves)?;
    cases.iter().for_each(|case| compiler.add_other_claims(case));
    compiler.finish()
}

impl Compiler<'_> {
    /// Each term comes with a rule that has it.
    fn evaluate(&mut self, terms: impl Iterator<Item = (Id, usize)>) -> OfRule<()> {
        let new = BTreeMap::from_iter(terms.filter(|(id, _)| !self.languages.contains_key(id)));
        let new = Vec::from_iter(new);
        let language = |at: usize| Language::of_term(&self.terms, new[at].0, self.bounds);
        for (language, &(id, rule)) in
            self.threads.try_map(new.len(), language).into_iter().zip(&new)
        {
            self.languages.insert(id, language.map_err(|error| (rule, error))?);
        }
        Ok(())
    }

    fn see_diacritics(&mut self, rule: usize, case: &Case) {
        self.ignored
            .entry(rule)
            .or_insert_with(|| case.ignored.clone())
            .retain(|it| case.ignored.contains(it));
    }

    fn forbid(&mut self, case: &Case, contexts: Id, is_inside: bool, centre: Id) {
        let target = Target { rules: vec![case.rule], contexts, is_inside };
        self.forbidden.entry(target).or_default().push(centre);
    }

    fn example(
        &self,
        rule: usize,
        contexts: [Id; 2],
        is_in_second: bool,
    ) -> OfRule<Option<String>> {
        let languages = contexts.map(|id| &self.languages[&id]);
        example(languages, is_in_second, &self.terms.letters, self.bounds)
            .map_err(|error| (rule, error))
    }

    fn name(&self, rule: usize) -> String {
        self.names[rule]
            .chars()
            .take(200)
            .map(|it| if it.is_control() { ' ' } else { it })
            .collect()
    }

    fn both(&self, rules: [usize; 2]) -> String {
        let [first, second] = rules.map(|rule| self.name(rule));
        match rules[0] == rules[1] {
            true => format!("two cases of \"{first}\""),
            false => format!("\"{first}\" and \"{second}\""),
        }
    }

    /// A letter that several cases restrict may stand in the contexts of any.
    fn add_restrictions(&mut self, cases: &[Case]) -> OfRule<()> {
        let mut of_letter = BTreeMap::<usize, Vec<&Case>>::new();
        for case in cases {
            for claim in &case.claims {
                let Claim::Only(letters) = claim else { continue };
                letters.iter().for_each(|&letter| of_letter.entry(letter).or_default().push(case));
            }
        }
        for (letter, cases) in of_letter {
            let first = cases[0];
            for other in &cases {
                let (rules, [a, b]) = ([first.rule, other.rule], [first.contexts, other.contexts]);
                if first.rule != other.rule
                    && !self.told.contains(&(rules, false))
                    && let Some(example) = [
                        self.example(other.rule, [a, b], false)?,
                        self.example(other.rule, [b, a], false)?,
                    ]
                    .into_iter()
                    .flatten()
                    .min_by_key(|example| example.split(' ').count())
                {
                    let (both, pair) = (self.both(rules), self.terms.letters.spelt(letter));
                    let fact = format!(
                        "{both} both restrict {pair}, so it may stand where either allows it, as in `{example}`"
                    );
                    self.told.insert((rules, false));
                    self.conflicts.push((other.rule, fact, None));
                }
            }
            let mut rules = Vec::from_iter(cases.iter().map(|case| case.rule));
            rules.dedup();
            let contexts = self.terms.union(cases.iter().map(|case| case.contexts).collect());
            cases.iter().for_each(|case| self.see_diacritics(first.rule, case));
            let centre = self.terms.letters(|own| own == letter);
            self.forbidden
                .entry(Target { rules, contexts, is_inside: false })
                .or_default()
                .push(centre);
        }
        Ok(())
    }

    fn add_coercions(&mut self, cases: &[Case], resolves: bool) -> OfRule<()> {
        let mut by_lexical_side = BTreeMap::<usize, Vec<Coercion<'_>>>::new();
        for case in cases {
            for claim in &case.claims {
                let &Claim::Always { like, ref allowed } = claim else { continue };
                let earlier = by_lexical_side.entry(self.terms.lexical.of(like)).or_default();
                let mut new = Coercion { case, like, allowed, contexts: case.contexts };
                earlier.iter_mut().try_for_each(|old| self.settle(old, &mut new, resolves))?;
                earlier.push(new);
            }
        }
        for Coercion { case, like, allowed, contexts } in by_lexical_side.into_values().flatten() {
            let alike = self.terms.alike(like).to_vec();
            let mut wrong =
                vec![self.terms.letters(|it| alike.contains(&it) && !allowed.contains(&it))];
            wrong.extend(self.terms.inserts(like).then(|| self.terms.concat(Vec::new())));
            wrong.into_iter().for_each(|centre| self.forbid(case, contexts, true, centre));
        }
        Ok(())
    }

    /// Two demands on one lexical side conflict where both contexts hold, if no letter meets both. To resolve
    /// that, contexts that lie within the other's are taken out of those.
    fn settle<'c>(
        &mut self,
        old: &mut Coercion<'c>,
        new: &mut Coercion<'c>,
        resolves: bool,
    ) -> OfRule<()> {
        let (rules, [a, b]) = ([old.case.rule, new.case.rule], [old.contexts, new.contexts]);
        let agree = old.allowed.iter().any(|letter| new.allowed.contains(letter));
        // HFST resolves equal demands too, which shows once a third rule takes contexts from one of them.
        let is_of_use = if resolves {
            !agree || old.allowed == new.allowed
        } else {
            !agree && !self.told.contains(&(rules, true))
        };
        if !is_of_use || old.allowed.is_empty() || new.allowed.is_empty() {
            return Ok(());
        }
        let Some(example) = self.example(rules[1], [a, b], true)? else { return Ok(()) };
        let [first, second] = [&old, &new].map(|it| self.terms.letters.spelt(it.allowed[0]));
        let conflict = format!("{} demand {first} and {second} in `{example}`", self.both(rules));
        let general = match self.example(rules[1], [b, a], false)? {
            None => Some((old, b)),
            Some(_) => self.example(rules[1], [a, b], false)?.is_none().then_some((new, a)),
        };
        let (outcome, advice) = match general {
            Some((general, specific)) if resolves => {
                general.contexts = self.terms.difference(general.contexts, vec![specific]);
                self.evaluate([(general.contexts, general.case.rule)].into_iter())?;
                (format!("the more general \"{}\" gives way", self.name(general.case.rule)), None)
            }
            general => {
                let advice = Advice::new("{} lets the more specific rule win", &[("resolve", "")]);
                ("no word can have that".into(), general.map(|_| advice))
            }
        };
        if !agree && self.told.insert((rules, true)) {
            self.conflicts.push((rules[1], format!("{conflict}, so {outcome}"), advice));
        }
        Ok(())
    }

    fn add_other_claims(&mut self, case: &Case) {
        for claim in &case.claims {
            match *claim {
                Claim::Only(_) | Claim::Always { .. } => {}
                Claim::Never(centre) => self.forbid(case, case.contexts, true, centre),
                Claim::OnlyStrings(centre) => self.forbid(case, case.contexts, false, centre),
                Claim::AlwaysStrings(centre) => {
                    let alike = self.terms.add(Term::Alike(centre));
                    let wrong = self.terms.difference(alike, vec![centre]);
                    self.forbid(case, case.contexts, true, wrong);
                }
                // The first edge stands only before such a word.
                Claim::Word(words) => {
                    let terms = &mut self.terms;
                    let (edge, marker) =
                        (terms.letters(|letter| letter == EDGE), terms.add(Term::Marker));
                    let (anything, first) =
                        (terms.anything(), terms.concat(vec![marker, words, edge]));
                    let last = terms.concat(vec![edge, anything, marker]);
                    let contexts = terms.union(vec![first, last]);
                    self.forbid(case, contexts, false, edge);
                }
            }
        }
    }

    fn finish(mut self) -> OfRule<(Vec<Rule>, Vec<Conflict>)> {
        let forbidden = std::mem::take(&mut self.forbidden).into_iter();
        let all =
            Vec::from_iter(forbidden.map(|(target, centres)| (target, self.terms.union(centres))));
        self.evaluate(
            all.iter().flat_map(|(it, centre)| [it.contexts, *centre].map(|id| (id, it.rules[0]))),
        )?;
        let compile = |at: usize| {
            let (Target { rules, contexts, is_inside }, centre) = &all[at];
            let ignored = &self.ignored[&rules[0]];
            let (centre, contexts) = (&self.languages[centre].acceptor, &self.languages[contexts]);
            let acceptor = Prohibition { centre, contexts, is_inside: *is_inside, ignored }
                .compile(self.bounds);
            let name = Vec::from_iter(rules.iter().map(|&rule| self.names[rule])).join("\" or \"");
            acceptor.map(|acceptor| Rule { name, acceptor }).map_err(|error| (rules[0], error))
        };
        let mut rules: Vec<Rule> =
            self.threads.try_map(all.len(), compile).into_iter().collect::<OfRule<_>>()?;
        for (rule, (target, _)) in rules.iter().zip(&all) {
            let fact = "this rule rejects every word";
            self.conflicts
                .extend(rejects_all(&rule.acceptor).then(|| (target.rules[0], fact.into(), None)));
        }
        rules.retain(|rule| rule.acceptor.targets != [0] || rule.acceptor.finals != [true]);
        self.conflicts.sort_by_key(|conflict| conflict.0);
        Ok((rules, self.conflicts))
    }
}
