//! Sweep files, good and bad.

use super::*;

#[test]
fn a_bad_grid_is_refused_at_its_line_before_any_run() {
    let cases = [
        (
            "[grid]\npolicy = [\n\"lce-lru\",\n\"lce-lur\"]",
            8,
            "\"lce-lru\"?",
        ),
        ("[grid]\ncapacty = [1]", 6, "\"capacity\"?"),
        ("[grid.workload]\nfiles = [1, -1]", 6, "workload.files"),
        ("[grid]\n\"workload.fils\" = [1]", 6, "\"files\"?"),
        ("[grid]\ncapacity = []", 6, "no values"),
        ("[grid]\ncapacity = [1, 2,\n1]", 7, "listed twice"),
        (
            "[grid]\nworkload.file_packets = [1]",
            6,
            "line 4 sets it too",
        ),
        ("[grid]\nseed = [1]", 2, "set twice"),
        ("[grid]\nnodes.clients = [\"Nobody\"]", 6, "Nobody"),
        ("[grid]\ncapacity.x = [1]", 6, "not a table"),
        ("[grid]\ncapacity = [1", 6, "not valid TOML"),
        ("links.loss = 7", 5, "links.loss"),
        (
            "topology.text = \"\"\"\nrouter\nA NA 0 0\nlink\nA B 1Mbps 1 1ms 9\"\"\"",
            9,
            "\"B\"",
        ),
        ("[grd]", 5, "\"grid\"?"),
        ("[slurm]\ntime = 30", 6, "30min"),
        ("[slurm]\nmemory = 4000", 6, "no unit"),
        ("[slurm]\noptions = [\"--array=1-2\"]", 6, "--array"),
    ];
    let heads = [
        ("scenario = \"buterfly\"", 1, "\"butterfly\"?"),
        ("scenario = \"butterfly\"\nseeds = 0", 2, "no values"),
        ("scenario = \"butterfly\"\nseeds = [1,\n\"x\"]", 3, "seed"),
        ("scenario = \"butterfly\"\nseeds = [1, \"1\"]", 2, "twice"),
        ("scenario = \"butterfly\"\ngrid = 3", 2, "expected a table"),
        ("format = 2\nnovelty = 1", 1, "format 2"),
    ];
    let keys: String = (0..2000).map(|key| format!("key{key} = 1\n")).collect();
    with_sweep(&format!("{TINY}{keys}"))
        .netcod(SWEEP)
        .exits(2, &["too many keys", "limit of 1000"]);
    let cases = cases.map(|(text, line, words)| (format!("{TINY}{text}"), line, words));
    let heads = heads.map(|(text, line, words)| (text.to_owned(), line, words));
    for (text, line, words) in cases.into_iter().chain(heads) {
        let scratch = with_sweep(&text);
        scratch
            .netcod(SWEEP)
            .exits(2, &[&format!("grid.toml:{line}\n"), words]);
        assert!(!scratch.path("out").exists(), "{text}");
    }
    with_sweep("")
        .netcod(SWEEP)
        .exits(2, &["\"scenario\" is missing"]);
    let no_file = with_sweep(&format!("{TINY}[grid]\ntopology.file = [\"gone.txt\"]"));
    no_file
        .netcod(SWEEP)
        .exits(2, &["topology.file = gone.txt"]);
}

#[test]
fn a_grid_past_the_limit_is_refused_in_little_time_and_memory() {
    let ten = "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]";
    let wide: String = (0..30).map(|key| format!("key{key} = {ten}\n")).collect();
    let many = "[[grid]]\n".repeat(2000);
    for text in [
        "seeds = 1e12".to_owned(),
        format!("[grid]\n{wide}"),
        format!("seeds = 60000\n{many}"),
    ] {
        let scratch = with_sweep(&format!("scenario = \"butterfly\"\n{text}"));
        let script = format!("ulimit -v 300000; ulimit -t 1; exec \"$0\" {SWEEP}");
        Outcome::of(&mut shell(&scratch, &script)).exits(2, &["limit of 100000", "grid.toml:"]);
    }
}

