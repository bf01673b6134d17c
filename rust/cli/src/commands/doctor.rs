//! `netcod doctor`: what would go wrong in a tree, before the user waits for its build.

use std::path::PathBuf;

use netcod_input::{Error, Result, Warning};

use crate::install::{Tree, cargo};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The ns-3 folder of ndnSIM 2.9 or 2.8, with waf and src/ndnSIM
    tree: PathBuf,
}

/// What a check has found. An error stops the build or the run, and a warning does not.
enum Finding {
    Good(String),
    Doubt(Warning),
}

use Finding::{Doubt, Good};

pub fn run(args: Args) -> Result<()> {
    let tree = Tree::open(&args.tree)?;
    let findings = [
        version(&tree),
        submodules(&tree),
        configuration(&tree),
        optional_header(&tree),
        cargo().map(|_| Good("cargo is new enough".into())),
        Ok(tree
            .stock_crash()
            .map_or(Good("NFD's store will not crash at a hit".into()), Doubt)),
        tree.check_module()
            .map(|()| Good("the module is current".into())),
    ];
    let faults = findings.iter().filter(|finding| finding.is_err()).count();
    for finding in findings {
        terminal::print(match finding {
            Ok(Good(text)) => format!("ok: {text}"),
            Ok(Doubt(warning)) => warning.to_string(),
            Err(error) => error.to_string(),
        })?;
    }
    match faults {
        0 => Ok(()),
        _ => Err(Error::new(format!(
            "{faults} of the checks failed; each says above what to do"
        ))),
    }
}

fn version(tree: &Tree) -> Result<Finding> {
    let release = tree
        .release()
        .map_err(|error| error.help("check out ndnSIM 2.9, with its own ns-3"))?;
    let unknown = Warning::new("the tree does not say which ndnSIM it holds")
        .help("make sure that it is 2.9 or 2.8");
    Ok(release.map_or(Doubt(unknown), |release| {
        Good(format!("it is ndnSIM {release}"))
    }))
}

fn submodules(tree: &Tree) -> Result<Finding> {
    let is_missing = |name: &&str| {
        !tree
            .root()
            .join("src/ndnSIM")
            .join(name)
            .join("wscript")
            .is_file()
    };
    let missing: Vec<&str> = ["NFD", "ndn-cxx"].into_iter().filter(is_missing).collect();
    if missing.is_empty() {
        return Ok(Good("NFD and ndn-cxx are there".into()));
    }
    let error = Error::new(format!("src/ndnSIM lacks {}", missing.join(" and ")));
    Err(error.help("run `git submodule update --init` in src/ndnSIM"))
}

fn configuration(tree: &Tree) -> Result<Finding> {
    const CONFIGURE: &str = "run `./waf configure -d optimized`";
    let Some(profile) = tree.setting("BUILD_PROFILE") else {
        return Err(Error::new("the tree has not been configured").help(CONFIGURE));
    };
    if tree.setting("ENABLE_NDNSIM").as_deref() != Some("True") {
        let help =
            "install the development files of Boost, SQLite and OpenSSL, and configure again";
        return Err(Error::new("the tree is configured without ndnSIM").help(help));
    }
    let slow = Warning::new("the build profile is debug, which runs many times slower");
    Ok(match &*profile {
        "debug" => Doubt(slow.help(format!("for experiments, {CONFIGURE}"))),
        _ => Good(format!("the build profile is {profile}")),
    })
}

/// ndnSIM 2.9 uses `std::optional` without its header, which GCC 12 rejects.
fn optional_header(tree: &Tree) -> Result<Finding> {
    let header = tree.read("src/ndnSIM/ndn-cxx/ndn-cxx/util/scheduler.hpp");
    let is_lacking = header.contains("std::optional") && !header.contains("<optional>");
    let major = tree
        .setting("CC_VERSION")
        .and_then(|version| version.split('\'').nth(1)?.parse().ok());
    let is_strict = tree.setting("CXX_NAME").as_deref() == Some("gcc") && major >= Some(12u32);
    if is_lacking
        && is_strict
        && !tree
            .setting("CXXFLAGS")
            .is_some_and(|flags| flags.contains("optional"))
    {
        let error =
            Error::new("ndnSIM's scheduler.hpp lacks a header, and this GCC will reject it");
        return Err(error.help("configure with CXXFLAGS_EXTRA=\"-include optional\""));
    }
    Ok(Good("no known header is missing".into()))
}
