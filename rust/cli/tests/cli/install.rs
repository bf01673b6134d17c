//! `netcod install`, on trees that have only the files by which it knows one.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use crate::support::{Outcome, Scratch};

const NOTES: &str = "tree/src/ndnSIM/RELEASE_NOTES.rst";
const MODULE: &str = "tree/contrib/netcod";
const RECORD: &str = "tree/contrib/netcod/installed.json";
const LICENSE: &str = "tree/contrib/netcod/LICENSE";
const MANIFEST: &str = "tree/contrib/netcod/Cargo.toml";

pub fn tree() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("tree/waf", "");
    scratch.write("tree/contrib/wscript", "");
    scratch.write(
        NOTES,
        "Release notes\n\nRelease 2.9 (NFD 22.02)\n\nRelease 2.8\n",
    );
    scratch
}

pub fn script(scratch: &Scratch, name: &str, body: &str) {
    scratch.write(name, format!("#!/bin/sh\n{body}\n"));
    fs::set_permissions(scratch.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

/// What a build would read under `dir`.
fn contents(dir: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        let path = entry.path();
        if !entry.file_name().to_string_lossy().starts_with('.') {
            found.extend(contents(&path));
            found.extend(fs::read(&path).map(|bytes| (path, bytes)));
        }
    }
    found
}

/// Makes the module look as if a release with another LICENSE and one more file had put it there.
pub fn make_older(scratch: &Scratch) {
    let hash = blake3::hash(b"old").to_string();
    let mut record = scratch.json(RECORD);
    record["version"] = "0.0.1".into();
    let list = format!("{MODULE}/.netcod-result");
    let mut lines = scratch.read(&list);
    for name in ["LICENSE", "gone/file.cc"] {
        scratch.write(&format!("{MODULE}/{name}"), "old");
        record["files"][name] = hash.clone().into();
        lines += &format!("{hash}  {name}\n");
    }
    scratch.write(RECORD, record.to_string());
    lines += &format!(
        "{}  installed.json\n",
        blake3::hash(record.to_string().as_bytes())
    );
    scratch.write(&list, lines);
}

#[test]
fn it_installs_a_whole_workspace_and_can_be_undone() {
    let scratch = tree();
    let before = contents(&scratch.path("tree"));
    scratch.netcod("install tree").succeeds();
    let mut after = contents(&scratch.path("tree"));
    for name in [
        "wscript",
        "Cargo.lock",
        "rust/ffi/src/lib.rs",
        "scenarios/netcod-run.cc",
    ] {
        assert!(
            after.contains_key(&scratch.path(MODULE).join(name)),
            "{name}"
        );
    }
    after.retain(|path, _| !path.starts_with(scratch.path(MODULE)));
    assert_eq!(after, before);

    scratch.netcod("install tree --uninstall").succeeds();
    assert!(!scratch.path(MODULE).exists());
    assert_eq!(contents(&scratch.path("tree")), before);
    let again = scratch.netcod("install tree --uninstall").succeeds();
    assert!(again.stdout.contains("nothing"));
}

#[test]
fn the_installed_workspace_has_what_the_bridge_is_built_from() {
    let scratch = tree();
    scratch.netcod("install tree").succeeds();
    // As the module's build does, this refuses a lock file that names a crate that was left out.
    let resolved = Command::new(env!("CARGO"))
        .args(["update", "--workspace", "--locked", "--offline"])
        .current_dir(scratch.path(MODULE))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&resolved.stderr);
    assert!(resolved.status.success(), "{said}");
}

#[test]
fn an_upgrade_touches_only_what_has_changed() {
    let scratch = tree();
    scratch.netcod("install tree").succeeds();
    let fresh = contents(&scratch.path(MODULE));
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000);
    let file = |name| File::open(scratch.path(name)).unwrap();
    let time = |name| file(name).metadata().unwrap().modified().unwrap();
    file(MANIFEST).set_modified(long_ago).unwrap();
    assert!(
        scratch
            .netcod("install tree")
            .succeeds()
            .stdout
            .contains("up to date")
    );

    make_older(&scratch);
    file(LICENSE).set_modified(long_ago).unwrap();
    scratch.netcod("install tree").succeeds();
    assert!(contents(&scratch.path(MODULE)) == fresh);
    assert_eq!(time(MANIFEST), long_ago);
    assert!(time(LICENSE) > long_ago);
}

