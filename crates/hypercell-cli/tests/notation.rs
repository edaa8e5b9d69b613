//! Other programs' notation means what it means there, or is refused.

mod support;

use serde_json::json;
use std::io::Write;
use support::{Scratch, json, output, refused, run};

#[test]
fn known_notation_is_read() {
    for text in [
        "[1,4;2,5;3,6]~",
        "[1 4; 2 5; 3 6]'",
        "A = [1 4; 2 5; 3 6].';",
        "[1,2,3;4,5,6]~~",
        "%1 = [1, 2, 3; 4, 5, 6]",
        "%1 = \n[1 2 3]\n\n[4 5 6]\n",
        "Out[1]= {{1, 2, 3}, {4, 5, 6}}",
        "Transpose[{{1, 4}, {2, 5}, {3, 6}}] // MatrixForm",
        "array([[1, 2, 3],\n       [4, 5, 6]], dtype=object)",
        "np.transpose(np.array([[1, 4], [2, 5], [3, 6]], dtype=np.int8))  # note",
        "2×3 Matrix{Int64}:\n 1  2  3\n 4  5  6\n",
        "matrix([1,2,3],[4,5,6])",
        "Shear modulus table 3\nx1[mm] x2[mm] x3[mm]\n1 2 3\n4 5 6",
        "BigInt[1 2 3; 4 5 6]",
        "matrix(ZZ, [[1, 2, 3], [4, 5, 6]])",
        "Matrix(Integers(), 2, 3, [1, 2, 3, 4, 5, 6]);",
        "The basis:\n```\n1 2 3\n4 5 6\n```\n",
        "# a size line\n2 3\n1 2 3\n4 5 6\n",
        "2 2\n1 2 3\n4 5 6\n",
        "2 3\n1 2 3 4 5 6\n",
        "%%MatrixMarket matrix array integer general\n% note\n2 3\n1\n4\n2\n5\n3\n6\n",
        "1.000 2.000 3.0\n4 5 6",
    ] {
        assert_eq!(json("reduce -f -", text)["input"], json!([[1, 2, 3], [4, 5, 6]]), "{text:?}");
    }
    for mark in ["~", "'"] {
        assert_eq!(
            json("solve -f - --rhs 4,6", format!("[1,2;3,4]{mark}"))["solution"],
            json!([1, 1])
        );
    }
    assert_eq!(json("reduce -f -", "np.array([1, 2]).T")["input"], json!([[1, 2]]));
    assert_eq!(json("reduce -f -", "[1, 2]~")["input"], json!([[1], [2]]));
    assert_eq!(output("bezout --batch", "%1 = [3, 5]~"), output("bezout 3 5 --json", ""));
}

