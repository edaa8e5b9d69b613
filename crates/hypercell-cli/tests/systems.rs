//! Congruences, kernels, normal forms, and relations among vectors.

mod support;

use serde_json::json;
use support::{json, output, refused, run};

#[test]
fn congruences_are_read_as_people_type_them() {
    for typed in [
        "3x=1~mod7",
        "3x=1~mod~7",
        "3x=1~(mod~7)",
        "3x~≡~1~(mod~7)",
        "3x=1\\pmod{7}",
        "-3x≡-1~MOD~7",
        "3x=1 --mod 7",
        "3 --rhs 1 --mod 7",
    ] {
        let found = json(&format!("solve {typed}"), "");
        assert_eq!((&found["solution"], &found["moduli"]), (&json!([-2]), &json!([7])), "{typed}");
        assert_eq!(found["kernel"][0][0].as_i64().map(i64::abs), Some(7));
    }
    assert_eq!(json("solve x≡2~mod~3 x≡3~mod~5", "")["solution"], json!([-7]));
    assert_eq!(json("solve x+y=10 x=4~mod~100", "")["moduli"], json!([0, 100]));
    assert_eq!(json("solve [1,0;0,1] --rhs 6 --mod 0,5", "")["solution"], json!([6, 1]));
    assert!(run("solve x=1,~y=2~mod~7", "").err.contains("belongs to the next alone"));
    assert_eq!(json("solve [1;1] --rhs 1 --mod 3,5", "")["solution"], json!([1]));
    assert_eq!(run("solve 2x=1~mod~4", "").code, 1);
}

#[test]
fn bad_moduli_are_refused() {
    for (arguments, cause) in [
        ("x=1~mod~-7", "not negative"),
        ("x=1~mod~2.5", "whole number"),
        ("x=1~mod~2^8", "whole number"),
        ("x=1~(mod~7", "should close"),
        ("x=1~mod~7~+~y", "the end should come"),
        ("x=1 --mod -7", "equation 1 is negative"),
        ("x=1 --mod 1/2", "not an integer"),
        ("x=1 y=2 --mod 3,4,5", "2 equations but 3 moduli"),
        ("x=1~mod~3 --mod 3", "leave out --mod"),
    ] {
        refused(&format!("solve {arguments}"), "", cause);
    }
}

#[test]
fn the_reference_values_hold() {
    assert_eq!(json("kernel 1 2 3", "")["volume_squared"], 14);
    assert_eq!(
        json("hermite [12,19,28,34;19,30,44,53]", "")["hermite"],
        json!([[1, 0, -4, -13], [0, 1, 4, 10]])
    );
    assert_eq!(json("smith [2,4,4;-6,6,12;10,-4,-16]", "")["diagonal"], json!([2, 6, 12]));
    assert_eq!(
        json("relation 0.5+0.8660254037844386i --degree 2", "")["relation"],
        json!([1, -1, 1])
    );
    assert_eq!(json("relation --vectors [1,0;0,1;1/2,-3/2]", "")["relation"], json!([1, -3, -2]));
    assert_eq!(json("relation -i --degree 3", "")["relation"], json!([1, 0, 1, 0]));
    assert!(json("smith [2,4;6,8] --no-transform", "").get("left").is_none());
}

#[test]
fn saved_results_verify_dense_and_sparse() {
    for command in [
        "kernel",
        "hermite",
        "smith",
        "reduce",
        "hermite --no-transform",
        "smith --no-transform",
        "solve --rhs 0 --mod 6",
    ] {
        for flags in ["--json", "--json --sparse"] {
            let saved = output(&format!("{command} [2,4,6,0;1,2,3,0;0,5,7,0] {flags}"), "");
            assert_eq!(output("verify -f -", &saved), "Valid.\n", "{saved}");
        }
    }
}

#[test]
fn a_sparse_file_is_never_dense() {
    let n = 20_000;
    let chain: String = (1..n).map(|i| format!("{i} {i} 1\n{i} {} -1\n", i + 1)).collect();
    let file = format!(
        "%%MatrixMarket matrix coordinate integer general\n{} {n} {}\n{chain}",
        n - 1,
        2 * n - 2
    );
    assert_eq!(json("kernel -f - --sparse", &file)["volume_squared"], n);
    let saved = output("solve -f - --rhs 1 --sparse --json", &file);
    assert!(saved.len() < 100 * n);
    assert_eq!(output("verify -f -", saved), "Valid.\n");
}
