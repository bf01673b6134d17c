//! Instance files, plan files and the picture.

use netcod_input::{Error, Text, text};
use netcod_plan::{Instance, Method, Options, Placement, Waxman, limits};
use serde_json::Value;

const CAMPUS: &str = include_str!("../data/campus.json");
const CAMPUS_PLAN: &str = include_str!("../data/campus-plan-format-1.json");

fn parse(json: &str) -> Result<Instance, Error> {
    Instance::parse(&Text::from_str("campus.json", json))
}

fn assert_names(error: &Error, line: usize, words: &str) {
    assert!(error.to_string().contains(words), "{error}");
    assert_eq!(
        (error.line(), error.exit_code(), error.file().is_some()),
        (Some(line), 2, true),
        "{error}"
    );
}

#[test]
fn other_encodings_line_ends_and_letter_cases_give_the_same_instance() {
    let variants: [Vec<u8>; 7] = [
        format!("\u{feff}{CAMPUS}").into(),
        format!("\u{feff}{CAMPUS}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        CAMPUS
            .chars()
            .map(|letter| u8::try_from(letter).unwrap())
            .collect(),
        CAMPUS.replace('\n', "\r").replace("  ", "\t").into(),
        CAMPUS
            .replace("capacity", "Capacity")
            .replace("links", "LINKS")
            .into(),
        CAMPUS
            .replace("\"chunks\": 4", "\"chunks\": 4.0")
            .replace('ü', "\\u00fc")
            .into(),
        CAMPUS
            .replace(r#"{"Zürich": 1, "Genève": 0.25}"#, "[0, 1, 0.25]")
            .into(),
    ];
    for bytes in variants {
        let text = text::decode(bytes, "campus.json").unwrap();
        assert_eq!(Instance::parse(&text).unwrap(), parse(CAMPUS).unwrap());
    }
}

#[test]
fn a_written_instance_reads_back() {
    for instance in [
        parse(CAMPUS).unwrap(),
        Waxman::default().generate(1).unwrap(),
    ] {
        assert_eq!(parse(&instance.to_json()).unwrap(), instance);
    }
}

#[test]
fn each_fault_is_refused_with_its_place() {
    let second_link = r#"{"a": "Zürich", "b": "Genève", "cost": 1.5}"#;
    let cases = [
        (
            r#""b": "Genève""#,
            r#""b": "Geneve""#,
            10,
            "did you mean \"Genève\"",
        ),
        (
            r#"["laptop"]"#,
            r#"["phone"]"#,
            16,
            "contents[0].requested_by[0]: unknown router \"phone\"",
        ),
        (
            r#""name": "Genève""#,
            r#""name": "origin""#,
            6,
            "routers[2]: the name \"origin\" is repeated",
        ),
        (r#""notes""#, r#""lecture""#, 17, "\"lecture\" is repeated"),
        (
            r#"["laptop"]"#,
            r#"["laptop", "laptop"]"#,
            16,
            "requester \"laptop\" is repeated",
        ),
        (
            r#""b": "Genève""#,
            r#""b": "origin""#,
            10,
            "link between \"Zürich\" and \"origin\" is repeated",
        ),
        (
            r#""b": "Genève""#,
            r#""b": "Zürich""#,
            10,
            "linked to itself",
        ),
        (r#""b": "Genève""#, r#""b": "laptop""#, 10, "is a device"),
        (
            r#""cost": 5"#,
            r#""cost": 5, "Cost": 6"#,
            9,
            "the key is repeated",
        ),
        (
            r#""Zürich": 1,"#,
            r#""Zürich": 1, "Zürich": 2,"#,
            18,
            "\"Zürich\" is repeated",
        ),
        (r#""Zürich": 1,"#, "", 18, "no cost is given for \"Zürich\""),
        (
            &format!(",\n    {second_link}"),
            "",
            16,
            "requester \"Genève\" has no path to a server",
        ),
        ("1.5", "-1.5", 10, "links[1].cost: \"-1.5\" is negative"),
        ("1.5", "1e999", 10, "is not finite"),
        ("1.5", "NaN", 10, "not finite"),
        ("1.5", "-Infinity", 10, "not finite"),
        ("1.5", "1e13", 10, "over the limit"),
        ("1.5", "1,5", 10, "not valid JSON"),
        ("1.5", "\"1,5\"", 10, "expected a number"),
        (
            "0.25",
            "null",
            18,
            "cache_cost.Genève: expected a number, found null",
        ),
        (
            r#""capacity": 3"#,
            r#""capacity": 2.5"#,
            5,
            "expected a whole number",
        ),
        (
            r#""capacity": 3"#,
            r#""capacty": 3"#,
            5,
            "did you mean \"capacity\"",
        ),
        (r#", "capacity": 3"#, "", 5, "\"capacity\" is missing"),
        (r#""chunks": 4"#, r#""chunks": 0"#, 16, "no chunks"),
        (
            r#""chunks": 4"#,
            r#""chunks": 4294967297"#,
            16,
            "limit of 1000000",
        ),
        (r#"["origin"]"#, "[]", 16, "no server"),
        (r#""notes""#, r#""no\u001btes""#, 17, "control character"),
        (
            r#""format": 1"#,
            r#""new": 0, "format": 2"#,
            2,
            "instance in format 2",
        ),
    ];
    for (from, to, line, words) in cases {
        assert_names(
            &parse(&CAMPUS.replacen(from, to, 1)).expect_err(to),
            line,
            words,
        );
    }
}

#[test]
fn no_truncated_file_is_accepted() {
    let whole = CAMPUS.trim_end();
    for (end, _) in whole.char_indices() {
        assert_eq!(parse(&whole[..end]).unwrap_err().exit_code(), 2);
    }
}

#[test]
fn files_over_a_limit_are_refused_by_its_name() {
    let list = |count| format!("[{}0]", "0,".repeat(count));
    let cases = [
        (
            format!(r#"{{"routers": {}}}"#, list(limits::ROUTERS)),
            "too many routers",
        ),
        (
            format!(r#"{{"routers": [], "links": {}}}"#, list(limits::LINKS)),
            "too many links",
        ),
        (
            format!(
                r#"{{"routers": [], "links": [], "contents": {}}}"#,
                list(limits::CONTENTS)
            ),
            "too many contents",
        ),
        ("[".repeat(100_000), "nesting"),
        (" ".repeat(limits::FILE_BYTES + 1), "too many bytes"),
    ];
    for (json, words) in cases {
        let error = parse(&json).unwrap_err();
        assert!(
            error.message().contains(words) && error.message().contains("limit"),
            "{error}"
        );
    }
}

#[test]
fn a_stored_plan_still_opens_and_todays_has_all_its_fields() {
    let instance = parse(CAMPUS).unwrap();
    let placement = Placement::parse(&Text::from_str("plan.json", CAMPUS_PLAN), &instance).unwrap();
    // Three chunks of the lecture and one of the notes are cached; one of each comes from the origin.
    let cost = instance
        .evaluate(&placement, &Options::default())
        .unwrap()
        .cost();
    assert_eq!(cost, 3.0 * 0.5 + 0.25 + 5.0 + 6.5);

    let plan = instance.solve(Method::Exact, &Options::default()).unwrap();
    let [today, stored]: [Value; 2] =
        [&plan.to_json(&instance), CAMPUS_PLAN].map(|json| json.parse().unwrap());
    for (key, value) in stored.as_object().unwrap() {
        assert_eq!(&today[key], value, "{key}");
    }
}

#[test]
fn a_faulty_plan_is_refused_with_its_place() {
    let instance = parse(CAMPUS).unwrap();
    let cases = [
        (r#""format": 1"#, r#""format": 7"#, 2, "plan in format 7"),
        (r#""chunks":3"#, r#""chunks":4"#, 12, "has room for 3"),
        (
            r#""content":"notes""#,
            r#""content":"note""#,
            13,
            "did you mean \"notes\"",
        ),
        (
            r#""Genève","content":"notes""#,
            r#""Zürich","content":"lecture""#,
            13,
            "is repeated",
        ),
        (
            r#""router":"Zürich""#,
            r#""router":"origin""#,
            12,
            "is a server",
        ),
    ];
    for (from, to, line, words) in cases {
        let text = Text::from_str("plan.json", &CAMPUS_PLAN.replacen(from, to, 1));
        assert_names(
            &Placement::parse(&text, &instance).expect_err(to),
            line,
            words,
        );
    }
}

#[test]
fn names_stay_text_in_the_picture_and_the_json() {
    let json = CAMPUS
        .replace("Zürich", r#"<b a=\"&\">"#)
        .replace("lecture", "</title><script>");
    let instance = parse(&json).unwrap();
    let plan = instance.solve(Method::Nccm, &Options::default()).unwrap();
    let svg = plan.to_svg(&instance);
    assert!(
        !svg.contains("<script") && !svg.contains("<b ") && !svg.contains("bps"),
        "{svg}"
    );
    assert!(
        svg.contains("3 of &lt;/title&gt;&lt;script&gt;") && svg.contains("Genève (1/1)"),
        "{svg}"
    );
    let json: Value = plan.to_json(&instance).parse().unwrap();
    assert_eq!(json["placement"][0]["router"], "<b a=\"&\">");
}

#[test]
fn a_name_is_the_same_in_either_unicode_form_and_as_an_escape() {
    let json = r#"{"routers": [{"name": "u\u0308", "capacity": 0}, {"name": "b", "capacity": 1}],
        "links": [{"a": "ü", "b": "b", "cost": 1}],
        "contents": [{"name": "f", "chunks": 1, "servers": ["u\u0308"], "requested_by": ["b"], "cache_cost": 1}]}"#;
    let read = |json: &str| {
        Instance::parse(&Text::from_str("i.json", json))
            .unwrap()
            .to_json()
    };
    assert_eq!(read(json), read(&json.replace(r"u\u0308", "ü")));
}
