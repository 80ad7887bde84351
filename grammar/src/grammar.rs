//! A grammar's public face.

use std::fmt::{self, Display};
use std::path::Path;
use std::str::FromStr;
use std::thread;

use wmta_core::semiring::Commutative;
use wmta_core::{Error, Monitor, Note, Result, Tokens, Wmta};

use crate::Options;
use crate::algebra::{Machine, Operation, Weighted};
use crate::session::Session;

/// A script of foma or xfst, or a lexc lexicon: its definitions, its stack and its stages.
///
/// Its semiring is chosen when it is made, and each method that gives a machine names that again.
/// Those machines keep their flag diacritics. A `Transducer` obeys them, and for any other algorithm
/// [`eliminate_flags`](wmta_algorithms::flags::eliminate_flags) does.
///
/// # Examples
/// ```
/// use wmta_algorithms::transduce::Transducer;
/// use wmta_core::semiring::Tropical;
/// use wmta_grammar::{Grammar, Options};
///
/// let mut grammar = Grammar::new::<Tropical>(Options::new());
/// grammar.run("define Nasal N -> m || _ p; define Stop p -> m || m _; regex Nasal .o. Stop;")?;
/// let stages = grammar.stages::<Tropical>()?;
/// assert_eq!(stages.tape_names(), ["input", "Nasal", "Stop"]);
/// let derivation = &Transducer::new(&stages, &[0], &[1, 2])?.best(&["kaNpat"], 1)?[0];
/// assert_eq!(derivation.to_string(), "⟨kampat, kammat⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Grammar {
    session: Session,
}

/// What becomes of one string in a cascade.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Derivations<W: Commutative> {
    /// All of them, with a named tape for each stage. Flag diacritics have been obeyed.
    Found(Wmta<W>),
    /// There is none.
    #[non_exhaustive]
    Lost {
        /// The name of the stage that lets nothing through, or `None` if only flag diacritics fail.
        stage: Option<String>,
        /// A few of the shortest strings that had come so far.
        forms: Vec<String>,
    },
}

impl Grammar {
    /// A grammar without statements, whose weights are `W`s.
    pub fn new<W: Commutative + FromStr<Err: Display>>(options: Options) -> Self {
        // An arc of a network takes a fraction of the memory of a weighted one.
        let [weighted, limits] =
            [20_000_000, 100_000_000].map(|arcs| options.limits.or_at_most(10_000_000, arcs));
        Self {
            session: Session::new(Box::new(Weighted::<W>::new(weighted)), options.limits(limits)),
        }
    }

    /// Gives a machine a name, as `define` does.
    ///
    /// # Errors
    /// If it is of another semiring, unless it has one or two tapes and no weights.
    pub fn define<W: Commutative + Display>(
        &mut self,
        name: &str,
        machine: &Wmta<W>,
    ) -> Result<()> {
        let span = self.session.sources.add(name, "", Path::new(""), None);
        let machine = self.session.adopt(machine, &name, span)?;
        self.session.define(name, span, crate::value::Value::new(machine, span));
        Ok(())
    }

    /// Runs an expression or a script. The files that it names are looked for in the working folder.
    ///
    /// # Errors
    /// One whose [root](Error::root) is the cause, and whose text gives the place and the chain of `source`s.
    pub fn run(&mut self, script: &str) -> Result<()> {
        let span = self.session.sources.add(script, "", Path::new(""), None);
        self.session.has_quit = false;
        with_deep_stack(|| self.session.run(span, true))
    }

    /// Runs the script in a file, or puts a lexicon or the intersection of two-level rules on the stack. The
    /// files that it names are looked for beside it, and then in the working folder.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if the file cannot be read.
    pub fn read(&mut self, path: &Path) -> Result<()> {
        let text = self.session.text_of(path).map_err(|error| error.about(path.display()))?;
        self.run_file(&text, path).map_err(|error| error.about(path.display()))
    }

    /// [`read`](Self::read) for a file whose text is at hand. Errors do not name it.
    #[doc(hidden)]
    pub fn run_file(&mut self, text: &str, path: &Path) -> Result<()> {
        refuse_prolog(text)?;
        self.session.has_quit = false;
        let folder = path.parent().unwrap_or(Path::new(""));
        let span = self.session.sources.add(text, &path.display().to_string(), folder, None);
        with_deep_stack(|| match crate::lexc::is_lexicon(path, text) {
            true => self.session.push_lexicon(span, span),
            false if crate::twolc::is_in(path, text) => {
                self.session.two_level_rules(span).map(|rules| self.session.stack.push(rules))
            }
            false => self.session.run(span, true),
        })
    }

