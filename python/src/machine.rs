//! What a machine tells of itself.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use wmta::formats::Format;
use wmta::runtime::Weight;
use wmta::{Context, Error, StateId, Symbol};
use wmta_core::for_semiring;
use wmta_core::internal::CodeUnit;

use crate::call::call;
use crate::errors::{OrRaise, one_of};
use crate::file_path::FilePath;
use crate::tuple::{number, symbol};

#[pyclass(frozen, module = "wmta._native")]
pub struct Machine(pub wmta::Machine);

pub fn drawn(drawing: &wmta::reports::Drawing, format: &str) -> wmta::Result<String> {
    use wmta::reports::Drawing;
    let formats = [
        ("svg", Drawing::svg as fn(&Drawing) -> String),
        ("dot", Drawing::dot),
        ("tikz", Drawing::tikz),
    ];
    Ok(one_of("format", format, &formats)?(drawing))
}

fn format(word: &str) -> wmta::Result<Format> {
    let formats = [
        ("text", Format::Text),
        ("wmta", Format::Binary),
        ("att", Format::Att),
        ("foma", Format::Foma),
        ("openfst", Format::OpenFst),
        ("far", Format::Far),
        ("hfst", Format::Hfst),
        ("hfstol", Format::HfstLookup),
        ("arpa", Format::Arpa),
    ];
    one_of("format", word, &formats)
}

#[pymethods]
impl Machine {
    #[staticmethod]
    fn of_text(
        py: Python<'_>,
        text: &str,
        beside: Vec<(Bound<'_, Self>, usize)>,
    ) -> PyResult<Self> {
        let beside = Vec::from_iter(beside.iter().map(|(machine, tape)| (&machine.get().0, *tape)));
        call(py, &mut Context::new(), |_| wmta::Machine::of_text(text, &beside).map(Self))
    }

    #[getter]
    fn tapes(&self) -> usize {
        self.0.tapes()
    }

    #[getter]
    fn semiring(&self) -> &'static str {
        self.0.semiring().as_str()
    }

    #[getter]
    fn state_count(&self) -> usize {
        self.0.state_count()
    }

    #[getter]
    fn arc_count(&self) -> usize {
        self.0.arc_count()
    }

    #[getter]
    fn tape_names(&self) -> Vec<String> {
        self.0.tape_names().into()
    }

    #[getter]
    fn has_special_arcs(&self) -> bool {
        self.0.has_flags() || self.0.has_failure_arcs()
    }

    fn with_costs(&self, py: Python<'_>, costs: Vec<f64>) -> PyResult<Self> {
        call(py, &mut Context::new(), |_| self.0.with_costs(&costs).map(Self))
    }

    fn with_generated_symbols(
        &self,
        py: Python<'_>,
        generated: Vec<(u32, String)>,
    ) -> PyResult<Self> {
        call(
            py,
            &mut Context::new(),
            |_| for_semiring!(self.0.semiring(), W => Ok(Self(self.0.typed::<W>()?.with_generated_symbols(&generated)?.into()))),
        )
    }

    /// With a label for each code point or each byte, on the tapes that have names.
    fn spelt_out(&self, py: Python<'_>, as_code_points: bool) -> PyResult<Self> {
        let unit = if as_code_points { CodeUnit::CodePoint } else { CodeUnit::Byte };
        let mut named = (0..self.0.tapes()).filter(|&it| self.0.alphabets()[it].table().is_some());
        call(py, &mut Context::new(), |context| {
            let limits = context.current_limits();
            named
                .try_fold(self.0.clone(), |machine, tape| machine.spelt_out(tape, unit, limits))
                .map(Self)
        })
    }

    #[getter]
    fn is_open(&self) -> bool {
        self.0.is_open()
    }

    /// As JSON.
    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.summary().to_string())
    }

    /// The initial or the final states, with their weights.
    fn ends(&self, py: Python<'_>, are_final: bool) -> PyResult<Vec<(u32, Py<PyAny>)>> {
        let ends: Vec<(StateId, Weight)> = for_semiring!(self.0.semiring(), W => {
            let machine = self.0.typed::<W>().or_raise(py)?;
            let ends = if are_final { machine.final_states().collect() } else { machine.initial_states().to_vec() };
            ends.into_iter().map(|(state, weight)| (state, weight.into())).collect()
        });
        ends.into_iter().map(|(state, weight)| Ok((state.number(), number(py, weight)?))).collect()
    }

    /// The source, the target, the labels and the weight of each arc of a state.
    fn arcs(&self, py: Python<'_>, state: u32) -> PyResult<Vec<Py<PyAny>>> {
        if state as usize >= self.0.state_count() {
            return Err(Error::Invalid(format!("there is no state {state}"))).or_raise(py);
        }
        let arcs: Vec<(StateId, Vec<wmta::Label>, Weight)> = for_semiring!(self.0.semiring(), W => {
            let arcs = self.0.typed::<W>().or_raise(py)?.arcs(StateId::new(state));
            arcs.map(|arc| (arc.target(), arc.labels().collect(), arc.weight().into())).collect()
        });
        let name = |(label, alphabet): (wmta::Label, &wmta::Alphabet)| match alphabet
            .unknown_number(label)
        {
            Some(number) => symbol(py, Symbol::Unknown(Some(number))),
            None if label.is_epsilon() => "".into_py_any(py),
            None => symbol(py, Symbol::Known(&alphabet.name(label))),
        };
        let arc = |(target, labels, weight): (StateId, Vec<_>, Weight)| {
            let names = labels
                .into_iter()
                .zip(self.0.alphabets())
                .map(name)
                .collect::<PyResult<Vec<_>>>()?;
            (state, target.number(), PyTuple::new(py, names)?, number(py, weight)?).into_py_any(py)
        };
        arcs.into_iter().map(arc).collect()
    }

    /// The expected count of each arc, as the bytes of `f64`s.
    fn arc_counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(crate::matrix::as_bytes(py, &call(py, &mut Context::new(), |_| self.0.arc_counts())?))
    }

    /// The drawing, and what it leaves out.
    fn draw(
        &self,
        py: Python<'_>,
        format: &str,
        max_states: usize,
    ) -> PyResult<(String, Option<String>)> {
        call(py, &mut Context::new(), |_| {
            let drawing = self.0.draw(max_states);
            Ok((drawn(&drawing, format)?, drawing.cut().map(String::from)))
        })
    }

    fn to_bytes<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        call(py, &mut Context::new(), |context| {
            self.0.write(self::format(format)?, &mut bytes, context)
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn save(&self, py: Python<'_>, path: FilePath, format: Option<&str>) -> PyResult<()> {
        call(py, &mut Context::new(), |context| match format.map(self::format).transpose()? {
            None => self.0.save(&path, context),
            Some(format) => wmta_core::internal::files::write_atomically(&path, |file| {
                self.0.write_as(&*path, format, file, context)
            })
            .map_err(|error| error.about(path.display())),
        })
    }
}