#[test]
fn a_run_that_cannot_fit_in_memory_is_refused_before_any_run() {
    let scratch =
        with_sweep("scenario = \"two-tier\"\n[grid]\npolicy = [\"no-cache\", \"lce-nolimit\"]");
    Outcome::of(scratch.command(SWEEP).env("NETCOD_MEMORY", "100MB"))
        .exits(2, &["coefficients", "policy = lce-nolimit"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_file_gives_one_result_however_it_was_saved() {
    let clean = format!("{TINY}name = \"Zürich\"\n[grid]\nworkload.files = [1, 2]\n");
    let scratch = with_sweep(&clean);
    scratch.netcod(SWEEP).succeeds();
    let table = scratch.read("out/results.csv");
    let utf16 = format!("\u{feff}{clean}");
    let forms: [Vec<u8>; 7] = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        clean.replace('\n', "\r").replace(' ', "\t").into(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.chars().map(|c| c as u8).collect(),
        clean.to_uppercase().replace("ÜRICH", "ürich").into(),
        clean
            .replace("[grid]\nworkload.", "[grid.workload]\n")
            .into(),
        clean.replace("workload.files", "\"workload.files\"").into(),
    ];
    for form in forms {
        scratch.write("grid.toml", form);
        scratch.netcod(SWEEP).exits(0, &["0 to do"]);
        assert_eq!(scratch.read("out/results.csv"), table);
    }
}

#[test]
fn names_stay_text_and_choose_no_path() {
    let scratch = Scratch::new();
    let grid = "[grid]\nname = ['=1+1', '../../x', 'a,\"b\"']\ntopology.file = ['-my net.txt']";
    scratch.write("my files/grid.toml", format!("{TINY}{grid}"));
    scratch.write("my files/-my net.txt", LINE);
    let arguments = ["my files/grid.toml", "--out=-my results"];
    Outcome::of(scratch.command("sweep").args(arguments)).succeeds();
    let rows = rows(&scratch, "-my results");
    let names: Vec<_> = rows.iter().step_by(2).map(|row| &row["name"]).collect();
    assert_eq!(names, ["'=1+1", "../../x", "a,\"b\""]);
    assert_eq!(rows[0]["scenario"], "'=1+1");
    assert_eq!(rows[0]["topology.file"], "'-my net.txt");
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn without_slurm_the_message_says_what_is_missing() {
    let scratch = with_sweep(TINY);
    let mut command = scratch.command("sweep grid.toml --slurm --out out");
    Outcome::of(command.env("PATH", scratch.path(""))).exits(1, &["Slurm", "login node"]);
}

#[test]
fn names_agree_across_unicode_forms_and_paths_open_as_written() {
    let (one, two) = ("\u{fc}", "u\u{308}");
    let scratch = with_sweep(&format!("scenario = '{two}.toml'"));
    let keys = format!(
        "topology.file = '{two}.txt'\nnodes.sources = 'S'\nnodes.clients = ['C{two}', 'D']\nworkload = {{ kind = 'files', trace = '{two}.csv' }}"
    );
    scratch.write(
        &format!("{two}.toml"),
        format!("duration = 3\npolicy = 'lce-lru'\n{keys}"),
    );
    scratch.write(
        &format!("{two}.txt"),
        LINE.replace('C', &format!("C{one}"))
            .replace("link", "D\nlink")
            + "R D 5Mbps",
    );
    scratch.write(
        &format!("{two}.csv"),
        format!("time,client,object\n0,C{two},{one}\n1,D,{two}"),
    );
    scratch.netcod(SWEEP).succeeds();
    let row = &rows(&scratch, "out")[0];
    assert_eq!(
        [
            &row["scenario"],
            &row["client_packets"],
            &row["source_packets"]
        ],
        [one, "2", "1"]
    );
}
