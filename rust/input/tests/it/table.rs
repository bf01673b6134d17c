use netcod_input::table::{Table, text_cell};
use netcod_input::{Result, Text};

use crate::refused;

fn read(contents: &str) -> Result<Vec<(usize, f64, String)>> {
    let text = Text::from_str("t.csv", contents);
    let table = Table::new(&text, &["start_time", "client"])?;
    table
        .rows()
        .map(|row| {
            row.and_then(|row| {
                Ok((
                    row.line(),
                    row.number("start_time")?,
                    row.text("client")?.to_owned(),
                ))
            })
        })
        .collect()
}

fn times(contents: &str) -> Vec<f64> {
    read(contents).unwrap().iter().map(|row| row.1).collect()
}

#[test]
fn every_dialect_gives_the_same_rows() {
    for contents in [
        "start_time,client\n0.5,Zürich\n1250,東京",
        "sep=;\nStart Time;CLIENT;;\n0,5;Zürich;;\n;;;\n1.250;東京;;\n",
        "start_time and client\n\nclient\tnote\tstart-time\nZürich\t\t0,5\n東京\tlate\t1250\n",
        "\"start_time\", \"client\"\n\"0,5\", \"Zürich\"\n# a remark, in passing\nstart_time,client\n1250 , 東京",
        "# start_time   client\n  0.5   Zürich\n\n1.25e3 \t 東京",
        "start_time|client\n0.5|Zürich\n1,250|東京",
    ] {
        let rows: Vec<_> = read(contents)
            .unwrap()
            .into_iter()
            .map(|(_, time, client)| (time, client))
            .collect();
        assert_eq!(
            rows,
            [(0.5, "Zürich".into()), (1250.0, "東京".into())],
            "{contents}"
        );
    }
}

#[test]
fn rows_know_their_lines() {
    let rows = read("title\n\nstart_time,client,note\n\n\n1,a,\"two\nlines\"\n,,\n2,b\n").unwrap();
    assert_eq!(rows, [(6, 1.0, "a".into()), (9, 2.0, "b".into())]);
}

#[test]
fn three_decimals_are_settled_by_the_column_or_refused() {
    assert_eq!(times("start_time;client\n1,500;a\n0,125;b"), [1.5, 0.125]);
    assert_eq!(times("start_time;client\n1.500;a\n0.125;b"), [1.5, 0.125]);
    assert_eq!(times("start_time,client\n1.500,a"), [1.5]);
    refused(
        read("start_time;client\n2;a\n1.500;b"),
        "decimals or thousands\n  --> t.csv:3",
    );
    refused(
        read("start_time;client\n1,500;a\n0,5;b\n0.5;c"),
        "ambiguous",
    );
}

#[test]
fn a_count_may_have_thousands() {
    let text = Text::from_str("t.csv", "packets\n\"1,500\"");
    let table = Table::new(&text, &["packets"]).unwrap();
    assert_eq!(
        table.rows().next().unwrap().unwrap().count("packets"),
        Ok(1500)
    );
}

#[test]
fn faults_are_located() {
    refused(
        read("start_time,client\n0,5,a"),
        "3 cells, but the header has 2\n  --> t.csv:2",
    );
    refused(
        read("start_time,client\n\nsoon,a"),
        "column \"start_time\": \"soon\" is not a number\n  --> t.csv:3",
    );
    refused(
        read("start_time,client\n1"),
        "\"client\" is empty\n  --> t.csv:2",
    );
    refused(
        read("x\nstart_time,node\n1,a"),
        "no column \"client\"\n  --> t.csv:2",
    );
    refused(read("start_time,client,Client\n1,a,b"), "two columns");
    refused(read("1,a\n2,b"), "no header");
    refused(
        read("start_time,client,note\n1,a,\"open\n2,b,\n"),
        "never closed\n  --> t.csv:2",
    );
}

#[test]
fn names_do_not_become_formulas() {
    let cells = ["=1+1", " @x", "-2", "a;=b", "SE-C008"].map(text_cell);
    assert_eq!(cells, ["'=1+1", " '@x", "'-2", "a;'=b", "SE-C008"]);
}

#[test]
fn tabs_may_line_columns_up_but_a_spreadsheets_empty_cells_stay() {
    let sizes = |rows: &str| -> Vec<Option<u64>> {
        let text = Text::from_str("t.tsv", &format!("object\t\tpackets\n{rows}"));
        let table = Table::new(&text, &["object"]).unwrap();
        table
            .rows()
            .map(|row| row.unwrap().count("packets").ok())
            .collect()
    };
    assert_eq!(
        sizes("/a/long/name\t500\n/b\t\t6\nc\t\t\t7"),
        [Some(500), Some(6), Some(7)]
    );
    assert_eq!(sizes("a\t1\t\nb\t2\t6\nc"), [None, Some(6), None]);
}

#[test]
fn a_header_over_a_limit_names_it() {
    for separator in [",", ";", " "] {
        let header = format!("start_time,client{}\n1,a", ",x".repeat(4095));
        refused(
            read(&header.replace(',', separator)),
            "limit of 4096\n  --> t.csv:1",
        );
    }
    let long = format!("start_time,client,{}\n1,a", "x".repeat(1 << 17));
    refused(read(&long), "bytes in the header");
}
