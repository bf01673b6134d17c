//! `netcod topology`, run as a user would.

use std::fs;
use std::process::Command;

const CAMPUS: &str = "router\nA\nB\nC\nAlone\nlink\nA B 1Mbps 1 2ms ns3::RedQueue\nB C 4.5Mbps 1 2ms 20 10%\nC C 1Mbps\n";

/// The exit status, standard output and standard error, and the folder in which it ran.
fn run(contents: &str, options: &[&str]) -> (i32, String, String, tempfile::TempDir) {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("my campus.txt"), contents).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_netcod"));
    let output = command
        .current_dir(&dir)
        .args(["topology", "my campus.txt"])
        .args(options)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
        dir,
    )
}

#[test]
fn the_summary_names_cut_off_nodes_and_draws() {
    let (status, out, err, dir) = run(CAMPUS, &["--svg", "net.svg"]);
    assert_eq!(status, 0);
    for words in [
        "1Mbps to 4.5Mbps",
        "20 to 100 packets",
        "10% on 1 of the links",
        "Alone",
    ] {
        assert!(out.contains(words), "{out}");
    }
    assert!(err.contains("RedQueue"), "{err}");
    assert!(
        fs::read_to_string(dir.path().join("net.svg"))
            .unwrap()
            .contains("Alone: cut off")
    );
}

#[test]
fn json_stands_alone_on_standard_output() {
    let json: serde_json::Value = serde_json::from_str(&run(CAMPUS, &["--json"]).1).unwrap();
    assert_eq!(
        [
            &json["nodes"],
            &json["links"],
            &json["loops"],
            &json["warnings"][0]["line"]
        ],
        [4, 3, 1, 7]
    );
    assert_eq!(json["cut_off"][0], "Alone");
}

#[test]
fn bad_input_exits_with_2_and_loses_nothing() {
    let (status, out, err, _) = run(&CAMPUS.replace("B C", "B Alome"), &[]);
    assert_eq!((status, out.as_str()), (2, ""));
    assert!(
        err.contains("my campus.txt:8\nhelp: did you mean \"Alone\"?"),
        "{err}"
    );

    let (status, .., dir) = run(CAMPUS, &["--svg", "./my campus.txt"]);
    assert_eq!(status, 2);
    assert_eq!(
        fs::read_to_string(dir.path().join("my campus.txt")).unwrap(),
        CAMPUS
    );
}

#[test]
fn the_format_is_told_from_the_contents() {
    for (contents, rate) in [
        ("[nodes]\na:\nb:\n[links]\na:b delay=1ms bw=8\n", "8Mbps"),
        (
            "Nodes: (2)\n0 0 0\n1 3 4\nEdges: (1):\n0 0 1 5 0.02 64 -1 -1 E_RT U\n",
            "64Mbps",
        ),
        (
            "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 LinkLabel \"E1\" ] ]",
            "2.048Mbps",
        ),
        ("2 1\n0 0 0\n1 3 4\n0 1 5\n", "100Mbps"),
    ] {
        let (status, out, err, _) = run(contents, &[]);
        assert_eq!(status, 0, "{err}");
        let words: Vec<_> = out.split_whitespace().collect();
        assert_eq!(words[..4], ["nodes", "2", "links", "1"], "{out}");
        assert!(words.contains(&rate), "{out}");
    }
}
