//! A result held in Rust, whose fields become Python objects only when asked for.

use crate::integers;
use crate::work::{HypercellError, at_length, briefly, to_exception};
use hypercell::{Options, Rows};
use hypercell_crystal::{Slab, Surface};
use hypercell_io::answers::{Answer as SharedAnswer, surface::SurfaceAnswer};
use hypercell_io::document::{Document, Field};
use hypercell_io::failure::invalid;
use hypercell_io::input::{decode, saved};
use hypercell_io::limits::Limits;
use hypercell_io::output::{json, structure::write_structure};
use hypercell_io::style::Density;
use numpy::{IntoPyArray, PyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use std::borrow::Cow;

/// Python's own integers have no limits, and so neither has what Python saved.
pub const UNLIMITED: Limits =
    Limits { max_length: u64::MAX, max_entries: u64::MAX, max_digits: u64::MAX };

pub enum Content {
    Computed(Box<dyn SharedAnswer>),
    Surface(Box<SurfaceAnswer>),
    Loaded(Document<'static>),
}

#[pyclass(frozen, module = "hypercell._native")]
pub struct Answer {
    pub content: Content,
    pub max_entries: u64,
}

type Compressed<'py> =
    (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i64>>);

pub type Occupants = Vec<Vec<(String, f64)>>;

type SlabArrays<'py> = (
    Occupants,
    Bound<'py, PyArray1<usize>>,
    Bound<'py, PyArray1<usize>>,
    Bound<'py, PyArray1<f64>>,
);

fn slab_arrays(py: Python<'_>, slab: Slab) -> PyResult<SlabArrays<'_>> {
    let sites = slab.structure.sites();
    Ok((
        slab.structure.species().iter().map(|species| species.occupants.clone()).collect(),
        sites.iter().map(|site| site.species).collect::<Vec<_>>().into_pyarray(py),
        slab.sources.into_pyarray(py),
        sites.iter().flat_map(|site| site.position).collect::<Vec<_>>().into_pyarray(py),
    ))
}

impl Answer {
    pub fn new(answer: impl SharedAnswer + 'static, max_entries: u64) -> Self {
        Self { content: Content::Computed(Box::new(answer)), max_entries }
    }

    fn computed(&self) -> Option<&dyn SharedAnswer> {
        match &self.content {
            Content::Computed(answer) => Some(&**answer),
            Content::Surface(answer) => Some(&**answer),
            Content::Loaded(_) => None,
        }
    }

    fn document(&self) -> Cow<'_, Document<'_>> {
        match (&self.content, self.computed()) {
            (Content::Loaded(document), _) => Cow::Borrowed(document),
            (_, answer) => Cow::Owned(answer.map(SharedAnswer::document).unwrap_or_default()),
        }
    }

    fn surface(&self) -> PyResult<&Surface> {
        match &self.content {
            Content::Surface(answer) => Ok(&answer.0),
            _ => Err(HypercellError::new_err("this result holds no atoms")),
        }
    }

    fn with_rows<T>(&self, key: &str, read: impl FnOnce(&Rows) -> T) -> Option<T> {
        match self.document().get(key) {
            Some(Field::Rows(rows)) => Some(read(rows)),
            _ => None,
        }
    }

    fn allow_dense(&self, rows: &Rows) -> PyResult<()> {
        let limits = Limits { max_entries: self.max_entries, ..Limits::DEFAULT };
        limits
            .allow_dense(rows.len(), rows.width(), ": use to_scipy(), or to_json(sparse=True)")
            .map_err(to_exception)
    }

    fn convert<'py>(&self, py: Python<'py>, field: &Field<'_>) -> PyResult<Bound<'py, PyAny>> {
        let list =
            |items: PyResult<Vec<Bound<'py, PyAny>>>| Ok(PyList::new(py, items?)?.into_any());
        match field {
            Field::Null => Ok(py.None().into_bound(py)),
            Field::Bool(value) => value.into_bound_py_any(py),
            Field::Int(value) => integers::to_python(py, value),
            Field::Float(value) => (value + 0.0).into_bound_py_any(py),
            Field::Text(text) => text.into_bound_py_any(py),
            Field::Vector(vector) => integers::list(py, vector),
            Field::Rows(rows) => {
                self.allow_dense(rows)?;
                list(
                    rows.iter()
                        .map(|row| {
                            py.check_signals().and_then(|()| integers::list(py, &row.to_dense()))
                        })
                        .collect(),
                )
            }
            Field::List(items) => list(items.iter().map(|item| self.convert(py, item)).collect()),
            Field::Object(document) => {
                let dictionary = PyDict::new(py);
                document.0.iter().try_for_each(|(key, field)| {
                    dictionary.set_item(key, self.convert(py, field)?)
                })?;
                Ok(dictionary.into_any())
            }
        }
    }
}

#[pymethods]
impl Answer {
    /// The field, or None if there is none.
    fn get<'py>(&self, py: Python<'py>, key: &str) -> PyResult<Bound<'py, PyAny>> {
        self.convert(py, self.document().get(key).unwrap_or(&Field::Null))
    }

    fn keys(&self) -> Vec<String> {
        self.document().0.iter().map(|(key, _)| key.to_string()).collect()
    }

    /// The rows and columns of a field that is an integer matrix.
    fn shape(&self, key: &str) -> Option<(usize, usize)> {
        self.with_rows(key, |rows| (rows.len(), rows.width()))
    }

    /// An integer matrix as the values, columns and row starts of the CSR format.
    fn compressed<'py>(&self, py: Python<'py>, key: &str) -> PyResult<Compressed<'py>> {
        let compress = |rows: &Rows| {
            let (mut values, mut columns, mut starts) =
                (Vec::with_capacity(rows.nonzeros()), Vec::with_capacity(rows.nonzeros()), vec![0]);
            for row in rows.iter() {
                for (column, value) in row.entries() {
                    values.push(i64::try_from(&value).ok()?);
                    columns.push(column as i64);
                }
                starts.push(values.len() as i64);
            }
            Some((values.into_pyarray(py), columns.into_pyarray(py), starts.into_pyarray(py)))
        };
        self.with_rows(key, compress).flatten().ok_or_else(|| {
            HypercellError::new_err(format!("`{key}` is no matrix whose entries fit int64"))
        })
    }

    fn json(&self, py: Python<'_>, sparse: bool) -> PyResult<String> {
        let document = self.document();
        for (key, field) in &document.0 {
            if let Field::Rows(rows) = field
                && !sparse
                && document.may_be_sparse(key)
            {
                self.allow_dense(rows)?;
            }
        }
        at_length(py, Options::new(), |_| {
            let mut bytes = Vec::new();
            json::write(&mut bytes, &document, Density::sparse_if(sparse))?;
            Ok(String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned())
        })
    }

    /// The SVG picture, or None if there is none.
    fn picture(&self) -> PyResult<Option<String>> {
        briefly(|| Ok(self.computed().and_then(|answer| answer.picture().ok())))
    }

    /// Saves a surface's atoms.
    fn write(&self, py: Python<'_>, path: std::path::PathBuf) -> PyResult<()> {
        let surface = self.surface()?;
        at_length(py, Options::new(), |_| {
            write_structure(&surface.slab()?.structure, &path)?.commit()
        })
    }

    /// A surface's atoms: the species, and for each atom its species, source and position.
    fn slab<'py>(&self, py: Python<'py>) -> PyResult<SlabArrays<'py>> {
        let surface = self.surface()?;
        slab_arrays(py, at_length(py, Options::new(), |_| Ok(surface.slab()?))?)
    }
}

/// A result from its JSON text.
#[pyfunction]
pub fn load(py: Python<'_>, text: &str) -> PyResult<Answer> {
    at_length(py, Options::new(), |_| {
        let mut documents = saved::read(text, &UNLIMITED);
        match (documents.next().transpose()?, documents.next()) {
            (Some(document), None) => Ok(Answer {
                content: Content::Loaded(document),
                max_entries: Limits::DEFAULT.max_entries,
            }),
            _ => invalid("the text must hold exactly one saved result"),
        }
    })
}

/// A file's text, in any encoding that the command reads.
#[pyfunction]
pub fn read_text(py: Python<'_>, path: std::path::PathBuf) -> PyResult<String> {
    at_length(py, Options::new(), |_| decode::read(&path))
}
