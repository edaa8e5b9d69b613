//! Numbers and matrices: what is read must print and read back the same.
#![no_main]

use hypercell_io::input::table::{Origin, Reader, Shape, read_line};
use hypercell_io::input::{decode::decode, number::Numbers};
use hypercell_io::{limits::Limits, style::Orientation};

const LIMITS: Limits = Limits { max_length: 100, max_entries: 1000, max_digits: 500 };

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    drop(read_line(&text, &LIMITS));
    let real = |numbers: &mut Numbers, word: &str| Ok(numbers.real(word)?.with_digits(3));
    drop(Reader::new(&text, Origin::Arguments, &LIMITS, Shape::Vector).read(real));
    drop(
        Reader::new(&text, Origin::File("input.mat"), &LIMITS, Shape::Matrix)
            .read(Numbers::integer),
    );
    let Ok(table) =
        Reader::new(&text, Origin::File("input"), &LIMITS, Shape::Matrix).read(Numbers::integer)
    else {
        return;
    };
    assert_eq!(table.height() * table.width, table.values.len());
    let rows = table.vectors(Orientation::Rows);
    let again =
        Reader::new(&format!("{rows:?}"), Origin::Arguments, &Limits::DEFAULT, Shape::Matrix)
            .read(Numbers::integer);
    // Debug output shortens long integers.
    if rows.iter().flatten().all(|x| i64::try_from(x).is_ok()) {
        assert_eq!(again.unwrap().vectors(Orientation::Rows), rows);
    }
});