    /// The result: the top of the stack, or the definition that the options name.
    ///
    /// # Errors
    /// If there is none, `W` is not the grammar's semiring, or composing its cascade fails.
    pub fn machine<W: Commutative>(&mut self) -> Result<Wmta<W>> {
        let (machine, span) = self.session.result_machine()?;
        let finished = match machine.network() {
            Some(_) => self.session.algebra.weighted(&machine),
            None => self.session.algebra.run(Operation::Optimize, &[&machine]),
        };
        self.typed(&self.session.sources.placed(span, finished)?)
    }

    /// The result with a [named](Wmta::tape_names) tape for each stage of its outermost composition, through
    /// definitions. A stage that is an acceptor changes no string, and so gets no tape.
    ///
    /// # Errors
    /// As for [`machine`](Self::machine). All stages together can be far larger than their composition.
    pub fn stages<W: Commutative>(&mut self) -> Result<Wmta<W>> {
        let result = self.session.result()?;
        let (machine, names) = self.session.join_stages(&[result])?;
        let optimized = self.session.algebra.run(Operation::Optimize, &[&machine])?;
        self.typed(&optimized)?.with_tape_names(names)
    }

    /// The names of the tapes of [`stages`](Self::stages), which is not built.
    ///
    /// # Errors
    /// If there is no result.
    pub fn stage_names(&mut self) -> Result<Vec<String>> {
        Ok(self.session.staged()?.names.clone())
    }

    /// The part of [`stages`](Self::stages) that has a text on one tape. It is built stage by stage from that
    /// text, so it is small however large the whole would be.
    ///
    /// # Errors
    /// As for [`machine`](Self::machine), and if there is no such tape.
    pub fn derivations<W: Commutative>(
        &mut self,
        tape: usize,
        text: &str,
    ) -> Result<Derivations<W>> {
        self.derivations_of_tokens(tape, text, Tokens::Chars)
    }

    /// [`derivations`](Self::derivations) of a text that is cut in this way.
    ///
    /// # Errors
    /// As for [`derivations`](Self::derivations).
    pub fn derivations_of_tokens<W: Commutative>(
        &mut self,
        tape: usize,
        text: &str,
        tokens: Tokens,
    ) -> Result<Derivations<W>> {
        Ok(match self.session.derive(tape, text, tokens)? {
            Ok((machine, names)) => {
                Derivations::Found(self.typed(&machine)?.with_tape_names(names)?)
            }
            Err(loss) => Derivations::Lost { stage: loss.stage, forms: loss.forms },
        })
    }

    /// The warnings since the last call, and what the script has printed. A run that failed may have left some too.
    pub fn take_notes(&mut self) -> Vec<Note> {
        self.session.sources.take_notes()
    }

    fn typed<W: Commutative>(&self, machine: &Machine) -> Result<Wmta<W>> {
        let found = self.session.algebra.weights.semiring();
        let typed = machine.typed().ok_or(Error::UnequalSemirings { expected: W::NAME, found })?;
        let tokens = (!self.session.has_read_words).then_some(Tokens::Chars);
        typed.clone().with_tokens(&vec![tokens; typed.tapes()])
    }
}

/// Nearly any text is an expression, so a file of Prolog is told by its keywords.
fn refuse_prolog(text: &str) -> Result<()> {
    let lines =
        text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with(['!', '#']));
    let mut words = lines.filter_map(|line| line.split([' ', '\t', '"', ',']).next());
    match words.next().is_some_and(|it| it.starts_with("network(")) && text.contains("\nfinal(") {
        true => Err(Error::Invalid(
            "this is a network in Prolog text; a script takes it with `read prolog`, and an expression with @pl\"FILE\"".into(),
        )),
        false => Ok(()),
    }
}

/// Brackets, calls and files nest as deep as their limits say, whatever the caller's thread has room for.
pub(crate) fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    const BYTES: usize = 64 << 20;
    // WebAssembly has no threads, and gets its stack when it is linked.
    if cfg!(target_family = "wasm") {
        return work();
    }
    let monitor = Monitor::current();
    thread::scope(|scope| {
        let thread = thread::Builder::new()
            .stack_size(BYTES)
            .spawn_scoped(scope, || Monitor::within(monitor.as_ref(), work))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("options", &self.session.options).finish_non_exhaustive()
    }
}
