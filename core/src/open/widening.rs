//! Making more symbols known to a machine, without changing its relation.

use super::Instances;
use crate::control::Budget;
use crate::semiring::Semiring;
use crate::strings::Relabelling;
use crate::strings::unknown::is_reserved;
use crate::{Alphabet, ArcRef, Label, Limits, Result, Wmta};

/// How the arcs of an open machine read in an alphabet that knows more.
pub struct Widening {
    own: Alphabet,
    wider: Alphabet,
    /// Whether `wider` has all labels of `own` as they are.
    keeps_labels: bool,
    relabelling: Relabelling,
    /// The symbols that only the wider alphabet knows, by its labels.
    pub new: Vec<Label>,
}

impl Widening {
    /// `wider` knows all that `own` does.
    pub fn new(own: &Alphabet, wider: &Alphabet) -> Self {
        // The usual case, in which `wider` is `own` with a few symbols added, needs no hashing.
        let shared = wider.table().zip(own.table()).filter(|(wider, own)| wider.extends(own));
        let symbols = wider
            .table()
            .into_iter()
            .flat_map(|table| table.iter_from(shared.map_or(0, |(_, own)| own.len())));
        Self {
            own: own.clone(),
            wider: wider.clone(),
            keeps_labels: shared.is_some(),
            relabelling: Relabelling::by_name(own.known().map(|(label, _)| label), own, wider),
            new: symbols
                .filter(|(_, name)| !is_reserved(name) && own.label(name).is_none())
                .map(|(label, _)| label)
                .collect(),
        }
    }

    /// The machine's own label for ε or a symbol that it knows.
    #[inline]
    pub fn own_label(&self, label: Label) -> Option<Label> {
        let own = self.own.table()?;
        match self.keeps_labels {
            true => own.contains(label).then_some(label),
            false => own.label(self.wider.table()?.name(label)?),
        }
    }

    /// Puts an arc's labels, as the wider alphabet has them, into `instances`.
    #[inline]
    pub fn load<W: Copy>(&self, arc: ArcRef<'_, W>, instances: &mut Instances) {
        instances.labels.clear();
        instances.labels.extend(arc.labels().map(|label| self.relabelling.apply(label)));
    }
}

impl<W: Semiring> Wmta<W> {
    /// The same relation in an open alphabet that knows all that this machine does.
    #[doc(hidden)]
    pub fn widened(&self, wider: &Alphabet, limits: Limits) -> Result<Self> {
        if self.alphabets().iter().all(|own| own.has_table_of(wider)) {
            return Ok(self.clone());
        } else if self.is_open() {
            return self.instantiated(wider, true, limits);
        }
        let relabelling =
            |(tape, own)| Relabelling::by_name(self.labels_on(tape).iter().copied(), own, wider);
        let relabellings: Vec<Relabelling> =
            self.alphabets().iter().enumerate().map(relabelling).collect();
        self.relabelled(&relabellings, wider.in_place_of(self.alphabets()))
    }

    /// An open machine with each arc replaced by its [`Instances`]: all, or those without unknown symbols.
    fn instantiated(&self, wider: &Alphabet, stays_open: bool, limits: Limits) -> Result<Self> {
        let (widening, mut instances) =
            (Widening::new(&self.alphabets()[0], wider), Instances::default());
        let size = self.arc_list().iter().fold(0, |size: usize, arc| {
            widening.load(arc, &mut instances);
            let [all, closed] = instances.count(widening.new.len());
            size.saturating_add(if stays_open { all } else { closed })
        });
        Budget::for_machine::<W>(limits, self.tapes(), 0).check_arcs(size)?;
        self.rewrite_arcs(wider.in_place_of(self.alphabets()), |arc, arcs| {
            widening.load(arc, &mut instances);
            if stays_open || instances.count(widening.new.len())[1] > 0 {
                instances.for_each(&widening.new, &mut |labels| {
                    if stays_open || !labels.iter().any(|label| label.is_unknown()) {
                        arcs.push(arc.target(), arc.weight(), |tape| labels[tape]);
                    }
                });
            }
        })
    }
}

/// Closes a machine: it keeps the tuples, with their weights, that have only symbols which it
/// knows and `symbols`.
///
/// # Errors
/// If the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_core::{Limits, Wmta, formats::expand_unknown_symbols, semiring::Tropical};
///
/// let two_different: Wmta<Tropical> = "# wmta tapes=2 version=2\n0 1 <?1> <?2>\n1".parse()?;
/// let closed = expand_unknown_symbols(&two_different, ["a", "b", "c"], Limits::default())?;
/// assert_eq!((closed.is_open(), closed.arc_count()), (false, 6));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn expand_unknown_symbols<W: Semiring>(
    machine: &Wmta<W>,
    symbols: impl IntoIterator<Item: AsRef<str>>,
    limits: Limits,
) -> Result<Wmta<W>> {
    if !machine.is_open() {
        return Ok(machine.clone());
    }
    let mut wider = machine.alphabets()[0].clone();
    for name in symbols.into_iter().filter(|name| !is_reserved(name.as_ref())) {
        wider.intern(name.as_ref())?;
    }
    machine.instantiated(&wider, false, limits)
}
