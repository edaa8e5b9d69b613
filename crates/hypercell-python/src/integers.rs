//! Integers of any size, to and from Python.

use hypercell::{Int, Rows};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt, PyList, PyTuple};

/// A Python `int`. Long ones travel as bytes, which is linear and has no limit on digits.
pub struct Integer(pub Int);

impl FromPyObject<'_, '_> for Integer {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        // A failed conversion costs an exception, so the size is first read off a double.
        match object.extract::<f64>() {
            Ok(size) if size.abs() < 9e15 => return Ok(Self((size as i64).into())),
            Ok(size) if size.abs() < 9e18 => return Ok(Self(object.extract::<i64>()?.into())),
            Ok(size) if size.abs() < 1e38 => return Ok(Self(object.extract::<i128>()?.into())),
            _ => {}
        }
        let length =
            object.call_method0(pyo3::intern!(object.py(), "bit_length"))?.extract::<usize>()? / 8
                + 1;
        let bytes = object.call_method(
            "to_bytes",
            (length, "little"),
            Some(&[("signed", true)].into_py_dict(object.py())?),
        )?;
        Ok(Self(Int::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes())))
    }
}

pub fn to_python<'py>(py: Python<'py>, value: &Int) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(word) = i64::try_from(value) {
        return Ok(PyInt::new(py, word).into_any());
    }
    let signed = [("signed", true)].into_py_dict(py)?;
    py.get_type::<PyInt>().call_method(
        "from_bytes",
        (PyBytes::new(py, &value.to_le_bytes()), "little"),
        Some(&signed),
    )
}

pub fn list<'py>(py: Python<'py>, values: &[Int]) -> PyResult<Bound<'py, PyAny>> {
    let items: PyResult<Vec<_>> = values.iter().map(|value| to_python(py, value)).collect();
    Ok(PyList::new(py, items?)?.into_any())
}

/// A vector in any form that users give. Lists and tuples of `int` are read here, for speed;
/// the rest, and every message, is the work of `hypercell._convert`.
pub struct Vector(pub Vec<Int>);

fn plain<'py>(items: impl ExactSizeIterator<Item = Bound<'py, PyAny>>) -> Option<Vec<Int>> {
    let mut vector = Vec::with_capacity(items.len());
    for item in items {
        vector.push(item.cast_exact::<PyInt>().ok()?.extract::<Integer>().ok()?.0);
    }
    Some(vector)
}

impl FromPyObject<'_, '_> for Vector {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        static CONVERT: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        let direct = match (object.cast_exact::<PyList>(), object.cast_exact::<PyTuple>()) {
            (Ok(list), _) => plain(list.iter()),
            (_, Ok(tuple)) => plain(tuple.iter()),
            _ => None,
        };
        if let Some(vector) = direct {
            return Ok(Self(vector));
        }
        let converted =
            CONVERT.import(object.py(), "hypercell._convert", "vector")?.call1((object,))?;
        Ok(Self(
            converted.extract::<Vec<Integer>>()?.into_iter().map(|integer| integer.0).collect(),
        ))
    }
}

pub fn matrix(rows: Vec<Vector>) -> Vec<Vec<Int>> {
    rows.into_iter().map(|row| row.0).collect()
}

/// An option that is a number of things.
pub struct Count(pub u64);

impl Count {
    pub fn new(value: &Int) -> PyResult<Self> {
        let refusal = |_| {
            crate::work::HypercellError::new_err(
                "layers, repeats and limits cannot be negative, or 2**64 and more",
            )
        };
        value.try_into().map(Self).map_err(refusal)
    }
}

impl FromPyObject<'_, '_> for Count {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        object.extract().map(Self).or_else(|_| {
            let convert = object.py().import("hypercell._convert")?;
            Self::new(
                &convert.call_method1("integer", (object, "a count"))?.extract::<Integer>()?.0,
            )
        })
    }
}

/// Lists of `int`, or a width and the `(index, value)` pairs of each row.
#[derive(FromPyObject)]
pub enum Matrix {
    Sparse(usize, Vec<Vec<(usize, Integer)>>),
    Dense(Vec<Vector>),
}

impl Matrix {
    pub fn rows(self) -> Result<Rows, hypercell::Error> {
        match self {
            Self::Dense(rows) => Rows::from_dense(matrix(rows)),
            Self::Sparse(width, rows) => {
                let mut all = Rows::new(width);
                rows.into_iter().try_for_each(|row| {
                    all.push_sparse(&Vec::from_iter(row.into_iter().map(|(j, x)| (j, x.0))))
                })?;
                Ok(all)
            }
        }
    }
}

/// A list, or one integer for all rows.
#[derive(FromPyObject)]
pub enum PerRow {
    Each(Vec<Integer>),
    All(Integer),
}

impl PerRow {
    pub fn of(self, rows: &Rows) -> Vec<Int> {
        match self {
            Self::Each(values) => values.into_iter().map(|value| value.0).collect(),
            Self::All(value) => vec![value.0; rows.len()],
        }
    }
}
