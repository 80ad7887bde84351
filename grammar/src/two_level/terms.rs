//! Regular expressions over letters. Equal ones are one term, so each is compiled once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use wmta_algorithms::two_level::{Classes, EDGE, Letters};

/// Whether each letter is a member.
pub(crate) type LetterSet = Vec<bool>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Letters(LetterSet),
    /// The place of the centre in a context.
    Marker,
    Concat(Vec<Id>),
    Union(Vec<Id>),
    Intersection(Id, Id),
    Difference(Id, Vec<Id>),
    Star(Id),
    Ignore(Id, Id),
    /// The strings that have the same lexical side as one of these, letter by letter. An insertion may be left out.
    Alike(Id),
}

impl Term {
    pub(super) fn operands(&self) -> Vec<Id> {
        match self {
            Self::Letters(_) | Self::Marker => Vec::new(),
            Self::Concat(parts) | Self::Union(parts) => parts.clone(),
            Self::Difference(first, rest) => [&[*first], &rest[..]].concat(),
            &Self::Intersection(a, b) | &Self::Ignore(a, b) => vec![a, b],
            &Self::Star(only) | &Self::Alike(only) => vec![only],
        }
    }
}

pub(crate) struct Terms {
    pub(super) letters: Arc<Letters>,
    /// The letters that agree on all tapes but the surface, and the members of each such class.
    pub(super) lexical: Classes,
    alike: Vec<Vec<usize>>,
    /// Each with its height.
    all: Vec<(Arc<Term>, usize)>,
    ids: FxHashMap<Arc<Term>, Id>,
}

impl Terms {
    pub fn new(letters: &Arc<Letters>) -> Self {
        let surface = letters.tapes() - 1;
        let lexical =
            Classes::by(letters.count(), |it| (it == EDGE, &letters.labels(it)[..surface]));
        let mut alike = vec![Vec::new(); lexical.count()];
        (0..letters.count()).for_each(|letter| alike[lexical.of(letter)].push(letter));
        Self {
            letters: Arc::clone(letters),
            lexical,
            alike,
            all: Vec::new(),
            ids: FxHashMap::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn height(&self, id: Id) -> usize {
        self.all[id.0].1
    }

    pub(super) fn get(&self, id: Id) -> &Term {
        &self.all[id.0].0
    }

    pub fn as_letters(&self, id: Id) -> Option<&LetterSet> {
        if let Term::Letters(set) = self.get(id) { Some(set) } else { None }
    }

    /// The letters with the lexical side of this one.
    pub fn alike(&self, letter: usize) -> &[usize] {
        &self.alike[self.lexical.of(letter)]
    }

    /// Whether a letter has a symbol on the surface alone.
    pub fn inserts(&self, letter: usize) -> bool {
        let lexical = &self.letters.labels(letter)[..self.letters.tapes() - 1];
        letter != EDGE && lexical.iter().all(|label| label.is_epsilon())
    }

    pub fn add(&mut self, term: Term) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let height = term.operands().into_iter().map(|it| self.height(it) + 1).max().unwrap_or(0);
        let (id, term) = (Id(self.all.len()), Arc::new(term));
        self.all.push((Arc::clone(&term), height));
        self.ids.insert(term, id);
        id
    }

    pub fn letters(&mut self, is_member: impl Fn(usize) -> bool) -> Id {
        self.add(Term::Letters((0..self.letters.count()).map(is_member).collect()))
    }

    /// `?`, which matches the edge too.
    pub fn any(&mut self) -> Id {
        self.letters(|_| true)
    }

    pub fn anything(&mut self) -> Id {
        let any = self.any();
        self.add(Term::Star(any))
    }

    pub fn concat(&mut self, parts: Vec<Id>) -> Id {
        if let [only] = parts[..] { only } else { self.add(Term::Concat(parts)) }
    }

    /// Sets of letters are combined at once, here and below, so that fewer letters are told apart.
    pub fn union(&mut self, mut parts: Vec<Id>) -> Id {
        let sets = Vec::from_iter(parts.iter().filter_map(|&part| self.as_letters(part)));
        if !sets.is_empty() || parts.is_empty() {
            let set = (0..self.letters.count()).map(|it| sets.iter().any(|set| set[it])).collect();
            parts.retain(|&part| self.as_letters(part).is_none());
            parts.push(self.add(Term::Letters(set)));
        }
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] { only } else { self.add(Term::Union(parts)) }
    }

    pub fn intersection(&mut self, a: Id, b: Id) -> Id {
        match self.as_letters(a).zip(self.as_letters(b)) {
            Some((a, b)) => self.add(Term::Letters(a.iter().zip(b).map(|(a, b)| a & b).collect())),
            None => self.add(Term::Intersection(a, b)),
        }
    }

    pub fn difference(&mut self, first: Id, rest: Vec<Id>) -> Id {
        let sets: Option<Vec<_>> = rest.iter().map(|&it| self.as_letters(it)).collect();
        match self.as_letters(first).zip(sets) {
            _ if rest.is_empty() => first,
            Some((own, others)) => {
                let stays = |letter: usize| own[letter] && !others.iter().any(|set| set[letter]);
                self.add(Term::Letters((0..own.len()).map(stays).collect()))
            }
            None => self.add(Term::Difference(first, rest)),
        }
    }
}
