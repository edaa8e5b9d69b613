//! Whatever goes wrong, an existing output file stays as it was.
#![cfg(unix)]

mod support;

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use support::{COPPER, Scratch, output, refused};

const BINARY: &str = env!("CARGO_BIN_EXE_hypercell");

fn spawn(arguments: &[&str]) -> Child {
    Command::new(BINARY)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn assert_untouched(scratch: &Scratch, count: usize) {
    assert_eq!(scratch.files().len(), count);
    assert!(scratch.files().iter().all(|path| std::fs::read_to_string(path).unwrap() == "old"));
}

#[test]
fn bad_input_or_a_bad_path_changes_no_file() {
    let scratch = Scratch::new();
    let [result, slab] = ["result", "slab.cif"].map(|name| scratch.file(name, "old"));
    refused(&format!("cell 0 0 -o {result}"), "", "zero");
    refused(
        &format!("surface 111 {COPPER} --write {slab} -o {result} --svg {result}/picture.svg"),
        "",
        "cannot write",
    );
    refused(&format!("surface 111 {COPPER} --write {result}"), "", "names no format");
    assert_untouched(&scratch, 2);
    assert_eq!(output(&format!("bezout 3 5 --format csv -o {result}"), ""), "");
    assert_eq!(std::fs::read_to_string(result).unwrap(), "2,-1\n");
}

#[test]
fn a_write_that_fails_half_way_changes_no_file() {
    let scratch = Scratch::new();
    let slab = scratch.file("POSCAR", "old");
    // A limit on file sizes fails a write as a full disk does.
    let script = format!(
        "trap '' XFSZ; ulimit -f 4; exec \"$0\" surface 111 {COPPER} --layers 5000 --write {slab}"
    );
    let run = Command::new("sh").args(["-c", &script, BINARY]).output().unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&run.stderr).contains("cannot write"));
    assert_untouched(&scratch, 1);
}

#[test]
fn ctrl_c_changes_no_file() {
    let scratch = Scratch::new();
    let result = scratch.file("result", "old");
    let mut child = spawn(&["cell", "--batch", "-o", &result]);
    // More than a pipe holds, so the command is at work; the open pipe keeps it from ending.
    let mut input = child.stdin.take().unwrap();
    input.write_all("11 7 5\n".repeat(40_000).as_bytes()).unwrap();
    // Tests may run with SIGINT ignored; the command handles neither signal.
    ["-INT", "-TERM"].iter().for_each(|signal| {
        drop(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).output())
    });
    assert!(!child.wait().unwrap().success());
    assert_eq!(std::fs::read_to_string(result).unwrap(), "old");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let numbers: Vec<String> = (1..1000).map(|i| i.to_string()).collect();
    let mut child =
        spawn(&["cell"].into_iter().chain(numbers.iter().map(String::as_str)).collect::<Vec<_>>());
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let run = child.wait_with_output().unwrap();
    assert_eq!((run.status.code(), run.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_link_stays_a_link() {
    let scratch = Scratch::new();
    let target = scratch.file("target", "old");
    let link = format!("{target}.link");
    std::os::unix::fs::symlink(&target, &link).unwrap();
    output(&format!("bezout 3 5 --format csv -o {link}"), "");
    assert!(
        std::fs::read_link(link).is_ok() && std::fs::read_to_string(target).unwrap() == "2,-1\n"
    );
}

#[test]
fn a_dangling_link_gets_its_target() {
    let scratch = Scratch::new();
    let link = format!("{}.link", scratch.file("other", "old"));
    std::os::unix::fs::symlink("new", &link).unwrap();
    output(&format!("bezout 3 5 --format csv -o {link}"), "");
    assert!(std::fs::read_link(&link).is_ok());
    assert_eq!(std::fs::read_to_string(link).unwrap(), "2,-1\n");
}

fn shell(script: &str) -> Option<i32> {
    Command::new("sh").args(["-c", script, BINARY]).output().unwrap().status.code()
}

#[test]
fn an_open_file_is_appended_to() {
    let scratch = Scratch::new();
    for (path, descriptor) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/5", 5)] {
        let log = scratch.file("log", "old\n");
        assert_eq!(
            shell(&format!("\"$0\" bezout 3 5 --format csv -o {path} {descriptor}>>{log}")),
            Some(0)
        );
        assert_eq!(std::fs::read_to_string(log).unwrap(), "old\n2,-1\n");
    }
}

#[test]
fn two_outputs_never_share_a_file() {
    let scratch = Scratch::new();
    let slab = scratch.file("s.xyz", "old");
    let link = format!("{slab}.link");
    std::os::unix::fs::symlink(&slab, &link).unwrap();
    for flags in [
        format!("--write {slab} -o {slab}"),
        format!("--write {slab} --svg {link}"),
        format!("--svg {link} -o {slab}"),
    ] {
        refused(&format!("surface 111 {COPPER} {flags}"), "", "two outputs");
    }
    refused(&format!("surface 111 --structure {slab} -o {link}"), "", "would be lost");
    #[cfg(target_os = "linux")]
    assert_eq!(shell(&format!("\"$0\" surface 111 {COPPER} --write {slab} >>{slab}")), Some(2));
    assert_untouched(&scratch, 2);
}
