//! Encodings, line ends and files that are not text.

use crate::*;

const TABLE: &str = "name,time\nÉtape,1.5\n试验,2\n";

#[test]
fn unicode_is_read_with_or_without_a_mark() {
    for text in [TABLE.to_owned(), format!("\u{feff}{TABLE}")] {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.into_bytes(), little, big] {
            assert_eq!(names(&bytes, ""), ["Étape", "试验"]);
            assert_eq!(times(&bytes, ""), [1.5, 2.0]);
        }
    }
}

#[test]
fn a_code_page_is_chosen_declared_or_noted() {
    assert_eq!(names(b"\xf2\xe5\xf1\xf2,1\n", "--encoding cp1251"), ["тест"]);
    assert_noted(b"\xf2\xe5\xf1\xf2,1\n", &["windows-1252", "--encoding"]);
    let xml = b"<?xml version='1.0' encoding='windows-1251'?><testcase name='\xf2\xe5' time='1'/>";
    assert_eq!(names(xml, ""), ["те"]);
    assert_refused(b"a,1\n\xff,2\n", "--encoding utf-8", &["line 2", "--encoding"]);
    assert_refused("1", "--encoding runic", &["\"runic\"", "windows-1251"]);
}

#[test]
fn a_stray_byte_does_not_garble_the_rest() {
    let file = ["Döfô,1\n".as_bytes(), b"Li\xeb,2\n"].concat();
    assert_eq!(names(&file, ""), ["Döfô", "Lië"]);
    assert_noted(&file, &["not UTF-8"]);
}

#[test]
fn every_kind_of_line_end_is_one() {
    for file in ["a,1\rb,2\rc,3", "a,1\r\nb,2\rc,3\n", "a,1\r\r\nb,2\r\r\nc,3\r\n\u{1a}"] {
        assert_eq!(times(file, ""), [1.0, 2.0, 3.0], "{file:?}");
    }
    assert_refused("name,time\r\n\r\n\r\na,-1\r\n", "", &["line 4"]);
    assert_refused("name,time\n\n\na,-1\n", "", &["line 4"]);
}

#[test]
fn binary_files_are_named() {
    assert_refused(b"\x1f\x8b\x08\0", "", &["compressed"]);
    assert_refused(b"\xd0\xcf\x11\xe0", "", &[".xls"]);
    assert_refused(b"name,time\na\0b,1\n", "", &["line 2", "zero byte"]);
}

#[test]
fn messages_escape_and_cut_what_they_quote() {
    assert_refused("1\n\u{1b}[2J\n", "", &["line 2", "\\u{1b}[2J"]);
    let long = format!("1\n{}\n", "x".repeat(100_000));
    assert!(read_times("file", long.as_bytes(), &options("")).unwrap_err().to_string().len() < 300);
}
