//! Typed equations: what is read is a rectangular system with a name for each unknown.
#![no_main]

use hypercell_io::input::{equations, table::Origin};
use hypercell_io::limits::Limits;

libfuzzer_sys::fuzz_target!(|text: &str| {
    equations::are_in(text);
    let Ok(system) = equations::read(text, Origin::Arguments, &Limits::DEFAULT, |_| {}) else {
        return;
    };
    assert_eq!(system.matrix.len(), system.rhs.len());
    assert_eq!(system.matrix.width(), system.variables.len());
    assert!(system.moduli.is_empty() || system.moduli.len() == system.rhs.len());
});
