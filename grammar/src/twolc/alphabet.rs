//! The feasible pairs of a twolc file: those of its `Alphabet`, and those that a rule or a definition spells out.

use rustc_hash::{FxHashMap, FxHashSet};
use wmta_algorithms::two_level::{Classes, Letters};
use wmta_core::internal::{excerpt, is_reserved};
use wmta_core::{Label, Result, SymbolTable};

use super::names::{Assignment, Names, value};
use super::tree::{Atom, Expression, File, Form};
use crate::syntax::{Sources, Span};

/// A letter that each rule ignores unless it mentions it.
pub(super) struct Diacritic {
    pub letter: usize,
    /// Whether it stands by itself outside `Diacritics` too. Only then does a set mention it.
    pub is_spelt_out: bool,
}

struct Collector<'a> {
    file: &'a File,
    names: &'a Names,
    sources: &'a Sources,
    table: SymbolTable,
    tuples: Vec<Vec<Label>>,
    letters: FxHashMap<Vec<Label>, usize>,
    spelt_out: FxHashSet<usize>,
}

/// `cases` has the assignments of each rule.
pub(super) fn collect(
    file: &File,
    names: &Names,
    cases: &[Vec<Assignment>],
    sources: &Sources,
) -> Result<(Letters, Vec<Diacritic>)> {
    let (table, tuples, letters, spelt_out) = Default::default();
    let mut collector = Collector { file, names, sources, table, tuples, letters, spelt_out };
    for (declarations, variables) in &file.alphabet {
        for assignment in names.assignments(variables, sources)? {
            declarations.iter().try_for_each(|it| collector.declare(it, &assignment))?;
        }
    }
    let mut diacritics = Vec::new();
    if names.tape_count() == 2 {
        for (place, (_, expression)) in file.definitions.iter().enumerate() {
            collector.add_spelt_out(expression, &[], place)?;
        }
        for (rule, cases) in file.rules.iter().zip(cases) {
            for (expression, case) in
                rule.expressions().flat_map(|it| cases.iter().map(move |case| (it, case)))
            {
                collector.add_spelt_out(expression, case, usize::MAX)?;
            }
        }
        let spelt_out = std::mem::take(&mut collector.spelt_out);
        for word in &file.diacritics {
            let letter = collector.add_pair([&word.atom; 2], word.span)?;
            diacritics.extend(
                letter
                    .map(|letter| Diacritic { letter, is_spelt_out: spelt_out.contains(&letter) }),
            );
        }
        collector.tuples.push(vec![Label::unknown(1); 2]);
    } else if let Some(word) = file.diacritics.first() {
        let problem =
            "diacritics are for two tapes; on more, tape[…] passes over what a tape lacks";
        return Err(sources.mistake(word.span, problem));
    }
    let Collector { table, tuples, .. } = collector;
    Ok((Letters::new(table, names.tape_count(), names.tapes.clone(), tuples)?, diacritics))
}

impl Collector<'_> {
    fn declare(&mut self, declaration: &Expression, assignment: &[(Atom, Atom)]) -> Result<()> {
        let (span, tapes) = (declaration.span, self.names.tape_count());
        let incomplete = || {
            self.sources
                .mistake(span, "the alphabet lists whole pairs, with a symbol or 0 on each side")
        };
        match &declaration.form {
            Form::Word(word) if tapes == 2 => {
                _ = self.add_pair([value(word, assignment); 2], span)?
            }
            Form::Pair([Some(upper), Some(lower)]) if tapes == 2 => {
                self.add_pair([upper, lower].map(|it| value(it, assignment)), span)?;
            }
            Form::Column(constraints) => {
                let mut columns = vec![vec![Atom::Zero; tapes]];
                for (tape, (_, word)) in
                    self.names.tapes_of(constraints, self.sources)?.into_iter().zip(constraints)
                {
                    let members = self
                        .names
                        .members(value(word.as_ref().ok_or_else(incomplete)?, assignment));
                    self.check_count(columns.len().saturating_mul(members.len()), span)?;
                    let with = |column: &Vec<Atom>, member: &Atom| {
                        [&column[..tape], std::slice::from_ref(member), &column[tape + 1..]]
                            .concat()
                    };
                    columns = columns
                        .iter()
                        .flat_map(|it| members.iter().map(|member| with(it, member)))
                        .collect();
                }
                for column in columns {
                    self.add(&Vec::from_iter(&column), span)?;
                }
            }
            _ if tapes == 2 => return Err(incomplete()),
            _ => return Err(self.sources.mistake(span, super::NEEDS_A_TAPE)),
        }
        Ok(())
    }

    /// Adds the pairs of an expression that have a symbol on both sides. It sees so many definitions.
    fn add_spelt_out(
        &mut self,
        expression: &Expression,
        assignment: &[(Atom, Atom)],
        visible: usize,
    ) -> Result<()> {
        let (names, mut pairs, mut tier_end) = (self.names, Vec::new(), 0);
        expression.visit(&mut |part| match &part.form {
            Form::Tier(..) => tier_end = tier_end.max(part.span.end),
            Form::Word(word) if part.span.start >= tier_end => {
                pairs.push(([word, word], part.span))
            }
            Form::Pair([Some(upper), Some(lower)]) => pairs.push(([upper, lower], part.span)),
            _ => {}
        });
        for (words, span) in pairs {
            let atoms = words.map(|word| value(word, assignment));
            if atoms
                .iter()
                .all(|it| names.set(it).is_none() && names.definition(it, visible).is_none())
            {
                self.add_pair(atoms, span)?;
            }
        }
        Ok(())
    }

    /// A diacritic stands for 0.
    fn add_pair(&mut self, [upper, lower]: [&Atom; 2], span: Span) -> Result<Option<usize>> {
        let is_diacritic =
            upper == lower && self.file.diacritics.iter().any(|word| word.atom == *upper);
        let letter = self.add(&[upper, if is_diacritic { &Atom::Zero } else { lower }], span)?;
        self.spelt_out.extend(letter.filter(|_| is_diacritic));
        Ok(letter)
    }

    /// The number of a letter, unless it is the edge or all ε.
    fn add(&mut self, atoms: &[&Atom], span: Span) -> Result<Option<usize>> {
        if atoms.contains(&&Atom::Edge) || atoms.iter().all(|&atom| *atom == Atom::Zero) {
            return Ok(None);
        }
        let label = |atom: &&Atom| match atom {
            Atom::Name(name) if is_reserved(name) => {
                let problem =
                    format!("`{}` is HFST's name for an unknown symbol; write `?`", excerpt(name));
                Err(self.sources.mistake(span, problem))
            }
            Atom::Name(name) => Ok(self.table.intern(name)),
            Atom::Hash => Ok(self.table.intern("#")),
            Atom::Zero | Atom::Edge => Ok(Label::EPSILON),
        };
        let labels: Vec<Label> = atoms.iter().map(label).collect::<Result<_>>()?;
        let letter = *self.letters.entry(labels).or_insert_with_key(|labels| {
            self.tuples.push(labels.clone());
            self.tuples.len()
        });
        self.check_count(self.tuples.len(), span).map(|()| Some(letter))
    }

    fn check_count(&self, count: usize, span: Span) -> Result<()> {
        const MOST: usize = Classes::MAX_LETTERS - 1000;
        match count <= MOST {
            true => Ok(()),
            false => {
                Err(self.sources.mistake(span, format!("an alphabet has at most {MOST} pairs")))
            }
        }
    }
}
