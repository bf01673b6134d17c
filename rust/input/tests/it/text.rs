use netcod_input::{Error, Text, Warning, markup, text};
use proptest::prelude::*;

use crate::{quick, refused};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn decoded(bytes: &[u8]) -> String {
    text::decode(bytes, "f").unwrap().as_str().to_owned()
}

proptest! {
    #![proptest_config(quick())]

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text(
        names in prop::collection::vec("[a-zé東京一ж😀]{1,6}", 1..8),
        end in prop::sample::select(vec!["\n", "\r\n", "\r", "\r\r\n"]),
        mark in prop::sample::select(vec!["", "\u{feff}"]),
    ) {
        let clean: String = names.iter().map(|name| format!("{name} 10\n")).collect();
        let saved = format!("{mark}{}", clean.replace('\n', end));
        for bytes in [saved.clone().into_bytes(), utf16(&saved, u16::to_le_bytes), utf16(&saved, u16::to_be_bytes)] {
            prop_assert_eq!(&decoded(&bytes), &clean);
        }
    }
}

#[test]
fn windows_1252_is_read_also_among_lines_of_utf8() {
    assert_eq!(decoded(b"Z\xfcrich \x80\r\n\x1a"), "Zürich €\n");
    assert_eq!(decoded(b"Z\xfcrich\nZ\xc3\xbcrich\n"), "Zürich\nZürich\n");
}

#[test]
fn another_code_page_is_refused_except_in_comments() {
    // 北京 in GBK.
    refused(
        text::decode(b"a\r\n\xb1\xb1\xbe\xa9", "f"),
        "another code page\n  --> f:2",
    );
    refused(text::decode(b"Z\xc3\xbcrich \xeb", "f"), "mixes them");
    assert!(decoded(b"a # \xb1\xb1\xbe\xa9").starts_with("a # "));
}

#[test]
fn what_is_not_text_is_named() {
    refused(text::decode(b"\x1f\x8b\x08", "f"), "gzip");
    refused(text::decode(b"PK\x03\x04", "f"), "workbook");
    refused(text::decode(b"\xff\xfea\0b", "f"), "cut short");
    refused(text::decode(b"\xef\xbb\xbfa\n\xfc", "f"), "f:2");
    refused(text::decode(b"first line\nsecond\0\0\0\0", "f"), "f:2");
    refused(text::read("no/such/file"), "cannot read no/such/file");
    refused(text::read("."), "cannot read .");
}

#[test]
fn brackets_in_strings_and_comments_do_not_nest() {
    let check = |text: String| text::check_nesting(&Text::from_str("f", &text));
    let deep = "[".repeat(65);
    for text in [
        format!("a = \"\\\"{deep}\""),
        format!("# it's {deep}"),
        format!("a = '''\n{deep}'''"),
        "[1.5, ".repeat(64),
    ] {
        check(text).unwrap();
    }
    for before in ["a = '\\'\n", "# it's\n", "a = \"\"\"x\"\"\"\"\n"] {
        refused(check(format!("{before}{deep}")), "limit of 64\n  --> f:2");
    }
    refused(check("\"a\".".repeat(65)), "levels of nesting");
}

#[test]
fn reports_have_one_layout() {
    let error = Error::new("link to unknown node \"Rtr4\"")
        .at_line(31)
        .in_file("campus.txt")
        .suggest("Rtr4", ["Src", "Rtr04"]);
    assert_eq!(
        error.to_string(),
        "error: link to unknown node \"Rtr4\"\n  --> campus.txt:31\nhelp: did you mean \"Rtr04\"?"
    );
    assert_eq!(
        Warning::new("odd").in_file("f").help("mend it").to_string(),
        "warning: odd\n  --> f\nhelp: mend it"
    );
    assert_eq!(
        Error::io("write", "f", std::io::ErrorKind::StorageFull.into()).exit_code(),
        1
    );
    refused::<()>(
        Err(Error::new("?").suggest("zebra", ["lru", "lfu"])),
        "are \"lru\", \"lfu\"",
    );
}

#[test]
fn an_outer_file_lends_no_line_to_an_inner_one() {
    let error = Error::new("empty")
        .in_file("inner")
        .in_file("outer")
        .at_line(7);
    assert_eq!(error.to_string(), "error: empty\n  --> inner");
}

#[test]
fn names_cannot_steer_a_terminal_or_a_browser() {
    assert_eq!(Error::new("\x1b[2J").to_string(), "error: \\u{1b}[2J");
    assert_eq!(
        markup::escape("<a b=\"'\">&\x01"),
        "&lt;a b=&quot;&#39;&quot;&gt;&amp;\u{fffd}"
    );
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let xml = |label: &str, body: &[u8]| {
        [
            format!("<?xml version='1.0' encoding='{label}'?>").as_bytes(),
            body,
        ]
        .concat()
    };
    assert!(decoded(&xml("ISO-8859-2", b"\xa3\xf3d\xbc")).ends_with("Łódź"));
    assert!(decoded(&xml("ISO-8859-2", "Łódź".as_bytes())).ends_with("Łódź"));
    for label in ["latin-1", "UTF-8"] {
        assert!(decoded(&xml(label, b"Z\xfcrich")).ends_with("Zürich"));
    }
    refused(
        text::decode(xml("IBM852", b"\x9d\xa2d\xab"), "f"),
        "\"IBM852\"",
    );
}

#[test]
fn an_accent_is_one_character_however_it_was_saved() {
    let text = text::decode("Zu\u{308}rich\r\n", "f").unwrap();
    assert_eq!(
        (text.as_str(), text.as_written()),
        ("Z\u{fc}rich\n", "Zu\u{308}rich\n")
    );
}