#[test]
fn a_users_work_is_never_lost() {
    let scratch = tree();
    let own = format!("{MODULE}/examples/mine.cc");
    scratch.write(&own, "mine");
    scratch.write(LICENSE, "was here first");
    scratch
        .netcod("install tree")
        .exits(2, &["LICENSE", "--force"]);
    assert!(!scratch.path(MANIFEST).exists());
    scratch
        .netcod("install tree --force")
        .exits(0, &["LICENSE.edited"]);
    assert_eq!(scratch.read(&format!("{LICENSE}.edited")), "was here first");

    scratch.write(MANIFEST, "edited");
    for command in ["install tree", "install tree --uninstall"] {
        scratch.netcod(command).exits(2, &["Cargo.toml"]);
        assert_eq!(scratch.read(MANIFEST), "edited");
    }
    scratch
        .netcod("install tree --uninstall --force")
        .succeeds();
    assert_eq!(scratch.read(&format!("{MANIFEST}.edited")), "edited");
    assert_eq!(scratch.read(&own), "mine");
    assert_eq!(contents(&scratch.path(MODULE)).len(), 3);
}

#[test]
fn a_failed_write_leaves_the_earlier_module_whole() {
    let scratch = tree();
    scratch.netcod("install tree").succeeds();
    make_older(&scratch);
    let before = contents(&scratch.path(MODULE));
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 16; exec \"$0\" install tree"]);
    limited
        .arg(env!("CARGO_BIN_EXE_netcod"))
        .current_dir(scratch.path(""));
    Outcome::of(&mut limited).exits(1, &["cannot write"]);
    assert!(contents(&scratch.path(MODULE)) == before);
}

#[test]
fn a_kill_leaves_one_version_or_the_other() {
    let scratch = tree();
    scratch.netcod("install tree").succeeds();
    let new = contents(&scratch.path(MODULE));
    make_older(&scratch);
    let old = contents(&scratch.path(MODULE));
    let mut command = scratch.command("install tree");
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    // Files are links only while they are being replaced, which is the worst moment.
    while !scratch.path(LICENSE).is_symlink() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(200));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!([&old, &new].contains(&&contents(&scratch.path(MODULE))));
    scratch.netcod("install tree").succeeds();
    assert!(contents(&scratch.path(MODULE)) == new);
}

#[test]
fn what_is_wrong_with_the_tree_is_named() {
    let scratch = tree();
    scratch
        .netcod("install nowhere")
        .exits(2, &["no such folder"]);
    scratch
        .netcod("install tree/src")
        .exits(2, &["no waf", "did you mean ./tree?"]);
    scratch.write(NOTES, "Release 2.7\n");
    scratch
        .netcod("install tree")
        .exits(2, &["ndnSIM 2.7", "2.9 and 2.8"]);
    assert!(!scratch.path(MODULE).exists());
    scratch.write(RECORD, r#"{"format": 2, "files": []}"#);
    scratch
        .netcod("install tree --force")
        .exits(2, &["format 2", "newer netcod"]);
}

#[test]
fn a_missing_or_old_cargo_is_named() {
    let scratch = tree();
    let install = || {
        let mut command = scratch.command("install tree");
        command.env_remove("CARGO").env("HOME", scratch.path(""));
        Outcome::of(command.env("PATH", scratch.path("bin")))
    };
    install().exits(1, &["cargo was not found", "rustup"]);
    script(&scratch, "bin/cargo", "echo cargo 1.65.0");
    install().exits(1, &["found 1.65.0"]);
    assert!(!scratch.path(MODULE).exists());
}

#[test]
fn the_stock_crash_is_explained_until_it_is_cured() {
    let scratch = tree();
    let write = |last: &str| {
        let source = format!(
            "bool\nStrategy::sendData(int)\n{{\n  if (a) {{\n    return b;\n  }}\n{last}}}\n"
        );
        scratch.write("tree/src/ndnSIM/NFD/daemon/fw/strategy.cpp", source);
    };
    write("");
    scratch
        .netcod("install tree")
        .exits(0, &["strategy.cpp:7", "return true;", "CXXFLAGS_EXTRA="]);
    write("  return true; // cured\n");
    assert_eq!(scratch.netcod("install tree").succeeds().stderr, "");
    write("");
    let flags = "CXXFLAGS = ['-fsanitize=unreachable', '-fsanitize-undefined-trap-on-error']";
    scratch.write("tree/build/c4che/_cache.py", flags);
    assert_eq!(scratch.netcod("install tree").succeeds().stderr, "");
}
