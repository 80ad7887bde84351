//! From expressions to terms over the feasible pairs.

use rustc_hash::FxHashMap;
use wmta_algorithms::two_level::{EDGE, Letters};
use wmta_core::internal::{Budget, checkpoint, excerpt};
use wmta_core::{Error, Label, NoteKind, Result};

use super::alphabet::Diacritic;
use super::names::{Names, value};
use super::tree::{Atom, Binary, Expression, File, Form, Unary, Word};
use super::{MAX_NESTING, NEEDS_A_TAPE, too_deep};
use crate::syntax::{Sources, Span};
use crate::two_level::{Id, LetterSet, Term, Terms};

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub assignment: &'a [(Atom, Atom)],
    /// How many definitions come before it.
    pub visible: usize,
    /// The tape of the `tape[…]` around it.
    pub tier: Option<usize>,
    /// In a centre, a set of pairs may be empty, and `#` is not the edge.
    pub is_centre: bool,
}

pub(super) struct Lowering<'a> {
    pub file: &'a File,
    pub names: &'a Names,
    pub letters: &'a Letters,
    pub diacritics: &'a [Diacritic],
    pub sources: &'a mut Sources,
    pub terms: Terms,
    /// The letters of the diacritics that have been mentioned.
    pub mentioned: Vec<usize>,
    /// The term of a definition on a tier, and what it mentions.
    pub definitions: FxHashMap<(usize, Option<usize>), (Id, Vec<usize>)>,
    pub depth: usize,
    pub budget: Budget,
}

