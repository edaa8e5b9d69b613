//! The solutions of `A x = 0`.

use crate::answers::Answer;
use crate::document::Document;
use crate::failure::Result;
use crate::gram::Gram;
use crate::output::text::Text;
use hypercell::{Kernel, Options, Rows};
use std::borrow::Cow;
use std::io;

pub struct KernelAnswer {
    found: Kernel,
    gram: Option<Gram>,
}

impl KernelAnswer {
    pub fn new(matrix: Rows, gram: Option<Gram>, options: Options) -> Result<Self> {
        Ok(Self {
            found: hypercell::kernel_with(matrix, &Gram::apply(gram.as_ref(), options))?,
            gram,
        })
    }
}

impl Answer for KernelAnswer {
    fn document(&self) -> Document<'_> {
        let Kernel { matrix, kernel, rank, volume_squared, .. } = &self.found;
        let document =
            (Document::result("kernel").with("matrix", matrix).with("width", matrix.width()))
                .with("kernel", kernel)
                .with("rank", *rank)
                .with("volume_squared", volume_squared);
        Gram::record(self.gram.as_ref(), document)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let Kernel { kernel, rank, volume_squared, .. } = &self.found;
        if kernel.is_empty() {
            return writeln!(text, "The matrix has rank {rank}, so only x = 0 has A x = 0.");
        }
        writeln!(text, "The matrix has rank {rank}. A basis of all x with A x = 0:")?;
        text.vectors(kernel, |i| format!("v{}", i + 1))?;
        writeln!(text, "Volume squared: {volume_squared}")
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        vec![Cow::Borrowed(&self.found.kernel)]
    }
}