#[test]
fn other_notation_is_refused() {
    for (text, cause) in [
        ("matdiagonal([2,3])", "column 1: `matdiagonal` is no notation"),
        ("D = np.diag([2,3])", "`np.diag`"),
        ("DiagonalMatrix[{2,3}]", "`DiagonalMatrix`"),
        ("inv(\n[1 2; 3 4])", "`inv`"),
        ("np.linalg.matrix([[1, 2]])", "no notation"),
        ("matrix(GF(7), [[1, 2], [3, 4]])", "congruences"),
        ("matrix(c(1, 2, 3, 4), 2, 2)", "not understood"),
        ("Matrix(Integers(), 2, [1, 2, 3, 4, 5, 6])", "not understood"),
        ("Matrix(3, 3, [[1, 2], [3, 4]])", "2×2 entries"),
        ("array([[1, 2]], dtype=bool)", "not understood"),
        ("array([[1, 2]]", "never closed"),
        ("Mat([[1, 2], [3, 4]])", "does not keep"),
        ("[[1, 2], [3, 4]]'", "no matrix to transpose"),
        ("[[1, 2] [3, 4]]", "columns in Julia"),
        ("[1, 2; 3, 4]^2", "`^2` is not understood"),
        ("[1, 2; 3, 4] % mod 7\n[5, 6]", "second matrix"),
        ("array([[2, 4]]) // 2", "not understood"),
        ("1×2 Matrix{Mod{7}}:\n 1 2", "line 1"),
        ("{{1, 2}, {3, 4}} // LatticeReduce", "not understood"),
        ("[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]", "second matrix"),
        ("%1 = [1, 2]\n%2 = [3, 4]", "line 2"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4", "2×2 entries"),
        ("mod 7\n1 2 3\n4 5 6", "congruences"),
        ("12;7\n1.000;3", "line 2, column 1: this point"),
        ("12\t7\n1.000\t3", "thousands"),
        ("3 3\n1 2 3\n4 5 6", "asks for 3 rows"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 5", "ends after 1"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n0 1 5", "line 3"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 5 0", "is not read"),
        ("%%MatrixMarket matrix coordinate pattern general\n9999999 9999999 1\n1 1", "limit"),
    ] {
        refused("reduce -f -", text, cause);
    }
    for equation in ["3x≡1", "3x=1~%~mod~7", "3x=1~mod~p"] {
        refused(&format!("solve {equation}"), "", "modulus");
    }
    refused("solve x=1_000", "", "one number or a product");
    refused("cell 1 2+3i", "", "complex");
    assert!(!run("relation -f -", "1 2\n3 4").err.contains("--batch"));
}

#[test]
fn a_size_line_that_may_be_a_row_is_one_unless_told() {
    let (text, scratch) = ("2 2\n1 2\n3 4\n", Scratch::new());
    let rows =
        |arguments: &str, text: &str| json(&format!("reduce {arguments}"), text)["input"].clone();
    assert_eq!(rows("-f -", text), json!([[2, 2], [1, 2], [3, 4]]));
    for doubtful in [text, "2 2  1 2 3 4"] {
        assert!(run("reduce -f -", doubtful).err.contains("--size-line"));
        assert_eq!(run("reduce -f - --size-line no", doubtful).err, "");
        assert_eq!(rows("-f - --size-line yes", doubtful), json!([[1, 2], [3, 4]]));
    }
    for text in [text, "2 2\n1\n2 3\n4"] {
        assert_eq!(
            rows(&format!("-f {}", scratch.file("a.mat", text)), ""),
            json!([[1, 2], [3, 4]])
        );
    }
    assert_eq!(json("cell -f -", "1 3\n6 10 15")["normal"], json!([6, 10, 15]));
    let system = run("solve -f - --json", "2 2\n1 1 3\n0 1 1");
    assert!(system.out.contains("\"solution\":[2,1]") && system.err.is_empty());
    assert!(run("solve -f -", "2 3\n1 1 3\n0 1 1").err.contains("give --rhs"));
    refused("solve -f - --rhs 1,1", "2 2\n1 1 3\n0 1 1", "leave out --rhs");
    assert!(run("reduce -f -", "1 2\n3 4 5").err.contains("one more entry"));
    let empty = run("reduce -f -", "");
    assert!(empty.code == 0 && empty.err.starts_with("warning: standard input"));
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn compressed_input_is_read_within_the_limits() {
    for command in ["cell -f - --json", "cell --batch"] {
        assert_eq!(output(command, packed(b"6 10 15")), output(command, "6 10 15"));
        refused(command, &packed(b"6 10 15")[..20], "cannot read");
        refused(command, packed(&[b' '; 1 << 20]).repeat(257), "unpack it first");
    }
    refused("cell -f - --max-length 2", packed(b"6 10 15"), "--max-length");
}

#[test]
fn what_is_undecided_has_its_own_exit_code() {
    let digits =
        |i: u64| (0..6000).map(|j: u64| ((i + j).pow(3) % 9973).to_string()).collect::<String>();
    let numbers: Vec<String> = (1..150).map(|i| format!("0.{}", digits(i * i))).collect();
    let search = run("relation -f - --time-limit 0 --json", numbers.join(" "));
    assert!(search.code == 3 && search.out.contains("\"undecided\""));
    let saved = output("cell 3 5 --json", "").replace('}', ",\"volume\":3}");
    let verdict = run("verify -f - --json", saved);
    assert!(
        verdict.code == 3
            && verdict.out.contains("\"valid\":false,\"failures\":[],\"unconfirmed\":[\"")
    );
    assert_eq!(output("cell 3 5 7 --method none", ""), output("cell 3 5 7 --reduce none", ""));
    assert_eq!(json("reduce [3,5] --reduce best", "")["reduction"], "best");
}
