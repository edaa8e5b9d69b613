//! Saved results: reading and checking any of them ends without a panic.
#![no_main]

use hypercell_io::{check::Verdict, limits::Limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let options = hypercell::Options::new().max_entries(2000).time_limit(std::time::Duration::ZERO);
    drop(Verdict::of_text(
        text,
        &Limits { max_length: 50, max_entries: 2000, max_digits: 100 },
        &options,
    ));
});
