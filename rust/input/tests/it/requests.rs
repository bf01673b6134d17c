//! Request traces in the forms in which they are published.

use std::io::Write;

use netcod_input::Result;
use netcod_input::requests::{self, Options, Size, Trace};
use proptest::prelude::*;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::{as_editors_save, quick, refused};

/// Each request's time in milliseconds after the first's, its client, and its object.
type Rows = Vec<(Option<u64>, Option<String>, u32)>;

fn read_with(contents: impl AsRef<[u8]>, options: &Options) -> Result<(Rows, Trace)> {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut rows, mut first) = (folder.path().join("trace"), Rows::new(), None);
    std::fs::write(&path, contents).unwrap();
    let trace = requests::read(&path, options, &mut |request| {
        let time = request
            .time
            .map(|time| (time - *first.get_or_insert(time)) / 1_000_000);
        rows.push((time, request.client.map(str::to_owned), request.object));
        Ok(())
    })?;
    Ok((rows, trace))
}

fn read(contents: impl AsRef<[u8]>) -> Result<(Rows, Trace)> {
    read_with(contents, &Options::default())
}

fn objects(contents: impl AsRef<[u8]>) -> Vec<u32> {
    read(contents).unwrap().0.iter().map(|row| row.2).collect()
}

fn said(contents: &str) -> String {
    let warnings = read(contents).unwrap().1.warnings;
    warnings.iter().map(ToString::to_string).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

/// From each request's second, id and size.
fn oracle(requests: &[(u32, u64, u32)]) -> Vec<u8> {
    let record = |&(time, id, size): &(u32, u64, u32)| {
        [
            &time.to_le_bytes()[..],
            &id.to_le_bytes(),
            &size.to_le_bytes(),
            &[0xff; 8],
        ]
        .concat()
    };
    requests.iter().flat_map(record).collect()
}

#[test]
fn every_layout_gives_the_same_requests() {
    let texts = [
        "10 907 2048\n12 33 512\n15 907 2048",
        "version,time,op,size,lbn\n1,10,2a,2048,907\n1,12,28,512,33\n1,15,2a,2048,907",
        "# timestamp, obj_id, obj_size\n10, 907, 2048\n12, 33, 512\n15, 907, 2048",
        "URL;Size (KiB);Time (ms)\n/a;2;10000\n/b;0,5;12000\n/a;2;15000",
        "ts\tkey\tbytes\n1700000010000\ta\t2048\n1700000012000\tb\t512\n1700000015000\ta\t2048",
        "date,path,size\n2021-05-31 23:59:59,a,2048\n2021-06-01T00:00:01Z,b,512\n2021-06-01T02:00:04+02:00,a,2048",
    ];
    let saved = texts
        .into_iter()
        .flat_map(|text| as_editors_save(text).into_iter().chain([text.into()]));
    for file in saved.chain([oracle(&[(10, 907, 2048), (12, 33, 512), (15, 907, 2048)])]) {
        for packed in [gzip(&file), zstd(&file), file.clone()] {
            let (rows, trace) = read(packed).unwrap();
            let expected =
                [(0, 0), (2000, 1), (5000, 0)].map(|(time, object)| (Some(time), None, object));
            assert_eq!(rows, expected, "{}", String::from_utf8_lossy(&file));
            assert_eq!(trace.sizes, [Size::Bytes(2048), Size::Bytes(512)]);
        }
    }
}

#[test]
fn a_line_alone_is_an_id_in_whatever_form() {
    assert_eq!(
        objects("7\n007\n7\n0\n18446744073709551616\n0"),
        [0, 1, 0, 2, 3, 2]
    );
    assert_eq!(objects("/a\n/b\n/a\n"), [0, 1, 0]);
    assert_eq!(objects("id\n5\n6\n5"), [0, 1, 0]);
    assert_eq!(objects("5\n\n# a note\n 6 \n5"), [0, 1, 0]);
}

#[test]
fn what_is_assumed_is_said() {
    assert!(said("1 5 100\n2 6 100").contains("webcachesim"));
    assert!(said("time,url\n1,a").contains("\"url\" is the object"));
    assert!(said("time,object\n1700000000123,a").contains("ms since 1970"));
    assert!(said("object\nnew york\nnew\u{a0}york").contains("kind of space"));
    assert!(said("object,size\na,1\na,2").contains("keeps its first"));
    assert!(said("object\n1.23457E+11").contains("spreadsheet has rounded"));
    assert_eq!(said("time,client,object,packets\n1,c,a,3"), "");
}

#[test]
fn what_is_ambiguous_is_refused_with_the_key_that_settles_it() {
    refused(read("5,1\n6,2\n5,3"), "workload.columns.object");
    refused(read("time,url,key\n1,a,b"), "workload.columns.object");
    refused(read("time,object\n01/02/2021 10:00,a"), "day and month");
    refused(read(""), "no requests");

    let columns = |object: &str| Options {
        object: Some(object.to_owned()),
        client: Some("1".to_owned()),
        ..Options::default()
    };
    let client = |name: &str| Some(name.to_owned());
    let expected = [
        (None, client("5"), 0),
        (None, client("6"), 1),
        (None, client("6"), 0),
    ];
    assert_eq!(
        read_with("5,1\n6,2\n6,1", &columns("2")).unwrap().0,
        expected
    );
    assert_eq!(
        read_with("who,what\n5,a\n6,b\n6,a", &columns("what"))
            .unwrap()
            .0,
        expected
    );
    refused(read_with("5,1", &columns("3")), "columns 1 to 2");
}

#[test]
fn a_file_of_many_pieces_keeps_its_rows_and_their_lines() {
    let rows: String = (0..400_000)
        .map(|row| format!("{row},\"o,{}\"\r\n", row % 1009))
        .collect();
    let file = format!("time,object\r\n{rows}");
    let (head, tail) = file.as_bytes().split_at(1_000_001);
    let utf16 = format!("\u{feff}{file}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for saved in [[zstd(head), zstd(tail)].concat(), utf16] {
        assert!(
            objects(saved)
                .into_iter()
                .eq((0..400_000).map(|row| row % 1009))
        );
    }
    let trace = read(&file).unwrap().1;
    assert_eq!(trace.hash, blake3::hash(file.as_bytes()).to_hex().as_str());
    assert_eq!(trace.copy, None);
    refused(read(file + "soon,a"), "trace:400002");
}

#[test]
fn a_damaged_or_explosive_file_is_refused() {
    let file: String = (0..5000).map(|id| format!("{id}\n")).collect();
    for packed in [gzip(file.as_bytes()), zstd(file.as_bytes())] {
        refused(read(&packed[..packed.len() - 9]), "cut short");
    }
    refused(read(&oracle(&[(1, 2, 3), (4, 5, 6)])[..40]), "cut short");
    refused(
        read(gzip(&[b'\n'; 1 << 20]).repeat(100)),
        "over 500 times its size",
    );
    refused(read(vec![b'x'; 5 << 20]), "bytes in a line");
    let records: Vec<u8> = (0..=255)
        .cycle()
        .step_by(7)
        .take(4096)
        .flat_map(|byte| [byte, 0, 0])
        .collect();
    refused(read(records), "oracleGeneral");
}

proptest! {
    #![proptest_config(quick())]

    #[test]
    fn objects_are_numbered_as_they_first_appear(ids in prop::collection::vec("[0-9]{1,2}|/[a-c]", 1..40)) {
        let mut seen = Vec::new();
        let number = |id| {
            if !seen.contains(&id) {
                seen.push(id);
            }
            seen.iter().position(|&other| other == id).unwrap() as u32
        };
        let expected: Vec<u32> = ids.iter().map(number).collect();
        prop_assert_eq!(objects(format!("object\n{}", ids.join("\n"))), expected);
    }
}

#[test]
fn a_table_with_no_whole_row_is_not_taken_for_webcachesims() {
    let error = read("Monday\nd\nd23:59:59,10.0.0.1,\"\n2021-060.0.c-,2/,\n").err();
    assert!(error.unwrap().message().contains("names the object"));
}
