//! Files as people really save them.

use crate::support::{whileref, with_input, write_in};

/// Each language, with a program that holds a letter beyond ASCII and a line comment.
const PROGRAMS: [(&str, &str, &str); 6] = [
    ("while", "größe := 1; // é\nx := größe + 1\n", "größe = 1\nx = 2\n"),
    ("ref", "let é = \"né\" in // é\nlength(é)\n", "2 : int\n"),
    ("explicit-refs", "let é = 1 in % é\n-(é, -1)\n", "2\n"),
    ("implicit-refs", "let é = 1 in % é\n-(é, -1)\n", "2\n"),
    ("sexp", "(let ((é 1)) ; é\n(add1 é))\n", "2\n"),
    ("sml", "(* é *)\nval é = 2\n", "val é = 2 : int\n"),
];

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{text}");
    let texts = [
        marked.clone(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("{text}\x1A"),
        text.replace(' ', "\u{A0}"),
        text.replace(' ', "\t\u{200B}\u{2003}"),
    ];
    let encoded = [text, &marked]
        .into_iter()
        .flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    texts
        .into_iter()
        .map(String::into_bytes)
        .chain(encoded)
        .chain([text.chars().map(|c| c as u8).collect()])
        .collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_result() {
    for (language, text, result) in PROGRAMS {
        for bytes in as_saved(text) {
            assert_eq!(with_input(&["run", "--lang", language, "-"], &bytes).out, result, "{bytes:?}");
        }
    }
}

#[test]
fn positions_count_lines_and_characters_in_any_encoding() {
    for bytes in as_saved("é:=1;\né:=é/0") {
        let error = &with_input(&["run", "--json", "-"], &bytes).json()["error"];
        assert_eq!((error["line"].as_u64(), error["column"].as_u64()), (Some(2), Some(4)), "{bytes:?}");
    }
}

#[test]
fn the_extension_chooses_the_language_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text, result) in [
        ("mein Übung.REF", "1", "1 : int\n"),
        ("a.gir", "1", "1 : int\n"),
        ("a.rkt", "#t", "#t\n"),
        ("a.txt", "x := 1", "x = 1\n"),
        ("empty.while", "", ""),
    ] {
        let ran = whileref(&["run", &write_in(folder.path(), name, text)]);
        assert_eq!((ran.status, ran.out.as_str()), (0, result));
    }
}

#[test]
fn what_is_no_text_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = |bytes: &[u8]| write_in(folder.path(), &format!("{}.while", bytes.len()), bytes);
    for (path, cause) in [
        (file(b"%PDF-1.7\n"), "a PDF document"),
        (file(b"PK\x03\x04\x14\0"), "a Word document"),
        (file(b"\xD0\xCF\x11\xE0\xA1"), "a Word document"),
        (file(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"), "a binary file"),
        (folder.path().to_str().unwrap().to_owned(), "it is a folder"),
        ("missing.while".to_owned(), "cannot read `missing.while`"),
    ] {
        let ran = whileref(&["run", &path]);
        assert!(ran.status == 2 && ran.err.contains(cause), "{ran:?}");
    }
}

#[test]
fn an_error_in_another_code_page_says_how_the_file_was_read() {
    // `λ` in Windows-1253.
    assert!(
        with_input(&["run", "--lang", "ref", "-"], b"\xEBx: int. x").err.contains("read as Windows-1252")
    );
    assert!(!with_input(&["run", "--lang", "ref", "-"], "ëx: int. x").err.contains("Windows-1252"));
}

#[test]
fn utf_16_without_a_mark_may_open_with_a_long_chinese_comment() {
    for bytes in as_saved(&format!("//{}\nx:=1", "这是一个很长的注释一最开".repeat(200))).iter().rev().skip(1)
    {
        assert_eq!(with_input(&["run", "-"], bytes).out, "x = 1\n");
    }
}

#[test]
fn a_piped_session_reads_what_run_reads() {
    for bytes in as_saved("größe := 1 // é\nx := größe + 1\n") {
        assert_eq!(with_input(&["repl"], &bytes).transcript(), "größe = 1\nx = 2\n[exit 0]\n", "{bytes:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_stream_is_written_to_and_a_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let after = |script: &str| {
        let script = format!(
            "w() {{ '{}' translate -e '' -o \"$1\"; }}; {script}; cat f; rm -f f l",
            crate::support::BINARY
        );
        crate::support::shell(folder.path(), &script).out
    };
    assert_eq!(after("echo kept > f; w /dev/stdout >> f"), "kept\n{}\n");
    assert_eq!(after("{ echo a; w /dev/stdout; echo b; } > f"), "a\n{}\nb\n");
    assert_eq!(after("echo kept > f; ln -s /dev/stderr l; w l 2>> f; w /dev/fd/3 3>> f"), "kept\n{}\n{}\n");
    assert_eq!(after("ln -s f l; w l; test -L l && echo link"), "link\n{}\n");
    assert_eq!(after("ln -s l l; w l; echo $? > f"), "2\n");
}

#[cfg(unix)]
#[test]
fn a_search_follows_linked_folders() {
    let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    write_in(other.path(), "a.while", "x := 1");
    for (target, link) in [(other.path(), "linked"), (folder.path(), "circle"), ("gone".as_ref(), "broken")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let ran = whileref(&["diff", folder.path().to_str().unwrap()]);
    assert!(
        ran.status == 0
            && ran.out.contains("linked/a.while: agree")
            && ran.err.contains("broken` leads nowhere"),
        "{ran:?}"
    );
}
