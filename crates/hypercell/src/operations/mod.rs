//! The public operations, one a file. Each checks its input and joins the layers below.

pub(crate) mod batch;
pub(crate) mod bezout;
pub(crate) mod cell;
pub(crate) mod completion;
mod cubified;
pub(crate) mod hermite;
pub(crate) mod kernel;
pub(crate) mod quality;
pub(crate) mod reduce;
pub(crate) mod relation;
pub(crate) mod smith;
pub(crate) mod system;
