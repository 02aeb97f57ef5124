//! Files as people save them.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, WINDOWS_1252};
use lmno_kernel::term::Term;
use lmno_syntax::parse;
use lmno_syntax::source::{Diagnostics, Source};

use crate::read;

/// In Shift_JIS, the second byte of 表 and of ソ is a backslash.
const JAPANESE: &str = "% 予定表\na(\"x\ny\"). /* ソ*/\n// 能\na(X) :- b(X).\n";
const FRENCH: &str = "% café\na(\"x\ny\"). /* é*/\n// à\na(X) :- b(X).\n";

fn load(bytes: &[u8], encoding: Option<&str>) -> Result<Term, Diagnostics> {
    parse(&Source::decode("test.lmn", bytes, encoding)?)
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    let marked = format!("\u{feff}{JAPANESE}");
    for bytes in [
        JAPANESE.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(JAPANESE, u16::to_le_bytes),
        utf16(JAPANESE, u16::to_be_bytes),
        JAPANESE.replace('\n', "\r\n").into(),
        JAPANESE.replace('\n', "\r").into(),
        JAPANESE.trim_end_matches(['.', '\n']).into(),
        JAPANESE.replace(' ', "\u{a0}\u{3000}\u{200b}").into(),
        encoded(JAPANESE, SHIFT_JIS),
        encoded(&JAPANESE.replace(' ', "\u{3000}"), SHIFT_JIS),
        encoded(JAPANESE, EUC_JP),
        encoded(FRENCH, WINDOWS_1252),
    ] {
        assert_eq!(
            load(&bytes, None).unwrap(),
            read("a(\"xy\"). a(X) :- b(X)"),
            "{bytes:?}"
        );
    }
}

#[test]
fn a_name_in_an_unknown_encoding_asks_for_it() {
    for (text, encoding, label) in [
        ("a('表')", SHIFT_JIS, "Shift_JIS"),
        ("a(\"ソ\"). b", SHIFT_JIS, "sjis"),
        ("a([:日本語:])", EUC_JP, "EUC-JP"),
        ("a('café')", WINDOWS_1252, "latin-1"),
        ("a,\u{a0}b", WINDOWS_1252, "latin1"),
    ] {
        let bytes = encoded(text, encoding);
        let message = load(&bytes, None).unwrap_err().to_string();
        assert!(message.contains("--encoding"), "{message}");
        assert_eq!(load(&bytes, Some(label)).unwrap(), read(text));
    }
}

#[test]
fn a_byte_order_mark_outranks_the_option() {
    assert_eq!(
        load("\u{feff}'é'".as_bytes(), Some("latin1")).unwrap(),
        read("'é'")
    );
}

#[test]
fn broken_files_are_named_as_such() {
    for (bytes, encoding, part) in [
        (&b"a.\nb\xff"[..], Some("utf-8"), "test.lmn:2:2"),
        (b"\xff\xfea\0b", None, "not valid UTF-16LE"),
        (b"\xff\xfe\0\0a\0\0\0", None, "UTF-32"),
        (b"a, b\0.", None, "control character U+0000"),
        (b"a", Some("klingon"), "not a known encoding"),
    ] {
        let message = load(bytes, encoding).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn lines_are_counted_under_every_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let message = load(["a.", "b.", "c d."].join(end).as_bytes(), None).unwrap_err();
        assert!(message.to_string().contains("test.lmn:3:3"), "{message}");
    }
}