impl Lowering<'_> {
    pub fn lower(&mut self, expression: &Expression, scope: Scope<'_>) -> Result<Id> {
        self.depth += 1;
        let term =
            (self.depth <= 2 * MAX_NESTING).then(|| self.form(expression, scope)).transpose()?;
        self.depth -= 1;
        checkpoint(self.terms.count())?;
        // A term may have a truth value for each letter, and an acceptor a class.
        let size = self.terms.count().saturating_mul(self.letters.count()) / 8;
        self.sources
            .placed(expression.span, self.budget.check_work(size, "members of sets of pairs"))?;
        let term = term.filter(|&term| self.terms.height(term) <= 2 * MAX_NESTING);
        term.ok_or_else(|| self.sources.mistake(expression.span, too_deep()))
    }

    fn form(&mut self, expression: &Expression, scope: Scope<'_>) -> Result<Id> {
        let span = expression.span;
        Ok(match &expression.form {
            Form::Any => self.any(scope),
            Form::Word(word) => self.word(word, scope)?,
            Form::Pair(_) if self.letters.tapes() > 2 => {
                return Err(self.sources.mistake(span, NEEDS_A_TAPE));
            }
            Form::Pair(sides) => {
                let given =
                    sides.iter().enumerate().filter_map(|(tape, it)| Some((tape, it.as_ref()?)));
                self.leaf(&Vec::from_iter(given), scope, span)?
            }
            Form::Column(constraints) => {
                let (mut given, mut set) = (Vec::new(), self.terms.any());
                for (tape, (_, word)) in
                    self.names.tapes_of(constraints, self.sources)?.into_iter().zip(constraints)
                {
                    match word {
                        Some(word) => given.push((tape, word)),
                        None => set = self.narrowed(set, tape, true),
                    }
                }
                let leaf = self.leaf(&given, scope, span)?;
                self.terms.intersection(set, leaf)
            }
            Form::Tier(tape, inner) => {
                let tape = self.names.tape(tape, self.sources)?;
                let inner =
                    self.lower(inner, Scope { tier: Some(tape), is_centre: false, ..scope })?;
                let any = self.terms.any();
                let silent = self.narrowed(any, tape, false);
                let others = self.terms.difference(any, vec![silent]);
                let spelling = self.terms.add(Term::Star(others));
                let spelt = self.terms.intersection(inner, spelling);
                self.terms.add(Term::Ignore(spelt, silent))
            }
            Form::Sequence(parts) => {
                let parts =
                    parts.iter().map(|part| self.lower(part, scope)).collect::<Result<_>>()?;
                self.terms.concat(parts)
            }
            Form::Unary(operator, operand) => {
                let operand = self.lower(operand, scope)?;
                self.unary(*operator, operand, scope)
            }
            Form::Binary(first, rest) => {
                let mut whole = self.lower(first, scope)?;
                for run in rest.chunk_by(|a, b| a.0 == b.0) {
                    let operands: Vec<Id> =
                        run.iter().map(|it| self.lower(&it.1, scope)).collect::<Result<_>>()?;
                    let (terms, each) = (&mut self.terms, operands.iter().copied());
                    whole = match run[0].0 {
                        Binary::Union => terms.union([whole].into_iter().chain(each).collect()),
                        Binary::Subtract => terms.difference(whole, operands),
                        Binary::Intersect => each.fold(whole, |a, b| terms.intersection(a, b)),
                        Binary::Ignore => each.fold(whole, |a, b| terms.add(Term::Ignore(a, b))),
                    };
                }
                whole
            }
        })
    }

    fn unary(&mut self, operator: Unary, operand: Id, scope: Scope<'_>) -> Id {
        let any = self.any(scope);
        let (anything, terms) = (self.terms.anything(), &mut self.terms);
        match operator {
            Unary::Repeat(least, most) => {
                let (mut parts, empty) = (vec![operand; least], terms.concat(Vec::new()));
                match most {
                    Some(most) => parts.resize(most, terms.union(vec![empty, operand])),
                    None => parts.push(terms.add(Term::Star(operand))),
                }
                terms.concat(parts)
            }
            Unary::Complement => terms.difference(anything, vec![operand]),
            Unary::OtherPair => terms.difference(any, vec![operand]),
            Unary::Containing => terms.concat(vec![anything, operand, anything]),
            Unary::ContainingOne => {
                let once = terms.concat(vec![anything, operand, anything]);
                let twice = terms.concat(vec![once, operand, anything]);
                terms.difference(once, vec![twice])
            }
        }
    }

    /// `?`, which on a tier is a symbol of that tape.
    fn any(&mut self, scope: Scope<'_>) -> Id {
        let any = self.terms.any();
        scope.tier.map_or(any, |tape| self.narrowed(any, tape, true))
    }

    /// Those of some letters, but the edge, that have a symbol on a tape; or those that have none.
    fn narrowed(&mut self, set: Id, tape: usize, has_symbol: bool) -> Id {
        let fits =
            |letter| letter != EDGE && self.letters.label(letter, tape).is_epsilon() != has_symbol;
        let fitting = self.terms.letters(fits);
        self.terms.intersection(set, fitting)
    }

    fn word(&mut self, word: &Word, scope: Scope<'_>) -> Result<Id> {
        let atom = value(word, scope.assignment);
        if let Some(place) = self.names.definition(atom, scope.visible) {
            return self.definition(place, scope.tier);
        }
        match (atom, scope.tier) {
            (Atom::Zero, _) if scope.is_centre => Ok(self.terms.letters(|_| false)),
            (Atom::Zero, _) => Ok(self.terms.concat(Vec::new())),
            (Atom::Edge, _) => Ok(self.terms.letters(|letter| letter == EDGE)),
            (_, Some(tape)) => self.leaf(&[(tape, word)], scope, word.span),
            _ if self.letters.tapes() > 2 => Err(self.sources.mistake(word.span, NEEDS_A_TAPE)),
            _ => self.leaf(&[(0, word), (1, word)], scope, word.span),
        }
    }

    fn definition(&mut self, place: usize, tier: Option<usize>) -> Result<Id> {
        if !self.definitions.contains_key(&(place, tier)) {
            let outer = std::mem::take(&mut self.mentioned);
            let scope = Scope { assignment: &[], visible: place, tier, is_centre: false };
            let term = self.lower(&self.file.definitions[place].1, scope)?;
            self.definitions
                .insert((place, tier), (term, std::mem::replace(&mut self.mentioned, outer)));
        }
        let (term, mentioned) = &self.definitions[&(place, tier)];
        self.mentioned.extend(mentioned);
        self.mentioned.sort_unstable();
        self.mentioned.dedup();
        Ok(*term)
    }

    /// The letters that have on each of some tapes a word's symbol, or a member of its set.
    fn leaf(&mut self, given: &[(usize, &Word)], scope: Scope<'_>, span: Span) -> Result<Id> {
        let atoms =
            Vec::from_iter(given.iter().map(|&(tape, word)| (tape, value(word, scope.assignment))));
        let mut set: LetterSet = vec![true; self.letters.count()];
        for (&(tape, atom), (_, word)) in atoms.iter().zip(given) {
            if self.names.definition(atom, scope.visible).is_some() {
                return Err(self
                    .sources
                    .mistake(word.span, "a definition is an expression, and no side of a pair"));
            }
            let own = self.having(tape, atom, &atoms, scope, word.span);
            set.iter_mut().zip(own).for_each(|(all, own)| *all &= own);
        }
        let is_hash = matches!(atoms[..], [(0, Atom::Hash), ..]) && self.names.tapes.is_empty();
        set[EDGE] |= is_hash && !scope.is_centre;
        // As in HFST, a diacritic is matched as if it stood on both sides, so `:0` does not mention it.
        for &Diacritic { letter, is_spelt_out } in self.diacritics {
            let own =
                Atom::Name(self.letters.alphabet().name(self.letters.label(letter, 0)).into());
            let is_named = matches!(atoms[..], [(0, upper), ..] if *upper == own);
            let has_it = |&(_, atom): &(usize, &Atom)| self.names.members(atom).contains(&own);
            set[letter] =
                is_named && set[letter] || (is_named || is_spelt_out) && atoms.iter().all(has_it);
            self.mentioned.extend(set[letter].then_some(letter));
        }
        let is_empty_string =
            atoms.len() == self.letters.tapes() && atoms.iter().all(|it| *it.1 == Atom::Zero);
        match set.contains(&true) || scope.is_centre {
            true => Ok(self.terms.add(Term::Letters(set))),
            false if is_empty_string => Ok(self.terms.concat(Vec::new())),
            false => Err(self.no_such_pair(&atoms, span)),
        }
    }

    fn having(
        &mut self,
        tape: usize,
        atom: &Atom,
        all: &[(usize, &Atom)],
        scope: Scope<'_>,
        span: Span,
    ) -> LetterSet {
        let mut set = vec![false; self.letters.count()];
        for member in self.names.members(atom) {
            let label = match member {
                Atom::Edge => {
                    set[EDGE] = true;
                    None
                }
                Atom::Name(name) => self.letters.known(name),
                Atom::Zero => Some(Label::EPSILON),
                Atom::Hash if !self.names.tapes.is_empty() => self.letters.known("#"),
                Atom::Hash if all[0] == (0, member) && !scope.is_centre => self.letters.known("#"),
                Atom::Hash => {
                    let fact = "as in HFST, `#` matches nothing in a set, in a centre or on the surface alone; write %# for the symbol, and .#. for the edge";
                    self.sources.warn(span, NoteKind::Ambiguous, fact);
                    None
                }
            };
            label.iter().flat_map(|&it| self.letters.with(tape, it)).for_each(|&it| set[it] = true);
        }
        set
    }

    fn no_such_pair(&self, atoms: &[(usize, &Atom)], span: Span) -> Error {
        let side = |&(tape, atom): &(usize, &Atom)| {
            let symbol = match atom {
                Atom::Name(name) if self.names.set(atom).is_some() => {
                    format!("a member of `{}`", excerpt(name))
                }
                Atom::Name(name) => format!("`{}`", excerpt(name)),
                Atom::Zero => "0".into(),
                Atom::Edge => "`.#.`".into(),
                Atom::Hash => "`#`".into(),
            };
            match self.names.tapes.get(tape) {
                Some(name) => format!("{symbol} on the tape `{}`", excerpt(name)),
                None => format!("{symbol} on the {} side", ["lexical", "surface"][tape]),
            }
        };
        let sides = Vec::from_iter(atoms.iter().map(side)).join(" and ");
        let letter = if self.letters.tapes() == 2 { "pair" } else { "column" };
        self.sources
            .mistake(span, format!("no {letter} has {sides}; declare one in the `Alphabet`"))
    }
}
