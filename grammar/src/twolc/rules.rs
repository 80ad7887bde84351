//! From the rules of a file to their cases: one for each value of the variables.

use wmta_algorithms::two_level::EDGE;
use wmta_core::{NoteKind, Result};

use super::lower::{Lowering, Scope};
use super::tree::{Arrow, Atom, Expression, Form, Rule};
use crate::two_level::{Case, Claim, Id, LetterSet, Term};

impl Lowering<'_> {
    /// The rule has this place in the file.
    pub fn case(&mut self, rule: &Rule, place: usize, assignment: &[(Atom, Atom)]) -> Result<Case> {
        let scope = Scope { assignment, visible: usize::MAX, tier: None, is_centre: false };
        self.mentioned.clear();
        let contexts = self.contexts(&rule.contexts, scope)?;
        let (contexts, exceptions) =
            (self.terms.union(contexts), self.contexts(&rule.exceptions, scope)?);
        let contexts = self.terms.difference(contexts, exceptions);
        let claims = match rule.arrow {
            None => vec![Claim::Word(self.lower(&rule.centre, scope)?)],
            Some(arrow) if arrow.is_double => {
                let centre = self.lower(&rule.centre, scope)?;
                claims(
                    arrow,
                    Claim::OnlyStrings(centre),
                    vec![Claim::AlwaysStrings(centre)],
                    centre,
                )
            }
            Some(arrow) => self.claims_on_pairs(rule, arrow, Scope { is_centre: true, ..scope })?,
        };
        let ignored =
            self.diacritics.iter().map(|it| it.letter).filter(|it| !self.mentioned.contains(it));
        Ok(Case { rule: place, contexts, claims, ignored: ignored.collect() })
    }

    fn contexts(&mut self, contexts: &[[Expression; 2]], scope: Scope<'_>) -> Result<Vec<Id>> {
        let (anything, marker) = (self.terms.anything(), self.terms.add(Term::Marker));
        let context = |[left, right]: &[Expression; 2]| {
            let (left, right) = (self.lower(left, scope)?, self.lower(right, scope)?);
            let [before, after] =
                [[anything, left], [right, anything]].map(|it| self.terms.concat(it.into()));
            Ok(self.terms.concat(vec![before, marker, after]))
        };
        contexts.iter().map(context).collect()
    }

    fn claims_on_pairs(
        &mut self,
        rule: &Rule,
        arrow: Arrow,
        scope: Scope<'_>,
    ) -> Result<Vec<Claim>> {
        let centre = self.lower(&rule.centre, scope)?;
        let Some(set) = self.terms.as_letters(centre).cloned() else {
            let problem = "this centre is more than single pairs; put it in `<[ ]>`, and double the arrow, as in `==>`";
            return Err(self.sources.mistake(rule.centre.span, problem));
        };
        let members =
            Vec::from_iter((0..set.len()).filter(|&letter| set[letter] && letter != EDGE));
        if members.is_empty() && rule.variables.is_empty() {
            let fact = "the alphabet has no such pair, so this rule says nothing";
            self.sources.warn(rule.centre.span, NoteKind::Ignored, fact);
        }
        let coercions = match &rule.centre.form {
            Form::Column(_) => self.coercions_of_column(&rule.centre, &set, scope)?,
            _ => members.iter().map(|&it| Claim::Always { like: it, allowed: vec![it] }).collect(),
        };
        let inserts = |claim: &Claim| matches!(claim, &Claim::Always { like, .. } if self.terms.inserts(like));
        let is_empty =
            |half: &&Expression| matches!(&half.form, Form::Sequence(parts) if parts.is_empty());
        let open_half =
            rule.contexts.iter().flatten().find(is_empty).filter(|_| rule.exceptions.is_empty());
        if let Some(half) = open_half.filter(|_| arrow.coerces && coercions.iter().any(inserts)) {
            let fact = "with nothing on one side, this context holds beside the inserted symbol too, so no word can have it; say what stands on both sides";
            self.sources.warn(half.span, NoteKind::Ambiguous, fact);
        }
        Ok(claims(arrow, Claim::Only(members), coercions, centre))
    }

    /// The tapes that a column does not mention are free, also in what it must replace.
    fn coercions_of_column(
        &mut self,
        centre: &Expression,
        set: &LetterSet,
        scope: Scope<'_>,
    ) -> Result<Vec<Claim>> {
        let Form::Column(constraints) = &centre.form else { return Ok(Vec::new()) };
        let is_surface = |tape| {
            self.names.tape(tape, self.sources).is_ok_and(|it| it + 1 == self.letters.tapes())
        };
        let lexical = constraints.iter().filter(|(tape, _)| !is_surface(tape)).cloned().collect();
        let lexical =
            self.lower(&Expression { form: Form::Column(lexical), span: centre.span }, scope)?;
        let mut remaining = self.terms.as_letters(lexical).cloned().unwrap_or_default();
        let mut coercions = Vec::new();
        for like in 1..remaining.len() {
            if remaining[like] {
                let mut allowed = self.terms.alike(like).to_vec();
                allowed.iter().for_each(|&letter| remaining[letter] = false);
                allowed.retain(|&letter| set[letter]);
                coercions.push(Claim::Always { like, allowed });
            }
        }
        Ok(coercions)
    }
}

fn claims(arrow: Arrow, restriction: Claim, mut coercions: Vec<Claim>, centre: Id) -> Vec<Claim> {
    coercions.retain(|_| arrow.coerces);
    coercions.extend(arrow.restricts.then_some(restriction));
    coercions.extend(arrow.prohibits.then_some(Claim::Never(centre)));
    coercions
}
