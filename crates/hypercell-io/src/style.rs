//! How vectors are laid out in a text.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Density {
    /// Every entry.
    Dense,
    /// The non-zero entries, each with its index.
    Sparse,
}

impl Density {
    pub fn sparse_if(sparse: bool) -> Self {
        if sparse { Self::Sparse } else { Self::Dense }
    }

    pub fn is_sparse(self) -> bool {
        self == Self::Sparse
    }
}

/// Which lines of a matrix are its vectors.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Orientation {
    Rows,
    Columns,
}
